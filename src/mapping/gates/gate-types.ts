import type { Cell, Technology } from '../../formats/liberty/library.js';
import { clockToOutput, drivingArcs } from '../../timing/delay-calculation.js';
import { ArcTables, FIRST_OUTPUT, type GateTiming } from './arc-tables.js';
import { dependsOn, permutations, range, refeed } from './truth-table.js';

/** A cell as the mapper uses it. Several of its pins may share a slot, which makes it a simpler gate. */
export interface GateType {
  readonly id: number;
  readonly cell: Cell;
  /** The slot of each of the cell's input pins. */
  readonly slots: readonly number[];
  readonly inputCount: number;
  readonly outputCount: number;
  readonly truths: readonly bigint[];
  /** See `cellCost`. */
  readonly cost: number;
  /** For each input slot: rising and falling capacitance with wires, and the number of pins. */
  readonly loads: Float64Array;
  readonly slewLimit: number;
  readonly loadLimit: number;
  readonly timing: GateTiming;
}

/** A gate type whose slot i takes variable `feeds[i]`. */
export interface Match {
  readonly type: GateType;
  readonly feeds: readonly number[];
}

interface Shape {
  readonly cell: Cell;
  readonly slots: readonly number[];
  readonly inputCount: number;
  readonly truths: readonly bigint[];
}

const MOST_PINS = 9;
/** Keeps the optimiser's slightly approximate figures on the safe side of a limit. */
const LIMIT_MARGIN = 0.97;

/** The gates of a technology, indexed by function. */
export class GateLibrary {
  readonly tables = new ArcTables();
  readonly types: GateType[] = [];
  /** The types that may be instantiated; the rest stand for drivers. */
  readonly gates: readonly GateType[];
  /** The names of the cells that are a type with no pins tied. */
  readonly plainCells: ReadonlySet<string>;
  readonly inverters: readonly GateType[];
  readonly buffers: readonly GateType[];
  private readonly byFunction = new Map<string, Match[]>();
  private readonly byInputCount: Map<bigint, Match[]>[] = range(FIRST_OUTPUT + 1).map(() => new Map());
  private readonly byType: (readonly Match[])[] = [];
  private readonly sizesByType: (readonly GateType[])[] = [];
  private readonly drivers = new Map<string, GateType>();

  constructor(readonly technology: Technology) {
    for (const shape of shapesOf(technology.usable)) {
      this.add(shape, cellCost(shape.cell, technology), this.tables.addCell(shape.cell, shape.slots));
    }
    this.gates = this.types.toSorted((one, other) => one.cost - other.cost || one.id - other.id);
    const plain = this.gates.filter(({ slots, inputCount }) => slots.length === inputCount);
    this.plainCells = new Set(plain.map(({ cell }) => cell.name));
    const orders = new Map<string, { feeds: number[]; truths: bigint[] }[]>();
    for (const type of this.gates) {
      const { inputCount, truths } = type;
      const key = functionKey(inputCount, truths);
      if (!orders.has(key)) orders.set(key, reorderings(inputCount, truths));
      for (const { feeds, truths: fed } of orders.get(key)!) {
        const matches = this.byFunction.get(functionKey(inputCount, fed)) ?? [];
        matches.push({ type, feeds });
        this.byFunction.set(functionKey(inputCount, fed), matches);
        if (fed.length === 1) this.byInputCount[inputCount].set(fed[0], matches);
      }
    }
    this.inverters = this.matches(1, [1n]).map((match) => match.type);
    this.buffers = this.matches(1, [2n]).map((match) => match.type);
  }

  /** Every size and pin order that computes these outputs, the cheapest first. */
  matches(inputCount: number, truths: readonly bigint[]): readonly Match[] {
    return this.byFunction.get(functionKey(inputCount, truths)) ?? [];
  }

  /** The other sizes and pin orders of a type, the cheapest first. */
  alternatives(type: GateType): readonly Match[] {
    return (this.byType[type.id] ??= this.matches(type.inputCount, type.truths).filter(
      (match) => match.type !== type || match.feeds.some((feed, slot) => feed !== slot),
    ));
  }

  /** The types with the same function on the same slots, the cheapest first. */
  sizes(type: GateType): readonly GateType[] {
    return (this.sizesByType[type.id] ??= this.matches(type.inputCount, type.truths)
      .filter(({ feeds }) => feeds.every((feed, slot) => feed === slot))
      .map((match) => match.type));
  }

  /** The functions that one single-output gate can compute of so many variables. */
  functions(inputCount: number): ReadonlyMap<bigint, readonly Match[]> {
    return this.byInputCount[inputCount];
  }

  /** A gate of no area that stands for the driver of an input. */
  driver(cellName: string, pinName: string): GateType {
    const key = JSON.stringify([cellName, pinName]);
    if (!this.drivers.has(key)) {
      const whole = this.technology.library.cells.get(cellName)!;
      const pin = whole.outputs.find((output) => output.name === pinName)!;
      const arcs = drivingArcs(pin).filter((arc) => whole.inputs.some((input) => input.name === arc.from));
      const cell = { ...whole, area: 0, inputs: [], outputs: [pin] };
      const timing = this.tables.addDriver(arcs, clockToOutput(pin));
      this.drivers.set(key, this.add({ cell, slots: [], inputCount: 1, truths: [2n] }, 0, timing));
    }
    return this.drivers.get(key)!;
  }

  /** A gate without outputs that stands for a load outside the block. */
  port(load: number, sinks = 1, maxTransition = Infinity): GateType {
    const slewLimit = LIMIT_MARGIN * Math.min(maxTransition, this.technology.maxTransition ?? Infinity);
    const loads = Float64Array.of(load, load, sinks);
    return { ...this.inverters[0], outputCount: 0, truths: [], cost: 0, loads, slewLimit };
  }

  private add({ cell, slots, inputCount, truths }: Shape, cost: number, timing: GateTiming): GateType {
    const { wireCapacitance, maxTransition, maxCapacitance = Infinity } = this.technology;
    const loads = new Float64Array(3 * inputCount);
    cell.inputs.forEach((pin, index) => {
      loads[3 * slots[index]] += pin.riseCapacitance + wireCapacitance;
      loads[3 * slots[index] + 1] += pin.fallCapacitance + wireCapacitance;
      loads[3 * slots[index] + 2]++;
    });
    const transitions = [...cell.inputs, ...cell.outputs].map((pin) => pin.maxTransition ?? Infinity);
    const type = {
      id: this.types.length,
      cell,
      slots,
      inputCount,
      outputCount: truths.length,
      truths,
      cost,
      loads,
      slewLimit: LIMIT_MARGIN * Math.min(maxTransition ?? Infinity, ...transitions),
      loadLimit: LIMIT_MARGIN * Math.min(maxCapacitance, ...cell.outputs.map((pin) => pin.maxCapacitance ?? Infinity)),
      timing,
    };
    this.types.push(type);
    return type;
  }
}

const functionKey = (inputCount: number, truths: readonly bigint[]): string => `${inputCount}:${truths.join()}`;

function reorderings(inputCount: number, truths: readonly bigint[]): { feeds: number[]; truths: bigint[] }[] {
  return permutations(inputCount).map((feeds) => ({
    feeds,
    truths: truths.map((truth) => refeed(truth, feeds, inputCount)),
  }));
}

/** The cells as they are, and with pins tied together where that beats the area of a plain cell. */
function shapesOf(cells: readonly Cell[]): Shape[] {
  const whole = cells
    .filter((cell) => cell.inputs.length >= 1 && cell.inputs.length <= MOST_PINS && cell.outputs.length <= 2)
    .map((cell) => ({
      cell,
      slots: range(cell.inputs.length),
      inputCount: cell.inputs.length,
      truths: cell.outputs.map((pin) => pin.truth!),
    }))
    .filter(usesEveryInput);
  const plain = whole.filter((shape) => shape.inputCount <= FIRST_OUTPUT);
  const leastArea = new Map<string, number>();
  for (const shape of plain) {
    leastArea.set(signature(shape), Math.min(shape.cell.area, leastArea.get(signature(shape)) ?? Infinity));
  }
  const tied = whole
    .filter((shape) => shape.truths.length === 1 && shape.inputCount > 2)
    .flatMap(tiedShapes)
    .filter((shape) => shape.inputCount <= FIRST_OUTPUT && shape.cell.area < (leastArea.get(signature(shape)) ?? 0));
  return [...plain, ...tied];
}

function usesEveryInput({ truths, inputCount }: Shape): boolean {
  return truths.every((truth) => range(inputCount).every((input) => dependsOn(truth, input, inputCount)));
}

/** Equal for functions that differ only in the order of their inputs, and seldom otherwise. */
function signature({ truths, inputCount }: Shape): string {
  const digits = [...truths[0].toString(2)].reverse();
  const onesWith = (mask: number): number => digits.filter((digit, m) => digit === '1' && (m & mask) === mask).length;
  const byInput = range(inputCount).map((input) => onesWith(1 << input));
  return [truths.length, onesWith(0), ...byInput.sort((a, b) => a - b)].join();
}

/** Ties interchangeable neighbouring pins, again and again: a three-input AND term then serves as a two-input one. */
function tiedShapes(whole: Shape): Shape[] {
  const found = new Map<string, Shape>();
  const pending = [whole];
  for (const { cell, slots, inputCount, truths } of pending) {
    for (let slot = 1; slot < inputCount && inputCount > 2; slot++) {
      const swapped = range(inputCount).map((at) => (at === slot ? slot - 1 : at === slot - 1 ? slot : at));
      if (refeed(truths[0], swapped, inputCount) !== truths[0]) continue;
      const feeds = range(inputCount).map((at) => (at >= slot ? at - 1 : at));
      const truth = refeed(truths[0], feeds, inputCount - 1);
      const shape = { cell, slots: slots.map((at) => feeds[at]), inputCount: inputCount - 1, truths: [truth] };
      if (found.has(signature(shape)) || !usesEveryInput(shape)) continue;
      found.set(signature(shape), shape);
      pending.push(shape);
    }
  }
  return [...found.values()];
}

/** Area, raised for a leakier twin so that only timing can call for it, and for a cell whose pins are too dense. */
export function cellCost(cell: Cell, { usable, flipFlops, areaPerPin = 0 }: Technology): number {
  const area = Math.max(cell.area, areaPerPin * (cell.inputs.length + cell.outputs.length));
  return area * leakageSurcharge(cell, cell.kind === 'flip-flop' ? flipFlops : usable);
}

/** Twins have one function, area and input load: they differ in threshold voltage. */
export function leakageSurcharge(cell: Cell, cells: readonly Cell[]): number {
  const inputLoad = (of: Cell): number => of.inputs.reduce((total, pin) => total + pin.riseCapacitance, 0);
  const twins = cells.filter(
    (other) =>
      other.area === cell.area &&
      other.inputs.length === cell.inputs.length &&
      other.outputs[0]?.truth === cell.outputs[0]?.truth &&
      Math.abs(inputLoad(other) - inputLoad(cell)) <= 0.15 * inputLoad(cell),
  );
  const ratio = cell.leakage / Math.min(...twins.map((twin) => twin.leakage));
  return ratio > 2 && Number.isFinite(ratio) ? 1 + 0.04 * Math.log2(ratio) : 1;
}
