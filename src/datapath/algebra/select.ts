// One sum for a choice between two. Terms that both have stay as they are, others share a row or an array through
// multiplexers on their operands, and those left over are masked (Zimmermann, "Datapath Synthesis for Standard-Cell Design").

import { type BitLogic, commonLength, extended, LOW, trimmed, type LogicBit, type Vector } from './bit-logic.js';
import {
  addendOf,
  withDroppedBits,
  isConstantVector,
  keyOfTerm,
  keyOfVector,
  EMPTY_SUM,
  type SignalSum,
} from './signal-sum.js';
import { type SignalTerm, sumOfTerm, addSums, vectorOfConstant } from './signal-sum.js';

/** `select ? high : low`, modulo 2^width. */
export function selectSum(
  logic: BitLogic,
  select: LogicBit,
  high: SignalSum,
  low: SignalSum,
  width: number,
): SignalSum {
  const count = Math.max(high.dropped.length, low.dropped.length);
  const sides = [high, low].map((side) => withCanonicalAddends(withDroppedBits(side, count), width + count));
  const constants = sides.map(({ constant }) => BigInt.asIntN(width + count, constant));
  const agree = constants[0] === constants[1];
  const [ones, others] = sides.map(({ terms }, side) =>
    agree || constants[side] === 0n
      ? [...terms]
      : [...terms, addendOf(vectorOfConstant(constants[side], width + count))],
  );

  const terms: SignalTerm[] = [];
  for (const keyOf of [(term: SignalTerm) => `${term.negate} ${keyOfTerm(term)}`, keyOfTerm, kindOf]) {
    const waiting = new Map<string, SignalTerm[]>();
    for (const term of others.splice(0).sort(bySize))
      waiting.set(keyOf(term), [...(waiting.get(keyOf(term)) ?? []), term]);
    for (const term of ones.splice(0).sort(bySize)) {
      const other = waiting.get(keyOf(term))?.shift();
      if (other) terms.push(selectTerm(logic, select, term, other));
      else ones.push(term);
    }
    others.push(...[...waiting.values()].flat());
  }
  terms.push(
    ...ones.map((term) => masked(logic, select, term)),
    ...others.map((term) => masked(logic, select ^ 1, term)),
  );
  return {
    ...addSums([...terms.map(sumOfTerm), { ...EMPTY_SUM, constant: agree ? constants[0] : 0n }]),
    dropped: sides[0].dropped.map((bit, index) => logic.choose(select, bit, sides[1].dropped[index])),
  };
}

/** An addend that fills the width is the same whether it is signed or not, so it is written in one way. */
function withCanonicalAddends(sum: SignalSum, width: number): SignalSum {
  const terms = sum.terms.map((term) => {
    const [{ bits }, other] = term.factors;
    if (other || bits.length + term.shift < width) return term;
    return { ...term, factors: [trimmed({ bits, signed: false }, width - term.shift)] };
  });
  return { ...sum, terms };
}

/** A product by a constant is a few shifted rows, which it would lose by sharing an array with anything else. */
const kindOf = ({ factors }: SignalTerm): string =>
  factors.length === 1 ? 'addend' : `product ${factors.filter(isConstantVector).map(keyOfVector)}`;

const sizeOf = ({ factors }: SignalTerm): number => factors.reduce((size, { bits }) => size * bits.length, 1);
const bySize = (a: SignalTerm, b: SignalTerm): number => sizeOf(b) - sizeOf(a);

function selectTerm(logic: BitLogic, select: LogicBit, high: SignalTerm, low: SignalTerm): SignalTerm {
  const negate = logic.choose(select, high.negate, low.negate);
  const selects = Math.max(high.selects, low.selects);
  if (keyOfTerm(high) === keyOfTerm(low))
    return { ...high, negate, selects: selects + Number(high.negate !== low.negate) };
  const shift = Math.min(high.shift, low.shift);
  const [ones, others] = [high, low].map(({ factors, shift: own }) => {
    const [first, ...rest] = factors.toSorted((a, b) => Number(isConstantVector(a)) - Number(isConstantVector(b)));
    return [{ ...first, bits: [...Array<LogicBit>(own - shift).fill(LOW), ...first.bits] }, ...rest];
  });
  // Of the two ways to match the factors, the one with the smaller array, and then with the fewer multiplexers.
  const costOf = (matched: readonly Vector[]): number =>
    ones.reduce((size, one, side) => size * commonLength(one, matched[side]), 1) +
    ones.reduce(
      (count, one, side) => count + one.bits.filter((bit, at) => bit !== matched[side].bits[at]).length / 2,
      0,
    );
  const matched = costOf(others.toReversed()) < costOf(others) ? others.toReversed() : others;
  const factors = ones.map((one, side) => {
    const length = commonLength(one, matched[side]);
    const lows = extended(matched[side], length);
    const bits = extended(one, length).map((bit, index) => logic.choose(select, bit, lows[index]));
    return trimmed({ bits, signed: one.signed || matched[side].signed });
  });
  return { factors, negate, shift, selects: selects + 1 };
}

/** The narrower variable factor takes the mask, and a square takes it on both so as to stay one. */
function masked(logic: BitLogic, select: LogicBit, term: SignalTerm): SignalTerm {
  const variable = term.factors.filter((factor) => !isConstantVector(factor));
  const [narrowest = term.factors[0]] = variable.reverse().sort((a, b) => a.bits.length - b.bits.length);
  const factors = term.factors.map((factor) =>
    keyOfVector(factor) === keyOfVector(narrowest)
      ? { ...factor, bits: factor.bits.map((bit) => logic.and(select, bit)) }
      : factor,
  );
  return { ...term, factors, selects: term.selects + 1 };
}
