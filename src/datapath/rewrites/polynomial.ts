// The normal form of arithmetic: a polynomial whose variables are whole words.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { addRanges, type Range, rangeOf } from '../../arithmetic/terms.js';
import { rangeOfProduct, spanOf } from './integers.js';

/** The range of a polynomial in so many variables is found at their corners. */
const MOST_CORNER_VARIABLES = 6;

/** Nets of the module; a sum that is built once; or the sum over the bits of `weight` of `bit ? high : low`, shifted. */
export type Definition =
  | { readonly operand: Operand }
  | { readonly sum: Polynomial }
  | { readonly weight: Variable; readonly high: Variable; readonly low: Variable };

export type Variable = Definition & { readonly key: string; readonly range: Range };

export interface Monomial {
  readonly coefficient: bigint;
  /** In the order of their keys. Equal ones are the same object. */
  readonly factors: readonly Variable[];
}

/** No two monomials have the same factors, and no coefficient is zero. */
export type Polynomial = readonly Monomial[];

export const keyOfFactors = (factors: readonly Variable[]): string => factors.map(({ key }) => key).join('*');

export const keyOf = (polynomial: Polynomial): string =>
  polynomial
    .map(({ coefficient, factors }) => `${coefficient}*${keyOfFactors(factors)}`)
    .sort()
    .join('+');

export const variableOf = (operand: Operand): Variable => ({
  operand,
  key: `${operand.signed ? 's' : 'u'}${operand.bits.map((bit) => (bit === '0' ? '' : bit))}`,
  range: rangeOf(operand),
});

export const sumVariable = (sum: Polynomial): Variable => ({ sum, key: `(${keyOf(sum)})`, range: boundsOf(sum) });

export const monomial = (coefficient: bigint, ...factors: Variable[]): Monomial => ({ coefficient, factors });

export function normalised(monomials: readonly Monomial[]): Polynomial {
  const variables = new Map(monomials.flatMap(({ factors }) => factors.map((factor) => [factor.key, factor])));
  const merged = new Map<string, Monomial>();
  for (const { coefficient, factors: given } of monomials) {
    const factors = given
      .map(({ key }) => key)
      .sort()
      .map((key) => variables.get(key)!);
    const key = keyOfFactors(factors);
    merged.set(key, { coefficient: coefficient + (merged.get(key)?.coefficient ?? 0n), factors });
  }
  return [...merged.values()].filter(({ coefficient }) => coefficient !== 0n);
}

export const product = (a: Polynomial, b: Polynomial): Polynomial =>
  normalised(a.flatMap((x) => b.map((y) => monomial(x.coefficient * y.coefficient, ...x.factors, ...y.factors))));

export const scaled = (polynomial: Polynomial, by: bigint): Polynomial => product(polynomial, [monomial(by)]);

export const powerIn = ({ factors }: Monomial, { key }: Variable): number =>
  factors.filter((factor) => factor.key === key).length;

/** Of a monomial that has the variable at least so often. */
export function dividedBy({ coefficient, factors }: Monomial, { key }: Variable, power = 1): Monomial {
  const first = factors.findIndex((factor) => factor.key === key);
  return { coefficient, factors: factors.toSpliced(first, power) };
}

export const variablesIn = (polynomial: Polynomial): Variable[] => [
  ...new Map(polynomial.flatMap(({ factors }) => factors.map((factor) => [factor.key, factor]))).values(),
];

export function substituted(
  polynomial: Polynomial,
  replacementOf: (variable: Variable) => Polynomial | undefined,
): Polynomial {
  return normalised(
    polynomial.flatMap(({ coefficient, factors }) =>
      factors.map((factor) => replacementOf(factor) ?? [monomial(1n, factor)]).reduce(product, [monomial(coefficient)]),
    ),
  );
}

export const isMultilinear = (polynomial: Polynomial): boolean =>
  polynomial.every(({ factors }) => new Set(factors).size === factors.length);

/** A polynomial that is linear in each variable has its extremes where each is at an end of its range. */
export function boundsOf(polynomial: Polynomial): Range {
  const variables = variablesIn(polynomial);
  if (!isMultilinear(polynomial) || variables.length > MOST_CORNER_VARIABLES) {
    return addRanges(polynomial.map(({ coefficient, factors }) => rangeOfProduct(coefficient, factors)));
  }
  const valueAt = (corner: number): bigint => {
    const ends = new Map(variables.map(({ key, range }, place) => [key, range[(corner >> place) & 1]]));
    return polynomial.reduce(
      (total, { coefficient, factors }) => total + factors.reduce((p, { key }) => p * ends.get(key)!, coefficient),
      0n,
    );
  };
  return spanOf(Array.from({ length: 2 ** variables.length }, (_, corner) => valueAt(corner)));
}
