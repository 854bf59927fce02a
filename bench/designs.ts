// Whole designs through `mulsmith synth`, with the pass and without it: with no clock, and with a tight one.
import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { flag, repeatableFlag, yosysFlag } from '#mulsmith/cli/flags.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { SynthOptions } from '#mulsmith/index.js';
import { matchesGlob } from '#mulsmith/support/glob.js';
import { checkAgreement } from './agreement.js';
import { type BenchDesign, DESIGN_SOURCES, givenDesign } from './design-set.js';
import { benchmark, type CommonFlags } from './flags.js';
import { synthesizeAndMeasure } from './synthesis.js';
import { geometricMean, tablePrinter } from './table.js';

/** The tight clock, as a share of the period that the flow reaches without the pass. */
const TIGHT = 0.75;
/** The shares by which a design may be worse with the pass, and its reported period may be off. */
const NOISE = 0.005;
const MOST_ERROR = 0.01;

interface Flags extends CommonFlags, Pick<SynthOptions, 'yosys' | 'include'> {
  readonly design?: readonly string[];
  readonly width: number;
  readonly only: string;
  readonly tight: boolean;
}

export function addDesignsBenchmark(program: Command): void {
  const command = benchmark(program, 'designs', 'whole designs, with the pass and without');
  for (const { flag, help } of DESIGN_SOURCES) command.option(flag, help);
  command
    .addOption(repeatableFlag('--design <top=files>', 'any other design, its files between commas; repeatable'))
    .addOption(repeatableFlag('-I, --include <folder>', 'where to look for included files; repeatable'))
    .addOption(flag('--width <bits>', "of DatapathBench's operands", wholeNumber(2)).default(16))
    .option('--only <glob>', 'the names of the designs to run', '*')
    .option('--no-tight', `leave out the runs at ${TIGHT} of the period without the pass`)
    .addOption(yosysFlag())
    .action(run);
}

function designsOf(flags: Flags): BenchDesign[] {
  const designs = [
    ...DESIGN_SOURCES.flatMap(({ flag, designs }) => {
      const path: unknown = Reflect.get(flags, new Option(flag).attributeName());
      return typeof path === 'string' ? designs(resolve(path), flags.width) : [];
    }),
    ...(flags.design ?? []).map(givenDesign),
  ].filter(({ name }) => matchesGlob(flags.only, name));
  if (designs.length === 0) throw new Error('Name some designs: --help lists the flags.');
  return designs;
}

async function run(flags: Flags): Promise<void> {
  const designs = designsOf(flags);
  // OpenSTA is told of one lumped wire for each sink, and so is mulsmith.
  const wireCap = loadTechnology(flags).technology.wireCapacitance;
  const print = tablePrinter(
    ...['design', 'clock', 'sums', 'ns without', 'with', 'ratio', 'reported', 'area without', 'with', 'ratio'],
    ...['CPU s without', 'with', 'check', 'bits simulated'],
  );
  const ratios: { delay: number; area: number }[] = [];
  const faults = new Set<string>();
  for (const design of designs) {
    const { name, top, files, include = flags.include, parameters = {} } = design;
    const param = Object.entries(parameters).map((entry) => entry.join('='));
    const options = { ...flags, wireCap, top, files, include, param };
    const plain = await synthesizeAndMeasure({ ...options, multipliers: false });
    for (const clockPeriod of [undefined, ...(flags.tight ? [Number((TIGHT * plain.delayNs).toPrecision(3))] : [])]) {
      const ours = await synthesizeAndMeasure({ ...options, clockPeriod });
      const sums = ours.report.multipliers.filter(({ status }) => status === 'replaced').length;
      const [delay, area] = [ours.delayNs / plain.delayNs, ours.area / plain.area];
      if (sums > 0 && clockPeriod === undefined) ratios.push({ delay, area });
      const { periodNs, check } = ours.report.design!;
      if (delay > 1 + NOISE) faults.add(`${name} is slower with the pass.`);
      if (area > 1 + NOISE && clockPeriod === undefined) faults.add(`${name} is larger with the pass.`);
      if (Math.abs(periodNs / ours.delayNs - 1) > MOST_ERROR)
        faults.add(`${name} reports another period than OpenSTA.`);
      print(
        ...[name, clockPeriod ?? 'none', sums, plain.delayNs.toFixed(3), ours.delayNs.toFixed(3), delay.toFixed(2)],
        periodNs.toFixed(3),
        ...[
          plain.area.toFixed(0),
          ours.area.toFixed(0),
          area.toFixed(2),
          plain.seconds.toFixed(1),
          ours.seconds.toFixed(1),
        ],
        check ?? '',
        design.cycles > 0 ? await checkAgreement(design, ours.netlist, options) : 0,
      );
    }
  }
  const mean = (figure: 'delay' | 'area'): string => geometricMean(ratios.map((ratio) => ratio[figure])).toFixed(2);
  console.log(`\nWith no clock, over the ${ratios.length} with sums: delay ${mean('delay')}, area ${mean('area')}.`);
  for (const fault of faults) console.log(fault);
  if (faults.size > 0) process.exitCode = 1;
}
