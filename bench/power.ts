// What the goal `power` and `--activity` gain on realistic operands. Each netlist is measured on other values than the
// ones that it was made for, by our estimate and by Icarus with OpenSTA.
import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { oneOf } from '#mulsmith/arithmetic/sum/settings.js';
import { generateInDetail, type GenerationOptions } from '#mulsmith/commands/generate/generate.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import { describeArchitecture } from '#mulsmith/pass/report/summary.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { benchmark, type CommonFlags, listFlag } from './flags.js';
import { measureEnergy } from './gate-simulation.js';
import { tablePrinter } from './table.js';
import { type BenchWorkload, saifOf, vcdOf, WORKLOADS } from './workloads.js';

const [GIVEN, MEASURED] = [
  { count: 20_000, seed: 1 },
  { count: 1024, seed: 2 },
];
/** The delay limit, over the delay of the default goal. */
const LIMIT = 1.5;

export function addPowerBenchmark(program: Command): void {
  const names = WORKLOADS.map(({ name }) => name);
  benchmark(program, 'power', "energy on a filter's and a neural layer's operands, with and without --activity")
    .addOption(listFlag('--workloads <names>', 'the kinds of operands', oneOf(names), names.join()))
    .action(async ({ workloads, ...flags }: CommonFlags & { workloads: string[] }) => {
      // OpenSTA is given one capacitance for each sink, so the pass gets the same.
      const flat = { ...flags, wireCap: loadTechnology(flags).technology.wireCapacitance };
      const print = tablePrinter(
        'Operands',
        'Flags',
        'Architecture',
        'ns',
        'Area',
        'fJ',
        'Ratio',
        'Switching fJ by Icarus',
        'Ratio',
        'Our switching over theirs',
      );
      for (const workload of WORKLOADS.filter(({ name }) => workloads.includes(name))) {
        await withTemporaryFolder((folder) => measureWorkload(workload, flat, folder, print));
      }
    });
}

/** The ratios are to `--goal power` without a recording. */
async function measureWorkload(
  { name, shape, operations }: BenchWorkload,
  flags: CommonFlags,
  folder: string,
  print: ReturnType<typeof tablePrinter>,
): Promise<void> {
  const [vcd, saif] = ['given.vcd', 'given.saif'].map((file) => join(folder, file));
  const given = operations(GIVEN.count, GIVEN.seed);
  writeFileSync(vcd, vcdOf(shape, given));
  writeFileSync(saif, saifOf(shape, given));
  const build = (options: GenerationOptions) =>
    generateInDetail(shape, { ...flags, ...options, jobs: availableParallelism() });
  const maxDelay = Number((LIMIT * (await build({})).replacements[0].entry.delayNs).toPrecision(3));
  const runs: [string, GenerationOptions][] = [
    ['--goal power', { goal: 'power' }],
    ['--goal power --activity VCD', { goal: 'power', activity: vcd }],
    ['--goal power --activity SAIF', { goal: 'power', activity: saif }],
    ['--goal area', { goal: 'area' }],
  ];
  let first: number[] | undefined;
  for (const [label, options] of runs) {
    const built = await build({ ...options, maxDelay });
    const { architecture, notes, delayNs, area } = built.replacements[0].entry;
    const { ours, theirs } = await measureEnergy(shape, built, flags, operations(MEASURED.count, MEASURED.seed));
    const figures = [ours.totalFj, theirs.switchingFj];
    first ??= figures;
    print(
      name,
      `${label} --max-delay ${maxDelay}`,
      describeArchitecture(architecture) + (notes.includes('operands swapped') ? ', swapped' : ''),
      delayNs.toFixed(3),
      area.toFixed(0),
      ...figures.flatMap((figure, at) => [figure.toFixed(0), (figure / first![at]).toFixed(2)]),
      (ours.switchingFj / theirs.switchingFj).toFixed(3),
    );
  }
}
