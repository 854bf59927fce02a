// Whole designs through `mulsmith synth`, with the pass and without it: with no clock, and with a tight one.
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { flag, repeatableFlag, yosysFlag } from '#mulsmith/cli/flags.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { SynthOptions } from '#mulsmith/index.js';
import { matchesGlob } from '#mulsmith/support/glob.js';
import { checkAgreement } from './agreement.js';
import { type BenchDesign, datapathBench, givenDesign, jpegEncoder, picorv32 } from './design-set.js';
import { benchmark, type CommonFlags } from './flags.js';
import { synthesizeAndMeasure } from './synthesis.js';
import { geometricMean, tablePrinter } from './table.js';

/** The tight clock, as a share of the period that the flow reaches without the pass. */
const TIGHT = 0.75;

interface Flags extends CommonFlags, Pick<SynthOptions, 'yosys' | 'include'> {
  readonly picorv32?: string;
  readonly jpeg?: string;
  readonly datapathBench?: string;
  readonly design?: readonly string[];
  readonly width: number;
  readonly only: string;
  readonly tight: boolean;
}

export function addDesignsBenchmark(program: Command): void {
  benchmark(program, 'designs', 'whole designs, with the pass and without')
    .option('--picorv32 <file>', 'picorv32.v')
    .option('--jpeg <folder>', "OpenROAD-flow-scripts' flow/designs/src/jpeg")
    .option('--datapath-bench <folder>', 'a clone of cowardsa/DatapathBench')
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
    ...(flags.picorv32 ? [picorv32(resolve(flags.picorv32))] : []),
    ...(flags.jpeg ? [jpegEncoder(resolve(flags.jpeg))] : []),
    ...(flags.datapathBench ? datapathBench(resolve(flags.datapathBench), flags.width) : []),
    ...(flags.design ?? []).map(givenDesign),
  ].filter(({ name }) => matchesGlob(flags.only, name));
  if (designs.length === 0)
    throw new Error('Name some designs, with --design, --picorv32, --jpeg or --datapath-bench.');
  return designs;
}

async function run(flags: Flags): Promise<void> {
  const designs = designsOf(flags);
  // OpenSTA is told of one lumped wire for each sink, and so is mulsmith.
  const wireCap = loadTechnology(flags).technology.wireCapacitance;
  const print = tablePrinter(
    ...['design', 'clock', 'sums', 'ns without', 'with', 'ratio', 'reported', 'area without', 'with', 'ratio'],
    ...['CPU s without', 'with', 'bits simulated'],
  );
  const ratios: { delay: number; area: number }[] = [];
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
      if (delay > 1.005) process.exitCode = 1;
      print(
        ...[name, clockPeriod ?? 'none', sums, plain.delayNs.toFixed(3), ours.delayNs.toFixed(3), delay.toFixed(2)],
        (ours.report as { design?: { periodNs: number } }).design?.periodNs.toFixed(3) ?? '',
        ...[
          plain.area.toFixed(0),
          ours.area.toFixed(0),
          area.toFixed(2),
          plain.seconds.toFixed(1),
          ours.seconds.toFixed(1),
        ],
        design.cycles > 0 ? await checkAgreement(design, ours.netlist, options) : 0,
      );
    }
  }
  const mean = (figure: 'delay' | 'area'): string => geometricMean(ratios.map((ratio) => ratio[figure])).toFixed(2);
  console.log(`\nWith no clock, over the ${ratios.length} with sums: delay ${mean('delay')}, area ${mean('area')}.`);
  if (process.exitCode) console.log('A design is slower with the pass.');
}
