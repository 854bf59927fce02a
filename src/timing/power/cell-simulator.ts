// Timed simulation of one cell, which merges the edges at its inputs into edges at its outputs. Delays are inertial, as
// in Verilog: a pulse shorter than the cell's delay ends there. Every edge has the slew that static timing gives its net.
import type { Cell, Table } from '../../formats/liberty/library.js';
import { lookup } from '../../formats/liberty/lookup.js';
import type { CellPower, InternalEnergy } from '../../formats/liberty/power.js';
import { OPERATION_SPAN, type Waveform } from './waveforms.js';

const MOST_PINS = 16;

/** Where a cell stands. Pins are numbered inputs first, and an edge is twice the pin, plus one if it falls. */
export class CellSetting {
  readonly waveforms: Waveform[] = [];
  /** By edge. Only outputs have a load. */
  readonly slews = new Float64Array(2 * MOST_PINS);
  readonly loads = new Float64Array(2 * MOST_PINS);
  /** By input: how much later than in its waveform each edge comes. */
  readonly lags = new Float64Array(MOST_PINS);
  /** A bit for each input that has the complement of its waveform. */
  inverted = 0;
  /** False lets each output change at most once in an operation. */
  glitches = true;
}

/** A table that is read at the slew of one edge and the load of another. */
interface Reading {
  readonly table: Table;
  readonly cause: number;
  readonly effect: number;
}

/** The internal energy of one kind of event: an input's edge, or the edge that it causes at an output. */
interface Charge extends Reading {
  /** -1 for the input's own edge. */
  readonly output: number;
}

/** What the edges at one input led to, in all. */
export interface Consequences {
  energy: number;
  energyPerSlew: number;
  /** By output. */
  readonly edges: number[];
  /** The mean delay of those edges. */
  delay: number;
}

const NOTHING: Table = { slews: [0], loads: [0], values: [0] };
const heads = new Float64Array(MOST_PINS);
const taken = new Int32Array(MOST_PINS);

/** By the outputs too, whose delays differ between corners. */
const simulators = new WeakMap<CellPower, Map<Cell['outputs'], CellSimulator>>();

export function simulatorOf(cell: Cell, power: CellPower): CellSimulator {
  const known = simulators.get(power) ?? simulators.set(power, new Map()).get(power)!;
  return known.get(cell.outputs) ?? known.set(cell.outputs, new CellSimulator(cell, power)).get(cell.outputs)!;
}

export class CellSimulator {
  readonly inputCount: number;
  readonly outputCount: number;
  /** By state, with bit i for input i: the outputs, likewise. */
  private readonly values: Uint8Array;
  private readonly charges: Charge[] = [];
  /** By the state after an edge, then its input: the charge of the edge, then that of each output's. */
  private readonly chargeOf: Int32Array;
  /** By charge: the arcs that its output edge waits for, their delay, and how often the last run met it. */
  private readonly paths: Reading[][] = [];
  private readonly delays: Float64Array;
  private readonly counts: Int32Array;

  /** For a combinational cell. */
  constructor(
    private readonly cell: Pick<Cell, 'inputs' | 'outputs'>,
    private readonly power: CellPower,
  ) {
    const [inputCount, outputCount] = [cell.inputs.length, cell.outputs.length];
    [this.inputCount, this.outputCount] = [inputCount, outputCount];
    this.values = Uint8Array.from({ length: 1 << inputCount }, (_, state) =>
      cell.outputs.reduce((bits, { truth }, output) => bits | (bitOf(truth!, state) << output), 0),
    );
    this.chargeOf = new Int32Array(this.values.length * inputCount * (1 + outputCount));
    const known = new Map<string, number>();
    let at = 0;
    this.values.forEach((value, state) => {
      for (let input = 0; input < inputCount; input++) {
        const changed = value ^ this.values[state ^ (1 << input)];
        for (let output = -1; output < outputCount; output++, at++) {
          if (output < 0 || (changed >> output) & 1) this.chargeOf[at] = this.addCharge(state, input, output, known);
        }
      }
    });
    this.delays = new Float64Array(this.charges.length);
    this.counts = new Int32Array(this.charges.length);
  }

  /** Writes the outputs' waveforms, and returns the internal energy of all the operations in fJ. */
  run(setting: CellSetting): number {
    const { charges, paths, delays, counts } = this;
    for (let charge = 0; charge < charges.length; charge++) {
      const path = paths[charge];
      counts[charge] = 0;
      let delay = 0;
      for (let arc = 0; arc < path.length; arc++) delay += read(path[arc], setting);
      delays[charge] = Math.max(delay, 1e-6);
    }
    this.merge(setting);
    let energy = 0;
    for (let charge = 0; charge < charges.length; charge++) {
      if (counts[charge] > 0) energy += counts[charge] * read(charges[charge], setting);
    }
    return energy;
  }

  /** Of the last run, which had this setting, for the inputs to which `slots` gives this slot. */
  consequencesOf(slots: readonly number[], slot: number, setting: CellSetting): Consequences {
    const result = { energy: 0, energyPerSlew: 0, edges: [0, 0], delay: 0 };
    this.charges.forEach((charge, index) => {
      const count = this.counts[index];
      if (slots[charge.cause >> 1] !== slot || count === 0) return;
      const [energy, slew] = [read(charge, setting), setting.slews[charge.cause]];
      const step = 0.3 * slew + 1e-6;
      result.energy += count * energy;
      result.energyPerSlew +=
        (count * (lookup(charge.table, slew + step, setting.loads[charge.effect]) - energy)) / step;
      if (charge.output < 0) return;
      result.edges[charge.output] += count;
      result.delay += count * this.delays[index];
    });
    result.delay /= Math.max(1, result.edges[0] + result.edges[1]);
    return result;
  }

  /** The inner loop of every estimate. A cell has one or two outputs. */
  private merge({ waveforms, lags, inverted, glitches }: CellSetting): void {
    const { inputCount, values, chargeOf, delays, counts } = this;
    const stride = 1 + this.outputCount;
    let [state, total] = [inverted, 0];
    for (let input = 0; input < inputCount; input++) {
      state ^= waveforms[input].start << input;
      total += waveforms[input].count;
      heads[input] = waveforms[input].times[(taken[input] = 0)] + lags[input];
    }
    const [first, second] = [waveforms[inputCount], waveforms[inputCount + this.outputCount - 1]];
    const [firstTimes, secondTimes] = [first.reserve(total), second.reserve(total)];
    const reach = glitches ? 0 : OPERATION_SPAN / 2;
    const start = values[state];
    let value = start;
    // For each output: its edges, and until when the last of them can be taken back, with its charge.
    let firstCount = 0;
    let firstDue = -Infinity;
    let firstCharge = 0;
    let secondCount = 0;
    let secondDue = -Infinity;
    let secondCharge = 0;
    for (; total > 0; total--) {
      let input = 0;
      let now = heads[0];
      for (let other = 1; other < inputCount; other++) {
        if (heads[other] < now) now = heads[(input = other)];
      }
      heads[input] = waveforms[input].times[++taken[input]] + lags[input];
      state ^= 1 << input;
      const at = (state * inputCount + input) * stride;
      const changed = value ^ values[state];
      value ^= changed;
      counts[chargeOf[at]]++;
      if (changed & 1) {
        if (now <= firstDue) {
          firstCount--;
          firstDue = -Infinity;
          counts[firstCharge]--;
        } else {
          counts[(firstCharge = chargeOf[at + 1])]++;
          firstDue = (firstTimes[firstCount++] = now + delays[firstCharge]) + reach;
        }
      }
      if (changed & 2) {
        if (now <= secondDue) {
          secondCount--;
          secondDue = -Infinity;
          counts[secondCharge]--;
        } else {
          counts[(secondCharge = chargeOf[at + 2])]++;
          secondDue = (secondTimes[secondCount++] = now + delays[secondCharge]) + reach;
        }
      }
    }
    if (second !== first) second.end(start >> 1, secondCount);
    first.end(start & 1, firstCount);
  }

  /** States for which the library gives the same tables share a charge. */
  private addCharge(state: number, input: number, output: number, known: Map<string, number>): number {
    const { cell, inputCount } = this;
    const { internal = [] } = this.power;
    const from = cell.inputs[input].name;
    const cause = 2 * input + 1 - ((state >> input) & 1);
    const effect = output < 0 ? 2 * inputCount + (cause & 1) : this.edgeAt(output, state);
    const pin = output < 0 ? from : cell.outputs[output].name;
    const edge = effect & 1 ? 'fall' : 'rise';
    const candidates = internal.filter((entry) => entry.pin === pin && (entry.from ?? from) === from && entry[edge]);
    const bySupply = applicable(candidates, state, output >= 0);
    const key = `${cause} ${effect} ${output} ${bySupply.flat().map((entry) => candidates.indexOf(entry))}`;
    if (!known.has(key)) {
      const table = totalOf(bySupply.map((entries) => meanOf(entries.map((entry) => entry[edge]!))));
      known.set(key, this.charges.push({ table, cause, effect, output }) - 1);
      this.paths.push(output < 0 ? [] : this.pathTo(output, cause, state));
    }
    return known.get(key)!;
  }

  /** The mean of the arcs from an input. Without any, the way through the cell's other output. */
  private pathTo(output: number, cause: number, state: number): Reading[] {
    const { inputs, outputs } = this.cell;
    const effect = this.edgeAt(output, state);
    const tablesFrom = ({ name }: { name: string }): Table[] =>
      outputs[output].arcs.flatMap((arc) => (arc.from === name && arc[effect & 1 ? 'fall' : 'rise']?.delay) || []);
    const direct = tablesFrom(inputs[cause >> 1]);
    if (direct.length > 0 || output === 0) return [{ table: meanOf(direct), cause, effect }];
    const onward = { table: meanOf(tablesFrom(outputs[0])), cause: this.edgeAt(0, state), effect };
    return [...this.pathTo(0, cause, state), onward];
  }

  private edgeAt(output: number, state: number): number {
    return 2 * (this.inputCount + output) + 1 - ((this.values[state] >> output) & 1);
  }
}

const read = ({ table, cause, effect }: Reading, { slews, loads }: CellSetting): number =>
  lookup(table, slews[cause], loads[effect]);

/** For each supply, the entries for this state, or else those for all states. An output's edge is never free. */
function applicable(entries: readonly InternalEnergy[], state: number, isOutput: boolean): InternalEnergy[][] {
  return [...new Set(entries.map(({ supply }) => supply))].map((supply) => {
    const own = entries.filter((entry) => entry.supply === supply);
    const choices = [
      own.filter(({ when }) => when !== undefined && bitOf(when, state)),
      own.filter(({ when }) => when === undefined),
    ];
    return choices.find(({ length }) => length > 0) ?? (isOutput ? own : []);
  });
}

const meanOf = (tables: readonly Table[]): Table => totalOf(tables, 1 / tables.length);

/** On the points of the finest table. */
function totalOf(tables: readonly Table[], factor = 1): Table {
  if (tables.length < 2) return tables[0] ?? NOTHING;
  const { slews, loads } = tables.reduce((finest, table) =>
    table.values.length > finest.values.length ? table : finest,
  );
  const values = slews.flatMap((slew) =>
    loads.map((load) => factor * tables.reduce((total, table) => total + lookup(table, slew, load), 0)),
  );
  return { slews, loads, values };
}

const bitOf = (truth: bigint, state: number): number => Number((truth >> BigInt(state)) & 1n);
