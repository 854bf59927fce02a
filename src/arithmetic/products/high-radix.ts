// Booth recoding in radix 8 and 16. One-hot lines choose a multiple, and an XOR gives it the digit's sign.

import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { bitOf, listOf, signedLength } from '../word.js';
import type { Word } from '../word.js';
import { addAndRows } from './and.js';
import { anyOf } from './logic.js';
import { multiplesOf } from './multiples.js';
import { addRow } from './radix4-rows.js';
import type { Row } from './radix4-rows.js';
import type { TermColumns } from './term-columns.js';

export interface WideDigit {
  readonly negative: Literal;
  /** By magnitude, from 1. None is set for a zero digit. */
  readonly selects: readonly Literal[];
}

export function wideDigits(site: TermColumns, multiplier: Word, digitBits: number): WideDigit[] {
  return listOf(Math.ceil(signedLength(multiplier) / digitBits), (index) => {
    const window = listOf(digitBits + 1, (place) => bitOf(multiplier, digitBits * index + place - 1));
    return wideDigit(site.at('recode', digitBits * index), window);
  });
}

/** With the window's other bits XORed by its top one, the magnitude is twice the upper ones plus the lowest two. */
function wideDigit(builder: CircuitBuilder, window: readonly Literal[]): WideDigit {
  const negative = window.at(-1)!;
  const [below, lowest, ...upper] = window.slice(0, -1).map((bit) => builder.xor(bit, negative));
  const upperIs = (value: number): Literal => {
    if (value >= 2 ** upper.length) return FALSE;
    return upper.reduce((all, bit, place) => builder.and(all, (value >> place) & 1 ? bit : not(bit)), TRUE);
  };
  const odd = lowest === FALSE ? below : builder.xor(window[0], window[1]);
  const [both, neither] = [builder.and(below, lowest), builder.and(not(below), not(lowest))];
  const selects = listOf(2 ** upper.length, (half) => [
    builder.and(odd, upperIs(half)),
    builder.andOr22(both, upperIs(half), neither, upperIs(half + 1)),
  ]);
  return { negative, selects: selects.flat() };
}

export function highRadixRows(site: TermColumns, multiplicand: Word, multiplier: Word, digitBits: number): Row[] {
  const multiple = multiplesOf(site, multiplicand);
  return wideDigits(site, multiplier, digitBits).map(({ negative, selects }, index) => {
    const row = site.shifted(digitBits * index);
    const choices = selects.flatMap((select, less) => (select === FALSE ? [] : [{ select, word: multiple(less + 1) }]));
    const signed = negative !== FALSE || choices.some(({ word }) => word.signed);
    const length = Math.max(1, ...choices.map(({ word }) => (signed ? signedLength(word) : word.bits.length)));
    const word = row.row(length, signed, (column) => {
      const magnitude = anyOf(
        site.builder,
        choices.map(({ select, word }) => [bitOf(word, column), select]),
      );
      return site.builder.xor(magnitude, negative);
    });
    return { word, owed: negative, owedColumn: 0 };
  });
}

export function highRadixArray(whole: TermColumns, multiplicand: Word, multiplier: Word, digitBits: number): void {
  const [site, recoded] = addAndRows(whole, multiplicand, multiplier, whole.variant.andRows ?? 0);
  const rows = highRadixRows(site, multiplicand, recoded, digitBits);
  rows.forEach((row, index) => addRow(site.shifted(digitBits * index), row));
}
