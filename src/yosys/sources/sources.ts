// The user's files, as Yosys can read them.

import { InputError } from '../../support/errors.js';
import { FRONTENDS, type Frontend } from './defaults.js';
import { readFileLists } from './file-list.js';
import type { ModuleOutline } from './outline.js';
import { parameterSettings } from './parameters.js';
import { selectSources } from './selection.js';
import type { SourceFile } from './stage.js';
import { isFolder } from './texts.js';

/** The file that `read_verilog` gets first, with what the flags say. */
export const COMMAND_LINE = 'command-line';

const PARAMETER_SETTER = 'mulsmith_parameters';
const IDENTIFIER = /^[A-Za-z_][\w$]*$/;
/** Not the label of a `casez`. */
const Z_VALUE = /[=?:(,{]\s*\w*'s?[bodh]?\s*[\da-fx_]*z|\b(?:buf|not)if[01]\b/i;
const SWITCH_LEVEL = /\b(?:pullup|pulldown|r?tran|weak[01]|pull[01])\b/;
const WIRED_NET = /(?<![\w$\\])w(?:and|or)(?![\w$])/;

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
  /** Whether the text has one of our attributes. */
  readonly hasPassAttributes: boolean;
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
  const { frontend = 'auto', files = [], include = [] } = options;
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
  const definitions = new Map(
    [...listed.define, ...(options.define ?? [])].map((text) => splitAssignment(text, '-D', '1')),
  );
  const macros = Array.from(definitions, ([name, value]) => `\`define ${name} ${value}\n`).join('');
  const given = { files, include, macros, top: namedTop, isCell: (name: string) => cells.has(name) };
  const { texts, stage, reading, modules, topModule } = selectSources(listed, given);
  const top = namedTop ?? topModule?.name;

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
    hasPassAttributes: keywordAt(/\bmulsmith_\w+/) !== undefined,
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
