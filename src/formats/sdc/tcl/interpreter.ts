// Runs a script with the commands that it is given and no others. None of them starts a program or writes a file.

import { InputError, type Place } from '../../../support/errors.js';
import { evaluateExpression } from './expression.js';
import {
  type Command,
  MAX_NESTING,
  nestedTooDeeply,
  TclParser,
  type TclWordPart,
  splitList,
  TclError,
} from './syntax.js';

/** `lines` has the line on which each argument starts. */
export type TclCommand = (args: readonly string[], lines: readonly number[]) => string | void;

/** A command counts as this many characters of work, besides those of its arguments and its result. */
const COMMAND_WORK = 256;
const WORK_LIMIT = 2 ** 27;
/** So that a long file is not mistaken for an endless loop. */
const WORK_PER_FILE_CHARACTER = 32;
const MAX_VALUE_LENGTH = 2 ** 24;

/** Thrown by `break`, `continue`, `return` and `exit`. */
export class Jump {
  constructor(
    readonly kind: 'break' | 'continue' | 'return' | 'exit',
    readonly value = '',
  ) {}
}

/** Runs `body`, and gives the jump that ended it if that is of one of these kinds. */
export function catchJump(kinds: readonly Jump['kind'][], body: () => unknown): Jump | undefined {
  try {
    body();
  } catch (error) {
    if (error instanceof Jump && kinds.includes(error.kind)) return error;
    throw error;
  }
}

/** The variables of a procedure, or the global ones. An array's element is a variable called `name(index)`. */
interface Frame {
  readonly variables: Map<string, string>;
  readonly globals: Set<string>;
}

export class Interpreter {
  readonly commands = new Map<string, TclCommand>();
  /** Where the running command stands. */
  file = '';
  line = 1;
  private readonly frames: Frame[] = [{ variables: new Map(), globals: new Set() }];
  private depth = 0;
  private workLeft = WORK_LIMIT;
  private readonly filesSeen = new Set<string>();

  constructor(private readonly unknown: (name: string) => string | void) {}

  get place(): Place {
    return { file: this.file, line: this.line };
  }

  define(commands: Record<string, TclCommand>): void {
    for (const [name, command] of Object.entries(commands)) this.commands.set(name, command);
  }

  runFile(text: string, file: string): void {
    const outer = { file: this.file, line: this.line };
    if (!this.filesSeen.has(text)) this.workLeft += WORK_PER_FILE_CHARACTER * text.length;
    this.filesSeen.add(text);
    this.file = file;
    try {
      // Any line end will do, and blanks after a continuation mark are surely not meant.
      catchJump(['return'], () => this.run(text.replace(/\r\n?/g, '\n').replace(/\\[ \t]+\n/g, '\\\n'), 1));
    } catch (error) {
      if (!(error instanceof TclError)) throw error;
      throw new InputError('bad-sdc', error.message, error.remedy, { file: this.file, line: error.line ?? this.line });
    }
    Object.assign(this, outer);
  }

  run(script: string, line: number): string {
    this.charge(COMMAND_WORK + script.length);
    const parser = new TclParser(script, line);
    let result = '';
    for (let command; (command = parser.command());) result = this.execute(command);
    return result;
  }

  expression(text: string, line: number): string {
    this.charge(COMMAND_WORK + 8 * text.length);
    return evaluateExpression(text, line, (parts) => this.substitute(parts));
  }

  /** Runs `body` among variables of its own. */
  inFrame(variables: Map<string, string>, body: () => string): string {
    this.frames.push({ variables, globals: new Set() });
    try {
      return body();
    } finally {
      this.frames.pop();
    }
  }

  declareGlobal(name: string): void {
    this.frames.at(-1)!.globals.add(name);
  }

  find(name: string): string | undefined {
    const [variables, key] = this.locate(name);
    return variables.get(key);
  }

  get(name: string): string {
    const value = this.find(name);
    if (value !== undefined) return value;
    const fromEnvironment = /^(?:::)?env\((.*)\)$/.exec(name)?.[1];
    throw fromEnvironment === undefined
      ? new TclError(`The variable ${name} is not set.`, 'Set it before this line.')
      : new TclError(`The environment variable ${fromEnvironment} is not set.`, 'Export it, as the flow does.');
  }

  set(name: string, value: string): string {
    const [variables, key] = this.locate(name);
    variables.set(key, value);
    return value;
  }

  unset(name: string): void {
    const [variables, key] = this.locate(name);
    variables.delete(key);
  }

  /** Counts work, in characters handled, so that no script runs or grows without end. */
  charge(work: number): void {
    this.workLeft -= work;
    if (this.workLeft >= 0) return;
    throw new InputError('sdc-limit', 'The script does too much work.', 'Look for a loop without end.', this.place);
  }

  private locate(name: string): [Map<string, string>, string] {
    if (name.startsWith('::')) return [this.frames[0].variables, name.slice(2)];
    const frame = this.frames.at(-1)!;
    return [(frame.globals.has(name.split('(')[0]) ? this.frames[0] : frame).variables, name];
  }

  private execute(command: Command): string {
    this.line = command[0].line;
    if (this.depth >= MAX_NESTING) throw nestedTooDeeply();
    this.depth++;
    try {
      const words: string[] = [];
      const lines: number[] = [];
      for (const { parts, expand, line } of command) {
        const text = this.substitute(parts);
        for (const word of expand ? splitList(text) : [text]) {
          words.push(word);
          lines.push(line);
        }
      }
      this.line = command[0].line;
      const name = (words[0] ?? '').replace(/^::/, '');
      const known = this.commands.get(name);
      const result = (known ? known(words.slice(1), lines.slice(1)) : this.unknown(name)) ?? '';
      this.charge(COMMAND_WORK + result.length);
      return result;
    } finally {
      this.depth--;
    }
  }

  private substitute(parts: readonly TclWordPart[]): string {
    let text = '';
    for (const part of parts) {
      if (typeof part === 'string') text += part;
      else if ('script' in part) text += part.script.reduce((_, command) => this.execute(command), '');
      else text += this.get(part.index ? `${part.variable}(${this.substitute(part.index)})` : part.variable);
      if (text.length > MAX_VALUE_LENGTH) {
        throw new TclError(`A value is longer than ${MAX_VALUE_LENGTH} characters.`, 'Look for a loop without end.');
      }
    }
    this.charge(text.length);
    return text;
  }
}
