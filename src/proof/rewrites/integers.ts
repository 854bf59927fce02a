// Integers as polynomials in whole words. The one operation that is no polynomial, the quotient by a constant, gives a
// new variable. It serves for slices, signs, comparisons and remainders too, and three facts are known of it:
//
//   1. floor((d a + b) / d) = a + floor(b / d)
//   2. floor(a / (c d)) = floor(floor(a / c) / d)
//   3. d floor(a / d) = a - r, for some r from 0 to d - 1
//
// The first two make equal quotients one variable. The third bounds the error of a reciprocal.

import type { Range } from '../range.js';
import { boundsOf, hull, keyOf, mapCoefficients, monomialOf, plus, type Polynomial } from './polynomial.js';
import { polynomialOf, rangeOfPower, rangeOfProduct, times, variablesOf } from './polynomial.js';

/** A larger polynomial keeps the bounds that it has. */
const MOST_TERMS = 2048;

/** The range may be tighter than the polynomial shows. */
export interface Integer {
  readonly polynomial: Polynomial;
  readonly range: Range;
}

interface Variable {
  readonly range: Range;
  /** Of a quotient: its divisor, and the quotient times that, in earlier variables. */
  readonly multiple?: { readonly divisor: bigint; readonly polynomial: Polynomial };
}

export const constant = (value: bigint): Integer => ({
  polynomial: polynomialOf([['', value]]),
  range: [value, value],
});

export const valueIfConstant = ({ range }: Integer): bigint | undefined =>
  range[0] === range[1] ? range[0] : undefined;

/** a + scale * b */
export function add(a: Integer, b: Integer, scale = 1n): Integer {
  const [least, greatest] = rangeOfProduct(b.range, [scale, scale]);
  return integerOf(plus(a.polynomial, b.polynomial, scale), [a.range[0] + least, a.range[1] + greatest]);
}

/** For a range that is known to hold it. */
export function within({ polynomial, range }: Integer, [least, greatest]: Range): Integer {
  return integerOf(polynomial, [range[0] > least ? range[0] : least, range[1] < greatest ? range[1] : greatest]);
}

function integerOf(polynomial: Polynomial, range: Range): Integer {
  if (polynomial.size === Number(polynomial.has(''))) return constant(polynomial.get('') ?? 0n);
  return range[0] === range[1] ? constant(range[0]) : { polynomial, range };
}

const floorOf = (a: bigint, divisor: bigint): bigint => a / divisor - (a % divisor < 0n ? 1n : 0n);

const dividedRange = ([least, greatest]: Range, divisor: bigint): Range => [
  floorOf(least, divisor),
  floorOf(greatest, divisor),
];

const gcd = (a: bigint, b: bigint): bigint => (b !== 0n ? gcd(b, a % b) : a < 0n ? -a : a);

export class Integers {
  private readonly variables: Variable[] = [];
  private readonly quotients = new Map<string, Integer>();
  private readonly tight = new Map<Integer, Integer>();
  private readonly divisors: bigint[] = [];

  variable(range: Range, multiple?: Variable['multiple']): Integer {
    return integerOf(new Map([[monomialOf([this.variables.push({ range, multiple }) - 1]), 1n]]), range);
  }

  multiply(a: Integer, b: Integer): Integer {
    const isSquare = keyOf(a.polynomial) === keyOf(b.polynomial);
    const range = isSquare ? rangeOfPower(a.range, 2n) : rangeOfProduct(a.range, b.range);
    return integerOf(this.times(a.polynomial, b.polynomial), range);
  }

  /** Rounds down. The divisor is positive. */
  divide(given: Integer, divisor: bigint): Integer {
    const [least, greatest] = dividedRange(given.range, divisor);
    if (divisor === 1n || least === greatest) return divisor === 1n ? given : constant(least);
    const twos = divisor & -divisor;
    if (twos < divisor) this.divisors.push(divisor / twos, divisor);
    if (twos < divisor && twos > 1n) return this.divide(this.divide(given, twos), divisor / twos);

    const dividend = this.tightened(given);
    const range = dividedRange(dividend.range, divisor);
    if (range[0] === range[1]) return constant(range[0]);
    if (range[1] - range[0] === 1n) {
      // Only the side of one threshold counts, and any divisor that spans both sides tells that.
      const offset = add(dividend, constant(range[1]), -divisor);
      const spanning = this.usualDivisor(hull([-offset.range[0], offset.range[1] + 1n])[1]);
      if (spanning < divisor) return add(this.divide(offset, spanning), constant(range[1]));
    }
    // Fact 1, with the least coefficients left over.
    const whole = mapCoefficients(dividend.polynomial, (coefficient, isConstant) =>
      floorOf(coefficient + (isConstant ? 0n : (divisor - 1n) / 2n), divisor),
    );
    const rest = this.quotientOf(plus(dividend.polynomial, whole, -divisor), divisor);
    return integerOf(plus(whole, rest.polynomial), range);
  }

  /** Whether it is shown to be a multiple of the modulus: coefficient by coefficient, or by being too small not to be 0. */
  isMultipleOf({ polynomial }: Integer, modulus: bigint): boolean {
    const common = [...polynomial.values()].reduce(gcd, 0n);
    if (common % modulus === 0n) return true;
    return this.bounds(mapCoefficients(polynomial, (coefficient) => coefficient / common)).every((end) => end === 0n);
  }

  /** One that has been divided by, or else a power of two, so that a comparison and a quotient meet in one variable. */
  private usualDivisor(least: bigint): bigint {
    let power = 1n;
    while (power < least) power *= 2n;
    return hull([power, ...this.divisors.filter((divisor) => divisor >= least)])[0];
  }

  private quotientOf(dividend: Polynomial, divisor: bigint): Integer {
    const key = `${keyOf(dividend)}/${divisor}`;
    if (!this.quotients.has(key)) {
      const range = dividedRange(this.bounds(dividend), divisor);
      const polynomial = plus(dividend, this.variable([0n, divisor - 1n]).polynomial, -1n);
      this.quotients.set(key, this.variable(range, { divisor, polynomial }));
    }
    return this.quotients.get(key)!;
  }

  private tightened(integer: Integer): Integer {
    if (!this.tight.has(integer)) this.tight.set(integer, within(integer, this.bounds(integer.polynomial)));
    return this.tight.get(integer)!;
  }

  /** Replaces the quotients by fact 3, the latest first, and keeps the best bounds on the way. */
  private bounds(given: Polynomial): Range {
    const rangeOf = (variable: number): Range => this.variables[variable].range;
    let [least, greatest] = boundsOf(given, rangeOf);
    // The value is `polynomial / scale`.
    for (let [polynomial, scale] = [given, 1n]; least < greatest && polynomial.size <= MOST_TERMS;) {
      const terms = [...polynomial].map(([monomial, coefficient]) => ({ own: variablesOf(monomial), coefficient }));
      const quotients = terms.flatMap(({ own }) => own.filter((variable) => this.variables[variable].multiple));
      if (quotients.length === 0) break;
      const latest = quotients.reduce((a, b) => Math.max(a, b));
      const multiple = this.variables[latest].multiple!;
      polynomial = polynomialOf(
        terms.flatMap(({ own, coefficient }) => {
          if (!own.includes(latest)) return [[monomialOf(own), coefficient * multiple.divisor]];
          const others = new Map([[monomialOf(own.toSpliced(own.indexOf(latest), 1)), coefficient]]);
          return [...this.times(others, multiple.polynomial)];
        }),
      );
      scale *= multiple.divisor;
      const [low, high] = boundsOf(polynomial, rangeOf);
      [least, greatest] = [hull([least, -floorOf(-low, scale)])[1], hull([greatest, floorOf(high, scale)])[0]];
    }
    return [least, greatest];
  }

  private times(a: Polynomial, b: Polynomial): Polynomial {
    return times(a, b, (variable) => this.variables[variable].range.every((end) => end === 0n || end === 1n));
  }
}
