// Redundant-binary partial products, after Cui, Liu, Chen, Swartzlander and Lombardi, "A Modified Partial Product
// Generator for Redundant Binary Multipliers". Each row stands for four multiplier bits.

import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { RedundantDigit, RedundantRow } from '../redundant.js';
import { bitOf, listOf, signedLength } from '../word.js';
import type { Word } from '../word.js';
import { wideDigits } from './high-radix.js';
import { anyOf } from './logic.js';
import { magnitudesOf, windowsOf } from './radix4-digits.js';
import type { DigitBits } from './radix4-digits.js';
import type { TermColumns } from './term-columns.js';

type RedundantGenerator = (site: TermColumns, multiplicand: Word, multiplier: Word) => RedundantRow[];

export interface BoothRow {
  /** One more than the multiplicand's, the last being the sign. */
  readonly bits: readonly Literal[];
  readonly owed: Literal;
}

/** Makes the Booth row whose first bit stands in column 0 of the site. */
export type Encoder = (site: TermColumns, multiplicand: Word, window: DigitBits) => BoothRow;

/** The window 111 gives a row of zeros. */
export const zeroEncoder: Encoder = (site, multiplicand, window) => {
  const { high, middle, low } = window;
  const [one, two] = magnitudesOf(site.at('recode'), window);
  const withSign = (column: number): Literal => site.builder.xor(bitOf(multiplicand, column), high);
  return {
    owed: not(site.builder.andOr21(middle, low, not(high))),
    bits: listOf(multiplicand.bits.length + 1, (column) =>
      site.at('product', column).andOr22(withSign(column), one, withSign(column - 1), two),
    ),
  };
};

/** The window 111 gives a row of ones, and is owed one. */
export const onesEncoder: Encoder = (site, multiplicand, window) => {
  const [one, two] = magnitudesOf(site.at('recode'), window);
  const bits = listOf(multiplicand.bits.length + 1, (column) => {
    const builder = site.at('product', column);
    return builder.xor(
      builder.andOr22(bitOf(multiplicand, column), one, bitOf(multiplicand, column - 1), two),
      window.high,
    );
  });
  return { bits, owed: window.high };
};

/** CRBBE-2: two Booth rows make one row, and the error-correcting words of all make one more. */
export const correctedRows: RedundantGenerator = (site, multiplicand, multiplier) => {
  const windows = windowsOf(extended(multiplier, paddedLength(multiplier)));
  const word = extended(multiplicand, Math.max(signedLength(multiplicand), 2));
  const booth = windows.map((window, index) => zeroEncoder(site.shifted(2 * index), word, window));
  return [...joinPairs(booth), booth.flatMap((row, index) => [correctionOf(row, index), undefined])];
};

/**
 * RBMPPG-2: each error-correcting word moves into the empty low end of the next row, and the last one is merged into
 * six bits of the first and last rows. Without `mergeLast` it is dropped, which is inexact.
 */
export function modifiedRows(
  site: TermColumns,
  multiplicand: Word,
  multiplier: Word,
  encoder = zeroEncoder,
  mergeLast = true,
): RedundantRow[] {
  const length = paddedLength(multiplier);
  const windows = windowsOf(extended(multiplier, length));
  const word = extended(multiplicand, Math.max(signedLength(multiplicand), length));
  const special = mergeLast ? [onesEncoder, zeroEncoder] : [];
  const booth = windows.map((window, index) =>
    (special[index - windows.length + 2] ?? encoder)(site.shifted(2 * index), word, window),
  );
  const rows = joinPairs(booth);
  booth.slice(0, -2).forEach((row, index) => (rows[(index >> 1) + 1][2 * index] = correctionOf(row, index)));
  if (mergeLast) mergeLastCorrection(site, rows, word, windows.at(-1)!, length);
  return rows;
}

/** RBBE-4: radix 16, with each multiple written as a difference, so that none needs an adder or a correction. */
export const radix16Rows: RedundantGenerator = (site, multiplicand, multiplier) =>
  wideDigits(site, multiplier, 4).map(({ negative, selects: [is1, is2, is3, is4, is5, is6, is7, is8] }, index) => {
    const builder = site.at('recode', 4 * index);
    const plusLines = [is1, is2, builder.or(is3, is4), builder.or(builder.or(is6, is7), is8)];
    const minusLines = [builder.or(is3, is7), is6];
    const length = signedLength(multiplicand) + 3;
    const digits = listOf(length, (column): RedundantDigit => {
      site.at('product', 4 * index + column);
      const bit = (below: number): Literal => bitOf(multiplicand, column - below);
      const chosen = (lines: readonly Literal[], forFive: Literal): Literal =>
        anyOf(builder, [...lines.map((line, shift) => [bit(shift), line] as const), [forFive, is5]]);
      // Five is no difference of two powers of two, but x + y is 2(x | y) - (x ^ y).
      const plus = builder.xor(chosen(plusLines, builder.or(bit(1), bit(3))), negative);
      const minus = builder.xor(chosen(minusLines, builder.xor(bit(0), bit(2))), negative);
      return column < length - 1 ? [plus, not(minus)] : [minus, not(plus)];
    });
    return [...listOf(4 * index, () => undefined), ...digits];
  });

/** The multiplier's bits in two's complement, rounded up to whole rows. */
export function paddedLength(multiplier: Word<unknown>): number {
  return 4 * Math.ceil(signedLength(multiplier) / 4);
}

function extended(word: Word, length: number): Word {
  return { bits: listOf(length, (index) => bitOf(word, index)), signed: true };
}

function joinPairs(booth: readonly BoothRow[]): RedundantRow[] {
  return listOf(booth.length / 2, (index) => {
    const [x, y] = [booth[2 * index].bits, booth[2 * index + 1].bits];
    const top = x.length - 1;
    return [
      ...listOf(4 * index, () => undefined),
      ...x.map((bit, column): RedundantDigit => [bit, y[column - 2] ?? FALSE]),
      [not(x[top]), not(y[top - 1])],
      [y[top - 1], not(y[top])],
    ];
  });
}

function correctionOf({ owed }: BoothRow, index: number): RedundantDigit {
  return [owed, index % 2 === 0 ? FALSE : TRUE];
}

/** What is left of the last correction is -1, 0 or 1. It runs through two bits of the last row into the first. */
function mergeLastCorrection(
  site: TermColumns,
  rows: RedundantRow[],
  word: Word,
  window: DigitBits,
  length: number,
): void {
  const { high, middle, low } = window;
  const builder = site.at('product', length - 2);
  const [first, last] = [rows[0], rows.at(-1)!];
  const increment = builder.and3(high, not(middle), low);
  const decrement = builder.and(not(high), not(low));
  const [y0, y1] = [last[length - 2]![1], last[length - 1]![1]];
  const q20 = builder.xor(y0, builder.or(increment, decrement));
  const q21 = builder.xor(y1, builder.andOr22(increment, y0, decrement, not(y0)));
  [not(low), not(low), q20, q21].forEach((v, place) => (last[length - 4 + place] = [last[length - 4 + place]![0], v]));

  const lowZeros = builder.and(not(word.bits[0]), not(word.bits[1]));
  const up = builder.and(increment, lowZeros);
  const down = builder.and(decrement, builder.or(not(middle), lowZeros));
  const bits = listOf(word.bits.length + 1 - length, (place) => first[length + place]![0]);
  stepSigned(site, bits, up, down).forEach((u, place) => (first[length + place] = [u, first[length + place]![1]]));
}

/** Adds `up` less `down` to a signed number. The result has one more bit, and its sign is inverted. */
function stepSigned(site: TermColumns, bits: readonly Literal[], up: Literal, down: Literal): Literal[] {
  const { builder } = site;
  const sign = bits.at(-1)!;
  if (bits.length === 1) {
    return [builder.xor(sign, builder.or(up, down)), builder.andOr22(not(sign), not(down), sign, up)];
  }
  // The paper's operands are equally wide. A wider multiplicand puts more bits in the way, and they need an adder.
  const columns = [...bits.slice(0, -1).map((bit) => [bit, down]), [not(sign), not(down)]];
  return site.addInside(columns.with(0, [...columns[0], up]));
}
