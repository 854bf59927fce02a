// A faithful sum may round its total to either neighbour, in units of the lowest bit that is read.

import type { Sum } from './sum.js';

/** A total that may round either way: a plain sum, or one end of a datapath. */
export interface FaithfulTotal extends Pick<Sum, 'terms' | 'width'> {
  /** Its place among the bits of the result. */
  readonly first: number;
  readonly lowestRead: number;
  readonly isNegation?: boolean;
}

/** How many of the lowest bits nobody reads. */
export const unreadLowBits = ({ read }: Pick<Sum, 'read'>): number => Math.max(0, read.indexOf(true));

/** A plain sum as a faithful one, or as it is if it has no low bit to give up. */
export function asFaithful(sum: Sum): Sum {
  return unreadLowBits(sum) === 0 ? sum : { ...sum, faithful: true };
}

export function asExact({ datapath, ...sum }: Sum): Sum {
  const ends = datapath?.ends.map((end) => ({ ...end, lowestRead: undefined }));
  return { ...sum, faithful: false, ...(ends && { datapath: { ...datapath!, ends } }) };
}

export function faithfulTotalsOf(sum: Sum): FaithfulTotal[] {
  const { faithful, terms, read, datapath } = sum;
  if (!faithful) return [];
  if (!datapath) return [{ terms, width: read.lastIndexOf(true) + 1, first: 0, lowestRead: unreadLowBits(sum) }];
  let next = 0;
  return datapath.ends.flatMap(({ terms, width, lowestRead, isNegation }) => {
    next += width;
    return lowestRead ? { terms, width, first: next - width, lowestRead, isNegation } : [];
  });
}

/** The multiples of 2^bits next to a value. They are equal if it is one itself. */
export function neighboursOf(value: bigint, bits: number): [below: bigint, above: bigint] {
  const mask = (1n << BigInt(bits)) - 1n;
  return [value & ~mask, (value + mask) & ~mask];
}
