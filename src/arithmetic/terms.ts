// Trims a sum to what must be built, before any generator sees it.

import { isDeepStrictEqual } from 'node:util';
import { type FaithfulTotal, neighboursOf, unreadLowBits } from './sum/faithful.js';
import type { Operand, Sum, SumBit, Term } from './sum/sum.js';

export interface TrimmedSum {
  /** No operand is empty, extended, or wider than the result needs, and none starts with a zero. */
  readonly terms: readonly Term[];
  /** The columns up to the highest bit that is read. */
  readonly readWidth: number;
  /** The columns to build. Bits above them repeat the top one if `signed`, and are zero otherwise. */
  readonly width: number;
  readonly signed: boolean;
  /** Of a faithful sum: the result may err by less than the weight of this column. */
  readonly lowestRead?: number;
}

export type Range = readonly [least: bigint, greatest: bigint];

export function trimSum(sum: Sum): TrimmedSum {
  const readWidth = sum.read.lastIndexOf(true) + 1;
  const terms = trimTerms(sum.terms, readWidth);
  const lowestRead = sum.faithful && !sum.datapath ? unreadLowBits(sum) : undefined;
  const range = widened(rangeOfTerms(terms), lowestRead);
  const signed = range[0] < 0n;
  const width = Math.min(widthOfRange(range), readWidth);
  // Constants that cancel may stand above the range of the whole.
  return { terms: terms.filter(({ shift }) => shift < width), readWidth, width, signed, lowestRead };
}

/** Whether every value of a total fits its bits, but not once it is rounded up. */
export function mayRoundPastTop({ terms, width, lowestRead }: FaithfulTotal): boolean {
  const range = rangeOfTerms(trimTerms(terms, width));
  return widthOfRange(range) <= width && widthOfRange(widened(range, lowestRead)) > width;
}

/** To multiples of 2^bits. */
function widened([low, high]: Range, bits = 0): Range {
  return [neighboursOf(low, bits)[0], neighboursOf(high, bits)[1]];
}

/** In bits, with a sign bit if it has negative values. */
export function widthOfRange([low, high]: Range): number {
  return low < 0n ? Math.max(bitLength(~low), bitLength(high)) + 1 : bitLength(high);
}

/** The same value modulo 2^width, with the shortest operands. */
export function trimTerms(terms: readonly Term[], width: number): Term[] {
  return terms.flatMap((term) => trimTerm(term, width));
}

/** Bounds on the terms' total, by interval arithmetic. */
function rangeOfTerms(terms: readonly Term[]): Range {
  return addRanges(terms.map(rangeOfTerm));
}

export const addRanges = (ranges: readonly Range[]): Range =>
  ranges.reduce<Range>((a, b) => [a[0] + b[0], a[1] + b[1]], [0n, 0n]);

export function isConstantOperand({ bits }: Operand): boolean {
  return bits.every((bit) => typeof bit === 'string');
}

export function isSquare({ factors: [a, b] }: Term): boolean {
  return b !== undefined && a.signed === b.signed && isDeepStrictEqual(a.bits, b.bits);
}

/** The least and the greatest value. */
export function rangeOf({ bits, signed }: Operand): Range {
  let [low, high] = [0n, 0n];
  bits.forEach((bit, index) => {
    const weight = (signed && index === bits.length - 1 ? -1n : 1n) << BigInt(index);
    if (bit === '1' || (bit !== '0' && weight < 0n)) low += weight;
    if (bit === '1' || (bit !== '0' && weight > 0n)) high += weight;
  });
  return [low, high];
}

export function bitLength(value: bigint): number {
  return value > 0n ? value.toString(2).length : 0;
}

function trimTerm(term: Term, width: number): Term[] {
  const lowZeros = term.factors.map(({ bits }) => bits.findIndex((bit) => bit !== '0'));
  const shift = lowZeros.reduce((a, b) => a + b, term.shift);
  if (lowZeros.includes(-1) || shift >= width) return [];
  const [a, b] = term.factors.map(({ bits, signed }, index) =>
    trimTop(bits.slice(lowZeros[index]), signed, width - shift),
  );
  return [{ factors: b === undefined ? [a] : [a, b], negated: term.negated, shift }];
}

function trimTop(allBits: readonly SumBit[], wasSigned: boolean, width: number): Operand {
  const bits = allBits.slice(0, width);
  // An operand that fills the result may be read either way, so a repeated top bit is a sign extension.
  const extended = allBits.length >= width && bits.at(-1) === bits.at(-2);
  const signed = bits.at(-1) !== '0' && (wasSigned || extended);
  while (bits.at(-1) === (signed ? bits.at(-2) : '0')) bits.pop();
  return { bits, signed };
}

function rangeOfTerm(term: Term): Range {
  const [a, b = [1n, 1n]] = term.factors.map(rangeOf);
  const corners = a.flatMap((x) => b.map((y) => x * y)).sort((x, y) => (x < y ? -1 : 1));
  const least = isSquare(term) && corners[0] < 0n ? 0n : corners[0];
  const [low, high] = [least, corners[3]].map((value) => value << BigInt(term.shift));
  return term.negated ? [-high, -low] : [low, high];
}
