// Yosys gets a copy of a file that it would misread: one with a byte-order mark, in UTF-16 or gzip, with a name that it
// would take for a pattern, or with modules that are not wanted. A source and all that it includes are copied together,
// with the copies' names in the directives, so that each still finds its own.

import { dirname } from 'node:path';
import type { Design } from '../../design/design.js';
import { writeDesign } from '../../formats/yosys/write.js';
import { COMMENT, ESCAPED_NAME, STRING, unescaped } from './lexical.js';
import { DEFINITION } from './outline.js';
import type { SourceText, SourceTexts } from './texts.js';

const INCLUDE = /(?<=`include[ \t]*")[^"\n\0]+(?=")/g;
const HIDING = new RegExp(`${COMMENT}|${STRING}|${ESCAPED_NAME}`, 'g');
const DIRECTIVE = /`(?:(?:ifn?def|elsif|undef)\s+\S+|else\b|endif\b|define\b(?:\\\r?\n|.)*)|\n/g;
/** Both front ends expand these in a file's name. */
export const WILDCARD = process.platform === 'win32' ? /[*?[]|\.\.\./ : /[*?[\\]|\.\.\./;

/** A plain name in the working folder for one of the include folders. */
export const includeAlias = (folder: string, index: number): string => `${folder}/include${index}`;

export interface SourceFile {
  readonly path: string;
  /** The name of its copy, which is read in its place. */
  readonly staged?: string;
}

export class SourceStaging {
  /** The copies, for a folder on the include path. */
  readonly files: Record<string, Uint8Array> = {};
  /** The user's include folders, and those that copies were taken from. */
  readonly includes: Set<string>;
  readonly netlists: string[] = [];
  /** All that Yosys will read, without comments and strings. */
  readonly code: { readonly path: string; readonly text: string }[] = [];

  constructor(private readonly texts: SourceTexts) {
    this.includes = new Set(texts.includeFolders);
  }

  /** Of a library's file, only the modules in `wanted` are read. */
  add(path: string, wanted?: ReadonlySet<string>): SourceFile {
    const read = (file: string): SourceText =>
      wanted ? withOnly(wanted, this.texts.read(file)) : this.texts.read(file);
    const tree = new Map([[path, read(path)]]);
    let needsCopy = WILDCARD.test(path);
    for (const [parent, { text, isPlain }] of tree) {
      const code = blanked(text);
      this.code.push({ path: parent, text: code });
      needsCopy ||= !isPlain;
      for (const { 0: name, index } of text.matchAll(INCLUDE)) {
        if (code[index - 1] !== '"') continue;
        const [found, ...others] = this.texts.findIncluded(name, parent);
        if (found !== undefined && !tree.has(found)) tree.set(found, read(found));
        // Each front end searches in an order of its own.
        needsCopy ||= others.length > 0;
      }
    }
    if (needsCopy) return { path, staged: this.copy([...tree.values()]) };
    // Yosys gives a meaning of its own to a name that starts with one of these.
    return { path: /^[-+~"<]/.test(path) ? `./${path}` : path };
  }

  addNetlist(design: Design, text: string): void {
    const name = `mulsmith-netlist${this.netlists.length}`;
    let highest = 0;
    for (const [, serial] of text.matchAll(/\$(\d{1,9})\b/g)) highest = Math.max(highest, Number(serial));
    this.files[name] = Buffer.concat([...writeDesign(design)] as Uint8Array[]);
    this.files[`${name}.il`] = Buffer.from(`autoidx ${highest + 1}\n`);
    this.netlists.push(name);
  }

  /** Gives the name of the first copy. */
  private copy(texts: readonly SourceText[]): string {
    const first = Object.keys(this.files).length;
    const names = new Map(texts.map(({ path }, at) => [path, `mulsmith-source${first + at}.v`]));
    for (const { path, text } of texts) {
      // The copy keeps its name for messages. Yosys's `line takes no name with a blank.
      const origin = `\`file_push "${path.replace(/["\n\\]/g, '_')}"\n`;
      const redirected = text.replace(INCLUDE, (name) => names.get(this.texts.findIncluded(name, path)[0]) ?? name);
      this.files[names.get(path)!] = Buffer.from(`${origin}${redirected}\n\`file_pop\n`);
      this.includes.add(dirname(path));
    }
    return names.get(texts[0].path)!;
  }
}

/** With blanks for comments and for the contents of strings. Everything keeps its place. */
function blanked(text: string): string {
  return text.replace(HIDING, (piece) => {
    if (piece[0] === '\\') return piece;
    const blanks = piece.replace(/[^\n]/g, ' ');
    return piece[0] === '"' ? `"${blanks.slice(2)}"` : blanks;
  });
}

/** Of another module only the line ends and the directives stay, which later text may depend on. */
function withOnly(wanted: ReadonlySet<string>, source: SourceText): SourceText {
  const { path, text } = source;
  const pieces: string[] = [];
  let position = 0;
  for (const { 0: definition, 3: name, index } of blanked(text).matchAll(DEFINITION)) {
    if (wanted.has(unescaped(name))) continue;
    pieces.push(text.slice(position, index));
    for (const { 0: kept, index: at } of definition.matchAll(DIRECTIVE))
      pieces.push(` ${text.slice(index + at, index + at + kept.length)}`);
    position = index + definition.length;
  }
  return position === 0 ? source : { path, text: pieces.join('') + text.slice(position), isPlain: false };
}
