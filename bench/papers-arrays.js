// Holds the partial products and trees against their papers, and prints the tables of docs/architectures.md.
//   node bench/papers-arrays.js [--liberty FILE]... [--bits 8,16,32,64] [--effort low] [--jobs N]
// With a library it also maps the multipliers of the RBMPPG-2 paper's Table VI, which takes minutes.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { approximateBit } from '../src/arithmetic/approximate/array.js';
import { errorMetrics } from '../src/arithmetic/approximate/metrics.js';
import { CircuitBuilder } from '../src/arithmetic/builder.js';
import { heightOf } from '../src/arithmetic/heap.js';
import { reduceSum } from '../src/arithmetic/reduce.js';
import { UNIT_DELAYS } from '../src/arithmetic/unit-delays.js';
import { estimateEnergy } from '../src/timing/power/energy.js';
import { areaOf, portBoundary, timeNetlist } from '../src/timing/timer.js';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { checkImplementation } from '../src/pass/check.js';
import { implement } from '../src/mapping/search/search.js';
import { APPROXIMATIONS } from '../src/arithmetic/sum/choices.js';
import { markdownTable, productOf, range } from './papers-common.js';

const WIDTHS = [8, 16, 32, 64];

/** Table VI of Cui et al.: ns, square micrometres and pJ, at each of the widths. The first is the ratios' base. */
// prettier-ignore
const TABLE_VI = [
  { name: 'RBMPPG-2', partialProducts: 'rb', tree: 'rb', paper: [[1.0, 1258, 0.496], [1.26, 4004, 1.89], [1.57, 13589, 4.851], [2.05, 47903, 22.958]] },
  { name: 'CRBBE-2', partialProducts: 'rb-ecw', tree: 'rb', paper: [[1.2, 1322, 0.582], [1.48, 4165, 2.293], [1.79, 13925, 5.776], [2.29, 48624, 27.141]] },
  { name: 'RBBE-4', partialProducts: 'rb16', tree: 'rb', paper: [[1.32, 1071, 0.721], [1.62, 3897, 4.047], [2.09, 14454, 12.007], [2.47, 55119, 50.677]] },
  { name: 'NBBE-2', partialProducts: 'booth4-short', tree: '4-2', paper: [[0.95, 1210, 0.285], [1.2, 4055, 1.353], [1.51, 14420, 6.364], [1.92, 54120, 30.81]] },
];

const reduce = (n, signed, parts) => reduceSum(productOf(n, n, signed), parts, Array(2 * n).fill(0), UNIT_DELAYS);
const beside = (ours, paper) => `${ours} (${paper})`;

function heights() {
  const row = (partialProducts, signed, paper) => {
    const parts = { partialProducts, tree: 'dadda', variant: { andRows: 0, mergedBits: 0 } };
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

function stages() {
  const row = (partialProducts, paper) => [
    `\`${partialProducts}\``,
    ...WIDTHS.map((n, index) => beside(reduce(n, true, { partialProducts, tree: 'rb' }).stages, paper[index])),
  ];
  const header = ['Stages (paper)', ...WIDTHS.map((n) => `${n} bits`)];
  return [header, row('rb-ecw', [2, 3, 4, 5]), row('rb16', [1, 2, 3, 4]), row('rb', [1, 2, 3, 4])];
}

/** The builder folds constants, and the literals 0 and 1 are false and true, so it evaluates the encoder. */
function encoders() {
  const builder = new CircuitBuilder([], UNIT_DELAYS);
  const wrongEntries = (newEncoder, zeroIsOnes) =>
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

function errors() {
  const factors = [2, 4, 6, 8];
  const cell = (name, columns) => {
    const { errorRate, nmed, mred, worstError } = errorMetrics(productOf(8, 8, true), { name, columns });
    return [(100 * errorRate).toFixed(2), (1000 * nmed).toFixed(3), (100 * mred).toFixed(2), worstError].join(' / ');
  };
  return [
    ['Error rate % / NMED x 1000 / MRED % / worst', ...factors.map((p) => `p = ${p}`)],
    ...APPROXIMATIONS.map((name) => [`\`${name}\``, ...factors.map((p) => cell(name, p))]),
  ];
}

async function tableSix({ liberty, bits, effort, jobs }) {
  const { technology } = loadTechnology({ liberty });
  const rows = [
    ['Bits', 'Design', 'ns', 'Area', 'pJ', 'Delay ratio (paper)', 'Area ratio (paper)', 'Energy ratio (paper)'],
  ];
  for (const n of WIDTHS.filter((width) => bits.split(',').includes(`${width}`))) {
    const [sum, boundary] = [productOf(n, n, true), portBoundary(technology, 2 * n, 2 * n)];
    const requests = TABLE_VI.map(({ partialProducts, tree }) => {
      return { sum, boundary, choices: { goal: 'balanced', effort, partialProducts, tree, adder: 'prefix-select' } };
    });
    const ours = (await implement(requests, technology, { jobs: Number(jobs) })).map((implementation) => {
      checkImplementation(sum, implementation, technology.library);
      const { netlist } = implementation;
      const { energy } = estimateEnergy(netlist, technology, boundary);
      return [timeNetlist(netlist, technology, boundary).delay, areaOf(netlist, technology), energy.totalFj / 1000];
    });
    const theirs = TABLE_VI.map(({ paper }) => paper[WIDTHS.indexOf(n)]);
    TABLE_VI.forEach(({ name }, design) => {
      const ratio = (figures, measure) => (figures[design][measure] / figures[0][measure]).toFixed(2);
      const figures = ours[design].map((figure, measure) => figure.toFixed([3, 0, 2][measure]));
      rows.push([
        n,
        name,
        ...figures,
        ...range(3).map((measure) => beside(ratio(ours, measure), ratio(theirs, measure))),
      ]);
    });
  }
  return rows;
}

const { values } = parseArgs({
  options: {
    liberty: { type: 'string', multiple: true },
    bits: { type: 'string', default: WIDTHS.join() },
    effort: { type: 'string', default: 'low' },
    jobs: { type: 'string', default: `${availableParallelism()}` },
  },
});
for (const table of [heights, stages, encoders, errors]) console.log(`${markdownTable(table())}\n`);
console.log(values.liberty ? markdownTable(await tableSix(values)) : 'Table VI needs a library: give --liberty FILE.');
