// Designs with many multipliers: the time and memory of `synth` beside Yosys and ABC alone, each from an empty cache.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { execa } from 'execa';
import { flag } from '#mulsmith/cli/flags.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { SynthResult } from '#mulsmith/index.js';
import { InputError } from '#mulsmith/support/errors.js';
import { packagePath } from '#mulsmith/support/package-root.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { type Cost, measureCost } from './cost.js';
import { benchmark, type CommonFlags, listFlag, MULSMITH, wordsOf } from './flags.js';
import { type Recipe, RECIPES, workFolder } from './openroad/flow.js';
import { measureNetlist } from './opensta.js';
import { type Row, tablePrinter } from './table.js';

interface LargeDesign {
  readonly name: string;
  readonly top: string;
  /** Its sources and their flags, unless it has a text. */
  readonly words: readonly string[];
  readonly text?: string;
}

interface LargeFlags extends CommonFlags {
  readonly designs: LargeDesign[];
  readonly clockPeriod: string;
  readonly jpeg?: string;
  readonly flow?: string;
  readonly flowDesign: string;
}

/** Each tile holds a weight, passes its sample to the right, and adds their product to the sum from above. */
const systolicArray = (size: number, attribute = ''): string => `
  ${attribute} module tile(input clk, shift, input signed [7:0] sample, above, input signed [19:0] partial,
                           output reg signed [7:0] passed, weight, output reg signed [19:0] total);
    always @(posedge clk) {passed, weight, total} <= {sample, shift ? above : weight, 20'(partial + sample * weight)};
  endmodule
  module top(input clk, load, input [${8 * size - 1}:0] samples, weights, output [${20 * size - 1}:0] totals, output reg odd);
    reg shift;
    always @(posedge clk) {shift, odd} <= {load, samples[0] \`GATE weights[0]};
    for (genvar y = 0; y < ${size}; y++) begin : row
      for (genvar x = 0; x < ${size}; x++) begin : column
        wire [7:0] sample, above, passed, weight;
        wire [19:0] partial, total;
        if (x == 0) assign sample = samples[8 * y +: 8]; else assign sample = row[y].column[x - 1].passed;
        if (y == 0) assign {above, partial} = {weights[8 * x +: 8], 20'd0};
        else assign {above, partial} = {row[y - 1].column[x].weight, row[y - 1].column[x].total};
        if (y == ${size - 1}) assign totals[20 * x +: 20] = total;
        tile one(.*);
      end
    end
  endmodule`;

/** In transposed form, with the 12-bit taps of a damped cosine. */
function filter(taps: number): string {
  const steps = Array.from({ length: taps }, (_, at) => {
    const tap = Math.round(2047 * Math.cos(0.37 * at) * Math.exp(-at / taps));
    return `reg signed [29:0] sum${at + 1}; always @(posedge clk) sum${at + 1} <= sum${at} + sample * ${tap};`;
  });
  return `module top(input clk, input signed [11:0] x, output [29:0] y, output reg odd);
    reg signed [11:0] sample;
    always @(posedge clk) {sample, odd} <= {x, x[0] \`GATE x[1]};
    wire signed [29:0] sum0 = 0;
    ${steps.join('\n')}
    assign y = sum${taps};
  endmodule`;
}

const FAMILIES: Readonly<Record<string, (size: number) => string>> = {
  array: systolicArray,
  kept: (size) => systolicArray(size, '(* keep_hierarchy *)'),
  filter,
};

function parseDesign(name: string): LargeDesign {
  const [, family, size] = /^([a-z]+)([1-9]\d*)$/.exec(name) ?? [];
  if (!Object.hasOwn(FAMILIES, family)) {
    throw new InputError('bad-design', `"${name}" is not a design.`, 'Write array8, kept32 or filter64, for example.');
  }
  return { name, top: 'top', words: ['top.sv'], text: FAMILIES[family](Number(size)) };
}

function jpegEncoder(folder: string): LargeDesign {
  const files = readdirSync(folder).filter((file) => file.endsWith('.v'));
  const words = [...files.sort().map((file) => resolve(folder, file)), '-I', resolve(folder, 'include')];
  return { name: 'JPEG encoder', top: 'jpeg_encoder', words };
}

export function addLargeBenchmark(program: Command): void {
  benchmark(program, 'large', 'time and memory for designs with many multipliers, beside Yosys and ABC alone')
    .addOption(
      listFlag('--designs <list>', 'a family and a size', parseDesign, 'array8,array16,array32,kept32,filter64'),
    )
    .addOption(flag('--clock-period <ns>', 'of every design').default('1.0'))
    .addOption(flag('--jpeg <folder>', "also OpenCores' JPEG encoder: designs/src/jpeg of OpenROAD-flow-scripts"))
    .addOption(
      flag('--flow <folder>', "also `make synth` in OpenROAD-flow-scripts' folder flow, with the hook and without"),
    )
    .addOption(flag('--flow-design <path>', "one of the flow's, on the library of --liberty").default('nangate45/ibex'))
    .action(async ({ designs, jpeg, flow, flowDesign, ...flags }: LargeFlags) => {
      const print = tablePrinter('Design', 'Alone s', 'Ours s', 'After an edit s', 'MiB', 'Period ns', 'Area / alone');
      for (const design of [...designs, ...(jpeg ? [jpegEncoder(jpeg)] : [])]) {
        print(...(await withTemporaryFolder((folder) => compare(design, flags, folder))));
      }
      if (flow)
        print(...(await withTemporaryFolder((folder) => compareInFlow(resolve(flow), flowDesign, flags, folder))));
    });
}

type SynthFlags = Omit<LargeFlags, 'designs' | 'flowDesign'>;

const cacheIn = (folder: string): string => join(folder, 'cache');

const runIn = (folder: string, words: readonly string[]): Promise<Cost> =>
  measureCost(() =>
    execa(process.execPath, [MULSMITH, ...words], { cwd: folder, env: { MULSMITH_CACHE: cacheIn(folder) } }),
  );

/** The first run on a library also learns it, which has nothing to do with size. */
const learnLibrary = (folder: string, conditions: object): Promise<Cost> =>
  runIn(folder, ['synth', packagePath('examples', 'mac.v'), '--top', 'mac', '-o', 'out.v', ...wordsOf(conditions)]);

async function compareInFlow(flow: string, design: string, { liberty }: SynthFlags, folder: string): Promise<Row> {
  await learnLibrary(folder, { liberty: liberty?.map((file) => resolve(file)) });
  const synth = (recipe: Recipe): Promise<Cost> => {
    const { write, make } = workFolder(flow, join(folder, recipe));
    const own = readFileSync(join(flow, 'designs', design, 'config.mk'), 'utf8');
    write('config.mk', [own, `export MULSMITH_CACHE = ${cacheIn(folder)}`, ...RECIPES[recipe]]);
    return measureCost(() => make('synth'));
  };
  const [alone, ours] = [await synth('default'), await synth('mulsmith')];
  return [design, alone.seconds.toFixed(0), ours.seconds.toFixed(0), '', ours.mebibytes.toFixed(0), '', ''];
}

async function compare(design: LargeDesign, flags: SynthFlags, folder: string): Promise<Row> {
  // OpenSTA is told of one lumped wire for each sink, and so is mulsmith.
  const wireCap = loadTechnology(flags).technology.wireCapacitance;
  const { clockPeriod, ...conditions } = { ...flags, wireCap, liberty: flags.liberty?.map((file) => resolve(file)) };
  const [netlist, report] = [join(folder, 'out.v'), join(folder, 'report.json')];
  const synth = async (gate: string, ...more: string[]) => {
    const words = wordsOf({ top: design.top, output: netlist, report, clockPeriod, ...conditions });
    const cost = await runIn(folder, ['synth', ...design.words, ...words, '-D', `GATE=${gate}`, ...more]);
    return { ...cost, area: (JSON.parse(readFileSync(report, 'utf8')) as SynthResult['report']).design!.area };
  };
  writeFileSync(join(folder, 'top.sv'), design.text ?? '');
  await learnLibrary(folder, conditions);
  const [alone, ours] = [await synth('&', '--no-multipliers'), await synth('&')];
  const { delayNs } = await measureNetlist(netlist, conditions);
  const edited = design.text ? (await synth('|')).seconds.toFixed(0) : '';
  const times = [alone.seconds.toFixed(0), ours.seconds.toFixed(0), edited];
  return [design.name, ...times, ours.mebibytes.toFixed(0), delayNs.toFixed(3), (ours.area / alone.area).toFixed(2)];
}
