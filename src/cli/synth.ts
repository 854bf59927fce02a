import type { Command } from 'commander';
import { FLOW_MIN_BITS } from '../synth/defaults.js';
import type { SynthOptions } from '../synth/synthesize.js';
import { addChoiceFlags, addConditionFlags, addDesignFlags, flag, repeatableFlag } from './flags.js';
import { htmlFlag, pageOutput } from './html.js';
import { protectInputs } from './inputs.js';
import { withProgress } from './progress.js';

interface SynthFlags extends Omit<SynthOptions, 'files' | 'format'> {
  readonly output: string;
  readonly report?: string;
  readonly html?: string;
}

export function addSynthCommand(program: Command): void {
  const command = program
    .command('synth')
    .summary('synthesise Verilog to a wholly mapped netlist')
    .description('Synthesises Verilog to a wholly mapped netlist: Yosys, the pass, and ABC for the other logic.')
    .argument('<files...>', 'Verilog or SystemVerilog; - is standard input')
    .requiredOption(
      '-o, --output <out.v>',
      'the netlist: Verilog, or Yosys JSON if it ends in .json; - is standard output',
    )
    .addOption(flag('--top <module>', 'the top module (default: the one that no other instantiates)'))
    .addOption(repeatableFlag('-I, --include <folder>', 'where to look for included files; repeatable (default: none)'))
    .addOption(repeatableFlag('-D, --define <name=value>', 'a macro; repeatable (default: none)'))
    .addOption(
      repeatableFlag('--param <name=value>', "a parameter of the top module; repeatable (default: the module's)"),
    )
    .addOption(flag('--yosys <path>', 'a program, or "embedded" (default: yosys on PATH, else the embedded one)'))
    .addOption(flag('--no-multipliers', 'the same flow without the pass, for comparison (default: with it)'))
    .addOption(flag('--report <file.json>', 'write what was done to each multiplier (default: none)'))
    .addOption(htmlFlag())
    .action(runSynth);
  addDesignFlags(addChoiceFlags(addConditionFlags(command)), FLOW_MIN_BITS);
}

async function runSynth(files: string[], flags: SynthFlags): Promise<void> {
  const { checkOutputPaths, writeOutputs } = await import('../support/outputs.js');
  const paths = [flags.output, flags.report, flags.html].filter((path) => path !== undefined);
  checkOutputPaths(paths);
  protectInputs([...files, ...(flags.liberty ?? []), flags.sdc], paths);

  const { synthesize } = await import('../synth/synthesize.js');
  const { formatReport } = await import('../report/report.js');
  const { summarize } = await import('../report/summary.js');
  const format = /\.json$/i.test(flags.output) ? 'json' : 'verilog';
  const result = await withProgress('Synthesising', (onProgress) =>
    synthesize({ ...flags, files, format, onProgress }),
  );
  const outputs = [{ path: flags.output, content: result.netlist }];
  if (flags.report !== undefined) outputs.push({ path: flags.report, content: formatReport(result.report) });
  const page = await pageOutput(flags.html, `The multipliers of ${flags.top ?? files[0]}`, result);
  await writeOutputs([...outputs, ...page]);
  const { cellCount, area } = result.totals;
  process.stderr.write(
    `${summarize(result.report)}The whole design has ${cellCount} cell${cellCount === 1 ? '' : 's'}, with an area of ${area.toFixed(1)}.\n`,
  );
}
