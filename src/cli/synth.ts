import type { Command } from 'commander';
import type { SynthOptions } from '../commands/api/synth.js';
import { printable } from '../support/printable.js';
import { FLOW_MIN_BITS, FRONTENDS } from '../yosys/sources/defaults.js';
import { readFileLists } from '../yosys/sources/file-list.js';
import { checkFiles, isJsonName } from './files.js';
import {
  addChoiceFlags,
  addConditionFlags,
  addDesignFlags,
  flag,
  htmlFlag,
  repeatableFlag,
  reportFlag,
  yosysFlag,
} from './flags.js';
import { exportProofFlag, type ProofFlag, proofPaths, writeWithProof } from './proof-folder.js';

interface SynthFlags extends Omit<SynthOptions, 'files' | 'format' | 'html' | 'exportProof'>, ProofFlag {
  readonly output: string;
  readonly report?: string;
  readonly html?: string;
}

export function addSynthCommand(program: Command): void {
  const command = program
    .command('synth')
    .summary('synthesise Verilog to a wholly mapped netlist')
    .description('Synthesises Verilog to a wholly mapped netlist: Yosys, the pass, and ABC for the other logic.')
    .argument('[files...]', 'Verilog, SystemVerilog or Yosys JSON; - is standard input')
    .requiredOption(
      '-o, --output <out.v>',
      'the netlist: Verilog, or Yosys JSON if it ends in .json; - is standard output',
    )
    .addOption(flag('--top <module>', 'the top module (default: the one that no other instantiates)'))
    .addOption(
      repeatableFlag('-f, --file-list <file>', 'a file list, as for Icarus or Verilator; repeatable (default: none)'),
    )
    .addOption(
      flag('--frontend <name>', 'how Yosys reads them (default: auto, which has slang read .sv if it can)').choices(
        FRONTENDS,
      ),
    )
    .addOption(repeatableFlag('-I, --include <folder>', 'where to look for included files; repeatable (default: none)'))
    .addOption(repeatableFlag('-D, --define <name=value>', 'a macro; repeatable (default: none)'))
    .addOption(
      repeatableFlag(
        '--param <name=value>',
        "a parameter of the top module, as a Verilog constant; repeatable (default: the module's)",
      ),
    )
    .addOption(yosysFlag())
    .addOption(flag('--no-multipliers', 'the same flow without the pass, for comparison (default: with it)'))
    .addOption(reportFlag())
    .addOption(exportProofFlag())
    .addOption(htmlFlag())
    .action(runSynth);
  addDesignFlags(addChoiceFlags(addConditionFlags(command)), FLOW_MIN_BITS);
}

async function runSynth(files: string[], flags: SynthFlags): Promise<void> {
  const { output, report, html } = flags;
  const listed = readFileLists(flags.fileList ?? []);
  checkFiles({ ...flags, sources: [...files, ...listed.lists, ...listed.files.map(({ path }) => path)] }, [
    output,
    report,
    html,
    ...proofPaths(flags),
  ]);
  const { synthesize } = await import('../commands/api/synth.js');
  const { formatReport } = await import('../pass/report/report.js');
  const { summarize } = await import('../pass/report/summary.js');
  const format = isJsonName(output) ? 'json' : 'verilog';
  const result = await synthesize({
    ...flags,
    files,
    format,
    html: html !== undefined,
    exportProof: flags.exportProof !== undefined,
  });
  checkFiles({ sources: result.sourceFiles }, [output, report, html]);
  await writeWithProof(
    flags,
    result.proof,
    [output, result.netlist],
    [report, formatReport(result.report)],
    [html, result.html],
  );
  const { describeDesign, describeMiss } = await import('../pass/report/worst-path.js');
  const design = result.report.design!;
  const lines = [...(design.advice ? describeMiss(design) : []), describeDesign(design)];
  process.stderr.write(
    `The top module is ${printable(design.top!)}.\n${summarize(result.report)}${lines.join('\n')}\n`,
  );
}
