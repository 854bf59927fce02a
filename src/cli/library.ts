import type { Command } from 'commander';
import type { Conditions } from '../formats/liberty/technology.js';
import { checkFiles, writeNamed } from './files.js';
import { addConditionFlags, flag } from './flags.js';
import { printWarnings } from './messages.js';

interface LibraryFlags extends Conditions {
  readonly all?: boolean;
  readonly json?: boolean;
  readonly writePreset?: string;
}

export function addLibraryCommand(program: Command): void {
  const command = program
    .command('library')
    .summary('show what the pass can use of a cell library')
    .description('Shows the corner, the conditions, the cells that the pass can use, and what the library lacks.')
    .addOption(flag('--all', 'also list each cell that is left out (default: one line for each reason)'))
    .addOption(flag('--json', 'print JSON, with every cell (default: text)'))
    .addOption(flag('--write-preset <file>', 'save the conditions in force, for --platform (default: none)'));
  addConditionFlags(command).action(run);
}

async function run(flags: LibraryFlags): Promise<void> {
  const { liberty, corner, lef, dontUseFile, platform, writePreset, json, all = false } = flags;
  checkFiles({ liberty, corner, lef, dontUseFile, replaceable: platform }, [writePreset]);
  const { inspectLibrary } = await import('../commands/api/library.js');
  const { describeLibrary } = await import('../commands/library/describe.js');
  const asJson = (value: unknown): string => `${JSON.stringify(value, undefined, 2)}\n`;
  const report = inspectLibrary(flags);
  printWarnings(report.warnings);
  const text = json ? asJson(report) : describeLibrary(report, all);
  await writeNamed([writePreset, asJson(report.preset)], [writePreset === '-' ? undefined : '-', text]);
}
