// A value in carry-save form: terms that are still to be added, perhaps with some low bits to be dropped afterwards.

import { nonAdjacentForm } from '../../arithmetic/signed-digits.js';
import type { SumBit, Term } from '../../arithmetic/sum/sum.js';
import { bitLength } from '../../arithmetic/terms.js';
import { HIGH, LOW, trimmed, type LogicBit, type Vector, weightsOf } from './bit-logic.js';

/** An addend or a product, times 2^shift. */
export interface SignalTerm {
  readonly factors: readonly Vector[];
  /** While this is set, the term is subtracted. */
  readonly negate: LogicBit;
  readonly shift: number;
  /** How many selects have been folded into it. */
  readonly selects: number;
}

/** The terms and the constant add up to a number whose low bits are `dropped`, and whose other bits are the value. */
export interface SignalSum {
  readonly terms: readonly SignalTerm[];
  readonly constant: bigint;
  readonly dropped: readonly LogicBit[];
}

export const EMPTY_SUM: SignalSum = { terms: [], constant: 0n, dropped: [] };

export const keyOfVector = ({ bits, signed }: Vector): string => `${signed ? 's' : 'u'}${bits}`;

/** Equal for terms that differ at most in their signs. */
export const keyOfTerm = ({ factors, shift }: SignalTerm): string =>
  `${factors.map(keyOfVector).sort().join('*')}<<${shift}`;

export const isConstantVector = ({ bits }: Vector): boolean => bits.every((bit) => bit <= HIGH);

export const addendOf = (vector: Vector, negate = LOW, shift = 0): SignalTerm => ({
  factors: [vector],
  negate,
  shift,
  selects: 0,
});

export function vectorOfConstant(value: bigint, width: number): Vector {
  const bits = Array.from({ length: width }, (_, index) => Number((value >> BigInt(index)) & 1n));
  return trimmed({ bits, signed: false }, width);
}

/** A constant as an addend, exactly. */
export function termOfConstant(value: bigint): SignalTerm {
  const size = value < 0n ? -value : value;
  return addendOf(vectorOfConstant(size, bitLength(size) + 1), value < 0n ? HIGH : LOW);
}

/** A term whose sign is fixed, as a `Sum` holds it. */
export function storedTerm({ factors, negate, shift }: SignalTerm, bitOf: (signal: LogicBit) => SumBit): Term {
  const [a, b] = factors.map(({ bits, signed }) => ({ bits: bits.map((bit) => bitOf(bit)), signed }));
  return { factors: b ? [a, b] : [a], negated: negate === HIGH, shift };
}

/** With zeros below its factors taken into its shift, and as a constant if it is one. */
export function sumOfTerm(term: SignalTerm): SignalSum {
  const zeros = term.factors.map(({ bits }) => bits.findIndex((bit) => bit !== LOW));
  if (zeros.includes(-1)) return EMPTY_SUM;
  const factors = term.factors.map(({ bits, signed }, index) => trimmed({ bits: bits.slice(zeros[index]), signed }));
  const shift = zeros.reduce((a, b) => a + b, term.shift);
  // A lone sign bit is written as a bit that is subtracted, so that it can cancel one that is added.
  if (factors.length === 1 && factors[0].signed && factors[0].bits.length === 1) {
    return sumOfTerm({ ...term, factors: [{ ...factors[0], signed: false }], negate: term.negate ^ 1, shift });
  }
  if (!factors.every(isConstantVector) || term.negate > HIGH)
    return { ...EMPTY_SUM, terms: [{ ...term, factors, shift }] };
  const value = factors.reduce((product, factor) => product * weightsOf(factor).get(LOW)!, 1n << BigInt(shift));
  return { ...EMPTY_SUM, constant: term.negate === HIGH ? -value : value };
}

/** The same value, with zeros as further dropped bits. */
export function withDroppedBits(sum: SignalSum, count: number): SignalSum {
  const places = count - sum.dropped.length;
  return { ...shifted(sum, places), dropped: [...Array<LogicBit>(places).fill(LOW), ...sum.dropped] };
}

/** Times 2^places, for a sum that drops nothing. */
export function shifted({ terms, constant, dropped }: SignalSum, places: number): SignalSum {
  return {
    terms: terms.map((term) => ({ ...term, shift: term.shift + places })),
    constant: constant << BigInt(places),
    dropped,
  };
}

/** The complement of the total holds those of the dropped bits and of the value, which is one less than its negation. */
export function negated({ terms, constant, dropped }: SignalSum): SignalSum {
  return {
    terms: terms.map((term) => ({ ...term, negate: term.negate ^ 1 })),
    constant: (1n << BigInt(dropped.length)) - 1n - constant,
    dropped: dropped.map((bit) => bit ^ 1),
  };
}

/** As one shifted copy for each digit of the factor's non-adjacent form, for a sum that drops nothing. */
export function scaledSum(sum: SignalSum, factor: bigint): SignalSum {
  return addSums(nonAdjacentForm(factor).map(({ sign, place }) => shifted(sign < 0n ? negated(sum) : sum, place)));
}

/** At most one of the sums may drop bits. */
export function addSums(sums: readonly SignalSum[]): SignalSum {
  const { dropped } = sums.find((sum) => sum.dropped.length > 0) ?? EMPTY_SUM;
  const aligned = sums.map((sum) => withDroppedBits(sum, dropped.length));
  const terms = withoutOpposites(aligned.flatMap((sum) => sum.terms));
  const constant = aligned.reduce((all, sum) => all + sum.constant, 0n);
  // To add the highest dropped bit is to round: that is half a unit added before the bits are dropped.
  const half =
    dropped.length > 0 && keyOfTerm(addendOf({ bits: dropped.slice(-1), signed: false }, LOW, dropped.length));
  const rounding = terms.findIndex((term) => term.negate === LOW && keyOfTerm(term) === half);
  if (rounding < 0) return { terms, constant, dropped };
  return {
    terms: terms.toSpliced(rounding, 1),
    constant: constant + (1n << BigInt(dropped.length - 1)),
    dropped: dropped.with(-1, dropped.at(-1)! ^ 1),
  };
}

function withoutOpposites(terms: readonly SignalTerm[]): SignalTerm[] {
  const left: (SignalTerm | undefined)[] = [...terms];
  const places = new Map<string, number>();
  terms.forEach((term, place) => {
    const key = keyOfTerm(term);
    const opposite = places.get(`${term.negate ^ 1} ${key}`);
    if (opposite === undefined || !left[opposite]) places.set(`${term.negate} ${key}`, place);
    else left[opposite] = left[place] = undefined;
  });
  return left.filter((term) => term !== undefined);
}
