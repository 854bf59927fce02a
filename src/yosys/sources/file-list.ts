// File lists, as Icarus and Verilator take them with -f.

import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/files.js';
import { ListWords, unquoted, withQuotes } from './list-words.js';
import { isFile, isFolder } from './texts.js';

/** A file (`-v`) or a folder (`-y`) that is searched for the modules which the sources lack. */
export interface ModuleLibrary {
  readonly path: string;
  readonly isFolder: boolean;
}

export interface NamedFile {
  readonly path: string;
  readonly isLibrary: boolean;
}

export interface ListedSources {
  /** The sources and the library files, in order. */
  readonly files: NamedFile[];
  readonly libraries: ModuleLibrary[];
  /** From `+libext+`. */
  readonly extensions: string[];
  readonly include: string[];
  readonly define: string[];
  /** `NAME=VALUE`, with the module where the list names one. */
  readonly param: { readonly module?: string; readonly assignment: string }[];
  top?: string;
  /** The lists themselves. */
  readonly lists: string[];
  readonly warnings: string[];
}

const VERILOG = /\.s?vh?(\.gz)?$/i;
/** What a list for Verilator may name for the simulation alone. */
const NOT_VERILOG = /\.(c|cc|cpp|cxx|a|o|so|vlt|sft)$/;

export function readFileLists(paths: readonly string[]): ListedSources {
  const listed: ListedSources = {
    files: [],
    libraries: [],
    extensions: [],
    include: [],
    define: [],
    param: [],
    lists: [],
    warnings: [],
  };
  for (const path of paths) new ListReader(listed, path, false, []).read();
  return listed;
}

class ListReader {
  private readonly words: ListWords;

  /** A path is taken from the working folder, or if `isRelative` from the list's. If it is not there, from the other. */
  constructor(
    private readonly listed: ListedSources,
    private readonly list: string,
    private readonly isRelative: boolean,
    private readonly parents: readonly string[],
  ) {
    if (parents.includes(resolve(list)))
      throw new InputError('bad-file-list', 'this file list includes itself.', 'Take it out of the list.', {
        file: list,
      });
    this.words = new ListWords(readText(list, 'file list'));
    listed.lists.push(list);
  }

  read(): void {
    for (let word; (word = this.words.next()) !== undefined;) {
      const option = withQuotes(word);
      if (option[0] === '+') this.plusOption(option);
      else if (option[0] === '-') this.dashOption(option);
      else if (NOT_VERILOG.test(option)) this.warn(`${option} is not Verilog, and is passed over.`);
      else this.listed.files.push({ path: this.fileAt(word), isLibrary: false });
    }
  }

  private plusOption(option: string): void {
    const { listed } = this;
    const [name, ...items] = option.match(/(?:"(?:\\.|[^"\\])*"|[^+])+/g) ?? [];
    if (name === 'define') listed.define.push(...items.map((item) => this.expand(item)));
    else if (name === 'libext') listed.extensions.push(...items);
    else if (name === 'parameter') for (const item of items) this.addParameter(item);
    else if (name === 'incdir') for (const item of items) this.addIncludeFolder(item, this.find(unquoted(item)));
    else if (name === 'libdir') for (const item of items) this.addLibraryFolder(item, this.find(unquoted(item)));
    else this.warn(`the option ${option} is passed over.`);
  }

  private dashOption(option: string): void {
    const { listed, words } = this;
    const [, flag = option, attached] = /^(-[IDGPy]|-pvalue\+|--?top(?:-module)?=)(.+)$/.exec(option) ?? [];
    const value = (): string => {
      const word = attached ?? words.next();
      if (word === undefined) throw this.refuse(`${option} lacks its value.`, 'Write it after the option.');
      return word;
    };
    const folder = (): [string, string | undefined] => {
      const word = value();
      return [word, attached ? this.find(unquoted(word)) : words.findPath(word, (path) => this.find(path))];
    };
    if (/^-[fFc]$/.test(flag)) {
      new ListReader(listed, this.fileAt(value()), flag === '-F', [...this.parents, resolve(this.list)]).read();
    } else if (flag === '-v' || (flag === '-l' && !/\.log$/.test(words.peekInLine() ?? ''))) {
      const path = this.fileAt(value());
      listed.files.push({ path, isLibrary: true });
      listed.libraries.push({ path, isFolder: false });
    } else if (flag === '-FI') listed.files.push({ path: this.fileAt(value()), isLibrary: false });
    else if (flag === '-y') this.addLibraryFolder(...folder());
    else if (flag === '-I') this.addIncludeFolder(...folder());
    else if (flag === '-D') listed.define.push(withPlainNumber(this.expand(attached ?? withQuotes(value()))));
    else if (/^-([GP]|pvalue\+)$/.test(flag)) this.addParameter(withPlainNumber(attached ?? withQuotes(value())));
    else if (/^(-s|--?top(-module)?=?)$/.test(flag)) listed.top = this.expand(unquoted(value()));
    else this.warn(`the option ${this.isValue(words.peekInLine()) ? `${option} ${value()}` : option} is passed over.`);
  }

  /** Whether the word after an unknown option belongs to it. */
  private isValue(word: string | undefined): boolean {
    if (word === undefined || /^[-+]/.test(word) || VERILOG.test(unquoted(word))) return false;
    return !isFile(this.find(unquoted(word)) ?? '') || /\.log$/.test(word);
  }

  private addParameter(text: string): void {
    const [, module, assignment] = /^(?:([^=]*)\.)?(.*)$/.exec(this.expand(text))!;
    this.listed.param.push({ module, assignment });
  }

  private addIncludeFolder(word: string, path: string | undefined): void {
    if (path !== undefined && isFolder(path)) this.listed.include.push(path);
    else this.warn(`the include folder ${word} is not there.`);
  }

  private addLibraryFolder(word: string, path: string | undefined): void {
    if (path !== undefined && isFolder(path)) this.listed.libraries.push({ path, isFolder: true });
    else this.warn(`the library folder ${word} is not there.`);
  }

  /** Verilator also looks for a source in the folders that it has been told of. */
  private fileAt(word: string): string {
    const { include, libraries } = this.listed;
    const folders = [...include, ...libraries.flatMap(({ path, isFolder }) => (isFolder ? path : []))];
    const found =
      this.words.findPath(word, (path) => this.find(path)) ??
      folders.map((folder) => join(folder, unquoted(word))).find(isFile);
    if (found !== undefined) return found;
    const problem = `it names ${this.expand(unquoted(word))}, which is not there.`;
    throw this.refuse(problem, 'Paths count from the working folder, or from the list.');
  }

  private find(written: string): string | undefined {
    const path = this.expand(written);
    const places = isAbsolute(path) ? [path] : [path, join(dirname(this.list), path)];
    return path === '' ? undefined : (this.isRelative ? places.reverse() : places).find(existsSync);
  }

  /** A `$` that starts no variable stays, since Verilog's names and functions have it too. */
  private expand(text: string): string {
    return text.replace(/\$(?:(\w+)|\{(\w+)\}|\((\w+)\))/g, (variable, plain, braced, bracketed) => {
      const value = process.env[plain ?? braced ?? bracketed];
      if (value !== undefined || plain) return value ?? variable;
      throw this.refuse(`${variable} is not set.`, 'Set it in the environment.');
    });
  }

  private warn(text: string): void {
    this.listed.warnings.push(`${this.list}:${this.words.line}: ${text}`);
  }

  private refuse(problem: string, remedy: string): InputError {
    return new InputError('bad-file-list', problem, remedy, { file: this.list, line: this.words.line });
  }
}

/** Only Verilator has `-D` and `-G` in a list, and there quotes serve to protect a number such as `"8'hff"`. */
function withPlainNumber(assignment: string): string {
  return assignment.replace(/="([-(]*[\d'][^"]*)"$/, '=$1');
}
