// The options of SDC commands.

import { excerpt } from '../../support/printable.js';
import { didYouMean } from '../../support/suggest.js';
import { addTo } from '../../support/groups.js';
import type { SignalEdge } from './constraints.js';
import { parseNumber } from './tcl/expression.js';
import { TclError } from './tcl/syntax.js';

/** Thrown by a command that is valid, but asks for something that is not modelled. It is left out, and named. */
export class Unsupported {
  constructor(readonly what: string) {}
}

export class Options {
  readonly positional: string[] = [];
  private readonly given = new Map<string, string[]>();

  /** `known` and `unsupported` list options, with `=` after those that take a value. */
  constructor(
    readonly command: string,
    args: readonly string[],
    known: string,
    unsupported = '',
  ) {
    const specifications = `${known} ${unsupported} -comment=`.split(/\s+/).filter(Boolean);
    const names = specifications.map((specification) => specification.replace('=', ''));
    for (let at = 0; at < args.length; at++) {
      const word = args[at];
      if (!/^-[a-z]/i.test(word)) {
        this.positional.push(word);
        continue;
      }
      // Timers accept any unambiguous start of an option.
      const matches = names.includes(word) ? [word] : names.filter((name) => name.startsWith(word));
      if (matches.length !== 1) {
        throw new TclError(`${command} has no option ${word}.`, `${didYouMean(word, names)}Correct or remove it.`);
      }
      const [name] = matches;
      const specification = specifications[names.indexOf(name)];
      if (unsupported.split(/\s+/).includes(specification)) throw new Unsupported(`${command} ${name}`);
      const value = specification.endsWith('=') ? args[++at] : '';
      if (value === undefined) throw new TclError(`${command} ${name} lacks its value.`, 'Give one.');
      addTo(this.given, name, value);
    }
  }

  has(name: string): boolean {
    return this.given.has(name);
  }

  all(name: string): readonly string[] {
    return this.given.get(name) ?? [];
  }

  /** The values of an option such as `-from`, and of its `-rise_from` and `-fall_from`. */
  onAnyEdge(part: string): string[] {
    return ['-', '-rise_', '-fall_'].flatMap((prefix) => this.all(prefix + part));
  }

  value(name: string): string | undefined {
    return this.all(name).at(-1);
  }

  required(name: string): string {
    const value = this.value(name);
    if (value === undefined) throw new TclError(`${this.command} lacks ${name}.`, 'Add it.');
    return value;
  }

  /** The arguments that are no options, which must be these. */
  expect(...names: string[]): string[] {
    if (this.positional.length === names.length) return this.positional;
    throw new TclError(
      `${this.command} has ${this.positional.length} arguments besides its options.`,
      names.length > 0 ? `Give ${names.join(' and ')}.` : 'Give none.',
    );
  }

  /** Whether one of two opposite options holds: it is given, or neither is. */
  covers(name: string, opposite: string): boolean {
    return this.has(name) || !this.has(opposite);
  }

  /** The first of some options that is given. */
  firstOf(names: string): string | undefined {
    return names
      .replaceAll('=', '')
      .split(' ')
      .find((name) => this.has(name));
  }

  /** Leaves out a command that only bounds the shortest paths, which the pass does not time. */
  refuseHoldOnly(hold: string, setup: string): void {
    if (!this.covers(setup, hold)) throw new Unsupported(`${this.command} ${hold}`);
  }

  number(text: string, range: 'any' | 'zero or more' | 'more than zero' = 'any'): number {
    const value = Number(parseNumber(text));
    const inRange = range === 'any' || value > 0 || (value === 0 && range === 'zero or more');
    if (Math.abs(value) < 1e15 && inRange) return value;
    throw new TclError(
      `${this.command} needs a number${range === 'any' ? '' : ` of ${range}`}, not "${excerpt(text)}".`,
      "Give a plain number, in the library's units.",
    );
  }
}

/** `-rise` or `-fall`, if a command is for that edge alone. */
export function loneEdgeOption(options: Options): string | undefined {
  return edgesOf(options).length === 1 ? options.firstOf('-rise -fall') : undefined;
}

/** The edges of a signal that a command is for. */
export function edgesOf(options: Options): SignalEdge[] {
  return (['rise', 'fall'] as const).filter((edge) => options.covers(`-${edge}`, edge === 'rise' ? '-fall' : '-rise'));
}
