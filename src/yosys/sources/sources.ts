// The user's files, as Yosys can read them.

import { statSync } from 'node:fs';
import { InputError } from '../../support/errors.js';
import { FRONTENDS, type Frontend } from './defaults.js';
import { readFileLists } from './file-list.js';
import { type SourceFile, type SourceOutline, SourceStaging } from './stage.js';

/** The file that `read_verilog` gets first, with what the flags say. */
export const COMMAND_LINE = 'command-line';

const PARAMETER_SETTER = 'mulsmith_parameters';
const NUMBER = /^-?(\d[\d_]*(\.\d+)?(e[-+]?\d+)?|\d*'s?[bodh][\da-fxz_]+)$/i;
const IDENTIFIER = /^[A-Za-z_][\w$]*$/;

export interface Sources extends SourceOutline {
  readonly frontend: Frontend;
  /** All that the user has named. */
  readonly paths: readonly string[];
  /** The Verilog, in order. */
  readonly reading: readonly SourceFile[];
  /** Among `files`: the JSON netlists. Beside each, NAME.il moves Yosys's counter for new names past the netlist's. */
  readonly netlists: readonly string[];
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly includes: readonly string[];
  readonly top?: string;
  /** The `define` lines. */
  readonly macros: string;
  /** As Verilog constants. */
  readonly parameters: ReadonlyMap<string, string>;
  /** Whether a module waits for its parameters, and is not first elaborated with its defaults, which may not work. */
  readonly deferred: boolean;
  /** The commands that elaborate the top module after `read_verilog`. */
  readonly elaborate: readonly string[];
  readonly warnings: readonly string[];
}

export interface SourceOptions {
  /** Verilog, SystemVerilog, or Yosys JSON. */
  readonly files?: readonly string[];
  /** Files that list more of them, with `+incdir+` and `+define+`. Theirs come first. */
  readonly fileList?: readonly string[];
  /** By default `auto`. */
  readonly frontend?: Frontend;
  /** By default, Yosys picks the module that no other instantiates. */
  readonly top?: string;
  /** Folders for `include`. */
  readonly include?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly define?: readonly string[];
  /** `NAME=VALUE`, for the top module. A value that is no Verilog number is text. */
  readonly param?: readonly string[];
}

export function prepareSources(options: SourceOptions): Sources {
  const { top, param = [], frontend = 'auto' } = options;
  if (!FRONTENDS.includes(frontend)) {
    throw new InputError('bad-option', `"${frontend}" is no front end.`, `Give one of ${FRONTENDS.join(', ')}.`);
  }
  const listed = readFileLists(options.fileList ?? []);
  const [paths, include, define] = (['files', 'include', 'define'] as const).map((key) => [
    ...new Set([...listed[key], ...(options[key] ?? [])]),
  ]);
  if (paths.length === 0)
    throw new InputError('no-sources', 'no Verilog file is given.', 'Name one, or a list with -f.');
  for (const folder of include) {
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
    throw new InputError('no-include-folder', 'there is no such folder.', 'Check the path after -I.', { file: folder });
  }
  const macros = define.map((text) => `\`define ${splitAssignment(text, '-D', '1').join(' ')}\n`).join('');
  const parameters = new Map(
    param.map((text) => splitAssignment(text, '--param')).map(([name, value]) => [name, parameterValue(value)]),
  );
  const { commands: elaborate, verilog } = elaboration(top, parameters);
  const stage = new SourceStaging(include);
  const reading = paths.flatMap((path) => stage.add(path) ?? []);
  if (reading.length === 0 && parameters.size > 0) {
    throw new InputError('no-parameters', 'a JSON netlist has no parameters left to set.', 'Leave out --param.');
  }
  const files = { ...stage.files, [COMMAND_LINE]: Buffer.from(macros + verilog) };
  const { includes, netlists, outline } = stage;
  const given = { frontend, paths, top, macros, parameters, warnings: listed.warnings };
  return { ...given, ...outline, reading, netlists, files, includes, deferred: true, elaborate };
}

/**
 * The commands that elaborate the top module, and the Verilog that they need. Yosys's `chparam` makes every integer
 * unsigned, and with it the expressions that use it. So an instance in a passing module sets the parameters.
 */
function elaboration(
  top: string | undefined,
  parameters: ReadonlyMap<string, string>,
): { commands: string[]; verilog: string } {
  if (top !== undefined && !/^[^\s;#"\\$-][^\s;]*$/.test(top)) {
    throw new InputError('bad-top', `"${top}" is not a module's name.`, 'Give --top the name of the top module.');
  }
  if (parameters.size === 0) {
    return { commands: [`hierarchy ${top === undefined ? '-auto-top' : `-top ${top}`}`], verilog: '' };
  }
  if (top === undefined) throw new InputError('no-top', '--param needs to know the top module.', 'Name it with --top.');
  const settings = [...parameters].map(([name, value]) => `.${name}(${value})`);
  return {
    commands: [
      `hierarchy -top ${PARAMETER_SETTER}`,
      `setattr -mod -set top 1 ${PARAMETER_SETTER}/c:* %M`,
      `delete ${PARAMETER_SETTER}`,
      `rename -top ${top}`,
    ],
    verilog: `module ${PARAMETER_SETTER};\n\\${top} #(${settings.join(', ')}) top ();\nendmodule\n`,
  };
}

function splitAssignment(text: string, flag: string, fallback?: string): [string, string] {
  const [, name, value = fallback] = /^([^=]*)(?:=(.*))?$/s.exec(text)!;
  if (IDENTIFIER.test(name) && value !== undefined && !/[\r\n]|\\$/.test(value)) return [name, value];
  throw new InputError('bad-assignment', `${flag} "${text}" is not NAME=VALUE.`, `Write, say, ${flag} WIDTH=16.`);
}

function parameterValue(value: string): string {
  if (NUMBER.test(value)) return value;
  return `"${(/^"(.*)"$/.exec(value)?.[1] ?? value).replace(/["\\]/g, '\\$&')}"`;
}
