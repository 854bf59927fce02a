// A faithful sum may round its total to either neighbour, in units of the lowest bit that is read.

import type { Sum } from './sum.js';

/** How many of the lowest bits nobody reads. */
export const unreadLowBits = ({ read }: Pick<Sum, 'read'>): number => Math.max(0, read.indexOf(true));

/** The sum as a faithful one, or as it is if it has logic around it or no low bit to give up. */
export function asFaithful(sum: Sum): Sum {
  return sum.datapath || unreadLowBits(sum) === 0 ? sum : { ...sum, faithful: true };
}

/** The multiples of 2^bits next to a value. They are equal if it is one itself. */
export function neighboursOf(value: bigint, bits: number): [below: bigint, above: bigint] {
  const mask = (1n << BigInt(bits)) - 1n;
  return [value & ~mask, (value + mask) & ~mask];
}
