// Public designs through `mulsmith synth`, with the pass and without it: delay and area by OpenSTA, processor time,
// and a simulation of the result against the source. docs/results.md says where the designs come from.
//
//   node bench/designs.js --liberty FILE [--picorv32 FILE] [--jpeg FOLDER] [--datapath-bench FOLDER]
//                         [--width 16] [--effort normal] [--goal GOAL] [--only GLOB] [--cache FOLDER]
//
// Runs without the pass are kept in the cache folder, under a digest of the sources, the library and the flow.
// The last netlist of each design is left there too, with its report and its critical path.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { matchesGlob } from '../src/support/glob.js';
import { packagePath } from '../src/support/package-root.js';
import { checkAgreement } from './agreement.js';
import { datapathBench, jpegEncoder, picorv32 } from './design-set.js';
import { geometricMean, synthesizeAndMeasure, tablePrinter } from './whole-design.js';

const { values } = parseArgs({
  options: {
    liberty: { type: 'string', multiple: true },
    picorv32: { type: 'string' },
    jpeg: { type: 'string' },
    'datapath-bench': { type: 'string' },
    width: { type: 'string', default: '16' },
    effort: { type: 'string', default: 'normal' },
    goal: { type: 'string' },
    only: { type: 'string', default: '*' },
    cache: { type: 'string', default: packagePath('build', 'designs') },
  },
});
const { liberty, effort, goal } = values;

const designs = [
  ...(values.picorv32 ? [picorv32(resolve(values.picorv32))] : []),
  ...(values.jpeg ? [jpegEncoder(resolve(values.jpeg))] : []),
  ...(values['datapath-bench'] ? datapathBench(resolve(values['datapath-bench']), Number(values.width)) : []),
].filter(({ name }) => matchesGlob(values.only, name));
if (designs.length === 0) throw new Error('Name some designs, with --picorv32, --jpeg or --datapath-bench.');

async function withoutPass(options) {
  const flow = readdirSync(packagePath('dist', 'commands', 'synth')).map((file) =>
    packagePath('dist', 'commands', 'synth', file),
  );
  const hash = createHash('sha256').update(loadTechnology(options).technology.library.digest);
  for (const file of [...options.files, ...flow]) hash.update(readFileSync(file));
  const path = join(values.cache, `${hash.update(JSON.stringify([options.param, goal])).digest('hex')}.json`);
  if (!existsSync(path)) {
    const { delayNs, area, passSeconds, yosysSeconds } = await synthesizeAndMeasure({ ...options, multipliers: false });
    mkdirSync(values.cache, { recursive: true });
    writeFileSync(path, JSON.stringify({ delayNs, area, seconds: passSeconds + yosysSeconds }));
  }
  return JSON.parse(readFileSync(path, 'utf8'));
}

function keep(name, { netlist, report, criticalPath }) {
  const files = { v: netlist, 'report.json': JSON.stringify(report, undefined, 2), 'path.txt': criticalPath };
  const stem = join(values.cache, `${report.conditions.library}-${name}`.replace(/[^\w-]/g, '_'));
  for (const [extension, content] of Object.entries(files)) writeFileSync(`${stem}.${extension}`, content);
}

const print = tablePrinter(
  ...['design', 'sums', 'ns without', 'with', 'ratio', 'area without', 'with', 'ratio'],
  ...['seconds without', 'with: pass + Yosys', 'bits simulated'],
);
const ratios = [];
for (const design of designs) {
  const { name, top, files, include, parameters = {} } = design;
  const param = Object.entries(parameters).map((entry) => entry.join('='));
  const options = { top, files, include, param, liberty, effort, goal };
  const plain = await withoutPass(options);
  const ours = await synthesizeAndMeasure(options);
  keep(name, ours);
  const sums = ours.report.multipliers.filter(({ status }) => status === 'replaced').length;
  const [delay, area] = [ours.delayNs / plain.delayNs, ours.area / plain.area];
  if (sums > 0) ratios.push({ delay, area });
  if (sums > 0 && delay > 1 && area > 1) process.exitCode = 1;
  print(
    ...[name, sums, plain.delayNs.toFixed(3), ours.delayNs.toFixed(3), delay.toFixed(2)],
    ...[plain.area.toFixed(0), ours.area.toFixed(0), area.toFixed(2)],
    ...[plain.seconds.toFixed(1), `${ours.passSeconds.toFixed(1)} + ${ours.yosysSeconds.toFixed(1)}`],
    await checkAgreement(design, ours.netlist, options),
  );
}
const mean = (figure) => geometricMean(ratios.map((ratio) => ratio[figure])).toFixed(2);
console.log(`\nGeometric means over the ${ratios.length} with sums: delay ${mean('delay')}, area ${mean('area')}.`);
if (process.exitCode) console.log('A design is both slower and larger with the pass.');
