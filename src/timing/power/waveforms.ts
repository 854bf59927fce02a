// Timed simulation of one cell, which merges the edges at its inputs into edges at its outputs. Delays are inertial, so
// a pulse shorter than the cell's delay ends there. Every edge has the slew that static timing gives its net.
import type { Cell } from '../../formats/liberty/library.js';
import { lookup } from '../../formats/liberty/lookup.js';
import type { CellPower, InternalEnergy } from '../../formats/liberty/power.js';
import type { Instance, Net } from '../../netlist/netlist.js';
import { arcSource, causingEdges, type Edge, type Timing } from '../timer.js';

/** A net during one operation: its first value, when it changes, and what each change cost inside its driver. */
export interface Waveform {
  start: number;
  /** How many entries of the lists are in use. They never shrink, which would be slow. */
  count: number;
  readonly times: number[];
  readonly energies: number[];
}

/** Begins the next operation where the last one ended. */
export function restart(waveform: Waveform): Waveform {
  waveform.start ^= waveform.count & 1;
  waveform.count = 0;
  return waveform;
}

export function edgeTo(value: number): Edge {
  return value ? 'rise' : 'fall';
}

/** What follows from one input's change in one state of a cell. */
interface Reaction {
  /** Used whether or not an output follows. */
  readonly energy: number;
  readonly changes: readonly { readonly net: Net; readonly delay: number; readonly energy: number }[];
}

export class TimedGate {
  /** Bit i is input i. Undefined until the first vector. */
  private state: number | undefined;
  private readonly reactions: (Reaction | undefined)[] = [];
  private readonly taken: number[];

  constructor(
    private readonly instance: Instance,
    private readonly cell: Cell,
    private readonly power: CellPower,
    private readonly timing: Timing,
  ) {
    this.taken = instance.inputs.map(() => 0);
  }

  /** Writes the outputs' waveforms for one operation, and returns the internal energy. */
  respond(nets: readonly Waveform[], glitches: boolean): number {
    const { inputs, outputs } = this.instance;
    let state = this.state ?? this.settle(nets);
    let energy = 0;
    for (const net of outputs) restart(nets[net]);
    for (let input = 0; input < inputs.length; input++) this.taken[input] = 0;
    for (let input = this.nextToChange(nets); input >= 0; input = this.nextToChange(nets)) {
      const now = nets[inputs[input]].times[this.taken[input]++];
      state ^= 1 << input;
      const reaction = this.reactionTo(input, state);
      energy += reaction.energy;
      for (const change of reaction.changes) {
        const output = nets[change.net];
        if (output.count > 0 && (!glitches || output.times[output.count - 1] >= now)) {
          energy -= output.energies[--output.count];
        } else {
          output.times[output.count] = now + change.delay;
          output.energies[output.count++] = change.energy;
          energy += change.energy;
        }
      }
    }
    this.state = state;
    return energy;
  }

  private settle(nets: readonly Waveform[]): number {
    const state = this.instance.inputs.reduce((bits, net, input) => bits | (nets[net].start << input), 0);
    this.instance.outputs.forEach((net, output) => (nets[net].start = bitOf(this.cell.outputs[output].truth!, state)));
    return state;
  }

  private nextToChange(nets: readonly Waveform[]): number {
    const { inputs } = this.instance;
    let next = -1;
    let earliest = Infinity;
    for (let input = 0; input < inputs.length; input++) {
      const { count, times } = nets[inputs[input]];
      if (this.taken[input] === count || times[this.taken[input]] >= earliest) continue;
      next = input;
      earliest = times[this.taken[input]];
    }
    return next;
  }

  /** `state` is the one after the change. */
  private reactionTo(input: number, state: number): Reaction {
    const key = state * this.taken.length + input;
    return (this.reactions[key] ??= this.react(input, state));
  }

  private react(input: number, state: number): Reaction {
    const { cell, instance, timing } = this;
    const from = cell.inputs[input].name;
    const inputEdge = edgeTo((state >> input) & 1);
    const slew = timing.slew[inputEdge][instance.inputs[input]];
    const energyAt = (pin: string, edge: Edge, loadedNet: Net): number => {
      const candidates = this.power.internal?.filter(
        (entry) => entry.pin === pin && (entry.from ?? from) === from && entry[edge],
      );
      const tables = applicable(candidates ?? [], state).map((entry) => entry[edge]!);
      return tables.reduce((sum, table) => sum + lookup(table, slew, timing.load[edge][loadedNet]), 0);
    };
    const moved = [{ pin: from, edge: inputEdge, delay: 0 }];
    const changes = cell.outputs.flatMap(({ name, truth, arcs }, output) => {
      if (bitOf(truth!, state) === bitOf(truth!, state ^ (1 << input))) return [];
      const [net, edge] = [instance.outputs[output], edgeTo(bitOf(truth!, state))];
      const delays = arcs.flatMap((arc) => {
        const cause = moved.find((change) => change.pin === arc.from && causingEdges(arc, edge).includes(change.edge));
        if (!cause || !arc[edge]) return [];
        return (
          cause.delay +
          lookup(arc[edge].delay, timing.slew[cause.edge][arcSource(arc, cell, instance)], timing.load[edge][net])
        );
      });
      const delay = Math.max(0, ...delays);
      moved.push({ pin: name, edge, delay });
      return { net, delay, energy: energyAt(name, edge, net) };
    });
    return { energy: energyAt(from, inputEdge, instance.outputs[0]), changes };
  }
}

/** For each supply, the entry for this state, or else the one for all states. */
function applicable(entries: readonly InternalEnergy[], state: number): InternalEnergy[] {
  return [...new Set(entries.map(({ supply }) => supply))].flatMap((supply) => {
    const own = entries.filter((entry) => entry.supply === supply);
    return (
      own.find(({ when }) => when !== undefined && bitOf(when, state)) ??
      own.find(({ when }) => when === undefined) ??
      []
    );
  });
}

function bitOf(truth: bigint, state: number): number {
  return Number((truth >> BigInt(state)) & 1n);
}
