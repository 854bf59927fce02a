// Holds the partial products and trees against their papers.
import { availableParallelism } from 'node:os';
import { approximateBit } from '#mulsmith/arithmetic/approximate/array.js';
import { errorMetrics } from '#mulsmith/arithmetic/approximate/metrics.js';
import { CircuitBuilder } from '#mulsmith/arithmetic/builder.js';
import { heightOf } from '#mulsmith/arithmetic/heap.js';
import { type Parts, reduceSum, type Reduction } from '#mulsmith/arithmetic/reduce.js';
import { UNIT_DELAYS } from '#mulsmith/arithmetic/unit-delays.js';
import { estimateEnergy } from '#mulsmith/timing/power/energy.js';
import { areaOf, portBoundary, timeNetlist } from '#mulsmith/timing/block.js';
import type { Technology } from '#mulsmith/formats/liberty/library.js';
import { checkImplementation } from '#mulsmith/pass/check.js';
import { implement } from '#mulsmith/mapping/search/search.js';
import {
  APPROXIMATIONS,
  type ApproximationName,
  type Effort,
  type PartialProductsName,
} from '#mulsmith/arithmetic/sum/choices.js';
import { productOf, range } from './common.js';
import { markdownTable, type Row } from '../table.js';

const WIDTHS = [8, 16, 32, 64];

/** Table VI of Cui et al.: ns, square micrometres and pJ, at each of the widths. The first is the ratios' base. */
// prettier-ignore
const TABLE_VI = [
  { name: 'RBMPPG-2', partialProducts: 'rb', tree: 'rb', paper: [[1.0, 1258, 0.496], [1.26, 4004, 1.89], [1.57, 13589, 4.851], [2.05, 47903, 22.958]] },
  { name: 'CRBBE-2', partialProducts: 'rb-ecw', tree: 'rb', paper: [[1.2, 1322, 0.582], [1.48, 4165, 2.293], [1.79, 13925, 5.776], [2.29, 48624, 27.141]] },
  { name: 'RBBE-4', partialProducts: 'rb16', tree: 'rb', paper: [[1.32, 1071, 0.721], [1.62, 3897, 4.047], [2.09, 14454, 12.007], [2.47, 55119, 50.677]] },
  { name: 'NBBE-2', partialProducts: 'booth4-short', tree: '4-2', paper: [[0.95, 1210, 0.285], [1.2, 4055, 1.353], [1.51, 14420, 6.364], [1.92, 54120, 30.81]] },
] as const;

const reduce = (n: number, signed: boolean, parts: Parts): Reduction =>
  reduceSum(productOf(n, n, signed), parts, Array(2 * n).fill(0), UNIT_DELAYS);
const beside = (ours: unknown, paper: unknown): string => `${ours} (${paper})`;

function heights(): Row[] {
  const row = (partialProducts: PartialProductsName, signed: boolean, paper: (n: number) => number): Row => {
    const parts: Parts = { partialProducts, tree: 'dadda', variant: { andRows: 0, mergedBits: 0 } };
    const cells = WIDTHS.map((n) => beside(heightOf(reduce(n, signed, parts).dots), paper(n)));
    return [`\`${partialProducts}\`, ${signed ? 'signed' : 'unsigned'}`, ...cells];
  };
  return [
    ['Height (paper)', ...WIDTHS.map((n) => `${n} bits`)],
    row('booth4', true, (n) => n / 2 + 1),
    row('booth4-short', true, (n) => n / 2),
    row('booth16', false, (n) => n / 4 + 1),
    row('booth16-short', false, (n) => n / 4),
  ];
}

function stages(): Row[] {
  const row = (partialProducts: PartialProductsName, paper: number[]): Row => [
    `\`${partialProducts}\``,
    ...WIDTHS.map((n, index) => beside(reduce(n, true, { partialProducts, tree: 'rb' }).stages, paper[index])),
  ];
  const header = ['Stages (paper)', ...WIDTHS.map((n) => `${n} bits`)];
  return [header, row('rb-ecw', [2, 3, 4, 5]), row('rb16', [1, 2, 3, 4]), row('rb', [1, 2, 3, 4])];
}

/** The builder folds constants, and the literals 0 and 1 are false and true, so it evaluates the encoder. */
function encoders(): Row[] {
  const builder = new CircuitBuilder([], UNIT_DELAYS);
  const wrongEntries = (newEncoder: boolean, zeroIsOnes: number): number =>
    range(32).filter((entry) => {
      const [high, middle, low, bit, bitBelow] = range(5).map((place) => (entry >> place) & 1);
      const digit = -2 * high + middle + low;
      const exact = digit === 0 ? high & zeroIsOnes : (digit % 2 === 0 ? bitBelow : bit) ^ high;
      return approximateBit(builder, bit, { high, middle, low }, newEncoder) !== exact;
    }).length;
  return [
    ['Wrong entries of 32', 'Paper', 'Window 111 gives zeros', 'Window 111 gives ones'],
    ['R4AMBE6', 6, wrongEntries(false, 0), wrongEntries(false, 1)],
    ['R4ANMBE6', 6, wrongEntries(true, 0), wrongEntries(true, 1)],
  ];
}

function errors(): Row[] {
  const factors = [2, 4, 6, 8];
  const cell = (name: ApproximationName, columns: number): string => {
    const { errorRate, nmed, mred, worstError } = errorMetrics(productOf(8, 8, true), { name, columns });
    return [(100 * errorRate).toFixed(2), (1000 * nmed).toFixed(3), (100 * mred).toFixed(2), worstError].join(' / ');
  };
  return [
    ['Error rate % / NMED x 1000 / MRED % / worst', ...factors.map((p) => `p = ${p}`)],
    ...APPROXIMATIONS.map((name) => [`\`${name}\``, ...factors.map((p) => cell(name, p))]),
  ];
}

/** It maps each multiplier, which takes minutes. */
export async function tableSix(technology: Technology, bits: readonly number[], effort: Effort): Promise<string> {
  const rows: Row[] = [
    ['Bits', 'Design', 'ns', 'Area', 'pJ', 'Delay ratio (paper)', 'Area ratio (paper)', 'Energy ratio (paper)'],
  ];
  for (const n of WIDTHS.filter((width) => bits.includes(width))) {
    const [sum, boundary] = [productOf(n, n, true), portBoundary(technology, 2 * n, 2 * n)];
    const requests = TABLE_VI.map(({ partialProducts, tree }) => {
      return {
        sum,
        boundary,
        choices: { goal: 'balanced', effort, partialProducts, tree, adder: 'prefix-select' },
      } as const;
    });
    const ours = (await implement(requests, technology, { jobs: availableParallelism() })).map((implementation) => {
      checkImplementation(sum, implementation, technology.library);
      const { netlist } = implementation;
      const { energy } = estimateEnergy(netlist, technology, boundary);
      return [timeNetlist(netlist, technology, boundary).delay, areaOf(netlist, technology), energy.totalFj / 1000];
    });
    const theirs = TABLE_VI.map(({ paper }) => paper[WIDTHS.indexOf(n)]);
    TABLE_VI.forEach(({ name }, design) => {
      const ratio = (figures: readonly (readonly number[])[], measure: number): string =>
        (figures[design][measure] / figures[0][measure]).toFixed(2);
      const figures = ours[design].map((figure, measure) => figure.toFixed([3, 0, 2][measure]));
      rows.push([
        n,
        name,
        ...figures,
        ...range(3).map((measure) => beside(ratio(ours, measure), ratio(theirs, measure))),
      ]);
    });
  }
  return markdownTable(rows);
}

export const arrayTables = (): string => [heights(), stages(), encoders(), errors()].map(markdownTable).join('\n\n');
