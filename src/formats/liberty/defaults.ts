// Conditions for a library that has no preset, in proportion to its smallest inverter. The proportions are about those
// of the bundled presets.
import type { Cell, Library } from './library.js';
import { lookup } from './lookup.js';

const LOAD_IN_INVERTERS = 2;
const WIRE_IN_INVERTERS = 0.4;
/** In fF. The large inverters of old libraries do not come with wires to match. */
const MOST_WIRE = 1.2;
/** What the driver is chosen for: an operand bit feeds a row of gates. */
const DRIVEN_INVERTERS = 8;

const BASIC_GATES = {
  buffer: [1, 0b10n],
  inverter: [1, 0b01n],
  nand2: [2, 0b0111n],
  nor2: [2, 0b0001n],
  xor2: [2, 0b0110n],
  xnor2: [2, 0b1001n],
} as const;

export function cellsThatAre(gate: keyof typeof BASIC_GATES, cells: readonly Cell[]): Cell[] {
  const [inputCount, truth] = BASIC_GATES[gate];
  return cells.filter(
    ({ inputs, outputs }) => inputs.length === inputCount && outputs.length === 1 && outputs[0].truth === truth,
  );
}

/** The first of the cells with the least cost. */
export function cheapest(cells: readonly Cell[], cost: (cell: Cell) => number): Cell | undefined {
  return cells.reduce<Cell | undefined>((best, cell) => (best && cost(best) <= cost(cell) ? best : cell), undefined);
}

/** The input of the smallest inverter, in fF. */
export function inverterCapacitance(usable: readonly Cell[]): number {
  return Math.min(
    ...cellsThatAre('inverter', usable).map(({ inputs: [pin] }) => Math.max(pin.riseCapacitance, pin.fallCapacitance)),
  );
}

/** Over all of a cell's arcs, for an ideal edge. */
export function worstDelay({ outputs }: Cell, load: number): number {
  const edges = outputs.flatMap(({ arcs }) => arcs.flatMap(({ rise, fall }) => [rise ?? [], fall ?? []].flat()));
  return Math.max(0, ...edges.map(({ delay }) => lookup(delay, 0, load)));
}

/** `usable` holds at least one inverter. */
export function deriveConditions(usable: readonly Cell[]): { driver: Cell; load: number; wireCap: number } {
  const [buffers, inverters] = [cellsThatAre('buffer', usable), cellsThatAre('inverter', usable)];
  const unit = inverterCapacitance(usable);
  const areaDelay = (cell: Cell): number => cell.area * worstDelay(cell, DRIVEN_INVERTERS * unit);
  const rounded = (capacitance: number): number => Number(capacitance.toPrecision(2));
  return {
    driver: cheapest(buffers.length > 0 ? buffers : inverters, areaDelay)!,
    load: rounded(LOAD_IN_INVERTERS * unit),
    wireCap: rounded(Math.min(WIRE_IN_INVERTERS * unit, MOST_WIRE)),
  };
}

/** The names of the library groups that these cells come from, in the order of the files. */
export function librariesOf(types: Iterable<string>, { cells, sources }: Library): string[] {
  const used = new Set([...types].map((type) => cells.get(type)?.library));
  return [...new Set(sources.map(({ name }) => name))].filter((name) => used.has(name));
}
