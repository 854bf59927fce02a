import { FALSE, TRUE, not } from './circuit.js';
import type { Literal } from './circuit.js';
import type { BitHeap } from './heap.js';
import { heightOf } from './heap.js';
import { listOf } from './word.js';

/** A redundant-binary digit, worth u + v - 1. */
export type RedundantDigit = readonly [u: Literal, v: Literal];

/** Digits by column. A column that has none is zero. */
export type RedundantRow = (RedundantDigit | undefined)[];

export const ZERO_DIGIT: RedundantDigit = [FALSE, TRUE];

export function isZeroDigit([u, v]: RedundantDigit = ZERO_DIGIT): boolean {
  return u === not(v);
}

/** Shifts a row, negates it if asked, and gives it a digit in every column. */
export function placeRow(row: RedundantRow, shift: number, negated: boolean, width: number): RedundantDigit[] {
  return listOf(width, (column) => {
    const [u, v] = row[column - shift] ?? ZERO_DIGIT;
    return negated ? [not(v), not(u)] : [u, v];
  });
}

/** Plain bits as rows. A row is worth its two words plus one, and the last word holds the constant. */
export function rowsOfHeap(heap: BitHeap): RedundantDigit[][] {
  const { columns, constant } = heap.split();
  const height = heightOf(columns);
  if (height === 0 && BigInt.asUintN(heap.width, constant) === 0n) return [];
  const count = Math.ceil((height + 1) / 2);
  const rest = constant - BigInt(count);
  return listOf(count, (row) =>
    columns.map((bits, column) => {
      const constantBit = (rest >> BigInt(column)) & 1n ? TRUE : FALSE;
      return [bits[2 * row] ?? FALSE, row === count - 1 ? constantBit : (bits[2 * row + 1] ?? FALSE)];
    }),
  );
}
