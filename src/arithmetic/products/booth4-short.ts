// The radix-4 array that is one row lower: the last row's negation bit, which alone makes the extra row, is added to
// the top of the first row by a short addition.

import { FALSE, not } from '../circuit.js';
import type { Word } from '../word.js';
import { multiplesOf } from './multiples.js';
import { boothDigits } from './radix4-digits.js';
import { addRow, negationOf, radix4Row } from './radix4-rows.js';
import type { TermColumns } from './term-columns.js';

export function shortBooth4Array(site: TermColumns, multiplicand: Word, multiplier: Word): void {
  const multiple = multiplesOf(site, multiplicand);
  const negation = negationOf(site.builder, multiplicand, 0);
  const selector = site.variant.selector ?? 'xor-last';
  const rows = boothDigits(site, multiplier).map((digit, index) =>
    radix4Row(site.shifted(2 * index), digit, multiple, negation, selector),
  );

  const { bits, signed } = rows[0].word;
  const { owed } = rows.at(-1)!;
  const column = 2 * rows.length - 2;
  if (owed === FALSE || !signed || column === 0 || column >= bits.length - 1) {
    site.notes.add('booth4-short fell back on booth4: no last negation bit stands under a whole first row');
  } else {
    const sums = site.addInside(bits.slice(column, -1).map((bit, index) => (index === 0 ? [bit, owed] : [bit])));
    const carry = sums.pop()!;
    // The carry less the sign is -1, 0 or 1: a bit and a new sign.
    const top = site.at('product', bits.length - 1).halfAdder(bits.at(-1)!, not(carry));
    const added = [...sums, not(top.sum), top.carry];
    rows[0] = { ...rows[0], word: { bits: [...bits.slice(0, column), ...added], signed } };
    rows[rows.length - 1] = { ...rows.at(-1)!, owed: FALSE };
  }
  rows.forEach((row, index) => addRow(site.shifted(2 * index), row));
}
