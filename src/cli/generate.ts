import type { Command } from 'commander';
import type { GenerateOptions } from '../generate/generate.js';
import type { Output } from '../support/outputs.js';
import { parseTime } from '../support/quantities.js';
import { addBlockFlags, shapeOf, type ShapeFlags } from './block-flags.js';
import { addChoiceFlags, addConditionFlags, flag } from './flags.js';
import { htmlFlag, pageOutput } from './html.js';
import { protectInputs } from './inputs.js';
import { withProgress } from './progress.js';

interface GenerateFlags extends Omit<GenerateOptions, 'testbench'>, ShapeFlags {
  readonly output: string;
  readonly testbench?: string;
  readonly report?: string;
  readonly html?: string;
}

export function addGenerateCommand(program: Command): void {
  const command = program
    .command('generate')
    .summary('make one multiplier or multiply-add of library cells')
    .description('Makes one module, y = a * b + c, of library cells, with or without registers. It needs no Yosys.')
    .requiredOption('-o, --output <file>', 'Yosys JSON if it ends in .json, else Verilog; - is standard output')
    .addOption(flag('--name <module>', "the module's name (default: multiplier)"))
    .addOption(
      flag(
        '--clock-period <ns>',
        'as --max-delay, which limits the period of a pipeline, but the default goal is area (default: none)',
        parseTime,
      ),
    )
    .addOption(flag('--testbench <file.v>', 'write a self-checking testbench (default: none)'))
    .addOption(flag('--report <file.json>', "write the block's figures (default: none)"))
    .addOption(htmlFlag())
    .action(runGenerate);
  addChoiceFlags(addConditionFlags(addBlockFlags(command)));
}

async function runGenerate(flags: GenerateFlags): Promise<void> {
  const { output, testbench, report, html } = flags;
  const shape = shapeOf(flags);
  const { checkOutputPaths, writeOutputs } = await import('../support/outputs.js');
  const paths = [output, testbench, report, html].filter((path) => path !== undefined);
  checkOutputPaths(paths);
  protectInputs(flags.liberty ?? [], paths);

  const { generateInDetail } = await import('../generate/generate.js');
  const { formatReport } = await import('../report/report.js');
  const { summarizeBlock } = await import('../generate/describe.js');
  const { generated, ...details } = await withProgress('Generating', (onProgress) =>
    generateInDetail(shape, { ...flags, testbench: testbench !== undefined, onProgress }),
  );
  const [entry] = generated.report.multipliers;
  const outputs: Output[] = [{ path: output, content: /\.json$/i.test(output) ? generated.json : generated.verilog }];
  if (testbench !== undefined) outputs.push({ path: testbench, content: generated.testbench! });
  if (report !== undefined) outputs.push({ path: report, content: formatReport(generated.report) });
  await writeOutputs([
    ...outputs,
    ...(await pageOutput(html, `The module ${entry.module}`, { ...details, ...generated })),
  ]);
  process.stderr.write(summarizeBlock(generated.report));
}
