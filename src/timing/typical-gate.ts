// The few figures of a library by which logic that is not mapped yet is estimated.

import { drive, EDGES } from './delay-calculation.js';
import type { Cell, CellOutput, OutputPin, Pin, Technology } from '../formats/liberty/library.js';
import { lookup } from '../formats/liberty/lookup.js';

/** A cell's output that stands for whatever will drive a net. */
export interface Driver {
  readonly cell: string;
  readonly pin: OutputPin;
}

export interface TypicalGate {
  /** The delay of a small inverter that drives four like itself, wires included, in ns. */
  readonly fo4: number;
  /** The load of one input of that inverter with its wire, in fF. */
  readonly pinLoad: number;
  readonly driver: Driver;
  /** The smallest flip-flop, which stands for unmapped registers. */
  readonly register: { readonly driver: Driver; readonly clockToOutput: number; readonly data?: Pin };
}

/** The most that unmapped logic is left to drive without buffers, in `pinLoad`. */
export const UNBUFFERED_PINS = 12;

/** Of a library without flip-flops, in FO4. */
const CLOCK_TO_OUTPUT = 3;

export function typicalGateOf(technology: Technology): TypicalGate {
  const inverters = technology.usable.filter(({ inputs, outputs }) => inputs.length === 1 && outputs[0].truth === 1n);
  const inverter = smallest(inverters) ?? technology.driver;
  const [input] = inverter.inputs;
  const pinLoad = (input.riseCapacitance + input.fallCapacitance) / 2 + technology.wireCapacitance;
  const slew = Math.max(...EDGES.map((edge) => drive(inverter.outputs[0], edge, 4 * pinLoad).slew));
  const fo4 = Math.max(1e-4, meanDelay(inverter.outputs[0], slew, 4 * pinLoad));

  const driver = { cell: technology.driver.name, pin: technology.driver.outputs[0] };
  const flipFlop = smallest(technology.flipFlops);
  if (!flipFlop) return { fo4, pinLoad, driver, register: { driver, clockToOutput: CLOCK_TO_OUTPUT * fo4 } };
  const trueOutput = flipFlop.flipFlop!.outputs.findIndex(({ inverted }) => !inverted);
  const pin = flipFlop.outputs[Math.max(0, trueOutput)];
  const data = flipFlop.inputs.find(({ name }) => name === flipFlop.flipFlop!.data);
  const register = { driver: { cell: flipFlop.name, pin }, clockToOutput: meanDelay(pin, 0, 0), data };
  return { fo4, pinLoad, driver, register };
}

export function driverNamed({ cell, pin }: CellOutput, technology: Technology): Driver {
  return { cell, pin: technology.library.cells.get(cell)!.outputs.find(({ name }) => name === pin)! };
}

/** The delay that a load adds to a driver, on the worse edge. */
export function loadDelay(pin: OutputPin, load: number): number {
  return Math.max(...EDGES.map((edge) => drive(pin, edge, load).delay));
}

/** Of cells of one area, the strongest: the others are made for special uses. */
function smallest(cells: readonly Cell[]): Cell | undefined {
  const weakness = ({ inputs, outputs }: Cell): number => meanDelay(outputs[0], 0, 4 * inputs[0].riseCapacitance);
  return cells.toSorted((a, b) => a.area - b.area || weakness(a) - weakness(b))[0];
}

function meanDelay({ arcs }: OutputPin, slew: number, load: number): number {
  const delays = arcs.flatMap((arc) => EDGES.flatMap((edge) => (arc[edge] ? lookup(arc[edge].delay, slew, load) : [])));
  return delays.reduce((sum, delay) => sum + delay, 0) / Math.max(1, delays.length);
}
