import { expect, test } from 'vitest';
import { SKLANSKY } from '../../src/arithmetic/adders/classics.js';
import { buildPrefixAdder, graphFromSplit } from '../../src/arithmetic/adders/prefix-graph.js';
import { generateInDetail } from '../../src/commands/generate/generate.js';
import { adderGraphOf } from '../../src/commands/html/adder-graph.js';
import { anatomyOf } from '../../src/commands/html/anatomy.js';
import { twoRows } from '../adders/support.js';

async function dissect(adder) {
  const options = { effort: 'low', jobs: 1, partialProducts: 'and', tree: 'dadda', adder } as const;
  const { replacements, technology } = await generateInDetail({ a: { width: 5 }, b: { width: 5 } }, options);
  return { ...anatomyOf(replacements[0], technology), figures: replacements[0].figures };
}

const heights = (dots) => Array.from({ length: 9 }, (_, column) => dots.filter((dot) => dot.column === column).length);
const total = (amounts) => [...amounts.values()].reduce((sum, amount) => sum + amount, 0);

test("the pictures of a Dadda multiplier are the textbook's, and add up to its figures", async () => {
  const { dots, addends, adder, delayByPart, areaByPart, figures } = await dissect('ripple');
  expect(heights(dots)).toEqual([1, 2, 3, 4, 5, 4, 3, 2, 1]);
  expect(heights(addends)).toEqual([1, 2, 2, 2, 2, 2, 2, 2, 2]);
  expect(adder.nodes.map(({ column, level }) => [column, level])).toEqual(
    [2, 3, 4, 5, 6, 7, 8].map((column) => [column, column - 1]),
  );
  expect(total(delayByPart)).toBeCloseTo(figures.delayNs, 5);
  expect(total(areaByPart)).toBeCloseTo(figures.area, 5);
});

test('a Kogge-Stone adder over eight columns has 7, 6 and 4 nodes, which reach 1, 2 and 4 columns back', async () => {
  const { adder } = await dissect('kogge-stone');
  const spans = [1, 2, 3].map((level) =>
    adder.edges.filter(({ to }) => to.level === level).map(({ from, to }) => to.column - from.column),
  );
  expect(adder.levels).toBe(3);
  expect(spans).toEqual([Array(7).fill(1), Array(6).fill(2), Array(4).fill(4)]);
});

test.each([1, 2])('a selected sum of %i bits is drawn in its own column, and no edge leads to a lower one', (bits) => {
  const { builder, columns } = twoRows(Array(8).fill(0));
  const graph = { ...graphFromSplit(7, SKLANSKY), selected: new Set([5]) };
  const { sums } = buildPrefixAdder(builder, columns.with(6, columns[6].slice(0, bits)), graph);
  const { nodes, edges } = adderGraphOf(builder.finish(sums));
  expect(nodes.filter(({ kind }) => kind === 'select').map(({ column }) => column)).toEqual([6]);
  expect(edges.filter(({ from, to }) => from.column >= to.column)).toEqual([]);
});
