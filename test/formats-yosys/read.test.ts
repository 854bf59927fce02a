import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { extractSums } from '../../src/datapath/extract.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { integerOf, isSet, textOf as valueText, textValue } from '../../src/design/values.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { InputError } from '../../src/support/errors.js';
import { jsonOf, multiplier, textOf } from './sketch.js';

const SAMPLE = jsonOf({ top: multiplier(2, 2) });
const withModule = (body: string) => `{"modules": {"top": {${body}}}}`;
const topOf = (json: string) => parseYosysJson(json).modules.get('top')!;

describe('reading', () => {
  test('keeps the order of ports, whatever their names', () => {
    const names = ['b', '10', '2', '__proto__', '\\$p', 'constructor'];
    const ports = names.map((name, index) => `${JSON.stringify(name)}: {"direction": "input", "bits": [${index + 2}]}`);
    expect(topOf(withModule(`"ports": {${ports}}`)).ports.map(({ name }) => name)).toEqual(names);
  });

  test('finds what connects to a net, however sparse the numbers', () => {
    const cell = (a: number, b: number) => `{"type": "t", "connections": {"A": [${a}, ${a}], "__proto__": [${b}]}}`;
    const top = topOf(withModule(`"cells": {"p": ${cell(2, 1999999999)}, "q": ${cell(1999999999, 9)}}`));
    expect([2, 9, 1999999999, 16].map((net) => top.cells.on(net))).toEqual([[0], [1], [0, 1], []]);
    expect(top.netLimit).toBe(2e9);
  });

  test.each([
    ['bytes of a signed char', 'gr\\uFFFFFFC3\\uFFFFFFB6\\uFFFFFFC3\\uFFFFFF9Fe', 'größe'],
    ['bytes of an unsigned char', 'gr\\u00C3\\u00B6\\u00C3\\u009Fe', 'größe'],
    ['Latin-1 bytes', 'gr\\uFFFFFFF6\\uFFFFFFDFe', 'größe'],
    ['the escapes of other writers', '\\u00f6 \\u4e58 \\ud83d\\ude00', 'ö 乘 😀'],
    ['an escaped backslash before u', '\\\\u00f6 \\\\\\u00f6\\\\u00f6', '\\u00f6 \\ö\\u00f6'],
  ])('reads %s, and writes them as raw UTF-8', (_, written, meant) => {
    const design = parseYosysJson(withModule(`"attributes": {"src": "${written}"}`));
    expect(design.modules.get('top')!.attributes.get('src')).toBe(meant);
    expect(textOf(writeDesign(design))).toBe(withModule(`"attributes": {"src": ${JSON.stringify(meant)}}`));
  });

  test('drops the comments of write_json -aig, but not text that looks like one', () => {
    const design = parseYosysJson('{"modules": {}, "models": {"/* m */": [ /*   0 */ [ "port", "A", 0 ] ]}}');
    expect(JSON.parse(textOf(writeDesign(design))).models).toEqual({ '/* m */': [['port', 'A', 0]] });
  });
});

test('parameters are told apart as Yosys does', () => {
  expect(['10', '10 ', 'x', '', 5, -1, 0.5].map(integerOf)).toEqual([
    2n,
    undefined,
    undefined,
    0n,
    5n,
    2n ** 32n - 1n,
    undefined,
  ]);
  expect(['10', '10 ', ' ', 'a ', 7].map(valueText)).toEqual(['2', '10', '', 'a ', '7']);
  expect(['10', '', '1 ', 'a'].map(textValue)).toEqual(['10 ', ' ', '1  ', 'a']);
  expect(['001', '000', 'true', ' ', 0, 1].map((value) => isSet(new Map([['keep', value]]), 'keep'))).toEqual([
    true,
    false,
    true,
    false,
    false,
    true,
  ]);
});

test.each([
  ['', /in.json: the file is empty/],
  ['module top(input a);\nendmodule', /Verilog.*\n.*mulsmith synth/],
  ['/* cells */\nlibrary (x) {\n}', /Liberty.*\n.*--liberty/],
  ['autoidx 3\nmodule \\top\nend', /RTLIL/],
  ['{"multipliers": []}', /no "modules"/],
  ['{"modules": []}', /in.json:1: expected "{"/],
  ['{\n"modules": {\n"top": {', /in.json:3: the file ends.*\n.*cut short/],
  ['{\n"modules": {},\n}', /in.json:3: expected a quoted name/],
  ['{"modules": {}} {}', /expected the end of the file/],
  ['{"modules": {"a": {}, "a": {}}}', /module a: the name appears twice/],
  [`{"modules": {}, "x": ${'['.repeat(1e6)}`, /nested more than 64 deep/],
  [withModule('\n"cells": {\n"m": {"connections": {}}}'), /in.json:3: module top, cell m: .*'type'/],
  [withModule('"ports": {"a": {"direction": "in", "bits": []}}'), /port a: "direction" must be one of input, output/],
  [withModule('"netnames": {"w": {"bits": [2, "3"]}}'), /wire w: "bits\/1" must be a net number/],
  [withModule('"netnames": {"w": {"bits": [-2]}}'), /wire w: "bits\/0" must be >= 0/],
  [withModule('"attributes": {"top": true}'), /"top" must be string or number/],
])('broken file %# is refused with its place', (json, message) => {
  expect(() => parseYosysJson(json, 'in.json')).toThrow(message);
});

describe('fuzzing', () => {
  const failureOf = (work: () => unknown) => {
    try {
      work();
      return undefined;
    } catch (error) {
      return error;
    }
  };

  test('a file cut anywhere is refused', () => {
    for (let length = 0; length < SAMPLE.length; length++) {
      expect(failureOf(() => parseYosysJson(SAMPLE.slice(0, length)))).toBeInstanceOf(InputError);
    }
  });

  test('a damaged file is an InputError, or is JSON that comes out as it went in', () => {
    const scraps = fc.constantFrom(
      ...'{}[]",:\\ 019-.exu\n\0',
      '',
      '\\u',
      'null',
      '1e999',
      '[]',
      '{}',
      '"x"',
      '1'.repeat(60),
    );
    const damage = fc.tuple(fc.nat(SAMPLE.length), fc.nat(3), scraps);
    const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (changes) => {
      const json = changes.reduce((text, [at, cut, scrap]) => text.slice(0, at) + scrap + text.slice(at + cut), SAMPLE);
      const failure = failureOf(() => extractSums(parseYosysJson(json)));
      if (failure) expect(failure).toBeInstanceOf(InputError);
      else expect(JSON.parse(textOf(writeDesign(parseYosysJson(json))))).toEqual(JSON.parse(json));
    });
    fc.assert(property, { seed: 1, numRuns: 4000 });
  });

  test('any JSON under a key that is not ours is accepted', () => {
    const property = fc.property(fc.json({ maxDepth: 5 }), (extra) => {
      const json = `{"extra": ${extra}, "modules": {}}`;
      expect(textOf(writeDesign(parseYosysJson(json)))).toBe(json);
    });
    fc.assert(property, { seed: 2, numRuns: 500 });
  });
});
