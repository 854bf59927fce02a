// Truncates the array of a faithful sum: the lightest bits are left out, and a constant stands in for them. The bits
// may come from any generator and any number of terms, which so share one budget of error.
//
// Let u be the weight of the lowest result bit that is read, and g that of the lowest bit that is kept. With D for the
// dropped bits and C for the constant, the result errs by C - D - R, where R is what the adder leaves below u: from 0
// to u - g. That stays strictly between -u and u if greatest(D) - g < C < least(D) + u.

import type { CircuitBuilder } from './builder.js';
import { isInverted, signalOf, TRUE } from './circuit.js';
import type { Literal, Signal, Truncation } from './circuit.js';
import type { BitHeap, Columns } from './heap.js';

/** The first `count` bits can be dropped, with this constant in their place. */
interface Cut {
  readonly count: number;
  readonly correction: bigint;
}

/** The bits that are dropped so far, and the range of their total. */
class DroppedBits {
  readonly bits: [bit: Literal, column: number][] = [];
  least = 0n;
  greatest = 0n;
  /** A signal may stand in several columns and in both polarities, as in a product by a constant. */
  private readonly weights = new Map<Signal, bigint>();

  /** By how much a bit would widen the range. */
  growth(bit: Literal, column: number): bigint {
    const [before, after] = this.weightsAround(bit, column);
    return magnitude(after) - magnitude(before);
  }

  add(bit: Literal, column: number): void {
    const [before, after] = this.weightsAround(bit, column);
    // A complement is one less its signal.
    const offset = isInverted(bit) ? weightOf(column) : 0n;
    this.least += offset + negativePart(after) - negativePart(before);
    this.greatest += offset + negativePart(-before) - negativePart(-after);
    this.weights.set(signalOf(bit), after);
    this.bits.push([bit, column]);
  }

  private weightsAround(bit: Literal, column: number): [before: bigint, after: bigint] {
    const before = this.weights.get(signalOf(bit)) ?? 0n;
    return [before, before + (isInverted(bit) ? -weightOf(column) : weightOf(column))];
  }
}

const weightOf = (column: number): bigint => 1n << BigInt(column);
const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);
const negativePart = (value: bigint): bigint => (value < 0n ? value : 0n);

/** Takes as many bits off the heap as the bound allows, and says which. `first` is as in `Truncation`. */
export function truncateHeap(heap: BitHeap, builder: CircuitBuilder, lowestRead: number, first = 0): Truncation {
  const { columns, constant } = heap.split();
  const unread = columns.slice(0, lowestRead);
  const areas = driverAreas(builder);
  const areaOf = (bit: Literal): number => areas.get(signalOf(bit)) ?? 0;
  const dropped = new DroppedBits();
  let best: Cut = { count: 0, correction: 0n };
  unread.forEach((bits, column) => {
    // Every bit saves one full adder. Among those of equal error, those with the largest gate go first.
    const inOrder = bits.toSorted(
      (a, b) => Number(dropped.growth(a, column) - dropped.growth(b, column)) || areaOf(b) - areaOf(a),
    );
    inOrder.forEach((bit, index) => {
      dropped.add(bit, column);
      const lowestKept = index < bits.length - 1 ? column : nextFilled(unread, column);
      const correction = correctionFor(dropped, constant, weightOf(lowestKept), weightOf(lowestRead));
      if (correction !== undefined) best = { count: dropped.bits.length, correction };
    });
  });
  const bits = dropped.bits.slice(0, best.count);
  for (const [bit, column] of bits) heap.add(bit, -weightOf(column));
  heap.add(TRUE, best.correction);
  return { first, dropped: bits, correction: String(best.correction) };
}

/** The middle one of the constants that keep the bound, and that leave nothing in the array below `grain`. */
function correctionFor({ least, greatest }: DroppedBits, own: bigint, grain: bigint, unit: bigint): bigint | undefined {
  const floor = (value: bigint): bigint => value & -grain;
  const [first, last] = [floor(own + greatest), floor(own + least + unit - 1n)];
  return first <= last ? floor((first + last) >> 1n) - own : undefined;
}

/** The first column above this one that has a bit, or the number of columns. */
function nextFilled(columns: Columns, column: number): number {
  const next = columns.findIndex((bits, other) => other > column && bits.length > 0);
  return next < 0 ? columns.length : next;
}

function driverAreas(builder: CircuitBuilder): Map<Signal, number> {
  const { macros } = builder.finish([]);
  return new Map(macros.flatMap(({ kind, outputs }) => outputs.map((signal) => [signal, builder.model.area(kind)])));
}
