// Table 5 of Yeh and Jen, "High-Speed Booth Encoded Parallel Multiplier Design", in their unit delays.
import { addColumns } from '#mulsmith/arithmetic/adders/index.js';
import { isConstant, signalOf } from '#mulsmith/arithmetic/circuit.js';
import { reduceSum } from '#mulsmith/arithmetic/reduce.js';
import type { AdderName } from '#mulsmith/arithmetic/sum/choices.js';
import { tdmTree } from '#mulsmith/arithmetic/trees/tdm.js';
import { latestOf, percent, productOf, unitDelaysWith } from './common.js';
import { markdownTable, type Row } from '../table.js';

const SIZES = [6, 8, 12, 16, 18, 24, 32, 36];
const PAPER = {
  tree: [4, 5, 6.5, 7, 7.5, 8.5, 9, 9.5],
  plain: [5, 5, 6, 6, 7, 7, 7, 8],
  multilevel: [4, 4.5, 4.5, 5.5, 5.5, 5.5, 6.5, 6.5],
};

/** Their Type II full adder. */
const MODEL = unitDelaysWith({
  fullAdder: [
    [1.5, 1.5, 1],
    [1, 1, 1],
  ],
});
const ARRAY_DELAY = 2;

type Delays = Record<keyof typeof PAPER, number>;

function measure(n: number): Delays {
  const recipe = { partialProducts: 'booth4-yeh-jen', tree: 'tdm' } as const;
  const { builder, dots } = reduceSum(productOf(n, n, true), recipe, Array(2 * n).fill(0), MODEL);
  // The paper has every bit of the array arrive at once, so the tree is built again from there.
  for (const dot of dots.flat()) if (!isConstant(dot)) builder.setArrival(signalOf(dot), ARRAY_DELAY);
  const { columns } = tdmTree(builder, dots, {});
  const tree = latestOf(builder, columns.flat());
  const after = (adder: AdderName): number => latestOf(builder, addColumns(adder, builder, columns)) - tree;
  return { tree, plain: after('conditional-sum'), multilevel: after('mlcsma') };
}

export function yehJenTable(): string {
  const ours = SIZES.map(measure);
  const paper = SIZES.map((_, index) => ({
    tree: PAPER.tree[index],
    plain: PAPER.plain[index],
    multilevel: PAPER.multilevel[index],
  }));
  const rows = (name: string, figure: (delays: Delays) => number | string): Row[] => [
    [`${name}, paper`, ...paper.map(figure)],
    [`${name}, ours`, ...ours.map(figure)],
  ];
  return markdownTable([
    ['n', ...SIZES],
    ...rows('Array and tree', ({ tree }) => tree),
    ...rows('Conditional sum', ({ plain }) => plain),
    ...rows('MLCSMA', ({ multilevel }) => multilevel),
    ...rows('Gain of the multiplier', ({ tree, plain, multilevel }) => percent((plain - multilevel) / (tree + plain))),
  ]);
}
