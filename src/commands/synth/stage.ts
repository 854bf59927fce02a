// Yosys would misread a file with a byte-order mark, or in UTF-16 or gzip, so it gets a clean copy. A source and all
// that it includes are copied together, with the copies' names in the directives, so that each still finds its own.

import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeStored, MAX_FILE_BYTES, readStored } from '../../support/files.js';

const WHAT = 'Verilog file';
const INCLUDE = /(?<=^[ \t]*`include[ \t]*")[^"\n\0]+(?=")/gm;
const MODULE = /^[ \t]*module\s+\\?([\w$]+)/gm;
const PARAMETER = /\bparameter\b[^=;\n]{0,40}?(\w+) *=/g;

export interface SourceFile {
  readonly path: string;
  /** The name of its copy, which is read in its place. */
  readonly staged?: string;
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
  readonly moduleNames: string[] = [];
  readonly parameterNames: string[] = [];

  constructor(private readonly given: readonly string[]) {
    this.includes = [...given];
  }

  add(path: string): SourceFile {
    const tree = new Map([[path, this.read(path)]]);
    for (const [parent, { text }] of tree) {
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
    for (const [, name] of text.matchAll(MODULE)) this.moduleNames.push(name);
    for (const [, name] of text.matchAll(PARAMETER)) this.parameterNames.push(name);
    return { path, text, isPlain: path !== '-' && decoded.equals(stored) && isFile(path) };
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
