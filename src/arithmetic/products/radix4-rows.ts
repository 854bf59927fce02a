// The row for one radix-4 digit. A negative row is a complement and a bit that is still owed to it.

import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { Selector } from '../variant.js';
import { bitOf, signedLength } from '../word.js';
import type { Word } from '../word.js';
import { anyOf } from './logic.js';
import { magnitudesOf } from './radix4-digits.js';
import type { Digit, OneHotDigit, DigitBits } from './radix4-digits.js';
import type { TermColumns } from './term-columns.js';

export interface Row {
  readonly word: Word;
  readonly owed: Literal;
  readonly owedColumn: number;
}

/** How rows make a negative multiple of the multiplicand. */
export interface Negation {
  /** What a multiplicand bit becomes in the given column of the row. */
  bit(index: number, column: number): Literal;
  /** What the row is still owed, when the multiplicand is shifted by so many places. */
  owed(shift: number): Literal;
  readonly owedColumn: number;
}

/** Two's complement in the lowest `merged` columns, from bits that all rows share, and one's complement above. */
export function negationOf(builder: CircuitBuilder, word: Word, merged: number): Negation {
  const owedColumn = Math.min(merged, word.bits.length - 1);
  const exact: Literal[] = [];
  const carries = [TRUE];
  for (const bit of word.bits.slice(0, owedColumn)) {
    const { sum, carry } = builder.halfAdder(not(bit), carries.at(-1)!);
    exact.push(sum);
    carries.push(carry);
  }
  return {
    bit: (index, column) => (column < owedColumn ? (exact[index] ?? FALSE) : not(bitOf(word, index))),
    owed: (shift) => carries[owedColumn - shift] ?? TRUE,
    owedColumn,
  };
}

export function addRow(site: TermColumns, { word, owed, owedColumn }: Row): void {
  site.addWord(word);
  site.addBit(owed, owedColumn);
}

export function radix4Row(
  site: TermColumns,
  digit: Digit,
  multiple: (factor: number) => Word,
  negation: Negation,
  selector: Selector = site.variant.selector ?? 'and-or',
): Row {
  if (site.width <= 0) return { word: { bits: [], signed: false }, owed: FALSE, owedColumn: 0 };
  if ('selects' in digit) return oneHotRow(site, digit, multiple, negation);
  site.notes.add(`${selector} Booth selector`);
  return boothRow(site, digit, multiple(1), negation, selector);
}

function oneHotRow(
  site: TermColumns,
  { selects }: OneHotDigit,
  multiple: (factor: number) => Word,
  negation: Negation,
): Row {
  const { builder } = site;
  const words = selects.map(([value]) => multiple(Math.abs(value)));
  const negatives = selects.filter(([value]) => value < 0);
  const signed = negatives.length > 0 || multiple(1).signed;
  const length = Math.max(0, ...words.map((word) => (signed ? signedLength(word) : word.bits.length)));
  const word = site.row(length, signed, (column) =>
    anyOf(
      builder,
      selects.map(([value, select], index) => [
        value > 0 ? bitOf(words[index], column) : negation.bit(column + value + 1, column),
        select,
      ]),
    ),
  );
  const owed = anyOf(
    site.at('product', negation.owedColumn),
    negatives.map(([value, select]) => [negation.owed(-value - 1), select]),
  );
  return { word, owed, owedColumn: negation.owedColumn };
}

function boothRow(site: TermColumns, window: DigitBits, word: Word, negation: Negation, selector: Selector): Row {
  const { high, middle, low } = window;
  const builder = site.at('recode');
  const positive = not(builder.andOr21(not(middle), not(low), high));
  const negative = not(builder.andOr21(middle, low, not(high)));
  const one = builder.xor(middle, low);
  // With the AND-OR selector a zero digit is neither positive nor negative, so `two` need not tell it apart.
  const two = selector === 'and-or' ? not(one) : magnitudesOf(builder, window)[1];

  const withSign = (index: number, column: number): Literal => {
    const [plain, negated] = [bitOf(word, index), negation.bit(index, column)];
    if (selector === 'and-or') return builder.andOr22(plain, positive, negated, negative);
    return builder.mux(high, negated, plain);
  };
  const isComplement = (index: number, column: number): boolean =>
    negation.bit(index, column) === not(bitOf(word, index));
  const length = signedLength(word) + 1;
  const row = site.row(length, true, (column) => {
    if (column === length - 1 && !word.signed) return negative;
    if (column === 0 && negation.bit(0, 0) === word.bits[0]) return builder.and(word.bits[0], one);
    if (selector === 'xor-last' && isComplement(column, column) && isComplement(column - 1, column)) {
      return builder.xor(builder.andOr22(bitOf(word, column), one, bitOf(word, column - 1), two), negative);
    }
    return builder.andOr22(withSign(column, column), one, withSign(column - 1, column), two);
  });
  site.at('product', negation.owedColumn);
  const owed = builder.and(negative, builder.andOr21(not(one), negation.owed(1), negation.owed(0)));
  return { word: row, owed, owedColumn: negation.owedColumn };
}
