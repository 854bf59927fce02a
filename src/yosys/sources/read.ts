// Has Yosys read the sources into one flat design, and optimise nothing.

import { readFileSync } from 'node:fs';
import type { Cell } from '../../formats/liberty/library.js';
import { cellTypes, type Design } from '../../design/design.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { blackBox } from '../../formats/yosys/rtlil.js';
import { isBox } from '../../design/values.js';
import { InputError } from '../../support/errors.js';
import { packagePath } from '../../support/package-root.js';
import { USER_INSTANCE, type Flow, type StagedDesign } from '../flow.js';
import { prepare } from '../prepare.js';
import { MARK_WIRED_NETS } from '../wired-nets.js';
import { slangReading } from './slang.js';
import type { Sources } from './sources.js';
import { EMBEDDED, runScript, type Script } from '../yosys.js';

export interface ReadDesign extends StagedDesign {
  /** The front end has written x for z. */
  readonly losesZ: boolean;
  /** The design after `laterCommands`, as JSON and RTLIL. */
  readonly laterOutputs?: readonly Buffer[];
}

interface Reading {
  /** `plugin` is slang where it is not built in. */
  readonly reader: 'verilog' | 'slang' | 'plugin';
  /** Whether z is kept from spreading, which takes time. */
  readonly guardsZ?: boolean;
  readonly laterCommands?: Script['commands'];
}

const WRITERS = ['write_json', 'write_rtlil'];
const NO_SLANG = /No such command: read_slang|Can't load module|plugin/i;
const NO_WIRED_NET = 'Use --frontend verilog, or write the net as a gate.';
const GET_SLANG = 'Yosys 0.69 has read_slang: name one with --yosys. With an older one, convert the sources with sv2v.';

/** Each front end that the user allows is tried in turn. `laterCommands` save starting Yosys a second time. */
export async function readSources(
  flow: Flow,
  sources: Sources,
  laterCommands?: Script['commands'],
): Promise<ReadDesign> {
  const failures: { reader: string; error: InputError }[] = [];
  for (const reader of readersFor(sources)) {
    const isSlang = reader !== 'verilog';
    if (isSlang && (flow.yosys === EMBEDDED || failures.some((failure) => failure.reader === 'read_slang'))) continue;
    try {
      return await readWith(flow, sources, { reader, guardsZ: sources.hasZ, laterCommands });
    } catch (error) {
      if (!(error instanceof InputError && error.code === 'yosys-error')) throw error;
      if (!isSlang || error.place.file || !NO_SLANG.test(error.problem))
        failures.push({ reader: isSlang ? 'read_slang' : 'read_verilog', error });
    }
  }
  const [first, second] = failures;
  if (!first) throw new InputError('no-slang', 'this Yosys has no read_slang.', GET_SLANG, { file: flow.yosys });
  const { code, problem, remedy, place } = first.error;
  let other = '';
  if (second) other = ` ${second.reader} does not read it either: ${second.error.message.split('\n')[0]}`;
  else if (first.reader !== 'read_slang' && place.line !== undefined && !sources.wiredNet) {
    const advice = sources.frontend === 'verilog' ? 'Try --frontend slang.' : GET_SLANG;
    other = `\n  If this is legal SystemVerilog, it needs read_slang. ${advice}`;
  }
  throw new InputError(code, problem, remedy + other, place);
}

function readersFor({ frontend, reading, netlists, hasZ, wiredNet }: Sources): Reading['reader'][] {
  if (frontend === 'slang' && wiredNet)
    throw new InputError('wired-net', `${wiredNet}, which read_slang takes for a plain wire.`, NO_WIRED_NET);
  if (frontend === 'verilog' || reading.length === 0 || wiredNet) return ['verilog'];
  if (frontend === 'slang') return ['slang', 'plugin'];
  const isSystemVerilog = reading.some(({ path }) => /\.svh?(\.gz)?$/i.test(path));
  return isSystemVerilog && !hasZ && netlists.length === 0
    ? ['slang', 'plugin', 'verilog']
    : ['verilog', 'slang', 'plugin'];
}

async function readWith(flow: Flow, sources: Sources, reading: Reading): Promise<ReadDesign> {
  const { yosys, technology, signal } = flow;
  const slang = reading.reader === 'verilog' ? undefined : slangReading(sources, reading.reader === 'plugin');
  // Where the sources have a module for a cell, their instances follow its order of ports. The cell comes in after that.
  const defined = new Set(sources.modules.map(({ name }) => name));
  const cells = [...technology.library.cells.values()];
  const boxes = (isWanted: (cell: Cell) => boolean): string => cells.filter(isWanted).map(blackBox).join('');
  const guardZ = (folder: string): string[] =>
    reading.guardsZ ? ['insbuf -buf mulsmith_wire A Y', `techmap -map ${folder}/floating.v t:mulsmith_wire`] : [];
  const { outputs, warnings } = await runScript(yosys, {
    sources,
    slang,
    signal,
    files: {
      'cells.il': boxes(({ name }) => !defined.has(name)),
      'redefined.il': boxes(({ name }) => defined.has(name)),
      'floating.v': readFileSync(packagePath('passes', 'floating.v')),
    },
    commands: (folder) => [
      ...sources.netlists.flatMap((name) => [`read_rtlil ${folder}/${name}.il`, `read_json ${folder}/${name}`]),
      `read_rtlil -overwrite ${folder}/cells.il`,
      ...(slang?.commands(folder) ?? sources.elaborate),
      `read_rtlil -overwrite ${folder}/redefined.il`,
      // JSON does not keep the parameters that a black box declares.
      sources.netlists.length > 0 ? 'hierarchy' : 'hierarchy -check',
      ...(sources.wiredNet ? MARK_WIRED_NETS : []),
      // `hierarchy` has made gates for these nets, and would again.
      'setattr -unset wand -unset wor w:*',
      'blackbox =A:whitebox',
      ...guardZ(folder),
      'proc -noopt',
      // These buffers show which way an assignment goes, which JSON does not say.
      ...(sources.netlists.length > 0 ? [] : ['insbuf A:top/o:* i:* o:* %i']),
      // `scatter` takes the constants off every cell, and a comparison must still see its z.
      ...(reading.guardsZ ? [foldIdentities(folder), `scatter ${INSTANCES}`] : []),
      ...guardZ(folder),
      prepare(folder, 'before_flatten'),
      'flatten',
      foldIdentities(folder),
      'chformal -remove',
      'delete t:$print t:$scopeinfo t:$specify*',
      `setattr -set ${USER_INSTANCE} 1 ${INSTANCES}`,
      ...(reading.laterCommands ? [...WRITERS.map((write) => ({ write })), ...reading.laterCommands(folder)] : []),
    ],
    writers: WRITERS,
  });
  if (!reading.guardsZ && hasZBit(outputs[0]))
    return readWith(flow, sources, { reader: reading.reader, guardsZ: true });
  const design = parseYosysJson(outputs[0], 'the design');
  // A deferred black box gets a new name for each set of parameters, which its back end would not know.
  const renamesBox = [...design.modules.values()].some((module) => isBox(module) && module.name.startsWith('$paramod'));
  if (renamesBox && sources.deferred) return readWith(flow, { ...sources, deferred: false }, reading);
  checkModules(design, sources);
  const laterOutputs = reading.laterCommands && outputs.slice(WRITERS.length);
  return { design, rtlil: outputs[1], warnings, losesZ: slang !== undefined && sources.hasZ, laterOutputs };
}

/** The first test spares most designs the conversion to text. */
const hasZBit = (json: Buffer): boolean => json.includes('"z"') && /[[,] "z"[, ]/.test(json.toString('latin1'));

const foldIdentities = (folder: string): string => `techmap -map ${folder}/floating.v t:$eqx t:$nex`;

/** A selection of the cells that are not Yosys's own. */
const INSTANCES = 'c:* t:$* %d t:$paramod* %u';

function checkModules(design: Design, { paths: [file], top }: Sources): void {
  if ([...design.modules.values()].every(isBox)) {
    const remedy = 'Check the files. Yosys 0.23 takes a non-ASCII character outside a comment for the end of one.';
    throw new InputError('no-module', 'Yosys found no module with contents.', remedy, { file });
  }
  if (top === undefined)
    throw new InputError('no-top', 'the top module is not clear.', 'Name it with --top.', { file });
  const unknown = [...cellTypes(design)].find((type) => type[0] !== '$' && !design.modules.has(type));
  if (unknown === undefined) return;
  const remedy = 'Give the file that defines it, or its Liberty file.';
  throw new InputError('unknown-module', `the design has an instance of ${unknown}, but no such module.`, remedy, {
    file,
  });
}
