import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { readLibrary } from '../../src/formats/liberty/read.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { InputError } from '../../src/support/errors.js';
import { scratchFolder } from '../support/needs.js';
import { fileWith, gate, HEADER, INVERTER, library, NAND, read, refusal, SMALLEST } from './samples.js';

vi.stubEnv('MULSMITH_CACHE', 'off');

const replacing = (from: string | RegExp, to: string) => {
  expect(SMALLEST).toMatch(from);
  return SMALLEST.replaceAll(from, to);
};
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('habits of real files change nothing', () => {
  const habits: Record<string, () => string | Uint8Array> = {
    'no semicolons at line ends': () => replacing(/;$/gm, ''),
    'no semicolons at all': () => replacing(';', ''),
    'repeated semicolons': () => replacing(/[;}]/g, '$&;;'),
    'braces on the next line': () => replacing('{', '\n{'),
    'one line': () => replacing('\n', ' '),
    'no blanks': () => replacing(/ +/g, ''),
    tabs: () => replacing(' ', '\t'),
    'unquoted functions': () => replacing(/function : "(.*?)"/g, 'function : $1 '),
    'quoted names and numbers': () => replacing(/(cell|pin) \((\w+)\)/g, '$1 ("$2")').replace(/: (\d+)/g, ': "$1"'),
    'a quoted unit': () => replacing('(1,ff)', '("1.0","fF")'),
    'continuations after names': () => replacing(/(index_1|values) /g, '$1\\\n'),
    'continuations with CRLF': () => replacing(/(index_1|values) /g, '$1\\\n').replaceAll('\n', '\r\n'),
    'continuations in strings and values': () =>
      replacing('0, 0.2', '0, \\ \n0.\\\n2').replaceAll(': output', ': \\\n output'),
    'old Mac line ends': () => replacing(/;?\n/g, '\r'),
    'block comments': () => replacing(/[{;:]/g, '$& /* } " cell (X) { // */'),
    'line comments': () => replacing('\n', ' // } " /*\n'),
    'definitions and unknown groups': () =>
      replacing('area', 'define (a, cell, string); odd () { s : "}"; /* } */ b () { } } area'),
    'pins of a test cell': () => replacing('area', 'test_cell () { pin (T) { direction : input; } } area'),
    'a spare brace at the end': () => `${SMALLEST}}\n`,
    'a byte-order mark': () => `\ufeff${SMALLEST}`,
    'UTF-16': () => utf16(`\ufeff${SMALLEST}`),
    'big-endian UTF-16 without a mark': () => utf16(SMALLEST).swap16(),
    'a Latin-1 comment': () => Buffer.from(`/* \xa9 5 \xb5m */\n${SMALLEST}`, 'latin1'),
    'gzip under a plain name': () => gzipSync(utf16(`\ufeff${SMALLEST}`)),
  };
  test.each(Object.keys(habits))('%s', (habit) => {
    const { library, warnings } = read(habits[habit]());
    expect(warnings).toEqual([]);
    expect(library.cells).toEqual(read(SMALLEST).library.cells);
    expect([...library.cells.keys()]).toEqual(['INV', 'NAND']);
  });

  test('UTF-8 names survive a Latin-1 comment', () => {
    const text = Buffer.concat([Buffer.from('/* \xa9 */\n', 'latin1'), Buffer.from(library(gate('größe', 'Ä', '!Ä')))]);
    expect(read(text).library.cells.get('größe')!.outputs[0].truth).toBe(0b01n);
  });
});

describe('include_file', () => {
  test('is found beside the file that names it, and a change in it is seen', () => {
    const folder = scratchFolder();
    vi.stubEnv('MULSMITH_CACHE', folder);
    mkdirSync(join(folder, 'cells'));
    fileWith(`${INVERTER} include_file ("nand.lib");`, 'cells/all.lib', folder);
    fileWith(NAND, 'cells/nand.lib', folder);
    const main = fileWith(library('include_file (cells/all.lib);'), 'main.lib', folder);
    const before = readLibrary([main]).library;
    expect(before.cells).toEqual(read(SMALLEST).library.cells);
    fileWith(NAND.replace('area : 2', 'area : 7'), 'cells/nand.lib', folder);
    const after = readLibrary([main]).library;
    vi.stubEnv('MULSMITH_CACHE', 'off');
    expect(after.cells.get('NAND')!.area).toBe(7);
    expect(after.digest).not.toBe(before.digest);
  });

  test('a fault is placed in the included file', () => {
    const folder = scratchFolder();
    const inner = fileWith('\n\narea 3;', 'inner.lib', folder);
    const main = fileWith(library('include_file (inner.lib);'), 'main.lib', folder);
    expect(refusal(() => readLibrary([main]).library).place).toEqual({ file: inner, line: 3 });
  });
});

describe('broken files are refused, with the place', () => {
  const lineOf = (text: string, part: string) => text.slice(0, text.lastIndexOf(part)).split('\n').length;
  const unclosed = library(INVERTER.replace(/}\n$/, '\n') + NAND);
  const closedTwice = library(`${INVERTER}}\n${NAND}`);
  test.each<[string, string | Uint8Array, RegExp, number | undefined]>([
    ['empty', '', /no library group/, 1],
    ['Verilog', '// a design\nmodule top(a);\nendmodule', /not a Liberty library: it starts with "module"/, 2],
    ['JSON', '{"modules": {}}', /not a Liberty library/, 1],
    ['compiled', Buffer.from([1, 2, 3, 0, 0, 0, 9]), /binary.*\n.*\.db/, undefined],
    ['zip', Buffer.from('PK\x03\x04abc'), /packed with zip/, undefined],
    ['half a gzip file', gzipSync(SMALLEST).subarray(0, 99), /damaged gzip/, undefined],
    [
      'cut short',
      SMALLEST.slice(0, SMALLEST.indexOf('pin (B)')),
      /ends inside the group cell \(NAND\)/,
      lineOf(SMALLEST, 'cell (NAND'),
    ],
    ['an open comment', 'library (a) {\n/* ', /ends inside a comment/, 2],
    ['an open string', 'library (a) {\n\nb : "c; }', /ends inside a string/, 3],
    ['open arguments', 'library (a) {\ncell (b {', /not closed/, 2],
    ['a missing brace', unclosed, /cell \(NAND\) is inside the group cell \(INV\)/, lineOf(unclosed, 'cell (NAND')],
    ['a spare brace', closedTwice, /outside the library/, lineOf(closedTwice, 'cell (NAND')],
    ['an unknown unit', library('', HEADER.replace('1ns', '1 fortnight')), /time_unit is "1 fortnight"/, 1],
    ['deep nesting', `library (a) {${'pin (a) {'.repeat(100_000)}`, /nested more than 64/, 1],
    ['deep nesting in a group that is passed over', `library (a) {${'b () {'.repeat(100_000)}`, /ends inside/, 1],
    ['a missing include', 'library (a) {\ninclude_file (gone.lib);}', /"gone.lib" is not found/, 2],
    ['an include of itself', 'include_file (sample.lib);', /limit of 16 levels/, 1],
  ])('%s', (_, content, message, line) => {
    const error = refusal(() => read(content));
    expect(error.message).toMatch(message);
    expect(error.place).toEqual({ file: expect.stringMatching(/sample\.lib$/), line });
  });

  test('no prefix of a library passes for a whole one', () => {
    const folder = scratchFolder();
    for (let length = 0; length < SMALLEST.lastIndexOf('}'); length += 5) {
      const file = fileWith(SMALLEST.slice(0, length), 'cut.lib', folder);
      expect(refusal(() => readLibrary([file]).library).place.line).toBeGreaterThan(0);
    }
  });
});

test('a library with random damage is refused, or gives only finite figures', () => {
  const register = `cell (DFF) { ff (S, SN) { clocked_on : C; next_state : "D"; } bundle (M) { members (M0, M1); direction : input; }
    pin (C, D) { direction : input; } pin (Q) { direction : output; function : S; } }`;
  const words = library(INVERTER + NAND + gate('XOR', 'A B', 'A^B') + register).match(/[\w.]+|\s+|./g)!;
  const strange = ['\\', '/*', '//', '1e999', '-1', 'NaN', '__proto__', 'constructor', 'A[9:0]', 'bus', 'é', '\n', ''];
  const edit = fc.tuple(
    fc.nat(words.length - 1),
    fc.constantFrom(0, 1, 1, 1, 5),
    fc.constantFrom(...new Set(words), ...strange),
  );
  const folder = scratchFolder();
  const outcomes = new Set<string>();
  const holds = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
    const text = edits.reduce((all, [at, count, word]) => all.toSpliced(at, count, word), words).join('');
    try {
      const { technology, warnings } = loadTechnology({ liberty: [fileWith(text, 'damaged.lib', folder)] });
      outcomes.add(warnings.length > 0 ? 'warned' : 'read');
      JSON.stringify([technology.usable, technology.load], (_, value) => {
        if (typeof value === 'number' && !Number.isFinite(value)) throw new Error('A figure is not finite.');
        return typeof value === 'bigint' ? 0 : value;
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.place.file).toMatch(/damaged/);
      outcomes.add('refused');
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 1000 });
  expect([...outcomes].sort()).toEqual(['read', 'refused', 'warned']);
});
