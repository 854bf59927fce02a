// Small facts about integers and their ranges.

import { bitLength, type Range } from '../../arithmetic/terms.js';

export const powerOfTwo = (exponent: number): bigint => 1n << BigInt(exponent);

export const magnitudeOf = (value: bigint): bigint => (value < 0n ? -value : value);

/** Of a value that is not 0. */
export const lowZerosOf = (value: bigint): number => bitLength(value & -value) - 1;

/** Without its sign. */
export const oddPartOf = (value: bigint): bigint => magnitudeOf(value) >> BigInt(lowZerosOf(value));

export const floorOf = (value: bigint, divisor: bigint): bigint => value / divisor - (value % divisor < 0n ? 1n : 0n);

export const ceilingOf = (value: bigint, divisor: bigint): bigint => -floorOf(-value, divisor);

export const spanOf = (values: readonly bigint[]): Range => [
  values.reduce((a, b) => (b < a ? b : a)),
  values.reduce((a, b) => (b > a ? b : a)),
];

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

export const containsRange = (outer: Range, inner: Range): boolean => outer[0] <= inner[0] && inner[1] <= outer[1];
