// The stage after the pass: Yosys and ABC turn all that is left into library cells.

import { readFileSync } from 'node:fs';
import type { Goal } from '../../arithmetic/sum/choices.js';
import type { Technology } from '../../formats/liberty/library.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { packagePath } from '../../support/package-root.js';
import { ABC_SCRIPTS, abcCommand, abcFiles, bufferMap, smallestBuffer } from './abc.js';
import { editedFiles, readEdited, type DesignEdits, type Flow, type StagedDesign } from './flow.js';
import { cellTypes } from './inspect.js';
import { storageMap } from './storage.js';
import { runScript } from './yosys.js';

export async function lower(flow: Flow, source: StagedDesign, edits: DesignEdits, goal: Goal): Promise<StagedDesign> {
  const { yosys, technology, signal } = flow;
  const storage = storageMap(technology, cellTypes(source.design));
  const { outputs, warnings } = await runScript(yosys, {
    signal,
    files: {
      ...editedFiles(source, edits, technology),
      'power.v': readFileSync(packagePath('passes', 'power.v')),
      'storage.v': storage.techmap,
      'buffer.v': bufferMap(technology),
      ...abcFiles(technology, ABC_SCRIPTS[goal]),
    },
    commands: (folder) => [...lowerCommands(folder, storage.legalize), ...finishCommands(folder, technology)],
    writers: ['write_json', 'write_rtlil'],
  });
  return { design: parseYosysJson(outputs[0]), rtlil: outputs[1], warnings };
}

function lowerCommands(folder: string, legalize: readonly string[]): string[] {
  return [
    ...readEdited(folder),
    'setattr -mod -unset keep_hierarchy -unset held_for_mulsmith A:held_for_mulsmith',
    'flatten',
    'delete t:$scopeinfo',
    `techmap -map ${folder}/power.v`,
    'opt_clean',
    'wreduce',
    'alumacc',
    'synth -noabc -run fine:check',
    ...legalize,
    `techmap -map ${folder}/storage.v`,
    'techmap',
    'setundef -undriven -zero',
    'opt_expr',
    'opt_merge',
    'opt_clean',
    abcCommand(folder),
  ];
}

/** Back ends want constants from tie cells, and a cell wherever two ports would share a net. */
function finishCommands(folder: string, technology: Technology): string[] {
  const { low, high } = technology.ties;
  const buffer = smallestBuffer(technology);
  return [
    'splitnets',
    // Otherwise a named wire on an output's net would stay, and cost a buffer.
    'rename -hide o:* %a x:* %d',
    'opt_clean -purge',
    ...(high ? [`hilomap -hicell ${high.cell} ${high.pin}`] : []),
    ...(low ? [`hilomap -locell ${low.cell} ${low.pin}`] : []),
    'opt_clean -purge',
    `insbuf -buf ${buffer.name} ${buffer.inputs[0].name} ${buffer.outputs[0].name}`,
    `techmap -map ${folder}/buffer.v`,
    'opt_clean -purge',
    'hierarchy -purge_lib',
    'check -assert -mapped',
  ];
}
