// The unsigned radix-16 array that is one row lower. Where the last row, which is only the multiplicand or zero,
// makes the array tall, a short addition merges it with the row before (part B) and with the first row's sign
// bits (part A).

import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { bitOf, listOf } from '../word.js';
import type { Word } from '../word.js';
import { highRadixRows } from './high-radix.js';
import { addRow } from './radix4-rows.js';
import type { TermColumns } from './term-columns.js';

export function shortBooth16Array(site: TermColumns, multiplicand: Word, multiplier: Word): void {
  const rows = highRadixRows(site, multiplicand, multiplier, 4);
  const [m, n] = [multiplicand.bits.length, multiplier.bits.length];
  const whole = rows.length > 2 && [rows[0], rows.at(-2)!].every(({ word }) => word.bits.length === m + 4);
  if (multiplicand.signed || multiplier.signed || n % 4 !== 0 || m < n || !whole) {
    site.notes.add('booth16-short fell back on booth16: it needs a full unsigned product of 8, 12, 16, ... bits');
    rows.forEach((row, index) => addRow(site.shifted(4 * index), row));
    return;
  }
  const [first, before, last] = [rows[0], rows.at(-2)!, rows.at(-1)!.word];
  const lastAt = (column: number): Literal => bitOf(last, column - n);

  const columnsB = listOf(m - n + 7, (index) => [before.word.bits[index], lastAt(n - 4 + index)]);
  const partB = site.addInside(columnsB.with(0, [before.word.bits[0], before.owed]));
  const carryB = partB.pop()!;
  const sign = first.word.bits[m + 3];
  const columnsA = listOf(5, (index) => [index < 4 ? sign : not(sign), lastAt(m + 3 + index)]);
  const partA = selectedSum(site.shifted(m + 3), columnsA, carryB);

  // The five sign bits are worth 16 more than the sign that they stand for.
  site.addBit(TRUE, m + 7, true);
  site.shifted(n - 4).addWord({ bits: [...partB, ...partA], signed: false });
  addRow(site, { ...first, word: { bits: first.word.bits.slice(0, -1), signed: false } });
  rows.slice(1, -2).forEach((row, index) => addRow(site.shifted(4 * index + 4), row));
  site.shifted(m + 3).addWord({ bits: before.word.bits.slice(columnsB.length), signed: true });
  site.shifted(m + 8).addWord({ bits: last.bits.slice(m + 8 - n), signed: false });
}

/** Adds for both carry-ins, so that the late one only selects. Gives the sums, and then the carry. */
function selectedSum(site: TermColumns, columns: readonly (readonly Literal[])[], carryIn: Literal): Literal[] {
  const [without, withCarry] = [FALSE, TRUE].map((assumed) => {
    let carry = assumed;
    const sums = columns.map(([a, b], column) => {
      const added = site.at('recode', column).fullAdder(a, b, carry);
      carry = added.carry;
      return added.sum;
    });
    return [...sums, carry];
  });
  const bits = without.map((bit, column) => site.at('recode', column).mux(carryIn, withCarry[column], bit));
  site.builder.claimAdder({
    columns: columns.with(0, [...columns[0], carryIn]).map((column) => column.filter((bit) => bit !== FALSE)),
    sums: bits.slice(0, -1),
    carries: columns.map((_, column) => (column === columns.length - 1 ? bits.at(-1) : undefined)),
  });
  return bits;
}
