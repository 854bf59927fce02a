// The stage after the pass: Yosys and ABC turn all that is left into library cells.

import { readFileSync } from 'node:fs';
import type { Technology } from '../../formats/liberty/library.js';
import { cellTypes, type Design, type Edits } from '../../design/design.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { packagePath } from '../../support/package-root.js';
import { abcCommand, abcFiles, bufferMap, smallestBuffer } from './abc.js';
import { BoxedGates } from './boxed-gates.js';
import { FLOATING, withFloatingNetsMarked } from '../drivers.js';
import { editedFiles, readEdited, type Flow, type StagedDesign } from '../flow.js';
import { refuseUnmapped } from '../inspect.js';
import { prepare } from '../prepare.js';
import { storageMap } from './storage.js';
import { runScript, type ScriptStep } from '../yosys.js';

/** One way to map the logic outside the sums. */
export interface Lowering {
  /** ABC's commands, between semicolons or on lines. */
  readonly abcScript: string;
  /** The prefix graph of adders and comparators. By default Yosys's own, which is Brent and Kung's. */
  readonly carries?: 'ripple' | 'sklansky' | 'kogge-stone' | 'han-carlson';
}

export interface LowerOptions extends Lowering {
  /** The result is only timed: its modules stay as they are, and it need not be a sound netlist. */
  readonly isTrial?: boolean;
  /** For a trial of another flow: the commands that it has yet to run at the word level. */
  readonly first?: readonly string[];
  /** And its techmap file for the half and full adders that `extract_fa` finds. */
  readonly adderMap?: string;
}

export interface LoweredDesign extends StagedDesign {
  /** For the check, which reads it only of the design that is written. A trial has none. */
  readonly evidence?: {
    readonly beforeEdits: Design;
    readonly edits: Edits;
    /** The design once Yosys had read the edits, and once it had made one-bit gates of it. Each call parses it. */
    held(): Design;
    gates(): Design;
  };
}

export async function lower(
  flow: Flow,
  source: StagedDesign,
  passEdits: Edits,
  options: LowerOptions,
): Promise<LoweredDesign> {
  const { yosys, technology, signal } = flow;
  const storage = storageMap(technology, cellTypes(source.design));
  const edits = withFloatingNetsMarked(source.design, passEdits);
  const boxed = new BoxedGates(source.design, edits, technology.library);
  const snapshot: ScriptStep[] = options.isTrial ? [] : [{ write: 'write_json' }];
  const { outputs, warnings } = await runScript(yosys, {
    signal,
    files: {
      ...editedFiles(source, boxed.edits, technology),
      'boxes.il': boxed.rtlil,
      'power.v': readFileSync(packagePath('passes', 'power.v')),
      'carries.v': readFileSync(packagePath('passes', 'carries.v')),
      'adders.v': options.adderMap ?? '',
      'storage.v': storage.techmap,
      'buffer.v': bufferMap(technology),
      ...abcFiles(technology, options.abcScript),
    },
    commands: (folder) => [
      `read_rtlil ${folder}/boxes.il`,
      ...readEdited(folder),
      ...snapshot,
      ...(options.isTrial ? (options.first ?? []) : [prepare(folder, 'after_pass'), 'flatten']),
      ...gateCommands(folder, storage.legalize, options),
      ...snapshot,
      ...mapCommands(folder),
      ...finishCommands(folder, technology),
      ...(options.isTrial ? [] : ['opt_clean -purge', 'hierarchy -purge_lib']),
    ],
    writers: ['write_json', 'write_rtlil'],
  });
  const lowered = { design: parseYosysJson(outputs.at(-2)!), rtlil: outputs.at(-1)!, warnings };
  if (options.isTrial) return lowered;
  refuseUnmapped(lowered.design);
  boxed.restoreIn(lowered.design);
  const [held, gates] = outputs.slice(0, 2).map((json) => () => boxed.restoreIn(parseYosysJson(json)));
  return { ...lowered, evidence: { beforeEdits: source.design, edits, held, gates } };
}

const MOST_TRIAL_WORDS = 256;

/** Yosys's own passes, down to its one-bit gates and the kinds of register that the library has. */
function gateCommands(
  folder: string,
  legalize: readonly string[],
  { carries, adderMap, isTrial }: LowerOptions,
): string[] {
  const ownCarries = carries ? ` -D ${carries.toUpperCase().replace('-', '_')} -map ${folder}/carries.v` : '';
  return [
    'delete t:$scopeinfo',
    `techmap -map ${folder}/power.v`,
    'opt_clean',
    'wreduce',
    'alumacc',
    'opt -fast -full',
    // A flow gives a large memory a macro, or stops.
    isTrial ? `memory_map t:$mem_v2 r:SIZE<=${MOST_TRIAL_WORDS} %i` : 'memory_map',
    'opt -full',
    `techmap -map +/techmap.v${ownCarries}`,
    'opt -fast',
    ...(adderMap ? ['extract_fa', `techmap -map ${folder}/adders.v`, 'techmap', 'opt -fast'] : []),
    ...legalize,
    'setundef -undriven -zero',
    `delete t:${FLOATING}`,
    'opt_clean',
    // The check finds registers, three-state buffers and instances by name, so each needs one that Verilog keeps.
    'rename -wire t:$_DFF* t:$_DLATCH*',
    'rename -enumerate c:* t:$_* %d t:$_DFF* t:$_DLATCH* t:$_TBUF_ %%',
  ];
}

function mapCommands(folder: string): string[] {
  return [`techmap -map ${folder}/storage.v`, 'techmap', 'opt_expr', 'opt_merge', 'opt_clean', abcCommand(folder)];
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
  ];
}
