// Each command's file declares its flags, and imports what does the work only when it runs, so that start-up is quick.

import { Command } from 'commander';
import { packageInfo } from '../support/package-root.js';
import { addExploreCommand } from './explore.js';
import { addGenerateCommand } from './generate.js';
import { addLibraryCommand } from './library.js';
import { addMapCommand } from './map.js';
import { addPathCommand } from './path.js';
import { addSynthCommand } from './synth.js';
import { addVerifyCommand } from './verify.js';
import { addYosysCommand } from './yosys-command.js';

/** In the order of the help. Each adds its command with `program.command(...)`, which inherits the settings below. */
const COMMANDS: readonly ((program: Command) => void)[] = [
  addMapCommand,
  addSynthCommand,
  addGenerateCommand,
  addExploreCommand,
  addVerifyCommand,
  addLibraryCommand,
  addPathCommand,
  addYosysCommand,
];

export function createProgram(): Command {
  const { version, description } = packageInfo();
  const program = new Command('mulsmith')
    .description(description)
    .version(version)
    .exitOverride()
    .showHelpAfterError('  --help lists the commands and flags.')
    .addHelpText('afterAll', '\nExit codes: 0 done, 1 a check failed, 2 bad usage or input.');
  for (const addCommand of COMMANDS) addCommand(program);
  return program;
}
