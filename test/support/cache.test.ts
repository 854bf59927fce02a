import { readdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeEach, expect, test, vi } from 'vitest';
import { readLibrary } from '../../src/formats/liberty/read.js';
import { GENERIC_LIBRARY } from '../../src/formats/liberty/technology.js';
import { cached } from '../../src/support/cache.js';
import { fileWith, SMALLEST } from '../formats-liberty/samples.js';
import { nodeWords } from './child.js';
import { scratchFolder } from './needs.js';

const VALUE = { cells: new Map([['a', 6n]]) };
let folder: string;

beforeEach(() => {
  folder = scratchFolder();
  vi.stubEnv('MULSMITH_CACHE', folder);
});

function isComputed(key: string, codeFolders?: string[]) {
  const compute = vi.fn(() => VALUE);
  expect(cached('test', key, compute, codeFolders)).toEqual(VALUE);
  return compute.mock.calls.length > 0;
}

test('a value is computed once for each key and each version of the code', () => {
  expect([isComputed('a'), isComputed('a'), isComputed('b'), isComputed('a', ['support'])]).toEqual([
    true,
    false,
    true,
    true,
  ]);
});

test.each<[string, (entry: Buffer) => Uint8Array]>([
  ['emptied', () => Buffer.alloc(0)],
  ['cut short', (entry) => entry.subarray(0, -3)],
  ['changed in one bit', (entry) => entry.with(-12, entry.at(-12)! ^ 1)],
])('an entry that was %s is made again', (_, damage) => {
  isComputed('a');
  const entry = join(folder, readdirSync(folder)[0]);
  writeFileSync(entry, damage(readFileSync(entry)));
  expect([isComputed('a'), isComputed('a')]).toEqual([true, false]);
});

test('a folder that cannot be made costs only time', () => {
  vi.stubEnv('MULSMITH_CACHE', join(fileWith('', 'file'), 'cache'));
  expect([isComputed('a'), isComputed('a')]).toEqual([true, true]);
});

test("old entries make room at a run's first write and after many more bytes, and others' files stay", () => {
  const addLarge = (name: string) => {
    truncateSync(fileWith('', name, folder), 2 ** 30);
    utimesSync(join(folder, name), 0, 0);
  };
  const old = `test-${'0'.repeat(64)}.entry`;
  const remaining = () => readdirSync(folder).filter((name) => name === old || name === 'notes.txt');
  [old, 'notes.txt'].forEach(addLarge);
  isComputed('a');
  expect(remaining()).toEqual(['notes.txt']);
  addLarge(old);
  isComputed('b');
  expect(remaining()).toEqual(['notes.txt', old]);
  cached('test', 'c', () => Buffer.alloc(2 ** 25));
  expect(remaining()).toEqual(['notes.txt']);
});

test('a cached library equals a parsed one, and follows its file by content', () => {
  expect(readLibrary([GENERIC_LIBRARY]).library).toEqual(readLibrary([GENERIC_LIBRARY]).library);
  const areaAfter = (area: number) => {
    const file = fileWith(SMALLEST.replace('area : 2', `area : ${area}`), 'cells.lib', folder);
    utimesSync(file, 0, 0);
    return readLibrary([file]).library.cells.get('INV')!.area;
  };
  expect([3, 4, 3].map(areaAfter)).toEqual([3, 4, 3]);
  expect(readdirSync(folder).filter((name) => name.startsWith('library-'))).toHaveLength(3);
});

test('runs that share a folder all get the right values', async () => {
  const script = `for (let key = 0; key < 40; key++) console.log(cache.cached('test', String(key), () => Array(5000).fill(key)).at(-1))`;
  const runs = await Promise.all(
    [1, 2, 3].map(() => execa(process.execPath, nodeWords({ cache: 'support/cache' }, script))),
  );
  for (const { stdout } of runs) expect(stdout).toBe([...new Array(40).keys()].join('\n'));
  expect(readdirSync(folder)).toHaveLength(40);
});
