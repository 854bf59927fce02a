import type { Command } from 'commander';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package-root.js';
import { didYouMean } from '../support/suggest.js';

const TARGETS: ReadonlyMap<string, { help: string; path: () => string | Promise<string> }> = new Map([
  ['tcl', { help: 'the file that gives Tcl scripts the command', path: () => packagePath('passes', 'mulsmith.tcl') }],
  ['plugin', { help: 'the plugin for yosys -m, built first if need be', path: buildPlugin }],
  ['orfs', { help: 'the hook for OpenROAD-flow-scripts', path: () => packagePath('flows', 'orfs', 'mulsmith.tcl') }],
  [
    'librelane',
    { help: "the folder for LibreLane's or OpenLane 2's PYTHONPATH", path: () => packagePath('flows', 'librelane') },
  ],
  [
    'openlane1',
    { help: 'the SYNTH_SCRIPT for OpenLane 1', path: () => packagePath('flows', 'openlane1', 'synth.tcl') },
  ],
  [
    'qflow',
    { help: 'the script that places and routes with qflow', path: () => packagePath('flows', 'qflow', 'route.js') },
  ],
]);

async function buildPlugin(): Promise<string> {
  return (await import('../synth/plugin.js')).buildPlugin();
}

export function addPathCommand(program: Command): void {
  const list = [...TARGETS].map(([name, { help }]) => `  ${name.padEnd(11)}${help}`).join('\n');
  program
    .command('path')
    .summary('print the path of the file that a flow sources or loads')
    .description(`Prints a path, and nothing else:\n\n${list}`)
    .argument('<what>', [...TARGETS.keys()].join(', '))
    .action(async (what: string) => {
      const target = TARGETS.get(what);
      const remedy = `${didYouMean(what, TARGETS.keys())}Give one of ${[...TARGETS.keys()].join(', ')}.`;
      if (!target) throw new InputError('unknown-path', `there is no path "${what}".`, remedy);
      process.stdout.write(`${await target.path()}\n`);
    });
}
