// Radix-4 arrays and squares, for any of the three recoders.

import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { bitOf, shiftRight, signedLength } from '../word.js';
import type { Word } from '../word.js';
import { addAndRows } from './and.js';
import { anyOf } from './logic.js';
import { multiplesOf } from './multiples.js';
import { boothDigits, leanDigits, magnitudesOf, plainDigits } from './radix4-digits.js';
import type { Digit, OneHotDigit } from './radix4-digits.js';
import { addRow, negationOf, radix4Row } from './radix4-rows.js';
import type { Negation } from './radix4-rows.js';
import type { TermColumns } from './term-columns.js';

export type Recoder = (site: TermColumns, multiplier: Word) => Digit[];

/** Fadavi-Ardekani's array, with the edges trimmed. */
export function booth4Array(site: TermColumns, multiplicand: Word, multiplier: Word): void {
  radix4Array(site, multiplicand, multiplier, signedLength(multiplier), boothDigits);
}

export function leanArray(site: TermColumns, multiplicand: Word, multiplier: Word): void {
  const { tripled } = site.variant;
  if (tripled) site.notes.add('digits 0 to 3, with a hard multiple');
  const length = tripled ? multiplier.bits.length : signedLength(multiplier);
  radix4Array(site, multiplicand, multiplier, length, tripled ? plainDigits : leanDigits);
}

/** `length` is how many bits the digits must cover. */
function radix4Array(whole: TermColumns, multiplicand: Word, multiplier: Word, length: number, recode: Recoder): void {
  // A bit too many for whole digits costs least as an AND row at the bottom, unless the result cuts it off.
  const { andRows = length > whole.width ? 0 : length % 2, mergedBits = 0 } = whole.variant;
  const [site, recoded] = addAndRows(whole, multiplicand, multiplier, andRows);
  const multiple = multiplesOf(site, multiplicand);
  const negation = negationOf(site.at('recode'), multiplicand, mergedBits);
  if (negation.owedColumn > 0) site.notes.add(`negation merged into ${negation.owedColumn} of each row's bits`);
  recode(site, recoded).forEach((digit, index) => {
    const row = site.shifted(2 * index);
    addRow(row, radix4Row(row, digit, multiple, negation));
  });
}

/**
 * Booth folding. With d the lowest digit, c its carry and u the bits above it, the square
 * is d^2 + 8d(u + c) + 16(u + c)^2. A negative digit always carries, so d(u + c) is |d| times u or ~u, and nothing
 * is owed. The last part is the same problem again.
 */
export function radix4Square(whole: TermColumns, operand: Word, recode: Recoder): void {
  const andRows = Math.min(whole.variant.andRows ?? 0, operand.bits.length - 1);
  for (let index = 0; index < andRows; index++) {
    const [select, { bits, signed }] = [operand.bits[index], shiftRight(operand, index + 1)];
    const row = whole.shifted(2 * index + 2);
    whole.addBit(select, 2 * index);
    row.addWord(row.row(bits.length, signed, (column) => row.builder.and(bits[column], select)));
  }
  const [site, word] = [whole.shifted(2 * andRows), shiftRight(operand, andRows)];
  const digits = recode(site, word);
  digits.forEach((digit, index) => {
    addSquaredDigit(site.shifted(4 * index), digit);
    if (index === digits.length - 1) return;
    const [row, above] = [site.shifted(4 * index + 3), shiftRight(word, 2 * index + 2)];
    addRow(row, radix4Row(row, digit, multiplesOf(row, above), complementOf(above)));
  });
}

function complementOf(word: Word): Negation {
  return { bit: (index) => (index < 0 ? FALSE : not(bitOf(word, index))), owed: () => FALSE, owedColumn: 0 };
}

function addSquaredDigit(site: TermColumns, digit: Digit): void {
  const builder = site.at('recode');
  const isOfMagnitude = ({ selects }: OneHotDigit, magnitude: number): Literal =>
    anyOf(
      builder,
      selects.filter(([value]) => Math.abs(value) === magnitude).map(([, select]) => [select, TRUE]),
    );
  const [one, two] =
    'selects' in digit ? [isOfMagnitude(digit, 1), isOfMagnitude(digit, 2)] : magnitudesOf(builder, digit);
  site.addBit(one, 0);
  site.addBit(two, 2);
}
