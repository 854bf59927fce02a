// Rules that give polynomials fewer or smaller products. Each brings in a new variable:
//
//   m u + 2^k m v      = m (u + 2^k v)                  common factors, symmetric taps, butterflies, shared sums
//   w u + (2^n-1 - w) v = sum of 2^i (w[i] ? u : v)     complementary weights

import { nonAdjacentForm } from '../../arithmetic/signed-digits.js';
import { widthOfRange } from '../../arithmetic/terms.js';
import { lowZerosOf, oddPartOf, powerOfTwo, spanOf } from './integers.js';
import { dividedBy, keyOfFactors, type Monomial, monomial, normalised, type Polynomial } from './polynomial.js';
import { powerIn, sumVariable, type Variable, variablesIn } from './polynomial.js';

/** A bit of a carry-propagate adder, in full adders. */
const ADDER_BIT = 1.3;
/** Among so many words with one cofactor, each is tried only with the next few. */
const MOST_PARTNERS = 32;
/** The search ends once it has looked at so many pairs. */
const MOST_PAIRS = 400_000;

/** `first + ratio * second`, and the monomials that it would join, row by row. */
interface Pair {
  readonly first: Variable;
  readonly second: Variable;
  readonly ratio: bigint;
  readonly uses: { row: number; first: Monomial; second: Monomial }[];
  /** In full adders. */
  gain: number;
}

const widthOf = ({ range }: Variable): number => widthOfRange(range);

/** The pairs that save more than their adder costs, and how many were looked at. */
export function pairsIn(
  rows: readonly Polynomial[],
  mayJoin: (word: Variable) => boolean = () => true,
): { pairs: Pair[]; looked: number } {
  const pairs = new Map<string, Pair>();
  let looked = 0;
  rows.forEach((polynomial, row) => {
    const byCofactor = new Map<string, { word: Variable; own: Monomial }[]>();
    for (const own of polynomial) {
      for (const word of new Set(own.factors.filter(mayJoin))) {
        const key = `${oddPartOf(own.coefficient)} ${keyOfFactors(dividedBy(own, word).factors)}`;
        (byCofactor.get(key) ?? byCofactor.set(key, []).get(key)!).push({ word, own });
      }
    }
    for (const alike of byCofactor.values()) {
      const zerosOf = ({ own }: (typeof alike)[0]): number => lowZerosOf(own.coefficient);
      alike.sort((a, b) => zerosOf(a) - zerosOf(b) || (a.word.key < b.word.key ? -1 : 1));
      alike.forEach((a, index) => {
        const { coefficient, factors } = dividedBy(a.own, a.word);
        // A Booth array has a row for two bits, and a row of it costs more than its adders.
        const rowCount = factors.reduce(
          (count, factor) => count * 0.8 * widthOf(factor),
          nonAdjacentForm(coefficient).length,
        );
        for (const b of alike.slice(index + 1, index + 1 + MOST_PARTNERS)) {
          looked++;
          const ratio = b.own.coefficient / coefficient;
          const key = `${a.word.key} ${ratio} ${b.word.key}`;
          const [x, y] = [widthOf(a.word), widthOf(b.word)];
          const joined = Math.max(x, y + zerosOf(b) - zerosOf(a)) + 1;
          if (!pairs.has(key))
            pairs.set(key, { first: a.word, second: b.word, ratio, uses: [], gain: -ADDER_BIT * joined });
          pairs.get(key)!.uses.push({ row, first: a.own, second: b.own });
          pairs.get(key)!.gain += rowCount * (x + y - joined);
        }
      });
    }
  });
  return { pairs: [...pairs.values()].filter(({ gain }) => gain > 0), looked };
}

/** Joins the best pairs for as long as one pays. Unless `nested`, no new sum reads another. */
export function withPairsJoined(given: readonly Polynomial[], nested: boolean): Polynomial[] {
  let rows = [...given];
  for (let budget = MOST_PAIRS; budget > 0;) {
    const { pairs, looked } = pairsIn(rows, (word) => nested || 'operand' in word);
    if (pairs.length === 0) break;
    budget -= looked;
    // Pairs that do not compete for a monomial are joined in one step.
    const replaced = new Map<Monomial, Monomial[]>();
    for (const { first, second, ratio, uses } of pairs.sort((a, b) => b.gain - a.gain)) {
      const monomials = uses.flatMap((use) => [use.first, use.second]);
      if (monomials.some((own) => replaced.has(own))) continue;
      const sum = sumVariable([monomial(1n, first), monomial(ratio, second)]);
      for (const use of uses) {
        if (replaced.has(use.first) || replaced.has(use.second)) continue;
        const { coefficient, factors } = dividedBy(use.first, first);
        replaced.set(use.first, [monomial(coefficient, ...factors, sum)]).set(use.second, []);
      }
    }
    rows = rows.map((row) => normalised(row.flatMap((own) => replaced.get(own) ?? own)));
  }
  return rows;
}

/** Wherever an unsigned word weighs the difference of two others. */
export function withSelectedRows(polynomial: Polynomial): Polynomial {
  for (const weight of variablesIn(polynomial)) {
    if (!('operand' in weight) || weight.operand.signed) continue;
    const products = polynomial.filter((own) => own.factors.length === 2 && powerIn(own, weight) === 1);
    const sides = products.map((own) => dividedBy(own, weight));
    const added = sides.find((a) => a.coefficient > 0n && sides.some((b) => b.coefficient === -a.coefficient));
    if (!added) continue;
    const { coefficient } = added;
    const [high, low] = [added, sides.find((b) => b.coefficient === -coefficient)!].map(({ factors }) => factors[0]);
    const full = powerOfTwo(weight.operand.bits.length) - 1n;
    const range = spanOf([...high.range, ...low.range].map((end) => end * full));
    const rows = { weight, high, low, range, key: `(${weight.key}?${high.key}:${low.key})` };
    return withSelectedRows(
      normalised([
        ...polynomial,
        monomial(-coefficient, weight, high),
        monomial(coefficient, weight, low),
        monomial(-coefficient * full, low),
        monomial(coefficient, rows),
      ]),
    );
  }
  return polynomial;
}
