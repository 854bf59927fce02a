// The user's Verilog files, as Yosys can read them.

import { statSync } from 'node:fs';
import { InputError } from '../../support/errors.js';
import { type SourceFile, SourceStaging } from './stage.js';

const PARAMETER_SETTER = 'mulsmith_parameters';
const NUMBER = /^-?(\d[\d_]*(\.\d+)?(e[-+]?\d+)?|\d*'s?[bodh][\da-fxz_]+)$/i;
const IDENTIFIER = /^[A-Za-z_][\w$]*$/;

export interface Sources {
  /** In order. */
  readonly reading: readonly SourceFile[];
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly includes: readonly string[];
  /** Whether a module waits for its parameters, and is not first elaborated with its defaults, which may not work. */
  readonly deferred: boolean;
  /** As far as a look at the text finds them, for messages. */
  readonly moduleNames: readonly string[];
  readonly parameterNames: readonly string[];
  /** The commands that elaborate the top module. */
  readonly elaborate: readonly string[];
}

export interface SourceOptions {
  readonly files: readonly string[];
  /** By default, Yosys picks the module that no other instantiates. */
  readonly top?: string;
  /** Folders for `include`. */
  readonly include?: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly define?: readonly string[];
  /** `NAME=VALUE`, for the top module. A value that is no Verilog number is text. */
  readonly param?: readonly string[];
}

export function prepareSources({ files: paths, top, include = [], define = [], param = [] }: SourceOptions): Sources {
  if (paths.length === 0) throw new InputError('no-sources', 'no Verilog file is given.', 'Name at least one.');
  for (const folder of include) {
    if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
    throw new InputError('no-include-folder', 'there is no such folder.', 'Check the path after -I.', { file: folder });
  }
  const macros = define.map((text) => `\`define ${splitAssignment(text, '-D', '1').join(' ')}\n`).join('');
  const { commands: elaborate, verilog } = elaboration(top, param);
  const stage = new SourceStaging(include);
  const reading = [{ path: '', staged: 'command-line' }, ...paths.map((path) => stage.add(path))];
  const files = { ...stage.files, 'command-line': Buffer.from(macros + verilog) };
  const { includes, moduleNames, parameterNames } = stage;
  return { reading, files, includes, deferred: true, moduleNames, parameterNames, elaborate };
}

/**
 * The commands that elaborate the top module, and the Verilog that they need. Yosys's `chparam` makes every integer
 * unsigned, and with it the expressions that use it. So an instance in a passing module sets the parameters.
 */
function elaboration(top: string | undefined, parameters: readonly string[]): { commands: string[]; verilog: string } {
  if (top !== undefined && !/^[^\s;#"\\$-][^\s;]*$/.test(top)) {
    throw new InputError('bad-top', `"${top}" is not a module's name.`, 'Give --top the name of the top module.');
  }
  if (parameters.length === 0) {
    return { commands: [`hierarchy -check ${top === undefined ? '-auto-top' : `-top ${top}`}`], verilog: '' };
  }
  if (top === undefined) throw new InputError('no-top', '--param needs to know the top module.', 'Name it with --top.');
  const values = new Map(parameters.map((text) => splitAssignment(text, '--param')));
  const settings = [...values].map(([name, value]) => `.${name}(${parameterValue(value)})`);
  return {
    commands: [
      `hierarchy -check -top ${PARAMETER_SETTER}`,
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
