// The cells to avoid: the preset's list, the flags and a kit's files.
import { displayName, readText } from '../../support/files.js';
import { matchesCell } from '../../support/glob.js';
import { excerpt } from '../../support/printable.js';
import { didYouMean } from '../../support/suggest.js';
import type { Library } from './library.js';
import type { Preset } from './preset.js';

const SHOWN_PATTERNS = 3;
const MAX_LIST_BYTES = 2 ** 24;

/** The flags of the same names. */
export interface DontUseOptions {
  readonly dontUse?: readonly string[];
  /** Files with a pattern on each line. */
  readonly dontUseFile?: readonly string[];
  /** False leaves the preset's list out, for a kit that has its own. */
  readonly presetDontUse?: boolean;
  readonly allow?: readonly string[];
}

export interface DontUseList {
  readonly patterns: readonly string[];
  /** `allow` takes cells off the list. The library's own `dont_use` is no part of it. */
  has(cell: string): boolean;
  /** Whether a preset or the user has said what the kit excludes. */
  readonly isGiven: boolean;
  readonly warnings: readonly string[];
}

/** `otherNames` are cells that the Liberty files need not have, such as the fillers of a LEF file. */
export function readDontUseList(
  { dontUse = [], dontUseFile = [], presetDontUse = true, allow = [] }: DontUseOptions,
  library: Library,
  preset: Preset | undefined,
  otherNames: Iterable<string>,
): DontUseList {
  const usual = preset?.dontUse ?? [];
  const files = dontUseFile.map((path) => ({ path, entries: readEntries(path) }));
  const fromFiles = files.flatMap(({ entries }) => entries.map(({ pattern }) => pattern));
  const patterns = [...new Set([...(presetDontUse ? usual : []), ...dontUse, ...fromFiles])];

  const names = [...new Set([...library.cells.keys(), ...library.unreadable.keys(), ...otherNames])];
  const matches = new Map(
    [...patterns, ...allow].map((each) => [each, names.filter((name) => matchesCell(each, name))]),
  );
  const listed = new Set(patterns.flatMap((pattern) => matches.get(pattern)!));
  for (const name of allow.flatMap((pattern) => matches.get(pattern)!)) listed.delete(name);

  // A preset's list, which flows pass again, names cells that only the LEF file has.
  const matchesNothing = (pattern: string): boolean => !usual.includes(pattern) && matches.get(pattern)!.length === 0;
  const unmatched = (pattern: string): string =>
    `"${excerpt(pattern)}" matches no cell. ${didYouMean(pattern, names)}`.trim();
  // Flows pass one list for many libraries, so a long run of unused patterns gets one warning.
  const unused = dontUse.filter(matchesNothing);
  const warnings = unused.slice(0, SHOWN_PATTERNS).map((pattern) => `--dont-use ${unmatched(pattern)}`);
  if (unused.length > SHOWN_PATTERNS) {
    warnings.push(`${unused.length - SHOWN_PATTERNS} more --dont-use patterns match no cell.`);
  }
  for (const { path, entries } of files) {
    const [first, ...others] = entries.filter(({ pattern }) => matchesNothing(pattern));
    const more = others.length > 0 ? ` Nor do ${others.length} more of its ${entries.length} patterns.` : '';
    if (first) warnings.push(`${displayName(path)}:${first.line}: ${unmatched(first.pattern)}${more}`);
  }
  for (const pattern of allow) {
    const found = matches.get(pattern)!;
    if (found.length === 0) warnings.push(`--allow ${unmatched(pattern)}`);
    else if (found.every((name) => library.cells.get(name)?.dontUse)) {
      warnings.push(`--allow "${pattern}" has no effect: the library itself marks these cells dont_use.`);
    }
  }
  const isGiven = (!!preset && presetDontUse) || dontUse.length + files.length > 0;
  return { patterns, has: (cell) => listed.has(cell), isGiven, warnings };
}

/** Comments start with # or //. Blanks, commas, semicolons and quotes part patterns, except within braces. */
function readEntries(path: string): { pattern: string; line: number }[] {
  const lines = readText(path, "don't-use list", MAX_LIST_BYTES).split(/\r\n?|\n/);
  return lines.flatMap((text, index) => {
    const patterns = text.replace(/(#|\/\/).*/, '').match(/(?:\{[^\s{}]*\}|[^\s,;"'])+/g) ?? [];
    return patterns.map((pattern) => ({ pattern, line: index + 1 }));
  });
}
