// How long arithmetic takes before it is built, in FO4 delays.

import {
  adderDelay,
  estimateCost,
  fanoutDelay,
  FULL_ADDER,
  PARTIAL_PRODUCT,
  treeDelay,
} from '../../arithmetic/sum/estimate.js';
import type { Operand, Sum } from '../../arithmetic/sum/sum.js';

export { adderDelay, fanoutDelay, treeDelay };

export const productDelay = (rows: number, columns: number): number =>
  PARTIAL_PRODUCT + treeDelay(Math.min(rows, columns)) + adderDelay(columns);

/** A fast implementation takes `toOutput[o] - headStart[i]` from input i to output o. */
export interface SumEstimate {
  readonly toOutput: readonly number[];
  readonly headStart: readonly number[];
  /** The longest of all. */
  readonly delay: number;
}

export function estimateSum(sum: Sum): SumEstimate {
  const { terms, width, inputCount } = sum;
  if (sum.datapath) {
    const headStart = new Array<number>(inputCount).fill(0);
    const toOutput = estimateCost(sum, headStart).arrivals.map((time) => Math.max(0, time));
    return { toOutput, headStart, delay: Math.max(PARTIAL_PRODUCT, ...toOutput) };
  }
  const rowsOf = ({ bits }: Operand): number => {
    const variable = new Set(bits.filter((bit) => typeof bit === 'number')).size;
    // A constant is recoded, and keeps about one digit in three.
    return variable > 0 ? variable : Math.ceil(bits.length / 3);
  };
  const rows = terms.map(({ factors }) => (factors.length === 1 ? 1 : Math.min(...factors.map(rowsOf))));
  const heightAt = (column: number): number =>
    terms.reduce((height, { shift }, term) => height + Math.max(0, Math.min(rows[term], column - shift + 1)), 0);
  const toOutput = Array.from(
    { length: width },
    (_, column) => PARTIAL_PRODUCT + treeDelay(heightAt(column)) + adderDelay(column + 1),
  );
  const delay = toOutput[width - 1];

  const headStart = new Array<number>(inputCount).fill(delay);
  for (const { factors, shift } of terms) {
    for (const { bits } of factors) {
      bits.forEach((bit, position) => {
        const columns = width - shift - position;
        if (typeof bit !== 'number' || columns < 1) return;
        // An addend can enter at the foot of the tree, and a high bit has few columns above it.
        const longest = factors.length === 1 ? FULL_ADDER + adderDelay(columns) : toOutput[columns - 1];
        headStart[bit] = Math.max(0, Math.min(headStart[bit], delay - longest));
      });
    }
  }
  return { toOutput, headStart, delay };
}
