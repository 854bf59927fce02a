// Questions about the terms of a cell or a sum. In a cell's terms, a bit's number is a net of the module.

import type { Operand, SumBit, Term } from '../arithmetic/sum/sum.js';

export const addend = (operand: Operand, negated = false, shift = 0): Term => ({ factors: [operand], negated, shift });

/** How many bits a plain AND array of the terms would have. */
export function arraySize(terms: readonly Term[]): number {
  const weighty = ({ bits }: Operand): number => bits.filter((bit) => bit !== '0').length;
  return terms.reduce((total, term) => total + term.factors.map(weighty).reduce((a, b) => a * b), 0);
}

/** The distinct nets that the terms read, in order of appearance. */
export function netsOf(terms: readonly Term[]): number[] {
  const bits = terms.flatMap((term) => term.factors.flatMap((factor) => factor.bits));
  return [...new Set(bits)].filter((bit) => typeof bit === 'number');
}

export function replaceNets(terms: readonly Term[], replace: (net: number) => SumBit): Term[] {
  const replaceIn = ({ bits, signed }: Operand): Operand => ({
    bits: bits.map((bit) => (typeof bit === 'number' ? replace(bit) : bit)),
    signed,
  });
  return terms.map(({ factors: [first, second], negated, shift }) => ({
    factors: second ? [replaceIn(first), replaceIn(second)] : [replaceIn(first)],
    negated,
    shift,
  }));
}
