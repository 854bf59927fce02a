// The user's Verilog files, as Yosys can read them.

import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { decodeStored, MAX_FILE_BYTES, readStored } from '../support/files.js';

const WHAT = 'Verilog file';
const PARAMETER_SETTER = 'mulsmith_parameters';
const NUMBER = /^-?(\d[\d_]*(\.\d+)?(e[-+]?\d+)?|\d*'s?[bodh][\da-fxz_]+)$/i;
const IDENTIFIER = /^[A-Za-z_][\w$]*$/;

export interface Sources {
  /** In order. One that is `staged` is read from that entry of `files`, and not from its own path. */
  readonly reading: readonly { readonly path: string; readonly staged?: string }[];
  readonly files: Readonly<Record<string, Uint8Array>>;
  readonly includes: readonly string[];
  /** Whether a module waits for its parameters, and is not first elaborated with its defaults, which may not work. */
  readonly deferred: boolean;
  /** The names after the word `module`. */
  readonly moduleNames: readonly string[];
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
  const files: Record<string, Uint8Array> = { 'command-line': Buffer.from(macros + verilog) };
  const includes = [...include];
  const moduleNames: string[] = [];
  const reading = paths.map((path, index) => {
    const stored = readStored(path, WHAT, MAX_FILE_BYTES);
    const text = decodeStored(stored, path, WHAT, MAX_FILE_BYTES);
    for (const [, name] of text.toString().matchAll(/^[ \t]*module\s+\\?([\w$]+)/gm)) moduleNames.push(name);
    if (path !== '-' && text.equals(stored) && statSync(path).isFile()) return { path: asArgument(path) };
    // Yosys would misread it as it is stored, so it gets a clean copy that keeps the name for messages.
    const staged = `source${index}.v`;
    files[staged] = Buffer.concat([Buffer.from(`\`line 1 "${path.replace(/["\n\\]/g, '_')}" 0\n`), text]);
    includes.push(dirname(path));
    return { path, staged };
  });
  const commandLine = { path: '', staged: 'command-line' };
  return { reading: [commandLine, ...reading], files, includes, deferred: true, moduleNames, elaborate };
}

/** Yosys gives a meaning of its own to a name that starts with one of these. */
function asArgument(path: string): string {
  return /^[-+~"<]/.test(path) ? `./${path}` : path;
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

/**
 * The real files that the embedded Yosys may open, by their paths in its tree: the sources, and every file that a
 * string in them names from the working folder, the file's own, or an include folder. `aliases` name the latter.
 */
export function mirrorSources(sources: Sources, aliases: readonly string[]): [string, string][] {
  const mirrored = new Map<string, string>();
  const folders = [['', ''], ...sources.includes.map((folder, index) => [aliases[index], folder])];

  function mirror(asOpened: string, file: string): void {
    // The tree's root is the working folder too, and it takes `..` for `.`.
    const path = asOpened
      .split(/[/\\]/)
      .filter((name) => !/^\.{0,2}$/.test(name))
      .join('/');
    if (mirrored.get(path) === resolve(file)) return;
    if (mirrored.has(path)) {
      const problem = `the embedded Yosys cannot tell this file from ${mirrored.get(path)}.`;
      throw new InputError('ambiguous-path', problem, 'Rename one of them, or install Yosys.', { file });
    }
    mirrored.set(path, resolve(file));
    follow(readFileSync(file, 'utf8'), [[dirname(asOpened), dirname(file)], ...folders]);
  }

  function follow(text: string, bases: readonly string[][]): void {
    for (const name of new Set(Array.from(text.matchAll(/"([^"\n\0]{1,255})"/g), (match) => match[1]))) {
      for (const [alias, folder] of isAbsolute(name) ? [['', '']] : bases) {
        const file = join(folder, name);
        if (isFile(file)) mirror(`${alias}/${name}`, file);
      }
    }
  }

  for (const { path, staged } of sources.reading) {
    if (staged) follow(Buffer.from(sources.files[staged]).toString(), folders);
    else mirror(path, path);
  }
  return [...mirrored];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
