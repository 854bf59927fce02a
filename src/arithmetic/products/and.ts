// One row for each multiplier bit. Sign bits weigh negatively, which the heap turns into Baugh and Wooley's array.

import { not } from '../circuit.js';
import { shiftRight } from '../word.js';
import type { Word } from '../word.js';
import type { TermColumns } from './term-columns.js';

export function andArray(site: TermColumns, { bits, signed }: Word, multiplier: Word): void {
  multiplier.bits.forEach((select, index) => {
    const row = site.shifted(index, multiplier.signed && index === multiplier.bits.length - 1);
    row.addWord(row.row(bits.length, signed, (column) => site.builder.and(bits[column], select)));
  });
}

/** Gives the lowest multiplier bits AND rows, and returns the others, at least one, with their site. */
export function addAndRows(site: TermColumns, multiplicand: Word, multiplier: Word, rows: number): [TermColumns, Word] {
  const count = Math.min(rows, multiplier.bits.length - 1);
  if (count > 0) site.notes.add(`${count} plain AND row${count > 1 ? 's' : ''}`);
  andArray(site, multiplicand, { bits: multiplier.bits.slice(0, count), signed: false });
  return [site.shifted(count), shiftRight(multiplier, count)];
}

/** In a square each product of two different bits occurs twice, so it is made once, a column higher. */
export function foldedSquare(site: TermColumns, { bits, signed }: Word): void {
  bits.forEach((bit, high) => {
    const isSign = signed && high === bits.length - 1;
    // With b the bit below a: a - ab is a~b, which saves a bit, and a + ab is a~b + 2ab.
    const merged = high > 0 && (isSign || site.variant.mergeDiagonal === true);
    for (let low = 0; low < (merged ? high - 1 : high) && high + low + 1 < site.width; low++) {
      site.addBit(site.at('product', high + low + 1).and(bit, bits[low]), high + low + 1, isSign);
    }
    const builder = site.at('product', 2 * high);
    site.addBit(merged ? builder.and(bit, not(bits[high - 1])) : bit, 2 * high);
    if (merged && !isSign) site.addBit(builder.and(bit, bits[high - 1]), 2 * high + 1);
  });
}
