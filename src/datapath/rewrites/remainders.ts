// The ways to a remainder by a constant that need no exact quotient.

import { nonAdjacentForm } from '../../arithmetic/signed-digits.js';
import { addRanges, bitLength, type Range, widthOfRange } from '../../arithmetic/terms.js';
import { bitsOf, type Draft, type DraftTerm, times, type Value, valueOf } from './draft.js';
import { ceilingOf, powerOfTwo, rangeOfProduct } from './integers.js';
import { type Fraction, quotientBy, type Reciprocal, reciprocalsOf } from './reciprocal.js';

/** A table doubles with each input, and so does its proof. */
export const MOST_TABLE_BITS = 7;
const MOST_FOLDS = 2;

/** How to get a value from the dividend x. */
export interface Way {
  readonly description: string;
  build(draft: Draft, x: Value): Value;
}

export const signOf = ({ bits, signed }: Value): Value =>
  valueOf({ bits: signed ? bits.slice(-1) : [], signed: false });

const dividendOf = (x: Value, { bias }: Fraction): DraftTerm[] => [times(1n, x), times(bias, signOf(x))];

/** Of x + bias * sign, rounding down: from 0 to one less than the divisor. */
export function remainderWays(fraction: Fraction, folds = MOST_FOLDS): Way[] {
  const { range, divisor } = fraction;
  const ways: Way[] = [];
  if (range[0] >= 0n && range[1] < divisor) return [{ description: 'nothing more', build: (_, x) => x }];
  if (range[0] >= 0n && range[1] < 2n * divisor) {
    ways.push({ description: 'a conditional subtraction', build: (draft, x) => reduced(draft, x, divisor).remainder });
  }
  if (range[0] >= 0n && widthOfRange(range) <= MOST_TABLE_BITS) {
    ways.push({ description: 'a table', build: (draft, x) => draft.table('$mod', x, divisor, [0n, divisor - 1n]) });
  }
  if (ways.length > 0) return ways;
  return [
    ...reciprocalsOf(fraction, 1n).map((reciprocal): Way => ({
      description: "Barrett's reduction",
      build: (draft, x) => barrett(draft, x, fraction, reciprocal).remainder,
    })),
    ...(folds > 0 ? foldingWays(fraction, folds) : []),
    ...(range[0] >= 0n && 2 * bitLength(divisor) <= MOST_TABLE_BITS
      ? [{ description: 'a tree of tables', build: (draft: Draft, x: Value) => tableTree(draft, x.bits, divisor) }]
      : []),
  ];
}

/** One table joins the remainders of the two halves. For the smallest divisors that takes fewer gates than adders do. */
function tableTree(draft: Draft, bits: Value['bits'], divisor: bigint): Value {
  const leaf = 2 * bitLength(divisor);
  if (bits.length < bitLength(divisor)) return valueOf({ bits, signed: false });
  const half = leaf * Math.ceil(bits.length / leaf / 2);
  const joined =
    bits.length <= leaf
      ? bits
      : [
          ...bitsOf(tableTree(draft, bits.slice(0, half), divisor), half),
          ...tableTree(draft, bits.slice(half), divisor).bits,
        ];
  return draft.table('$mod', valueOf({ bits: joined, signed: false }), divisor, [0n, divisor - 1n]);
}

/** Barrett, "Implementing the Rivest Shamir and Adleman Public Key Encryption Algorithm on a Standard Digital Signal Processor". */
export function barrett(
  draft: Draft,
  x: Value,
  fraction: Fraction,
  reciprocal: Reciprocal,
): Record<'estimate' | 'remainder' | 'isBelow', Value> {
  const { divisor } = fraction;
  const estimate = quotientBy(draft, x, reciprocal);
  const rest = draft.sum([...dividendOf(x, fraction), times(-divisor, estimate)], Infinity, [0n, 2n * divisor - 1n]);
  return { estimate, ...reduced(draft, rest, divisor) };
}

/** For a value below twice the divisor. */
function reduced(draft: Draft, value: Value, divisor: bigint): { remainder: Value; isBelow: Value } {
  const less = draft.sum([times(1n, value), times(-divisor)]);
  const isBelow = signOf(less);
  return { remainder: draft.select(isBelow.bits[0] ?? '0', value, less, [0n, divisor - 1n]), isBelow };
}

/** Each digit of x counts with the remainder of its weight, which gives a shorter number with the same remainder. */
function foldingWays(fraction: Fraction, folds: number): Way[] {
  const { range, bias, divisor } = fraction;
  const width = widthOfRange(range);
  const nearest = (value: bigint): bigint => ((value + (divisor - 1n) / 2n) % divisor) - (divisor - 1n) / 2n;
  const termsOf = (x: Value, digitBits: number): DraftTerm[] => {
    const terms = Array.from({ length: Math.ceil(width / digitBits) }, (_, index) => {
      const [start, end] = [index * digitBits, (index + 1) * digitBits];
      const digit = valueOf({ bits: x.bits.slice(start, end), signed: x.signed && end >= width });
      return times(nearest(powerOfTwo(start)), digit);
    });
    terms.push(times(nearest(bias), signOf(x)));
    return [...terms, times(ceilingOf(-rangeOf(terms)[0], divisor) * divisor)];
  };
  const anyX = valueOf({ bits: Array.from({ length: width }, (_, net) => net), signed: range[0] < 0n });
  const plans = Array.from({ length: width - 1 }, (_, index) => {
    const terms = termsOf(anyX, index + 1);
    const bits = terms.map(({ coefficient, factors: [digit] }) => rowsOf(coefficient) * (digit?.bits.length ?? 0));
    const total = rangeOf(terms);
    // Each bit that is left over costs about one row in the next step.
    const cost = bits.reduce((a, b) => a + b) + (widthOfRange(total) - bitLength(divisor)) * (bitLength(divisor) + 4);
    return { digitBits: index + 1, total, cost };
  });
  const [best] = plans.filter(({ total }) => widthOfRange(total) <= width - 2).sort((a, b) => a.cost - b.cost);
  if (!best) return [];
  return remainderWays({ ...fraction, range: best.total, bias: 0n }, folds - 1).map((next) => ({
    description: `a sum of digits, then ${next.description}`,
    build: (draft, x) => next.build(draft, draft.sum(termsOf(x, best.digitBits))),
  }));
}

/** A row that is subtracted needs inverters. */
const rowsOf = (coefficient: bigint): number =>
  nonAdjacentForm(coefficient).reduce((rows, { sign }) => rows + (sign < 0n ? 1.1 : 1), 0);

const rangeOf = (terms: readonly DraftTerm[]): Range =>
  addRanges(terms.map(({ coefficient, factors }) => rangeOfProduct(coefficient, factors)));
