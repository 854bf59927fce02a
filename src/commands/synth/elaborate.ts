// The first stage: the sources become word-level cells, in which the pass finds its sums.

import type { Technology } from '../../formats/liberty/library.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { blackBox } from '../../formats/yosys/rtlil.js';
import { isBox } from '../../formats/yosys/values.js';
import { InputError } from '../../support/errors.js';
import type { Flow, StagedDesign } from './flow.js';
import type { Sources } from './sources.js';
import { runScript } from './yosys.js';

/**
 * Shows the pass the operand bits that masks and multiplexers hold constant. `opt -fine` would also split adders,
 * which could then not be fused.
 */
const NARROW_OPERANDS = [
  'opt_expr -fine t:$and t:$or t:$xor t:$not',
  'opt_reduce -fine',
  'opt -fast -nodffe -nosdff',
  'wreduce',
  'opt_clean',
];

export async function elaborate(flow: Flow, sources: Sources): Promise<StagedDesign> {
  const { yosys, technology, signal } = flow;
  const { outputs, warnings } = await runScript(yosys, {
    sources,
    signal,
    files: { 'cells.il': [...technology.library.cells.values()].map(blackBox).join('') },
    commands: (folder) => [
      `read_rtlil -overwrite ${folder}/cells.il`,
      ...sources.elaborate,
      'proc',
      // Flattening would lose a module's attributes, so those that steer the pass hold it until afterwards.
      'setattr -mod -set keep_hierarchy 1 -set held_for_mulsmith 1 A:mulsmith_* A:keep_hierarchy %d',
      'flatten',
      'tribuf -logic',
      'deminout',
      'chformal -remove',
      'delete t:$print t:$scopeinfo t:$specify*',
      'synth -noalumacc -run coarse:fine',
      ...NARROW_OPERANDS,
    ],
    writers: ['write_json', 'write_rtlil'],
  });
  const design = parseYosysJson(outputs[0], 'the design');
  if ([...design.modules.values()].every(isBox)) {
    const remedy = 'Check the files. Yosys 0.23 takes a non-ASCII character outside a comment for the end of one.';
    throw new InputError('no-module', 'Yosys found no module with contents.', remedy, {
      file: sources.reading[1].path,
    });
  }
  // A deferred black box gets a new name for each set of parameters, which its back end would not know.
  const renamesBox = [...design.modules.values()].some((module) => isBox(module) && module.name.startsWith('$paramod'));
  if (renamesBox && sources.deferred) return elaborate(flow, { ...sources, deferred: false });
  return { design, rtlil: outputs[1], warnings: [...describeOverridden(sources, technology), ...warnings] };
}

function describeOverridden({ moduleNames }: Sources, { library }: Technology): string[] {
  const [first, ...others] = new Set(moduleNames.filter((name) => library.cells.has(name)));
  if (first === undefined) return [];
  const names = others.length > 0 ? `${first} and ${others.length} more` : first;
  return [`The library's cells take the place of the sources' modules of the same name: ${names}.`];
}
