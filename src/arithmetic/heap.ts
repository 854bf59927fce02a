import { FALSE, TRUE, isInverted, not } from './circuit.js';
import type { Literal } from './circuit.js';
import { signedDigits } from './signed-digits.js';
import type { SignedDigit } from './signed-digits.js';
import { bitLength } from './terms.js';
import { listOf } from './word.js';

/** Bits by weight, column k weighing 2^k. A constant one is `TRUE`, and there is no `FALSE`. */
export type Columns = Literal[][];

/**
 * A weighted sum of bits, modulo 2^width. Each signal keeps one total weight, so repeated bits merge or cancel. A
 * negative bit is its complement less one, and all such ones end in a single constant: that is both Baugh and
 * Wooley's array and the sign-extension constant of a Booth array.
 */
export class BitHeap {
  private readonly weights = new Map<Literal, bigint>();
  private constant = 0n;

  constructor(readonly width: number) {}

  add(bit: Literal, weight: bigint): void {
    if (isInverted(bit)) {
      this.constant += weight;
      this.add(not(bit), -weight);
    } else if (bit !== FALSE) {
      this.weights.set(bit, (this.weights.get(bit) ?? 0n) + weight);
    }
  }

  /** The bits in the order in which they were added, and what is left to add to them. */
  split(): { columns: Columns; constant: bigint } {
    const columns: Columns = listOf(this.width, () => []);
    let { constant } = this;
    for (const [bit, weight] of this.weights) {
      for (const { factor, column } of digitsOf(weight, this.width)) {
        columns[column].push(factor < 0 ? not(bit) : bit);
        if (factor < 0) constant -= 1n << BigInt(column);
      }
    }
    return { columns, constant };
  }

  columns(): Columns {
    const { columns, constant } = this.split();
    return columns.map((bits, column) => ((constant >> BigInt(column)) & 1n ? [...bits, TRUE] : bits));
  }
}

function digitsOf(weight: bigint, width: number): readonly SignedDigit[] {
  const lowest = weight & -weight;
  const column = bitLength(lowest) - 1;
  if (weight === 0n || column >= width) return [];
  // Nearly every weight is a power of two, and needs no search.
  if (weight === lowest || weight === -lowest) return [{ factor: weight < 0n && column < width - 1 ? -1 : 1, column }];
  return signedDigits(weight, width).digits;
}

export function heightOf(columns: readonly (readonly Literal[])[]): number {
  return columns.reduce((height, bits) => Math.max(height, bits.length), 0);
}

/**
 * Lowers the columns that a constant one makes tall, without a gate: a bit x plus a run of ones is ~x in each of
 * their columns and x above them. On a Booth array this gives the first row its s, s, ~s.
 */
export function absorbOnes(heap: Columns): Columns {
  const columns = heap.map((bits) => [...bits]);
  columns.forEach((bits, first) => {
    let end = first;
    while (columns[end]?.includes(TRUE)) end++;
    if (end === first || bits.length < Math.max(columns[end]?.length ?? 0, 1) + 2) return;
    const absorber = bits.shift()!;
    for (const within of columns.slice(first, end)) within[within.indexOf(TRUE)] = not(absorber);
    columns[end]?.push(absorber);
  });
  return columns;
}
