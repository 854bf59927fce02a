// Polynomials with integer coefficients, in variables that are numbered.

import type { Range } from '../range.js';
import { demand } from '../unproved.js';

/** The variables of a product in ascending order, each as often as it is a factor, between blanks. */
type Monomial = string;

/** No coefficient is zero. */
export type Polynomial = ReadonlyMap<Monomial, bigint>;

const MOST_PRODUCTS = 2 ** 16;
/** The corners of so many variables are tried. */
const MOST_CORNER_VARIABLES = 8;

export const variablesOf = (monomial: Monomial): number[] => (monomial === '' ? [] : monomial.split(' ').map(Number));

export const monomialOf = (variables: readonly number[]): Monomial => variables.toSorted((a, b) => a - b).join(' ');

export const keyOf = (polynomial: Polynomial): string => [...polynomial].sort(([a], [b]) => (a < b ? -1 : 1)).join(';');

/** Equal monomials are added. */
export function polynomialOf(terms: Iterable<readonly [Monomial, bigint]>): Polynomial {
  const sum = new Map<Monomial, bigint>();
  for (const [monomial, coefficient] of terms) {
    const total = (sum.get(monomial) ?? 0n) + coefficient;
    if (total === 0n) sum.delete(monomial);
    else sum.set(monomial, total);
  }
  return sum;
}

export function mapCoefficients(
  polynomial: Polynomial,
  map: (coefficient: bigint, isConstant: boolean) => bigint,
): Polynomial {
  return polynomialOf([...polynomial].map(([monomial, coefficient]) => [monomial, map(coefficient, monomial === '')]));
}

/** a + scale * b */
export const plus = (a: Polynomial, b: Polynomial, scale = 1n): Polynomial =>
  polynomialOf([...a, ...mapCoefficients(b, (coefficient) => scale * coefficient)]);

/** A variable that is 0 or 1 is its own square. */
export function times(a: Polynomial, b: Polynomial, isBit: (variable: number) => boolean): Polynomial {
  demand(a.size * b.size <= MOST_PRODUCTS, 'a polynomial grows too large');
  return polynomialOf(
    [...a].flatMap(([left, x]) => {
      const own = variablesOf(left);
      return [...b].map(([right, y]): [Monomial, bigint] => {
        const others = variablesOf(right).filter((variable) => !isBit(variable) || !own.includes(variable));
        return [monomialOf([...own, ...others]), x * y];
      });
    }),
  );
}

export function hull(values: readonly bigint[]): Range {
  return [values.reduce((a, b) => (b < a ? b : a)), values.reduce((a, b) => (b > a ? b : a))];
}

export const rangeOfProduct = (a: Range, b: Range): Range => hull(a.flatMap((x) => b.map((y) => x * y)));

export function rangeOfPower([least, greatest]: Range, exponent: bigint): Range {
  return hull([least, greatest, ...(least < 0n && greatest > 0n ? [0n] : [])].map((end) => end ** exponent));
}

interface PolynomialTerm {
  readonly variables: readonly number[];
  readonly coefficient: bigint;
}

/** Bounds for variables that vary independently. Terms that share no variable are bounded apart. */
export function boundsOf(polynomial: Polynomial, rangeOf: (variable: number) => Range): Range {
  const groupOf = new Map<number, PolynomialTerm[]>();
  const groups = new Set<PolynomialTerm[]>();
  for (const [monomial, coefficient] of polynomial) {
    const variables = variablesOf(monomial);
    const joined = new Set(variables.map((variable) => groupOf.get(variable) ?? []));
    const group = [{ variables, coefficient }, ...[...joined].flat()];
    for (const old of joined) groups.delete(old);
    for (const term of group) for (const variable of term.variables) groupOf.set(variable, group);
    groups.add(group);
  }
  return sumOfRanges([...groups].map((group) => boundsOfGroup(group, rangeOf)));
}

/** What is linear in a variable has its extremes at that variable's ends. The others count by interval arithmetic. */
function boundsOfGroup(terms: readonly PolynomialTerm[], rangeOf: (variable: number) => Range): Range {
  const all = new Set(terms.flatMap(({ variables }) => variables));
  const isLinear = (variable: number): boolean =>
    terms.every(({ variables }) => variables.indexOf(variable) === variables.lastIndexOf(variable));
  const corners = terms.length > 1 && all.size <= MOST_CORNER_VARIABLES ? [...all].filter(isLinear) : [];
  const ends = Array.from({ length: 2 ** corners.length }, (_, corner) => {
    const rangeAt = (variable: number): Range => {
      const [range, place] = [rangeOf(variable), corners.indexOf(variable)];
      return place < 0 ? range : hull([range[(corner >> place) & 1]]);
    };
    return sumOfRanges(
      terms.map(({ variables, coefficient }) =>
        [...new Set(variables)]
          .map((own) => rangeOfPower(rangeAt(own), BigInt(variables.filter((other) => other === own).length)))
          .reduce(rangeOfProduct, [coefficient, coefficient]),
      ),
    );
  });
  return hull(ends.flat());
}

const sumOfRanges = (ranges: readonly Range[]): Range =>
  ranges.reduce<Range>((total, [least, greatest]) => [total[0] + least, total[1] + greatest], [0n, 0n]);
