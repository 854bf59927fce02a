// A quotient by a constant as a product by its reciprocal (Granlund and Montgomery, "Division by Invariant Integers
// using Multiplication"). The product's rows lose as many low bits as the bound on the error allows.

import { nonAdjacentForm } from '../../arithmetic/signed-digits.js';
import { addRanges, bitLength, type Range, widthOfRange } from '../../arithmetic/terms.js';
import { type Draft, shiftedRight, times, type Value, valueOf } from './draft.js';
import { ceilingOf, floorOf, powerOfTwo, spanOf } from './integers.js';

/** floor((scale * x + offset + bias * sign) / divisor), where `sign` is the sign bit of x. */
export interface Fraction {
  /** Of x. */
  readonly range: Range;
  readonly scale: bigint;
  readonly offset: bigint;
  /** To round toward zero, it is one less than the divisor. */
  readonly bias: bigint;
  readonly divisor: bigint;
}

/** The rows are shifted copies of `factor * x`, each without its bits below column `dropped`. */
export interface Reciprocal {
  readonly factor: bigint;
  readonly multiplier: bigint;
  /** The quotient starts at this column. */
  readonly point: number;
  readonly dropped: number;
  /** In units of column `dropped`: what is added always, and what is added for a negative x. */
  readonly constant: bigint;
  readonly bias: bigint;
  /** Of the rows' total. */
  readonly range: Range;
  /** In bits to add. */
  readonly cost: number;
}

/** Reciprocals are periodic, so one of these often takes the place of every second row. */
const FACTORS = [3n, 5n, 7n, 9n, 15n, 17n, 31n, 33n, 63n, 65n];
/** So many more columns than the dividend and the divisor have are tried. */
const SPARE_COLUMNS = 6;

const known = new Map<string, Reciprocal[]>();

/**
 * The cheapest that falls short of the quotient by at most `shortfall`, and the cheapest that shares a multiple of x if
 * that has fewer bits.
 */
export function reciprocalsOf(fraction: Fraction, shortfall: bigint): Reciprocal[] {
  const key = `${Object.values(fraction)} ${shortfall}`;
  if (!known.has(key)) {
    const [plain, shared] = [[1n], FACTORS].map((factors) => cheapest(fraction, factors, shortfall));
    known.set(key, plain ? [plain, ...(shared && shared.cost < plain.cost ? [shared] : [])] : []);
  }
  return known.get(key)!;
}

export function quotientBy(draft: Draft, x: Value, reciprocal: Reciprocal): Value {
  const { factor, multiplier, point, dropped, constant, bias, range } = reciprocal;
  const multiple = draft.sum([times(factor, x)]);
  const rows = nonAdjacentForm(multiplier).map(({ sign, place }) =>
    times(sign << BigInt(Math.max(0, place - dropped)), shiftedRight(multiple, Math.max(0, dropped - place))),
  );
  // The bias is one row, whose set bits are copies of the sign.
  const biasBits = [...bias.toString(2)].reverse().map((digit) => (digit === '1' ? x.bits.at(-1)! : '0'));
  const biasRow = times(bias > 0n ? 1n : 0n, valueOf({ bits: biasBits, signed: false }));
  return shiftedRight(draft.sum([...rows, biasRow, times(constant)], Infinity, range), point - dropped);
}

function cheapest(fraction: Fraction, factors: readonly bigint[], shortfall: bigint): Reciprocal | undefined {
  const { range, scale, divisor } = fraction;
  let best: Reciprocal | undefined;
  for (let point = 0; point <= widthOfRange(range) + bitLength(divisor) + SPARE_COLUMNS; point++) {
    for (const factor of factors) {
      const below = (scale << BigInt(point)) / (divisor * factor);
      for (const multiplier of [below, below + 1n].filter((each) => each > 0n)) {
        // Dropping more only adds to the error, so the most that can go is found by halving.
        for (let [least, most] = [0, point]; least <= most;) {
          const dropped = least === 0 ? 0 : (least + most) >> 1;
          const found = withinBound(fraction, { factor, multiplier, point, dropped }, shortfall);
          if (found && (!best || found.cost < best.cost)) best = found;
          [least, most] = found ? [dropped + 1, most] : [least, dropped - 1];
        }
      }
    }
  }
  return best;
}

/** With the constant that keeps the error within its bound for every x, if there is one. */
function withinBound(
  { range, scale, offset, bias: wanted, divisor }: Fraction,
  shape: Pick<Reciprocal, 'factor' | 'multiplier' | 'point' | 'dropped'>,
  shortfall: bigint,
): Reciprocal | undefined {
  const { factor, multiplier, point, dropped } = shape;
  const [one, unit, digits] = [powerOfTwo(point), powerOfTwo(dropped), nonAdjacentForm(multiplier)];
  const bias = floorOf(2n * wanted * one + divisor * unit, 2n * divisor * unit);
  const lost = addRanges(
    digits.map(({ sign, place }) => spanOf([0n, place < dropped ? sign * (powerOfTwo(place) - unit) : 0n])),
  );
  // The total's distance from the exact fraction, in units of 1 / (divisor * one).
  const [least, greatest] = addRanges([
    spanOf(range.map((x) => (factor * multiplier * divisor - scale * one) * x - offset * one)),
    spanOf(lost.map((end) => end * divisor)),
    spanOf([0n, bias * unit * divisor - wanted * one]),
  ]);
  const step = divisor * unit;
  const [low, high] = [floorOf(-least - shortfall * divisor * one, step), ceilingOf(one - greatest, step) - 1n];
  if (low > high) return undefined;
  const constant = low > 0n ? low : high < 0n ? high : 0n;

  const exact = addRanges([spanOf(range.map((x) => factor * multiplier * x)), lost]);
  const total = [ceilingOf(exact[0], unit) + constant, floorOf(exact[1], unit) + constant + bias] as const;
  const width = widthOfRange(spanOf(range.map((x) => factor * x)));
  const rowBits = digits.map(({ place }) => Math.max(1, width - Math.max(0, dropped - place)));
  // A column below the point makes only a carry.
  const others = (factor > 1n ? width : 0) + (point - dropped) / 2 + (constant === 0n ? 0 : 1) + bitLength(bias) / 2;
  return { ...shape, constant, bias, range: total, cost: rowBits.reduce((a, b) => a + b, others) };
}
