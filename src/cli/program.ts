// Each command's file declares its flags, and imports what does the work only when it runs, so that start-up is quick.

import { Command } from 'commander';
import { packageInfo } from '../support/package-root.js';
import { addExploreCommand } from './explore.js';
import { addGenerateCommand } from './generate.js';
import { addLibraryCommand } from './library.js';
import { addLibreLaneCommand } from './librelane.js';
import { addMapCommand } from './map.js';
import { addPathCommand } from './path.js';
import { addSynthCommand } from './synth.js';
import { addVerifyCommand } from './verify.js';
import { addYosysCommand } from './yosys-command.js';
import { addYosysHook } from './yosys-hook.js';

/** In the order of the help. Each adds its command with `program.command(...)`, which inherits the settings below. */
const COMMANDS: readonly ((program: Command) => void)[] = [
  addMapCommand,
  addSynthCommand,
  addGenerateCommand,
  addExploreCommand,
  addVerifyCommand,
  addLibraryCommand,
  addLibreLaneCommand,
  addPathCommand,
  addYosysCommand,
  addYosysHook,
];

/** What each help ends with. The program's own ends with the first. */
const EXAMPLES: Readonly<Record<string, string>> = {
  synth: 'design.v --top cpu --liberty cells.lib --clock-period 2.5 -o cpu.v',
  map: 'in.json --liberty cells.lib -o out.json --certificate proof.json',
  verify: 'in.json out.json --liberty cells.lib --certificate proof.json',
  generate: '--width 32x32 --pipeline 2 --liberty cells.lib -o mul.v',
  explore: '--width 16x16 --liberty cells.lib --html front.html',
  library: '--liberty cells.lib',
  librelane: 'config.json -o built.v',
  path: 'orfs',
};

function endOfHelp(command: Command): string {
  const name = command.name() in EXAMPLES ? command.name() : Object.keys(EXAMPLES)[0];
  return `\nExit codes: 0 done, 1 a check failed, 2 bad usage or input.\n\nExample:\n  mulsmith ${name} ${EXAMPLES[name]}`;
}

export function createProgram(): Command {
  const { version, description } = packageInfo();
  const program = new Command('mulsmith')
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError('  --help lists the commands and flags.')
    .addHelpText('afterAll', ({ command }) => endOfHelp(command));
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}
