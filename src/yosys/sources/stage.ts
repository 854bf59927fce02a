// Yosys would misread a file with a byte-order mark, or in UTF-16 or gzip, so it gets a clean copy. A source and all
// that it includes are copied together, with the copies' names in the directives, so that each still finds its own.

import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { writeDesign } from '../../formats/yosys/write.js';
import { decodeStored, MAX_FILE_BYTES, readStored } from '../../support/files.js';

const WHAT = 'Verilog file';
const INCLUDE = /(?<=^[ \t]*`include[ \t]*")[^"\n\0]+(?=")/gm;
const COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g;
const MODULE = /\b(?:macro)?module\s+(?:automatic\s+)?(?:\\(\S+)|([\w$]+))/g;
const POSITIONAL_INSTANCE = /\b(\w+)\s+(?:\\\S+\s|[\w$]+)\s*\(\s*[^\s.)]/g;
/** Not the label of a `casez`. */
const Z_VALUE = /[=?:(,{]\s*\w*'s?[bodh]?\s*[\da-fx_]*z|\b(?:buf|not)if[01]\b/i;
const SWITCH_LEVEL = /\b(?:pullup|pulldown|r?tran|weak[01]|pull[01])\b/;
const PARAMETER = /\bparameter\b[^=;\n]{0,40}?(\w+) *=/g;

export interface SourceFile {
  readonly path: string;
  /** The name of its copy, which is read in its place. */
  readonly staged?: string;
}

/** What a look at the text finds, without its macros. */
export interface SourceOutline {
  readonly moduleNames: string[];
  readonly parameterNames: string[];
  /** Of the instances that are connected by position. */
  readonly positionalTypes: string[];
  hasZ: boolean;
  /** A keyword for a weak driver or a switch, and its file. */
  switchLevel?: string;
}

interface Text {
  readonly path: string;
  readonly text: string;
  /** Whether Yosys can read it where it is. */
  readonly isPlain: boolean;
}

export class SourceStaging {
  /** The copies, for a folder on the include path. */
  readonly files: Record<string, Uint8Array> = {};
  /** The user's include folders, and those that copies were taken from. */
  readonly includes: string[];
  readonly netlists: string[] = [];
  readonly outline: SourceOutline = { moduleNames: [], parameterNames: [], positionalTypes: [], hasZ: false };

  constructor(private readonly given: readonly string[]) {
    this.includes = [...given];
  }

  /** Undefined for a JSON netlist. */
  add(path: string): SourceFile | undefined {
    const tree = new Map([[path, this.read(path)]]);
    if (/^\s*\{/.test(tree.get(path)!.text)) return void this.addNetlist(tree.get(path)!);
    for (const [parent, { text }] of tree) {
      this.survey(text.replace(COMMENT, ' '), parent);
      for (const [name] of text.matchAll(INCLUDE)) {
        const found = this.find(name, parent);
        if (found !== undefined && !tree.has(found)) tree.set(found, this.read(found));
      }
    }
    const texts = [...tree.values()];
    // Yosys gives a meaning of its own to a name that starts with one of these.
    if (texts.every(({ isPlain }) => isPlain)) return { path: /^[-+~"<]/.test(path) ? `./${path}` : path };
    return { path, staged: this.copy(texts) };
  }

  private read(path: string): Text {
    const stored = readStored(path, WHAT, MAX_FILE_BYTES);
    const decoded = decodeStored(stored, path, WHAT, MAX_FILE_BYTES);
    const text = decoded.toString();
    return { path, text, isPlain: path !== '-' && decoded.equals(stored) && isFile(path) };
  }

  private survey(code: string, path: string): void {
    const { outline } = this;
    for (const [, escaped, name] of code.matchAll(MODULE)) outline.moduleNames.push(escaped ?? name);
    for (const [, name] of code.matchAll(PARAMETER)) outline.parameterNames.push(name);
    for (const [, type] of code.matchAll(POSITIONAL_INSTANCE)) outline.positionalTypes.push(type);
    outline.hasZ ||= Z_VALUE.test(code);
    const [keyword] = SWITCH_LEVEL.exec(code) ?? [];
    if (keyword) outline.switchLevel ??= `${path} has "${keyword}"`;
  }

  private addNetlist({ path, text }: Text): void {
    const design = parseYosysJson(text, path);
    const name = `mulsmith-netlist${this.netlists.length}`;
    let highest = 0;
    for (const [, serial] of text.matchAll(/\$(\d{1,9})\b/g)) highest = Math.max(highest, Number(serial));
    this.files[name] = Buffer.concat([...writeDesign(design)] as Uint8Array[]);
    this.files[`${name}.il`] = Buffer.from(`autoidx ${highest + 1}\n`);
    this.netlists.push(name);
    this.outline.moduleNames.push(...design.modules.keys());
  }

  /** In Yosys's order. A file that is not found is left for Yosys to report. */
  private find(name: string, parent: string): string | undefined {
    return ['', dirname(parent), ...this.given].map((folder) => resolve(folder, name)).find(isFile);
  }

  /** Gives the name of the first copy. */
  private copy(texts: readonly Text[]): string {
    const first = Object.keys(this.files).length;
    const names = new Map<string | undefined, string>(
      texts.map(({ path }, at) => [path, `mulsmith-source${first + at}.v`]),
    );
    for (const { path, text } of texts) {
      // The copy keeps its name for messages. Yosys's `line takes no name with a blank.
      const origin = `\`file_push "${path.replace(/["\n\\]/g, '_')}"\n`;
      const redirected = text.replace(INCLUDE, (name) => names.get(this.find(name, path)) ?? name);
      this.files[names.get(path)!] = Buffer.from(`${origin}${redirected}\n\`file_pop\n`);
      this.includes.push(dirname(path));
    }
    return names.get(texts[0].path)!;
  }
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
