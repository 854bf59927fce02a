// A term whose sign is chosen by a signal s, as terms of fixed signs. With ^ for a conditional complement, it is
// (x ^ s) + s for an addend, and a (b ^ s) + a s for a product. Or the products keep their signs, all else is negated
// in their place, and the result is complemented: (total - s) ^ s.

import {
  type BitLogic,
  extended,
  HIGH,
  LOW,
  uncomplemented,
  trimmed,
  type LogicBit,
  type Vector,
  weightsOf,
} from './bit-logic.js';
import {
  addendOf,
  isConstantVector,
  type SignalSum,
  type SignalTerm,
  sumOfTerm,
  addSums,
  vectorOfConstant,
} from './signal-sum.js';

/** The signal that chooses the sign of every product, or `LOW` if there is none. */
export function commonSign({ terms }: SignalSum): LogicBit {
  const signs = new Set(terms.filter(({ factors }) => factors.length > 1).map(({ negate }) => uncomplemented(negate)));
  return signs.size === 1 ? [...signs][0] : LOW;
}

/** Terms whose total, complemented while `invert` is set, is that of the sum modulo 2^width. */
export function fixedSigns(logic: BitLogic, sum: SignalSum, invert: LogicBit, width: number): SignalTerm[] {
  const bit = (signal: LogicBit): Vector => ({ bits: [signal], signed: false });
  const fix = (term: SignalTerm): SignalTerm[] => {
    const sign = logic.xor(invert, term.negate);
    if (sign <= HIGH) return [{ ...term, negate: sign }];
    if (term.factors.length === 1 && isConstantVector(term.factors[0])) {
      const value = weightsOf(term.factors[0]).get(LOW)!;
      const [set, clear] = [-value, value].map((each) => extended(vectorOfConstant(each, width), width));
      return [
        addendOf(
          trimmed({ bits: set.map((each, at) => logic.choose(sign, each, clear[at])), signed: false }, width),
          LOW,
          term.shift,
        ),
      ];
    }
    const [flipped, ...others] = term.factors.toSorted(
      (a, b) => Number(isConstantVector(a)) - Number(isConstantVector(b)) || a.bits.length - b.bits.length,
    );
    const bits = extended(flipped, flipped.bits.length + Number(!flipped.signed)).map((each) => logic.xor(sign, each));
    return [{ bits, signed: true }, bit(sign)].map((factor) => ({
      ...term,
      negate: LOW,
      factors: [...others, factor],
    }));
  };
  const constantTerm = (value: bigint): SignalTerm => addendOf(vectorOfConstant(value, width));
  const terms = [...sum.terms, constantTerm(sum.constant)].flatMap(fix);
  const fixed = addSums([...terms, addendOf(bit(invert), HIGH)].map(sumOfTerm));
  return [...fixed.terms, constantTerm(fixed.constant)];
}
