// The program that a flow's hook starts, and that runs beside its Yosys until that ends. See commands/hook.

import { type Command, Option } from 'commander';
import type { HookOptions, HookOutput } from '../commands/hook/follow.js';
import { InputError } from '../support/errors.js';
import { printable } from '../support/printable.js';
import { parsePeriod } from '../support/quantities.js';
import { watchStages } from '../support/stages.js';
import { withTemporaryFolder } from '../support/temporary.js';
import { FLOW_MIN_BITS } from '../yosys/sources/defaults.js';
import { type NamedOutput, writeNamed } from './files.js';
import { repeatableFlag } from './flags.js';
import { checkPassFiles, type PassFlags } from './map.js';
import { writeWithProof } from './proof-folder.js';
import { parseWords, passOptions } from './yosys-flags.js';

interface HookFlags extends PassFlags, HookOptions {
  /** What SDC files see as `$::env(NAME)`, each as NAME=VALUE. */
  readonly flowVariable?: readonly string[];
}

export function addYosysHook(program: Command): void {
  program.command('yosys-hook', { hidden: true }).action(() =>
    withTemporaryFolder(async (folder) => {
      const { FlowYosys } = await import('../commands/hook/flow-yosys.js');
      const { followFlow } = await import('../commands/hook/follow.js');
      const yosys = new FlowYosys(folder);
      const flags = parseHookWords(yosys.receive() ?? []);
      for (const variable of flags.flowVariable ?? []) {
        const at = variable.indexOf('=');
        process.env[variable.slice(0, at)] = variable.slice(at + 1);
      }
      yosys.answer('proceed');
      await watchStages('synthesis', flags, () => followFlow(yosys, flags, outputFor(flags)));
    }),
  );
}

/** Users may give the first. The scripts in flows/ give the others, which the types in commands/hook describe. */
function hookOptions(): Option[] {
  const lists = ['corner', 'macros', 'lef', 'sdc', 'variable', 'warning'];
  const switches = ['pass-only', 'names-registers', 'flattens-later', 'maps-twice', 'trims-library', 'autoname'];
  return [
    new Option('--no-closure'),
    new Option('--flow-period <ns>').argParser((text) => parsePeriod(text, "the flow's clock period")),
    ...lists.map((name) => repeatableFlag(`--flow-${name} <value>`, '')),
    ...switches.map((name) => new Option(`--flow-${name}`)),
  ];
}

function parseHookWords(given: readonly string[]): HookFlags {
  // A hook has the default of `synth`, and not that of `map`.
  const words = ['-min-bits', String(FLOW_MIN_BITS), ...given];
  const { flags, count } = parseWords<HookFlags>(words, [...passOptions(), ...hookOptions()]);
  if (count < words.length) {
    const remedy = 'MULSMITH_ARGS holds flags and their values. To spare a multiplier, mark it (* mulsmith_skip *).';
    throw new InputError('unknown-option', `"${words[count]}" is no flag.`, remedy);
  }
  if (Object.values(flags).flat().includes('-')) {
    throw new InputError('bad-option', 'a hook has no standard input or output.', 'Name a file in MULSMITH_ARGS.');
  }
  checkPassFiles(flags);
  return flags;
}

function outputFor(flags: HookFlags): HookOutput {
  const log = (lines: readonly string[]): void => void process.stderr.write(printable(`${lines.join('\n')}\n`));
  const write: HookOutput['write'] = async (netlist, result) => {
    const netlistOutput: NamedOutput = [netlist?.path, netlist && [netlist.content]];
    if (!result) return writeNamed(netlistOutput);
    const { pageOf } = await import('../commands/api/page.js');
    const { writeCertificate } = await import('../pass/certificate.js');
    const { formatReport } = await import('../pass/report/report.js');
    const { summarize } = await import('../pass/report/summary.js');
    const { describeDesign, describeMiss } = await import('../pass/report/worst-path.js');
    const { design } = result.report;
    const title = `The multipliers of ${design?.top ?? 'the design'}`;
    await writeWithProof(
      flags,
      flags.exportProof === undefined ? undefined : result.proof(),
      netlistOutput,
      [flags.report, formatReport(result.report)],
      [flags.certificate, writeCertificate(result.certificate)],
      [flags.html, (await pageOf({ html: flags.html !== undefined }, title, result)).html],
    );
    process.stderr.write(summarize(result.report));
    if (design) log([...(design.advice ? describeMiss(design) : []), describeDesign(design)]);
  };
  return { log, write };
}
