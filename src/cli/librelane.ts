import type { Command } from 'commander';
import { InputError } from '../support/errors.js';
import { printable } from '../support/printable.js';
import { checkFiles, writeNamed } from './files.js';
import {
  addChoiceFlags,
  addConditionFlags,
  addDesignFlags,
  flag,
  htmlFlag,
  repeatableFlag,
  reportFlag,
} from './flags.js';
import { FLOW_MIN_BITS } from '../yosys/sources/defaults.js';

interface LibreLaneFlags {
  readonly html?: string;
  readonly output: string;
  readonly report?: string;
  readonly program: string;
  readonly designDir?: string;
}

const CONFIG_NAME = /\.(json|ya?ml|tcl)$/i;

export function addLibreLaneCommand(program: Command): void {
  const command = program
    .command('librelane')
    .summary('write a source for a LibreLane that has no plugin, as in its container')
    .description(
      "Runs the synthesis step in a LibreLane outside the container, on the flow's own configuration, and writes the " +
        'netlist for the unmodified flow to take as its only source.',
    )
    .argument('<files...>', 'the configuration files; any Verilog files take the place of their VERILOG_FILES')
    .requiredOption('-o, --output <out.v>', 'the new source; - is standard output')
    .addOption(reportFlag())
    .addOption(htmlFlag())
    .addOption(flag('--program <path>', 'the flow outside the container: LibreLane or OpenLane 2').default('librelane'))
    .addOption(flag('--design-dir <folder>', "as for the flow (default: the last configuration file's)"));
  const flowWords = wordsOfFlags(command, '--', () => {
    for (const option of [
      flag('--pdk <name>', "as for the flow (default: the flow's)"),
      flag('--pdk-root <folder>', "as for the flow (default: the flow's)"),
      flag('--scl <name>', "as for the flow (default: the kit's)"),
      flag('--manual-pdk', 'as for the flow (default: it fetches the kit)'),
      repeatableFlag('--override-config <name=value>', 'as for the flow; repeatable (default: none)'),
    ])
      command.addOption(option);
  });
  const passWords = wordsOfFlags(command, '-', () =>
    addDesignFlags(addChoiceFlags(addConditionFlags(command)), FLOW_MIN_BITS),
  );
  command.action((files: string[], flags: LibreLaneFlags) => run(files, flags, flowWords, passWords));
}

/** Calls `add`, which declares some flags. The list collects their words when the command line is parsed. */
function wordsOfFlags(command: Command, dashes: string, add: () => void): string[] {
  const [words, first] = [[] as string[], command.options.length];
  add();
  for (const option of command.options.slice(first)) {
    command.on(`option:${option.name()}`, (value?: string) =>
      words.push(dashes + option.name(), ...(option.required ? [value!] : [])),
    );
  }
  return words;
}

async function run(files: string[], flags: LibreLaneFlags, flowWords: string[], passWords: string[]): Promise<void> {
  const { output, report, html, program, designDir: designFolder } = flags;
  const configs = files.filter((file) => CONFIG_NAME.test(file));
  const sources = files.filter((file) => !CONFIG_NAME.test(file));
  if (configs.length === 0) {
    throw new InputError(
      'no-config',
      "none of these files is the flow's configuration.",
      'Name its JSON, YAML or Tcl file.',
    );
  }
  checkFiles({ ...flags, sources: files }, [output, report, html]);
  const { prebuild } = await import('../commands/librelane/prebuild.js');
  const { formatReport } = await import('../pass/report/report.js');
  const { summarize } = await import('../pass/report/summary.js');
  const { describeDesign, describeMiss } = await import('../pass/report/worst-path.js');
  const built = await prebuild({
    program,
    configs,
    sources,
    designFolder,
    flowWords,
    passWords,
    html: html !== undefined,
  });
  checkFiles({ sources: built.sources }, [output, report, html]);
  await writeNamed([output, built.verilog], [report, formatReport(built.report)], [html, built.html]);
  const { design } = built.report;
  const lines = [
    ...(design?.advice ? describeMiss(design) : []),
    ...(design ? [describeDesign(design)] : []),
    `Give the flow ${output} as its only source, in VERILOG_FILES.`,
    ...built.changes,
  ];
  process.stderr.write(summarize(built.report) + printable(`${lines.join('\n')}\n`));
}
