import { expect, test } from 'vitest';
import { stellingTable } from '../../bench/papers/stelling.js';
import { yehJenTable } from '../../bench/papers/yeh-jen.js';

function figures(table, name) {
  const row = table.split('\n').find((line) => line.startsWith(`| ${name} |`));
  return row.split('|').slice(2, -1).map(parseFloat);
}

test("the ripple and skip adders have Stelling and Oklobdzija's delays", () => {
  expect(figures(stellingTable(), 'Ripple and skip, ours')).toEqual([15.75, 25.75, 23.75, 7.8]);
});

test("multipliers with MLCSMA are within half an XOR of Yeh and Jen's Table 5", () => {
  const table = yehJenTable();
  const totals = (whose) =>
    figures(table, `MLCSMA, ${whose}`).map((adder, size) => adder + figures(table, `Array and tree, ${whose}`)[size]);
  const gaps = totals('ours').map((total, size) => Math.abs(total - totals('paper')[size]));
  expect(gaps).toHaveLength(8);
  expect(Math.max(...gaps)).toBeLessThanOrEqual(0.5);
});
