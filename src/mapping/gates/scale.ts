import { lookup } from '../../formats/liberty/lookup.js';
import type { GateLibrary, GateType } from './gate-types.js';

/** A library's natural units, taken from its small gates, in which the optimiser's constants are stated. */
export interface Scale {
  /** The delay of an inverter that drives four like itself. */
  readonly delay: number;
  readonly slew: number;
  /** One small pin with its wire. */
  readonly load: number;
  /** A two-input NAND or NOR. */
  readonly area: number;
  readonly delayPerLoad: number;
  readonly slewPerLoad: number;
  readonly delayPerSlew: number;
}

const NAND = 0b0111n;
const NOR = 0b0001n;

export function scaleOf(library: GateLibrary): Scale {
  const [inverter] = library.inverters;
  const gate = (library.matches(2, [NAND])[0] ?? library.matches(2, [NOR])[0])?.type ?? inverter;
  const load = Math.max(1e-3, (gate.loads[0] + gate.loads[1]) / 2);
  const fanoutOfFour = 2 * (inverter.loads[0] + inverter.loads[1]);
  let slew = 0;
  for (let stage = 0; stage < 4; stage++) slew = mean(inverter, 'slew', slew, fanoutOfFour);
  slew = Math.max(1e-6, slew);
  const slope = (of: 'delay' | 'slew'): number =>
    (mean(gate, of, slew, 4 * load) - mean(gate, of, slew, load)) / 3 / load;
  return {
    delay: Math.max(1e-6, mean(inverter, 'delay', slew, fanoutOfFour)),
    slew,
    load,
    area: gate.cost > 0 ? gate.cost : 1,
    delayPerLoad: slope('delay'),
    slewPerLoad: slope('slew'),
    delayPerSlew: (mean(gate, 'delay', 2 * slew, 2 * load) - mean(gate, 'delay', slew, 2 * load)) / slew,
  };
}

function mean(type: GateType, of: 'delay' | 'slew', slew: number, load: number): number {
  const timings = type.cell.outputs[0].arcs.flatMap((arc) => [arc.rise ?? [], arc.fall ?? []].flat());
  return timings.reduce((total, timing) => total + lookup(timing[of], slew, load), 0) / timings.length;
}
