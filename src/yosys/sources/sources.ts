// The user's files, as Yosys can read them.

import { resolve } from 'node:path';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { InputError } from '../../support/errors.js';
import { FRONTENDS, type Frontend } from './defaults.js';
import { readFileLists, type NamedFile } from './file-list.js';
import { Hierarchy } from './hierarchy.js';
import { outlineNetlist, outlineVerilog, type ModuleOutline } from './outline.js';
import { parameterSettings } from './parameters.js';
import { Preprocessor } from './preprocess.js';
import { type SourceFile, SourceStaging } from './stage.js';
import { isFolder, SourceTexts } from './texts.js';

/** The file that `read_verilog` gets first, with what the flags say. */
export const COMMAND_LINE = 'command-line';

const PARAMETER_SETTER = 'mulsmith_parameters';
const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
/** Not the label of a `casez`. */
const Z_VALUE = /[=?:(,{]\s*\w*'s?[bodh]?\s*[\da-fx_]*z|\b(?:buf|not)if[01]\b/i;
const SWITCH_LEVEL = /\b(?:pullup|pulldown|r?tran|weak[01]|pull[01])\b/;
const WIRED_NET = /(?<![\w$\\])w(?:and|or)(?![\w$])/;
/** What later files may need of a library's file, even if they take none of its modules. */
const SHARED_DECLARATION = /`(?:define|include)\b|^\s*package\b/m;

export interface Sources {
  readonly frontend: Frontend;
  /** Every file that was looked at, those that the user has named first. */
  readonly paths: readonly string[];
  /** The Verilog, in order. */
  readonly reading: readonly SourceFile[];
  /** Among `files`: the JSON netlists. Beside each, NAME.il moves Yosys's counter for new names past the netlist's. */
  readonly netlists: readonly string[];
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly includes: readonly string[];
  /** Undefined if the sources seem to have no module with contents. */
  readonly top?: string;
  /** Those that Yosys will read. */
  readonly modules: readonly ModuleOutline[];
  /** The `define` lines. */
  readonly macros: string;
  /** As Verilog constants. */
  readonly parameters: ReadonlyMap<string, string>;
  /** Whether a module waits for its parameters, and is not first elaborated with its defaults, which may not work. */
  readonly deferred: boolean;
  /** The commands that elaborate the top module after `read_verilog`. */
  readonly elaborate: readonly string[];
  readonly hasZ: boolean;
  /** Where a keyword stands for a weak driver or a switch, and for a wired net. */
  readonly switchLevel?: string;
  readonly wiredNet?: string;
  readonly warnings: readonly string[];
}

export interface SourceOptions {
  /** Verilog, SystemVerilog, or Yosys JSON. */
  readonly files?: readonly string[];
  /** File lists, as Icarus and Verilator take them. Their files come first. */
  readonly fileList?: readonly string[];
  /** By default `auto`. */
  readonly frontend?: Frontend;
  /** By default a list's `--top-module`, or else the one module that no other instantiates. */
  readonly top?: string;
  /** Folders for `include`. */
  readonly include?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly define?: readonly string[];
  /** `NAME=VALUE`, for the top module. The value is a Verilog constant, or any text for a parameter that holds text. */
  readonly param?: readonly string[];
}

/** `cells` are those of the Liberty files, which need no module. */
export function prepareSources(options: SourceOptions, cells: { has(name: string): boolean } = new Set()): Sources {
  const { frontend = 'auto', include = [] } = options;
  if (!FRONTENDS.includes(frontend)) {
    throw new InputError('bad-option', `"${frontend}" is no front end.`, `Give one of ${FRONTENDS.join(', ')}.`);
  }
  const missing = include.find((folder) => !isFolder(folder));
  if (missing !== undefined)
    throw new InputError('no-include-folder', 'there is no such folder.', 'Check the path after -I.', {
      file: missing,
    });
  const listed = readFileLists(options.fileList ?? []);
  const namedTop = checkedTop(options.top ?? listed.top);
  const files = distinctFiles([...listed.files, ...(options.files ?? []).map((path) => ({ path, isLibrary: false }))]);
  if (files.length === 0 && (namedTop === undefined || listed.libraries.length === 0))
    throw new InputError('no-sources', 'no Verilog file is given.', 'Name one, or a list with -f.');
  const definitions = new Map(
    [...listed.define, ...(options.define ?? [])].map((text) => splitAssignment(text, '-D', '1')),
  );
  const macros = Array.from(definitions, ([name, value]) => `\`define ${name} ${value}\n`).join('');

  // Verilator searches both kinds of folder for includes and for modules alike.
  const libraryFolders = listed.libraries.flatMap(({ path, isFolder }) => (isFolder ? path : []));
  const texts = new SourceTexts(listed.include, [...include, ...libraryFolders]);
  const stage = new SourceStaging(texts);
  const modulesIn = outliner(texts, macros, stage);
  const given = files.flatMap(({ path, isLibrary }) => modulesIn(path).filter(() => !isLibrary));
  const hierarchy = new Hierarchy({
    given,
    libraries: [...listed.libraries, ...listed.include.map((path) => ({ path, isFolder: true }))],
    extensions: [...new Set([...listed.extensions, '.v', '.sv'])],
    modulesIn,
    isCell: (name) => cells.has(name),
  });
  const topModule = namedTop === undefined ? hierarchy.chooseTop() : hierarchy.find(namedTop);
  const top = namedTop ?? topModule?.name;
  const modules = [...new Set([...given, ...hierarchy.below(topModule ? [topModule] : given)])];
  const reading = stageVerilog(stage, texts, files, modules);

  const assignments = [
    ...listed.param.flatMap(({ module = top, assignment }) => (module === top ? assignment : [])),
    ...(options.param ?? []),
  ];
  if (reading.length === 0 && stage.netlists.length > 0 && assignments.length > 0)
    throw new InputError('no-parameters', 'a JSON netlist has no parameters left to set.', 'Leave out --param.');
  const parameters = parameterSettings(new Map(assignments.map((text) => splitAssignment(text, '--param'))), topModule);
  const { commands, verilog } = elaboration(top, parameters.values);
  const keywordAt = (pattern: RegExp): string | undefined =>
    stage.code.flatMap(({ path, text }) => pattern.exec(text)?.map((word) => `${path} has "${word}"`) ?? [])[0];
  const otherParameters = listed.param.filter(({ module = top }) => module !== top);
  return {
    frontend,
    paths: texts.paths,
    reading,
    netlists: stage.netlists,
    files: { ...stage.files, [COMMAND_LINE]: Buffer.from(macros + verilog) },
    includes: [...stage.includes],
    top,
    modules,
    macros,
    parameters: parameters.values,
    deferred: true,
    elaborate: commands,
    hasZ: keywordAt(Z_VALUE) !== undefined,
    switchLevel: keywordAt(SWITCH_LEVEL),
    wiredNet: keywordAt(WIRED_NET),
    warnings: [
      ...listed.warnings,
      ...otherParameters.map(({ module, assignment }) => `${module}.${assignment} is passed over: ${top} is the top.`),
      ...parameters.warnings,
      ...(topModule?.hasPorts === false
        ? [`The top module ${top} has no ports. If it is a test bench, give --top.`]
        : []),
    ],
  };
}

function checkedTop(top: string | undefined): string | undefined {
  if (top === undefined || /^[^\s;]+$/.test(top)) return top?.replace(/^\\/, '');
  throw new InputError('bad-top', `"${top}" is not a module's name.`, 'Give --top the name of the top module.');
}

/** A file that is named twice is read once, and as a source if it is named as one. */
function distinctFiles(named: readonly NamedFile[]): NamedFile[] {
  const files = new Map<string, NamedFile>();
  for (const file of named) {
    if (files.get(resolve(file.path))?.isLibrary !== false) files.set(resolve(file.path), file);
  }
  return [...files.values()];
}

/** Gives the modules of a file. The files must first be asked for in the order of reading, as macros carry over. */
function outliner(texts: SourceTexts, macros: string, stage: SourceStaging): (path: string) => ModuleOutline[] {
  const preprocessor = new Preprocessor(texts, macros);
  const outlines = new Map<string, ModuleOutline[]>();
  function outline(path: string): ModuleOutline[] {
    if (!texts.isNetlist(path)) return outlineVerilog(preprocessor.codeOf(path), path);
    const { text } = texts.read(path);
    const design = parseYosysJson(text, path);
    stage.addNetlist(design, text);
    return outlineNetlist(design, path);
  }
  return (path) => outlines.get(resolve(path)) ?? outlines.set(resolve(path), outline(path)).get(resolve(path))!;
}

/** The files in their order, and then those that library folders have given. */
function stageVerilog(
  stage: SourceStaging,
  texts: SourceTexts,
  files: readonly NamedFile[],
  modules: readonly ModuleOutline[],
): SourceFile[] {
  const found = modules.map(({ path }) => ({ path, isLibrary: true }));
  const all = distinctFiles([...files, ...found]).filter(({ path }) => !texts.isNetlist(path));
  return all.flatMap(({ path, isLibrary }) => {
    if (!isLibrary) return stage.add(path);
    const wanted = new Set(modules.flatMap((module) => (module.path === path ? module.name : [])));
    return wanted.size > 0 || SHARED_DECLARATION.test(texts.read(path).text) ? stage.add(path, wanted) : [];
  });
}

/**
 * The commands that elaborate the top module, and the Verilog that they need. Yosys's `chparam` makes every integer
 * unsigned, and with it the expressions that use it. So an instance in a passing module sets the parameters.
 */
function elaboration(
  top: string | undefined,
  parameters: ReadonlyMap<string, string>,
): { commands: string[]; verilog: string } {
  if (top === undefined) return { commands: ['hierarchy -auto-top'], verilog: '' };
  if (parameters.size === 0) return { commands: [`hierarchy -top \\${top}`], verilog: '' };
  const settings = [...parameters].map(([name, value]) => `.${name}(${value})`);
  return {
    commands: [
      `hierarchy -top ${PARAMETER_SETTER}`,
      `setattr -mod -set top 1 ${PARAMETER_SETTER}/c:* %M`,
      `delete ${PARAMETER_SETTER}`,
      `rename -top \\${top}`,
    ],
    verilog: `module ${PARAMETER_SETTER};\n\\${top} #(${settings.join(', ')}) top ();\nendmodule\n`,
  };
}

function splitAssignment(text: string, flag: string, fallback?: string): [string, string] {
  const [, name, value = fallback] = /^([^=]*)(?:=(.*))?$/s.exec(text)!;
  if (IDENTIFIER.test(name) && value !== undefined && !/[\r\n]|\\$/.test(value)) return [name, value];
  throw new InputError('bad-assignment', `${flag} "${text}" is not NAME=VALUE.`, `Write, say, ${flag} WIDTH=16.`);
}
