// Maps a multiplier with each part in turn, checks it, and prints its delay and area.
//   node bench/parts.js [--liberty FILE]... [--bits 16,32] [--goals balanced,delay] [--effort low] [--jobs N] [--write]
// With --write it also replaces the table in docs/architectures.md.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { combinationsOf } from '../src/arithmetic/combination.js';
import { portBoundary } from '../src/timing/timer.js';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { assess } from '../src/pass/assess.js';
import { implement } from '../src/mapping/search/search.js';
import { ADDERS, PARTIAL_PRODUCTS, TREES } from '../src/arithmetic/sum/choices.js';
import { readText } from '../src/support/files.js';
import { writeOutputs } from '../src/support/outputs.js';
import { packagePath } from '../src/support/package-root.js';
import { markdownTable, productOf } from './papers-common.js';

const PAGE = packagePath('docs', 'architectures.md');
const MARKED = /(<!-- parts -->\n)[^]*(<!-- end of parts -->)/;

/** What stays fixed while one part changes. */
const BASE = { partialProducts: 'booth4', tree: 'tdm', adder: 'fitted' };

const generatorRow = (partialProducts, signed) => ({
  label: `\`${partialProducts}\`${signed ? '' : ', unsigned'}`,
  parts: { ...BASE, ...combinationsOf({ partialProducts })[0] },
  signed,
});
const rowWith = (part) => (name) => ({ label: `\`${name}\``, parts: { ...BASE, [part]: name }, signed: true });

const GROUPS = {
  'Partial products': [
    ...PARTIAL_PRODUCTS.filter((name) => name !== 'booth16-short').map((name) => generatorRow(name, true)),
    ...['booth16', 'booth16-short'].map((name) => generatorRow(name, false)),
  ],
  Tree: TREES.filter((name) => name !== 'rb').map(rowWith('tree')),
  Adder: ADDERS.map(rowWith('adder')),
};

const { values } = parseArgs({
  options: {
    liberty: { type: 'string', multiple: true },
    bits: { type: 'string', default: '16,32' },
    goals: { type: 'string', default: 'balanced' },
    effort: { type: 'string', default: 'low' },
    jobs: { type: 'string', default: `${availableParallelism()}` },
    write: { type: 'boolean' },
  },
});
const { technology } = loadTechnology({ liberty: values.liberty });
const cases = values.bits.split(',').flatMap((bits) => values.goals.split(',').map((goal) => [Number(bits), goal]));

const rows = Object.values(GROUPS).flat();
const requests = rows.flatMap(({ parts, signed }) =>
  cases.map(([n, goal]) => ({
    sum: productOf(n, n, signed),
    boundary: portBoundary(technology, 2 * n, 2 * n),
    choices: { goal, effort: values.effort, ...parts },
  })),
);
const implementations = await implement(requests, technology, { jobs: Number(values.jobs) });
const results = requests.map((request, index) => assess(request, implementations[index], technology).figures);

const cellsOf = (row) =>
  cases.map((_, index) => {
    const { delayNs, area } = results[rows.indexOf(row) * cases.length + index];
    return `${delayNs.toFixed(3)} / ${area.toFixed(0)}`;
  });
const tables = Object.entries(GROUPS).map(([heading, group]) =>
  markdownTable([
    [heading, ...cases.map(([n, goal]) => `${n} bits, ${goal}`)],
    ...group.map((row) => [row.label, ...cellsOf(row)]),
  ]),
);
const checks = [...new Set(results.map(({ check }) => check))].join(' or ');
const caption = `Delay in ns / area, on ${technology.library.name} at ${values.effort} effort. Each was ${checks}.`;
const text = [caption, ...tables].join('\n\n');
console.log(text);

if (values.write) {
  const page = readText(PAGE, 'page');
  if (!MARKED.test(page)) throw new Error(`${PAGE} has lost the comments that mark its table of parts.`);
  await writeOutputs([{ path: PAGE, content: page.replace(MARKED, (_, start, end) => `${start}\n${text}\n\n${end}`) }]);
}
