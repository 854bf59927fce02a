// The classic prefix adders ignore arrival times: each is one rule for cutting a group of columns in two.
import type { Adder } from './columns.js';
import { buildPrefixAdder, graphFromSplit } from './prefix-graph.js';
import type { Split } from './prefix-graph.js';

/** The greatest power of two that is at most `value`. */
export const floorPowerOfTwo = (value: number): number => 2 ** (31 - Math.clz32(value));

export const RIPPLE: Split = (high) => high;

/** Least depth with few nodes, and a fan-out that doubles at each level. */
export const SKLANSKY: Split = (high, low) => low + floorPowerOfTwo(high - low);

/** Least depth and least fan-out, with the most nodes. */
export const KOGGE_STONE: Split = (high, low) => high + 1 - floorPowerOfTwo(high - low);

/** A binary tree up, and its mirror image down. */
export const BRENT_KUNG: Split = (high, low) => {
  const size = high - low + 1;
  return high + 1 - Math.min(size & -size, size / 2);
};

/** Kogge-Stone on every second column, and one more level for the others. */
export const HAN_CARLSON: Split = (high, low) => ((high - low) % 2 === 0 ? high : KOGGE_STONE(high, low));

export function prefixAdder(split: Split): Adder {
  return (builder, columns, first) =>
    buildPrefixAdder(builder, columns, graphFromSplit(columns.length - 1, split), first);
}
