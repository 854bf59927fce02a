// Arithmetic on the terms of a sum modulo 2^width. Here a bit's number is a net of the module.

import type { Operand, SumBit, Term } from '../sum/sum.js';

export const isProduct = (term: Term): boolean => term.factors.length === 2;

export function isSquare({ factors: [a, b] }: Term): boolean {
  return a.signed === b?.signed && a.bits.length === b.bits.length && a.bits.every((bit, at) => bit === b.bits[at]);
}

export const addend = (operand: Operand, negated = false, shift = 0): Term => ({ factors: [operand], negated, shift });

/** The same sum with the shortest operands: no low zeros, no bits above the width, no extension, no zero terms. */
export function trimTerms(terms: readonly Term[], width: number): Term[] {
  return terms.flatMap((term) => {
    const lowZeros = term.factors.map(({ bits }) => bits.findIndex((bit) => bit !== '0'));
    const shift = lowZeros.reduce((total, count) => total + count, term.shift);
    if (lowZeros.includes(-1) || shift >= width) return [];
    const [first, second] = term.factors.map(({ bits, signed }, index) =>
      trimOperand({ bits: bits.slice(lowZeros[index]), signed }, width - shift),
    );
    return [{ factors: second ? [first, second] : [first], negated: term.negated, shift }];
  });
}

function trimOperand({ bits, signed }: Operand, width: number): Operand {
  const asDeclared = dropExtension(bits.slice(0, width), signed);
  if (bits.length < width) return asDeclared;
  // The weight of bit width - 1 has no sign modulo 2^width, which is what lets a hand-written extension be seen.
  const otherwise = dropExtension(bits.slice(0, width), !signed);
  return otherwise.bits.length < asDeclared.bits.length ? otherwise : asDeclared;
}

function dropExtension(bits: readonly SumBit[], declaredSigned: boolean): Operand {
  const top = bits.at(-1);
  const signed = declaredSigned && top !== '0';
  const extension = signed ? top : '0';
  const last = bits.findLastIndex((bit) => bit !== extension);
  return { bits: bits.slice(0, last + (signed ? 2 : 1)), signed };
}

/** Whether the terms' total always lies in the range of an integer of this many bits. */
export function fits(terms: readonly Term[], width: number, signed: boolean): boolean {
  const ranges = terms.map(termRange);
  const least = ranges.reduce((total, range) => total + range[0], 0n);
  const most = ranges.reduce((total, range) => total + range[1], 0n);
  const limit = 1n << BigInt(signed ? width - 1 : width);
  return least >= (signed ? -limit : 0n) && most < limit;
}

type Range = readonly [least: bigint, most: bigint];

function termRange(term: Term): Range {
  const scale = (term.negated ? -1n : 1n) << BigInt(term.shift);
  const [least, most] = term.factors.map(operandRange).reduce(multiplyRanges);
  return multiplyRanges([isSquare(term) && least < 0n ? 0n : least, most], [scale, scale]);
}

function multiplyRanges(first: Range, second: Range): Range {
  const corners = first.flatMap((a) => second.map((b) => a * b)).sort((a, b) => (a < b ? -1 : 1));
  return [corners[0], corners[3]];
}

function operandRange({ bits, signed }: Operand): Range {
  let [least, most] = [0n, 0n];
  for (const [index, bit] of bits.entries()) {
    if (bit === '0') continue;
    const weight = (signed && index === bits.length - 1 ? -1n : 1n) << BigInt(index);
    if (bit === '1' || weight < 0n) least += weight;
    if (bit === '1' || weight > 0n) most += weight;
  }
  return [least, most];
}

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
