// Verilog to a wholly mapped netlist: Yosys up to the word level, the pass, then Yosys and ABC for the other logic.

import { readFileSync } from 'node:fs';
import type { Technology } from '../../formats/liberty/library.js';
import { loadTechnology } from '../../formats/liberty/technology.js';
import type { YosysDesign, ModuleEdit } from '../../formats/yosys/design.js';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { isBox } from '../../formats/yosys/values.js';
import { writeDesign } from '../../formats/yosys/write.js';
import { replaceMultipliers, type PassOptions, type PassResult } from '../../pass/map.js';
import type { Report } from '../../pass/report/report.js';
import { InputError } from '../../support/errors.js';
import { packagePath } from '../../support/package-root.js';
import { ABC_SCRIPTS, abcCommand, abcFiles, bufferMap, smallestBuffer } from './abc.js';
import { FLOW_MIN_BITS } from './defaults.js';
import { bufferSharedOperands } from './fanout.js';
import { cellTypes, totalsOf, untiedConstants } from './inspect.js';
import { blackBox, changedModules } from '../../formats/yosys/rtlil.js';
import { withPlainStrings } from '../../formats/yosys/rtlil-strings.js';
import { prepareSources, type SourceOptions, type Sources } from './sources.js';
import { storageMap } from './storage.js';
import { mendVerilog } from './written-verilog.js';
import { findYosys, runScript } from './yosys.js';

/** The flags of `mulsmith synth`, by the same names. */
export interface SynthesisOptions extends SourceOptions, PassOptions {
  /** A program, or `embedded`. By default `yosys` on PATH, else the embedded one. */
  readonly yosys?: string;
  /** False gives the same flow without the pass, for comparison. */
  readonly multipliers?: boolean;
  /** By default `verilog`. */
  readonly format?: 'verilog' | 'json';
}

export interface SynthesisResult extends Pick<PassResult, 'report' | 'replacements' | 'technology'> {
  readonly netlist: string;
  /** Of the whole design. The area is in the library's unit. */
  readonly totals: { readonly cellCount: number; readonly area: number };
}

/** One design, as `write_json` and `write_rtlil` gave it. */
interface Written {
  readonly design: YosysDesign;
  readonly rtlil: Buffer;
}

const FINAL_CHECK = 'check -assert -mapped';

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

/** Writes no file but temporary ones. */
export async function runSynthesis(options: SynthesisOptions): Promise<SynthesisResult> {
  const yosys = findYosys(options.yosys);
  const { technology } = loadTechnology(options);
  const front = await elaborate(yosys, technology, prepareSources(options), options.signal);
  const storage = storageMap(technology, cellTypes(front.design));

  const off = options.multipliers === false ? { isSelected: () => false } : {};
  const mapped = await replaceMultipliers(front.design, { minBits: FLOW_MIN_BITS, ...options, ...off, inFlow: true });

  const writers = ['write_json', 'write_rtlil', 'write_verilog -noattr -noexpr -nohex -nodec'];
  const { signal } = options;
  const back = await runScript(yosys, {
    signal,
    files: {
      ...editedFiles(front, mapped.edits, technology),
      'power.v': readFileSync(packagePath('passes', 'power.v')),
      'storage.v': storage.techmap,
      'buffer.v': bufferMap(technology),
      ...abcFiles(technology, ABC_SCRIPTS[options.goal ?? 'balanced']),
    },
    commands: (folder) => [...lowerCommands(folder, storage.legalize), ...finishCommands(folder, technology)],
    writers,
  });

  const lowered = { design: parseYosysJson(back.outputs[0]), rtlil: back.outputs[1] };
  const buffers = bufferSharedOperands(lowered.design, technology);
  const { outputs } =
    buffers.size === 0
      ? back
      : await runScript(yosys, {
          signal,
          files: editedFiles(lowered, buffers, technology),
          commands: (folder) => [...readEdited(folder), 'opt_clean -purge', 'hierarchy -purge_lib', FINAL_CHECK],
          writers,
        });

  const finished = outputs === back.outputs ? lowered.design : parseYosysJson(outputs[0]);
  const warnings = [...front.warnings, ...mapped.report.warnings, ...back.warnings, ...untiedConstants(finished)];
  const report: Report = { ...mapped.report, warnings: [...new Set(warnings)] };
  return {
    netlist:
      options.format === 'json'
        ? Buffer.concat([...writeDesign(finished)] as Uint8Array[]).toString()
        : mendVerilog(outputs[2].toString()),
    report,
    replacements: mapped.replacements,
    technology: mapped.technology,
    totals: totalsOf(finished, technology),
  };
}

async function elaborate(
  yosys: string,
  technology: Technology,
  sources: Sources,
  signal?: AbortSignal,
): Promise<Written & { warnings: string[] }> {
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
  if (renamesBox && sources.deferred) return elaborate(yosys, technology, { ...sources, deferred: false }, signal);
  return { design, rtlil: outputs[1], warnings: [...describeOverridden(sources, technology), ...warnings] };
}

function describeOverridden({ moduleNames }: Sources, { library }: Technology): string[] {
  const [first, ...others] = new Set(moduleNames.filter((name) => library.cells.has(name)));
  if (first === undefined) return [];
  const names = others.length > 0 ? `${first} and ${others.length} more` : first;
  return [`The library's cells take the place of the sources' modules of the same name: ${names}.`];
}

function editedFiles(
  { design, rtlil }: Written,
  edits: ReadonlyMap<string, ModuleEdit>,
  { library }: Technology,
): Record<string, Buffer> {
  const changed = [...changedModules(rtlil, design, edits, library)];
  return {
    'design.il': withPlainStrings(rtlil),
    'changed.il': Buffer.concat(changed.map((piece) => Buffer.from(piece))),
  };
}

function readEdited(folder: string): string[] {
  return [`read_rtlil ${folder}/design.il`, `read_rtlil -overwrite ${folder}/changed.il`];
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
    FINAL_CHECK,
  ];
}
