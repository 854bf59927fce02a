// The square-root carry-select adder of Lakshmi and Prasanna Kumar, "Efficient and Enhanced Low Dense Reiable
// Multiplier Design": each block is one column wider than the last, and ripples only once. An excess-1 converter
// derives its result for a carry-in of 1.
import { FALSE, TRUE } from '../circuit.js';
import { addInBlocks, rippleBlock, selectBetween } from './blocks.js';
import type { BlockAdder, AdderPart } from './blocks.js';
import type { Adder } from './columns.js';

/** 2, 2, 3, 4, 5, ..., the last cut short. The paper's sizes do not depend on arrivals. */
export function planSqrtSelect(width: number): number[] {
  const sizes: number[] = [];
  for (let left = width; left > 0; left -= sizes[sizes.length - 1]) {
    sizes.push(Math.min(left, Math.max(2, sizes.length + 1)));
  }
  return sizes;
}

const excessOneBlock: BlockAdder = (builder, block, carryIn) => {
  const ifZero = rippleBlock(builder, block, FALSE);
  if (carryIn === FALSE) return ifZero;
  let allOnes = TRUE;
  const sums = ifZero.sums.map((bit, column) => {
    const { sum, carry } = builder.at('adder', block.first + column).halfAdder(bit, allOnes);
    allOnes = carry;
    return sum;
  });
  // The converter's top bit would be `allOnes` OR the block's own carry, which the selection ORs in anyway.
  return selectBetween(builder, block, carryIn, ifZero, { sums, carries: [allOnes] });
};

export const sqrtSelectAdder: Adder = (builder, columns, first) => {
  const parts = planSqrtSelect(columns.length).map((size): AdderPart => [size, excessOneBlock]);
  return addInBlocks(builder, columns, first, parts);
};
