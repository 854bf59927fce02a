import type { Command } from 'commander';
import { FLOW_FILES, pathOf, type FlowFile } from '../commands/api/paths.js';

export function addPathCommand(program: Command): void {
  const list = Object.entries(FLOW_FILES).map(([name, { purpose }]) => `  ${name.padEnd(11)}${purpose}`);
  program
    .command('path')
    .summary('print the path of the file that a flow sources or loads')
    .description(`Prints a path, and nothing else:\n\n${list.join('\n')}`)
    .argument('<what>', Object.keys(FLOW_FILES).join(', '))
    .action(async (what: FlowFile) => void process.stdout.write(`${await pathOf(what)}\n`));
}
