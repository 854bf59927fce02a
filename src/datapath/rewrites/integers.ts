// Small facts about integers and their ranges.

import { bitLength } from '../../arithmetic/terms.js';
import type { Range } from '../algebra/words.js';

export const powerOfTwo = (exponent: number): bigint => 1n << BigInt(exponent);

export const sizeOf = (value: bigint): bigint => (value < 0n ? -value : value);

/** Of a value that is not 0. */
export const lowZerosOf = (value: bigint): number => bitLength(value & -value) - 1;

/** Without its sign. */
export const oddPartOf = (value: bigint): bigint => sizeOf(value) >> BigInt(lowZerosOf(value));

export const floorOf = (value: bigint, divisor: bigint): bigint => value / divisor - (value % divisor < 0n ? 1n : 0n);

export const ceilingOf = (value: bigint, divisor: bigint): bigint => -floorOf(-value, divisor);

/** The non-adjacent form, lowest digit first. No form has fewer digits. */
export function digitsOf(value: bigint): { sign: bigint; place: number }[] {
  const digits = [];
  for (let [rest, place] = [value, 0]; rest !== 0n; rest >>= 1n, place++) {
    const sign = rest & 1n ? 2n - (rest & 3n) : 0n;
    if (sign !== 0n) digits.push({ sign, place });
    rest -= sign;
  }
  return digits;
}

export const spanOf = (values: readonly bigint[]): Range => [
  values.reduce((a, b) => (b < a ? b : a)),
  values.reduce((a, b) => (b > a ? b : a)),
];

export const addRanges = (ranges: readonly Range[]): Range =>
  ranges.reduce<Range>((a, b) => [a[0] + b[0], a[1] + b[1]], [0n, 0n]);

export const overlapOf = (a: Range, b: Range): Range => [spanOf([a[0], b[0]])[1], spanOf([a[1], b[1]])[0]];

/** A factor that is listed twice is squared. */
export function rangeOfProduct(coefficient: bigint, factors: readonly { readonly range: Range }[]): Range {
  return [...new Set(factors)].reduce<Range>(
    (product, factor) => {
      const [least, greatest] = factor.range;
      const power = BigInt(factors.filter((other) => other === factor).length);
      const ends = [least, greatest, least < 0n && greatest > 0n ? 0n : least].map((end) => end ** power);
      return spanOf(product.flatMap((x) => ends.map((y) => x * y)));
    },
    [coefficient, coefficient],
  );
}

/** With a sign bit if it has negative values. */
export const widthOfRange = ([least, greatest]: Range): number =>
  least < 0n ? Math.max(bitLength(~least), bitLength(greatest)) + 1 : bitLength(greatest);

export const holds = (outer: Range, inner: Range): boolean => outer[0] <= inner[0] && inner[1] <= outer[1];
