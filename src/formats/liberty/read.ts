// Liberty files as one `Library`.
import { isDeepStrictEqual } from 'node:util';
import { digestOf } from '../../support/cache.js';
import { InputError } from '../../support/errors.js';
import { displayName } from '../../support/files.js';
import { excerpt } from '../../support/printable.js';
import { settleAreas } from './areas.js';
import { readCell } from './cell.js';
import { readLibertyFile, type Reading } from './file.js';
import type { Header } from './header.js';
import type { Cell, Library, LibrarySource } from './library.js';

const LISTED_NAMES = 3;

const TIMING: Reading<Part> = {
  kind: 'library',
  groups: [
    ...['operating_conditions', 'lu_table_template', 'leakage_power', 'pg_pin'],
    ...['ff', 'ff_bank', 'latch', 'latch_bank', 'statetable'],
    ...['timing', 'cell_rise', 'cell_fall', 'rise_transition', 'fall_transition', 'rise_constraint', 'fall_constraint'],
  ],
  interpret: readPart,
};

/** One library group. It does not hold its file's name, so that copies of a file share a cache entry. */
interface Part extends Omit<LibrarySource, 'file' | 'cellCount'> {
  readonly cells: readonly Cell[];
  readonly unreadable: readonly { name: string; problem: string; line?: number; includedFile?: string }[];
}

/**
 * Of two cells with one name the first counts, as in OpenSTA; if their delays differ, `strict` refuses that. `lefAreas`
 * replace the areas that the files state. `areaWarnings` are among the `warnings`.
 */
export function readLibrary(
  files: readonly string[],
  lefAreas: ReadonlyMap<string, number> = new Map(),
  strict = false,
): { library: Library; statedAreas: ReadonlyMap<string, number>; warnings: string[]; areaWarnings: string[] } {
  if (files.length === 0) throw new InputError('no-library', 'no Liberty file is given.', 'Name one with --liberty.');
  const cells = new Map<string, Cell>();
  const unreadable = new Map<string, string>();
  const [sources, digests, warnings] = [[] as LibrarySource[], new Set<string>(), [] as string[]];
  const logicSources: LibrarySource[] = [];
  for (const file of new Set(files)) {
    const { digest, parts } = readLibertyFile(file, TIMING);
    if (digests.has(digest)) continue;
    digests.add(digest);
    for (const { cells: found, unreadable: failed, ...header } of parts) {
      const source = { file, ...header, cellCount: found.length };
      sources.push(source);
      if (found.some(({ kind, unfit }) => kind !== 'other' && !unfit)) logicSources.push(source);
      const repeated: string[] = [];
      for (const cell of found) {
        if (cells.has(cell.name)) repeated.push(cell.name);
        else cells.set(cell.name, { ...cell, library: header.name });
      }
      const other = strict && found.find(({ name, outputs }) => !isDeepStrictEqual(outputs, cells.get(name)!.outputs));
      if (other) throw secondCorner(other, file);
      for (const { name, problem } of failed) unreadable.set(name, problem);
      warnings.push(...describeUnreadable(failed, file), ...describeRepeated(repeated, file));
    }
  }
  for (const name of unreadable.keys()) if (cells.has(name)) unreadable.delete(name);
  const { statedAreas, warnings: areaWarnings } = settleAreas(cells, lefAreas);
  warnings.push(...describeMixedCorners(logicSources), ...areaWarnings);
  const digest = digestOf(...digests);
  const { name } = logicSources[0] ?? sources[0];
  return {
    library: { name, digest, cells, units: sources[0].units, sources, unreadable },
    statedAreas,
    warnings,
    areaWarnings,
  };
}

function readPart(header: Header): Part {
  const { library } = header;
  const [cells, unreadable] = [[] as Cell[], [] as Part['unreadable'][number][]];
  for (const group of library.all('cell')) {
    try {
      cells.push(readCell(group, header));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { file, line } = error.place;
      const includedFile = file === library.file ? undefined : file;
      unreadable.push({ name: group.name, problem: error.problem, line, includedFile });
    }
  }
  return { name: library.name, units: header.units, corner: header.corner, cells, unreadable };
}

function describeUnreadable(failed: Part['unreadable'], file: string): string[] {
  const listed = failed
    .slice(0, LISTED_NAMES)
    .map(
      ({ name, problem, line, includedFile }) =>
        `${includedFile ?? displayName(file)}:${line}: cell ${excerpt(name)} is left out: ${problem}`,
    );
  const more = failed.length - listed.length;
  return more > 0
    ? [...listed, `${displayName(file)}: ${more} more cells are left out; "mulsmith library --all" lists them.`]
    : listed;
}

function secondCorner({ name }: Cell, file: string): InputError {
  const problem = `the cell ${excerpt(name)} has other delays here than in an earlier file, and only those would be timed.`;
  return new InputError('mixed-corners', problem, 'Give each further corner as --corner NAME=FILE.', {
    file: displayName(file),
  });
}

function describeRepeated(names: readonly string[], file: string): string[] {
  if (names.length === 0) return [];
  const more = names.length > LISTED_NAMES ? ` and ${names.length - LISTED_NAMES} more cells` : '';
  const listed = names.slice(0, LISTED_NAMES).map(excerpt).join(', ');
  return [
    `${displayName(file)}: ${listed}${more}: defined before. The first definition counts; give the files of one corner only, and others with --corner.`,
  ];
}

function describeMixedCorners([first, ...rest]: readonly LibrarySource[]): string[] {
  const differs = ({ corner }: LibrarySource): boolean =>
    (['voltage', 'temperature'] as const).some((figure) => Math.abs(corner[figure]! - first.corner[figure]!) > 1e-6);
  const describe = ({ file, corner }: LibrarySource): string =>
    `${displayName(file)} is for ${corner.voltage ?? '?'} V and ${corner.temperature ?? '?'} C`;
  const other = rest.find(differs);
  return other
    ? [
        `The corners are mixed: ${describe(first)}, but ${describe(other)}. Give the files of one corner only, and others with --corner.`,
      ]
    : [];
}
