// Tcl's commands on lists and strings.

import { basename, dirname, isAbsolute, join } from 'node:path';
import { matchesGlob } from '../../../support/glob.js';
import { byUsage } from './control.js';
import { parseNumber } from './expression.js';
import type { Interpreter, TclCommand } from './interpreter.js';
import { joinList, splitList, TclError } from './syntax.js';

/** A glob match, counted as work. A backslash only protects the next character, as in `a\[3\]`. */
export function chargedMatch(tcl: Interpreter, pattern: string, text: string): boolean {
  tcl.charge(1 + (pattern.length * text.length) / 64);
  return matchesGlob(pattern.replaceAll('\\', ''), text);
}

export function dataCommands(tcl: Interpreter): Record<string, TclCommand> {
  const extend = (name: string, separator: string, more: string): void => {
    const before = tcl.find(name);
    tcl.set(name, before ? before + separator + more : more);
  };
  const sizeOf: TclCommand = ([list]) => String(splitList(list).length);

  return byUsage({
    'list ?element ...?': (args) => joinList(args),
    'concat ?list ...?': (args) => joinList(args.flatMap(splitList)),
    'append name ?text ...?': ([name, ...texts]) => extend(name, '', texts.join('')),
    'lappend name ?element ...?': ([name, ...elements]) => extend(name, ' ', joinList(elements)),
    'llength list': sizeOf,
    'lindex list ?index ...?': ([list, ...indices]) =>
      indices.reduce((outer, index) => {
        tcl.charge(outer.length);
        const elements = splitList(outer);
        return elements[indexIn(elements, index)] ?? '';
      }, list),
    'lrange list first last': ([list, first, last]) => {
      const elements = splitList(list);
      return joinList(elements.slice(...rangeIn(elements, first, last)));
    },
    'lreplace list first last ?element ...?': ([list, first, last, ...replacement]) => {
      const elements = splitList(list);
      const [start, end] = rangeIn(elements, first, last);
      return joinList([...elements.slice(0, start), ...replacement, ...elements.slice(end)]);
    },
    'lsearch ?option ...? list pattern': (args) =>
      search(tcl, args.slice(0, -2), splitList(args.at(-2)!), args.at(-1)!),
    'split text ?characters?': ([text, characters = ' \t\n\r']) => joinList(split(text, new Set(characters))),
    'join list ?separator?': ([list, separator = ' ']) => {
      const elements = splitList(list);
      tcl.charge(elements.length * separator.length);
      return elements.join(separator);
    },
    'string operation text ?more ...?': ([operation, ...args]) => stringOperation(tcl, operation, args),
    'format pattern ?value ...?': ([pattern, ...values]) => format(pattern, values),
    'file operation name ?more ...?': ([operation, ...names]) => {
      if (operation === 'dirname') return dirname(names[0]);
      if (operation === 'tail') return basename(names[0]);
      if (operation === 'join') return names.reduce((path, name) => (isAbsolute(name) ? name : join(path, name)));
      throw new TclError(`file ${operation} is not available in an SDC file.`, 'Use file dirname, tail or join.');
    },
    'sizeof_collection objects': sizeOf,
    'add_to_collection objects more': (lists) => joinList(lists.flatMap(splitList)),
  });
}

function indexIn({ length }: { length: number }, index: string): number {
  const found = /^(end|-?\d+)([-+]\d+)?$/.exec(index.trim());
  if (!found) throw new TclError(`"${index}" is no index.`, 'Give a number, end or end-N.');
  return (found[1] === 'end' ? length - 1 : Number(found[1])) + Number(found[2] ?? 0);
}

function rangeIn(items: { length: number }, first: string, last: string): [number, number] {
  const start = Math.max(0, indexIn(items, first));
  return [start, Math.max(start, indexIn(items, last) + 1)];
}

function search(tcl: Interpreter, options: readonly string[], elements: readonly string[], pattern: string): string {
  const known = ['-all', '-inline', '-not', '-exact', '-glob'];
  const unknown = options.find((option) => !known.includes(option));
  if (unknown !== undefined) throw new TclError(`lsearch ${unknown} is not supported.`, `Use ${known.join(', ')}.`);
  const [all, inline, not, exact] = known.map((option) => options.includes(option));
  const found = elements.flatMap((element, index) => {
    const matches = exact ? element === pattern : chargedMatch(tcl, pattern, element);
    return matches === not ? [] : [inline ? element : String(index)];
  });
  return all ? joinList(found) : (found[0] ?? (inline ? '' : '-1'));
}

function split(text: string, separators: ReadonlySet<string>): string[] {
  if (text === '' || separators.size === 0) return [...text];
  const pieces = [''];
  for (const character of text) {
    if (separators.has(character)) pieces.push('');
    else pieces[pieces.length - 1] += character;
  }
  return pieces;
}

function stringOperation(tcl: Interpreter, operation: string, args: readonly string[]): string {
  const ignoresCase = args.length === 3 && args[0] === '-nocase';
  const [first, second = '', third = ''] = ignoresCase ? args.slice(1).map((text) => text.toLowerCase()) : args;
  const operations = new Map<string, () => string | number>([
    ['equal', () => Number(first === second)],
    ['compare', () => Number(first > second) - Number(first < second)],
    ['match', () => Number(chargedMatch(tcl, first, second))],
    ['first', () => second.indexOf(first)],
    ['length', () => first.length],
    ['range', () => first.slice(...rangeIn(first, second, third))],
    ['tolower', () => first.toLowerCase()],
    ['toupper', () => first.toUpperCase()],
    ['trim', () => trim(first, second || ' \t\n\r')],
  ]);
  const result = operations.get(operation)?.();
  if (result !== undefined) return String(result);
  throw new TclError(`string ${operation} is not supported.`, `Use ${[...operations.keys()].join(', ')}.`);
}

function trim(text: string, characters: string): string {
  const unwanted = new Set(characters);
  const kept = [...text].map((character) => !unwanted.has(character));
  return [...text].slice(Math.max(0, kept.indexOf(true)), kept.lastIndexOf(true) + 1).join('');
}

function format(pattern: string, values: readonly string[]): string {
  let next = 0;
  return pattern.replace(/%(0?)(\d{0,2})(?:\.(\d{1,2}))?(.?)/g, (field, zero, width, digits = '6', kind) => {
    if (kind === '%') return '%';
    const value = values[next++];
    const number = Number(parseNumber(value ?? ''));
    const text = kind === 's' ? value : kind === 'f' ? number.toFixed(Number(digits)) : String(number);
    if (!/[sdfg]/.test(kind) || value === undefined || (kind !== 's' && Number.isNaN(number))) {
      throw new TclError(`format cannot fill ${field}.`, 'Use %s, %d, %f or %g, each with a value.');
    }
    return text.padStart(Number(width), zero || ' ');
  });
}
