// The converter of Cui et al., "A Modified Partial Product Generator for Redundant Binary Multipliers": a sparse
// Kogge-Stone tree forms only the carry into each block, which then selects the block's sums.
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { DelayModel } from '../delay-model.js';
import { KOGGE_STONE } from './classics.js';
import { addBits, profileOf, propagateOf } from './columns.js';
import type { Adder, AdderColumns, Profile } from './columns.js';
import { meetsDeadline } from './deadline.js';
import { CarryNetwork, carryArrivals, graphFromSplit } from './prefix-graph.js';

/** Powers of two, for which Kogge-Stone's carries into the blocks need no node of the columns between. */
const BLOCK_SIZES = [8, 4];
const SMALLEST_BLOCK = 2;

/** The widest blocks that have all their sums ready when the last carry comes to select. */
export function planPrefixSelect(profile: Profile, model: DelayModel): number {
  const joinDelay = model.delay('andOr21', 0, 0);
  const generates = profile.map((time) => time + model.delay('halfAdder', 0, 1));
  const carries = carryArrivals(graphFromSplit(profile.length - 1, KOGGE_STONE), generates, joinDelay);
  const inTime = (size: number): boolean => {
    const select = Math.max(...carries.filter((_, column) => column % size === size - 1));
    const inner = Math.max(...generates.map((time, column) => time + (size - 2 - (column % size)) * joinDelay));
    return meetsDeadline(
      inner + model.delay('xor', 0, 0) + model.delay('mux', 1, 0),
      select + model.delay('mux', 0, 0),
    );
  };
  return BLOCK_SIZES.find(inTime) ?? SMALLEST_BLOCK;
}

/** Both carry chains start from the half adders that the tree has already. */
function selectedSums(builder: CircuitBuilder, columns: AdderColumns, first: number, carryIn: Literal): Literal[] {
  let carries = carryIn === FALSE ? [FALSE, FALSE] : [TRUE, FALSE];
  return columns.map((bits, column) => {
    const { sum, carry: generate } = addBits(builder.at('adder', first + column), bits);
    const [ifOne, ifZero] = carries.map((carry) => builder.xor(sum, carry));
    if (column < columns.length - 1) {
      const propagate = propagateOf(builder, bits);
      carries = carries.map((carry) => (carry === TRUE ? propagate : builder.andOr21(propagate, carry, generate)));
    }
    return builder.mux(carryIn, ifOne, ifZero);
  });
}

export const prefixSelectAdder: Adder = (builder, columns, first) => {
  const size = planPrefixSelect(profileOf(builder, columns), builder.model);
  const network = new CarryNetwork(builder, columns, graphFromSplit(columns.length - 1, KOGGE_STONE), first);
  const sums: Literal[] = [];
  const carries = columns.map((): Literal | undefined => undefined);
  for (let start = 0; start < columns.length; start += size) {
    const carryIn = start === 0 ? FALSE : (carries[start - 1] = network.carry(start - 1));
    sums.push(...selectedSums(builder, columns.slice(start, start + size), first + start, carryIn));
  }
  return { sums, carries };
};
