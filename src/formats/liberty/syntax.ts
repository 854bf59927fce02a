// Liberty text as a tree of groups, written as real libraries write it: semicolons are optional, and so are quotes.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, type Place } from '../../support/errors.js';
import { displayName, readBytes } from '../../support/files.js';
import { excerpt } from '../../support/printable.js';
import { ENDS, LibertyScanner } from './scanner.js';

export const MAX_LIBERTY_BYTES: number = 1024 * 2 ** 20;
const MAX_NESTING = 64;
const MAX_INCLUDE_DEPTH = 16;
const MAX_INCLUDES = 10_000;

/** In an unquoted value that lacks its semicolon: where the next attribute or group begins. */
const NEXT_STATEMENT = /\s[A-Za-z_]\w*\s*(?::|\([^()]*\)\s*$)/;

export class LibertyGroup {
  /** The arguments of a complex attribute are joined by commas. Of an attribute given twice, the last counts. */
  readonly attributes = new Map<string, string>();
  readonly groups: LibertyGroup[] = [];

  constructor(
    readonly type: string,
    readonly names: readonly string[],
    private readonly scanner: LibertyScanner,
    readonly offset: number,
  ) {}

  get name(): string {
    return this.names[0] ?? '';
  }

  get file(): string {
    return this.scanner.file;
  }

  get place(): Place {
    return this.scanner.placeOf(this.offset);
  }

  all(...types: string[]): LibertyGroup[] {
    return this.groups.filter(({ type }) => types.includes(type));
  }

  first(type: string): LibertyGroup | undefined {
    return this.groups.find((group) => group.type === type);
  }

  text(attribute: string): string | undefined {
    return this.attributes.get(attribute);
  }

  flag(attribute: string): boolean {
    return this.text(attribute)?.toLowerCase() === 'true';
  }

  number(attribute: string): number | undefined {
    const text = this.text(attribute);
    if (!text) return undefined;
    if (Number.isFinite(Number(text))) return Number(text);
    throw this.fault(`${attribute} is "${excerpt(text)}", which is not a number.`);
  }

  /** A list separated by commas or blanks. */
  words(attribute: string): string[] {
    return this.text(attribute)?.match(/[^\s,"\\]+/g) ?? [];
  }

  /** Something that is good syntax but makes no sense. */
  fault(problem: string): InputError {
    return new InputError('liberty-value', problem, `Correct this ${this.type} group.`, this.place);
  }
}

export interface LibertySyntax {
  readonly libraries: readonly LibertyGroup[];
  /** The contents of the files that `include_file` brought in. */
  readonly included: readonly Buffer[];
}

/** Groups whose type is not `wanted` are passed over, with everything inside them. */
export function parseLiberty(bytes: Buffer, path: string, wanted: ReadonlySet<string>): LibertySyntax {
  const scanner = new LibertyScanner(bytes, displayName(path));
  if (!/^(library|include_file|define|delay_model)/.test(firstWord(scanner))) throw notLiberty(scanner);
  const parser = new Parser(wanted);
  const root = new LibertyGroup('file', [], scanner, 0);
  parser.readFile(scanner, root, 0, 0);
  const libraries = root.all('library');
  if (libraries.length === 0) throw notLiberty(scanner);
  return { libraries, included: parser.included };
}

class Parser {
  readonly included: Buffer[] = [];
  private includedBytes = 0;

  constructor(private readonly wanted: ReadonlySet<string>) {}

  readFile(scanner: LibertyScanner, parent: LibertyGroup, depth: number, includeDepth: number): void {
    // A spare closing brace at the very end loses nothing; anywhere else, what follows it is refused.
    do this.readStatements(scanner, parent, depth, includeDepth);
    while (scanner.accept('}'));
  }

  private readStatements(scanner: LibertyScanner, parent: LibertyGroup, depth: number, includeDepth: number): void {
    for (let next = scanner.peek(); next !== '' && next !== '}'; next = scanner.peek()) {
      if (scanner.accept(';')) continue;
      const offset = scanner.at;
      const name = next === '"' ? scanner.quoted() : scanner.unquoted(ENDS.name);
      if (name && scanner.accept(':')) {
        parent.attributes.set(name, readValue(scanner));
        continue;
      }
      if (!name || !scanner.accept('(')) throw unexpected(scanner, name, parent, offset);
      const names = readArguments(scanner, name, offset);
      if (scanner.accept('{'))
        this.readGroup(scanner, new LibertyGroup(name, names, scanner, offset), parent, depth + 1, includeDepth);
      else if (name === 'include_file')
        this.readFile(this.include(scanner, names[0] ?? '', offset, includeDepth), parent, depth, includeDepth + 1);
      else parent.attributes.set(name, names.join(','));
    }
  }

  private readGroup(
    scanner: LibertyScanner,
    group: LibertyGroup,
    parent: LibertyGroup,
    depth: number,
    includeDepth: number,
  ): void {
    if (depth > MAX_NESTING) {
      throw scanner.error(`groups are nested more than ${MAX_NESTING} deep.`, 'Look for missing closing braces.');
    }
    if (group.type === 'cell' && parent.type !== 'library') {
      const [where, brace] = depth === 1 ? ['outside the library', 'spare'] : [`inside ${describe(parent)}`, 'missing'];
      throw scanner.error(`${describe(group)} is ${where}.`, `Look for a ${brace} closing brace above.`, group.offset);
    }
    const isWanted = this.wanted.has(group.type);
    if (isWanted) {
      parent.groups.push(group);
      this.readStatements(scanner, group, depth, includeDepth);
    }
    if (!(isWanted ? scanner.accept('}') : scanner.skipGroup())) throw scanner.cutShort(describe(group), group.offset);
  }

  private include(scanner: LibertyScanner, name: string, offset: number, includeDepth: number): LibertyScanner {
    if (
      includeDepth >= MAX_INCLUDE_DEPTH ||
      this.included.length >= MAX_INCLUDES ||
      this.includedBytes > MAX_LIBERTY_BYTES
    ) {
      throw scanner.error(
        `include_file passes the limit of ${MAX_INCLUDE_DEPTH} levels, ${MAX_INCLUDES} files or 1 GiB.`,
        'Look for a file that includes itself.',
        offset,
      );
    }
    const path = [resolve(dirname(scanner.file), name), resolve(name)].find((candidate) => existsSync(candidate));
    if (!name || path === undefined) {
      throw scanner.error(`the included file "${excerpt(name)}" is not found.`, 'Put it beside this file.', offset);
    }
    const bytes = readBytes(path, 'included Liberty file', MAX_LIBERTY_BYTES);
    this.included.push(bytes);
    this.includedBytes += bytes.length;
    return new LibertyScanner(bytes, path);
  }
}

function readValue(scanner: LibertyScanner): string {
  if (scanner.peek() === '"') return scanner.quoted().trim();
  const start = scanner.at;
  const text = scanner.unquoted(ENDS.value);
  const opensGroup = scanner.peek() === '{';
  const next = opensGroup || text.includes(':') ? NEXT_STATEMENT.exec(text) : null;
  if (!next) return text.trim();
  const value = text.slice(0, next.index);
  scanner.at = start + Buffer.byteLength(value);
  return value.trim();
}

function readArguments(scanner: LibertyScanner, name: string, offset: number): string[] {
  const words: string[] = [];
  for (let depth = 1; depth > 0;) {
    const next = scanner.peek();
    if (next === '') throw scanner.cutShort(`the arguments of ${excerpt(name)}`, offset);
    if ('{};'.includes(next)) {
      throw scanner.error(`the arguments of ${excerpt(name)} are not closed.`, 'Add the missing ")" or quote.', offset);
    }
    if (next === '"') words.push(scanner.quoted().trim());
    else if (scanner.accept('(')) depth++;
    else if (scanner.accept(')')) depth--;
    else if (!scanner.accept(',')) words.push(scanner.unquoted(ENDS.argument).trim());
  }
  return words;
}

function firstWord(scanner: LibertyScanner): string {
  scanner.peek();
  const start = scanner.at;
  const word = scanner.unquoted(ENDS.name);
  scanner.at = start;
  return word;
}

function notLiberty(scanner: LibertyScanner): InputError {
  const start = firstWord(scanner) || scanner.peek();
  return new InputError(
    'not-liberty',
    `this is not a Liberty library: ${start ? `it starts with "${excerpt(start)}"` : 'it has no library group'}.`,
    'Give a .lib file, which starts with "library (name) {".',
    scanner.placeOf(start ? scanner.at : 0),
  );
}

function unexpected(scanner: LibertyScanner, name: string, parent: LibertyGroup, offset: number): InputError {
  if (scanner.peek() === '' && parent.type !== 'file') return scanner.cutShort('a statement', offset);
  const problem = name ? `":" or "(" must follow "${excerpt(name)}".` : `"${scanner.peek()}" is not expected here.`;
  return scanner.error(problem, 'Correct this line, or look for a missing quote or bracket above it.', offset);
}

function describe(group: LibertyGroup): string {
  return `the group ${excerpt(group.type)} (${excerpt(group.name)})`;
}
