// Reading one Liberty file through the disk cache.
import { cached, digestOf } from '../../support/cache.js';
import { decodeStored, readStored } from '../../support/files.js';
import { Header } from './header.js';
import type { Table } from './library.js';
import { MAX_LIBERTY_BYTES, parseLiberty } from './syntax.js';

const WHAT = 'Liberty file';
const CODE_FOLDERS = ['formats/liberty', 'support'];
/** The groups that lead to a cell's pins. */
const STRUCTURE_GROUPS = ['library', 'cell', 'pin', 'bus', 'bundle', 'type'];

/** One way to read a library group, such as for timing or for power. */
export interface Reading<T> {
  /** Names its cache entries. */
  readonly kind: string;
  readonly groups: readonly string[];
  interpret(header: Header): T;
}

/** The tables inside `parts` have their values moved to one array, which loads several times faster than many. */
interface Packed<T> {
  readonly digest: string;
  readonly parts: T[];
  readonly tables: readonly Table[];
  readonly numbers: Float64Array;
}

/** The reading of each library group in a file, and a digest of all that was read. */
export function readLibertyFile<T>(path: string, reading: Reading<T>): { digest: string; parts: T[] } {
  const stored = readStored(path, WHAT, MAX_LIBERTY_BYTES);
  const storedDigest = digestOf(stored);
  let parsed: Packed<T> | undefined;
  const parse = (): Packed<T> => {
    const wanted = new Set([...STRUCTURE_GROUPS, ...reading.groups]);
    const { libraries, included } = parseLiberty(decodeStored(stored, path, WHAT, MAX_LIBERTY_BYTES), path, wanted);
    const headers = libraries.map((library) => new Header(library));
    const parts = headers.map(reading.interpret);
    const tables = headers.flatMap((header) => header.tables);
    const digest = included.length > 0 ? digestOf(storedDigest, ...included) : storedDigest;
    return (parsed = { digest, parts, tables, numbers: takeValues(tables) });
  };
  // A file that includes others can change without a change of its own, so it is parsed every time.
  const selfContained = cached(
    reading.kind,
    storedDigest,
    () => (parse().digest === storedDigest ? parsed : undefined),
    CODE_FOLDERS,
  );
  const { digest, parts, tables, numbers } = selfContained ?? parsed ?? parse();
  restoreValues(tables, numbers);
  return { digest, parts };
}

function takeValues(tables: readonly { values: readonly number[] }[]): Float64Array {
  const numbers = new Float64Array(tables.reduce((count, { values }) => count + values.length, 0));
  let at = 0;
  for (const table of tables) {
    numbers.set(table.values, at);
    at += table.values.length;
    table.values = [];
  }
  return numbers;
}

function restoreValues(
  tables: readonly (Omit<Table, 'values'> & { values: readonly number[] })[],
  numbers: Float64Array,
): void {
  let at = 0;
  for (const table of tables) {
    // An array that grows by pushing has no holes, and is cloned to a worker much faster.
    const values: number[] = [];
    for (const end = at + table.slews.length * table.loads.length; at < end; at++) values.push(numbers[at]);
    table.values = values;
  }
}
