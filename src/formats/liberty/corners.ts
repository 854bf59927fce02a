// The corners at which setup must be met. Each is the library of `--liberty` with other delays: which cells there are,
// their areas and their leakage stay, and a cell that a corner's files lack, as a macro may, keeps its own delays.
import { digestOf } from '../../support/cache.js';
import { InputError } from '../../support/errors.js';
import { displayName } from '../../support/files.js';
import { addTo } from '../../support/groups.js';
import { excerpt, listSome } from '../../support/printable.js';
import { worstDelay } from './defaults.js';
import type { Cell, Library, TimingCorner } from './library.js';
import { readLibrary } from './read.js';

export interface Corners {
  /** That of `--liberty` first. */
  readonly corners: readonly TimingCorner[];
  /** The cells whose delays are not known at every corner, although other logic's are. They must not be chosen. */
  readonly lacking: ReadonlySet<string>;
  readonly warnings: readonly string[];
}

/** The load under which corners are compared, in a cell's own input pins. */
const FANOUT = 4;

/** The files of each corner, from words like `slow=ss.lib`. */
export function cornerFiles(words: readonly string[] = []): Map<string, string[]> {
  const files = new Map<string, string[]>();
  for (const word of words) {
    const [, name, file] = /^([^=]+)=(.+)$/s.exec(word) ?? [];
    if (name === undefined) {
      throw new InputError(
        'bad-corner',
        `--corner "${excerpt(word)}" lacks its name or its file.`,
        'Write it like --corner slow=ss.lib.',
      );
    }
    addTo(files, name, file);
  }
  return files;
}

/** `allowed` are the cells of `main` that may be chosen. */
export function readCorners(
  words: readonly string[],
  main: Library,
  allowed: readonly Cell[],
  strict?: boolean,
): Corners {
  const [lacking, warnings] = [new Set<string>(), [] as string[]];
  const isMainLibrary = ({ digest, sources }: Library): boolean =>
    digest === main.digest || sources.every(({ file }) => main.sources.some((source) => source.file === file));
  const given = [...cornerFiles(words)].map(([name, files]) => {
    const { library, warnings: own, areaWarnings } = readLibrary(files, undefined, strict);
    if (isMainLibrary(library)) return { name, library: main };
    const missing = allowed.filter((cell) => !isSameCell(cell, library.cells.get(cell.name))).map((cell) => cell.name);
    if (![...library.cells.keys()].some((cell) => main.cells.has(cell))) {
      const remedy = 'Give the same cells as there, characterised for that corner.';
      throw new InputError('foreign-corner', `the corner ${excerpt(name)} has no cell that --liberty has.`, remedy, {
        file: displayName(files[0]),
      });
    }
    if (missing.length === allowed.length)
      warnings.push(`The corner ${name} has no standard cells, so those of --liberty stand for them.`);
    else if (missing.length > 0) {
      warnings.push(
        `The corner ${name} lacks ${listSome(missing)}, so no such cell is chosen. Give each of its files with --corner.`,
      );
      for (const cell of missing) lacking.add(cell);
    }
    // A corner's areas do not count.
    warnings.push(...own.filter((warning) => !areaWarnings.includes(warning)));
    return { name, library };
  });

  // A macro may have been given for some corners only.
  const cells = new Map(main.cells);
  for (const { library } of given)
    for (const [name, cell] of library.cells) if (!cells.has(name)) cells.set(name, cell);
  const libraries = new Map([[main.digest, { ...main, cells } as Library]]);
  const corners = given.map(({ name, library }) => {
    if (!libraries.has(library.digest))
      libraries.set(library.digest, withDelaysOf(library, libraries.get(main.digest)!));
    return { name, library: libraries.get(library.digest)! };
  });
  const first = corners.find(({ library }) => library.digest === main.digest) ?? {
    name: given.some(({ name }) => name === cornerNameOf(main)) ? '--liberty' : cornerNameOf(main),
    library: libraries.get(main.digest)!,
  };
  return { corners: [first, ...corners.filter((corner) => corner !== first)], lacking, warnings };
}

/** What the library itself calls its corner. */
export function cornerNameOf({ name, sources }: Library): string {
  return sources.find((source) => source.name === name)?.corner.name ?? name;
}

/** By the geometric mean of the delays of some cells. Of equals, the first. */
export function slowestOf(corners: readonly TimingCorner[], usable: readonly Cell[]): TimingCorner {
  const slowness = ({ library }: TimingCorner): number =>
    usable.reduce(
      (total, { name, inputs }) =>
        total + Math.log(1e-6 + worstDelay(library.cells.get(name)!, FANOUT * inputs[0].riseCapacitance)),
      0,
    );
  return corners.reduce((slowest, corner) => (slowness(corner) > slowness(slowest) ? corner : slowest));
}

function withDelaysOf(corner: Library, main: Library): Library {
  const cells = new Map(main.cells);
  for (const [name, { area, leakage, dontUse, unfit }] of main.cells) {
    const cell = corner.cells.get(name);
    if (isSameCell(main.cells.get(name)!, cell)) cells.set(name, { ...cell!, area, leakage, dontUse, unfit });
  }
  const kept = new Set(
    [...cells.values()].filter((cell) => cell === main.cells.get(cell.name)).map(({ library }) => library),
  );
  const hasLogic = [...corner.cells.values()].some(({ kind, unfit }) => kind !== 'other' && !unfit);
  return {
    ...main,
    name: hasLogic ? corner.name : main.name,
    digest: digestOf(main.digest, corner.digest),
    cells,
    sources: [...corner.sources, ...main.sources.filter(({ name }) => kept.has(name))],
  };
}

/** A netlist lists a gate's pins in the library's order, so that must be the same at all corners. A macro's may differ. */
function isSameCell(cell: Cell, other: Cell | undefined): boolean {
  if (!other || cell.unfit) return other !== undefined;
  const layout = ({ inputs, outputs }: Cell): string =>
    [...inputs.map(({ name }) => name), ...outputs.map(({ name, truth }) => `${name}=${truth}`)].join(' ');
  return layout(cell) === layout(other);
}
