import type { Command } from 'commander';
import type { Conditions } from '../liberty/technology.js';
import { addConditionFlags, flag } from './flags.js';
import { protectInputs } from './inputs.js';

interface LibraryFlags extends Conditions {
  readonly all?: boolean;
  readonly json?: boolean;
  readonly writePreset?: string;
}

export function addLibraryCommand(program: Command): void {
  const command = program
    .command('library')
    .summary('show what the pass can use of a cell library')
    .description('Show the corner, the conditions, the cells that the pass can use, and what the library lacks.')
    .addOption(flag('--all', 'list every cell (default: one line for each function and reason)'))
    .addOption(flag('--json', 'print JSON, with every cell (default: text)'))
    .addOption(flag('--write-preset <file>', 'save the conditions in force, for --platform (default: none)'));
  addConditionFlags(command).action(run);
}

async function run(flags: LibraryFlags): Promise<void> {
  const { inspectLibrary } = await import('../inspect/inspect.js');
  const { describeLibrary } = await import('../inspect/describe.js');
  const { printable } = await import('../support/printable.js');
  const { writeOutputs } = await import('../support/outputs.js');
  const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;
  protectInputs(flags.liberty ?? [], [flags.writePreset]);
  const report = inspectLibrary(flags);
  for (const warning of report.warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
  const preset = flags.writePreset === undefined ? [] : [{ path: flags.writePreset, content: asJson(report.preset) }];
  const text = flags.json ? asJson(report) : describeLibrary(report, flags.all ?? false);
  await writeOutputs(flags.writePreset === '-' ? preset : [...preset, { path: '-', content: text }]);
}
