// A quick guess at what an exchange of wires does to the energy of a tree. Edges that reach an adder together cancel
// inside it, and a busy bit costs least near the end. Both show in a simulation of ideal adders.
import { isInverted, type Literal, signalOf } from '../../arithmetic/circuit.js';
import { CellSetting, CellSimulator } from '../../timing/power/cell-simulator.js';
import { Waveform } from '../../timing/power/waveforms.js';
import type { Draft } from '../draft.js';
import type { LiveMacro } from '../macro-graph.js';
import { truthsOf } from '../recipes/recipe.js';
import type { EnergyTimer } from './energy-timer.js';

const simulators = new Map<LiveMacro['kind'], CellSimulator>();
const setting = new CellSetting();
const results = [new Waveform(), new Waveform()];

/** The change in cost if one input of a macro were `literal` instead. */
export function costOfFeeding(
  draft: Draft,
  simulation: EnergyTimer,
  macro: LiveMacro,
  input: number,
  literal: Literal,
): number {
  const { network } = draft;
  const { kind, inputs, outputs } = macro;
  if (!simulators.has(kind)) simulators.set(kind, idealMacro(macro));
  const roots = outputs.map((signal) => draft.rootOf(signal));
  const latest = Math.max(...inputs.map((bit) => simulation.arrival(draft.rootOf(signalOf(bit)))));
  roots.forEach((net, output) => {
    const pin = inputs.length + output;
    setting.waveforms[pin] = results[output];
    setting.loads.fill(Math.max(simulation.arrival(net) - latest, draft.target.scale.delay), 2 * pin, 2 * pin + 2);
  });
  const edgesWith = (bits: readonly Literal[]): { all: number; onward: number } => {
    let [all, onward] = [0, 0];
    setting.inverted = 0;
    bits.forEach((bit, pin) => {
      const net = draft.rootOf(signalOf(bit));
      all += (setting.waveforms[pin] = simulation.waveform(net)).count;
      setting.inverted |= Number(isInverted(network.literals[net] ^ bit)) << pin;
    });
    simulators.get(kind)!.run(setting);
    roots.forEach((net, output) => {
      all += results[output].count;
      onward += results[output].count * simulation.edgeEnergy(net);
    });
    return { all, onward };
  };
  const [before, after] = [edgesWith(inputs), edgesWith(inputs.with(input, literal))];
  const own = network.members[macro.index].reduce((total, gate) => total + simulation.gateEnergy(gate), 0);
  const energy = after.onward - before.onward + (own * (after.all - before.all)) / Math.max(1, before.all);
  return energy * simulation.costPerEnergy;
}

/** A cell whose delay to each output is the load that it is given there. */
function idealMacro({ kind, inputs }: LiveMacro): CellSimulator {
  const table = { slews: [0], loads: [0, 1], values: [0, 1] };
  const timing = { delay: table, slew: table };
  const pin = (name: string) => ({ name, riseCapacitance: 0, fallCapacitance: 0 });
  const pins = inputs.map((_, input) => pin(`in${input}`));
  const arcs = pins.map(({ name }) => ({ from: name, sense: 'non-unate' as const, rise: timing, fall: timing }));
  const outputs = truthsOf(kind).map((truth, output) => ({ ...pin(`out${output}`), truth, arcs }));
  return new CellSimulator({ inputs: pins, outputs }, { voltage: 0 });
}
