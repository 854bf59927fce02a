import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readPreset } from '../../src/formats/liberty/preset.js';
import { GENERIC_LIBRARY, loadTechnology, type LoadedTechnology } from '../../src/formats/liberty/technology.js';
import { InputError } from '../../src/support/errors.js';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool, osuPlatforms, realPlatforms, scratchFolder } from '../support/needs.js';
import { fileWith, gate, HEADER, INVERTER, library, load, NAND, refusal, SMALLEST } from './samples.js';

const usableNames = ({ technology }: LoadedTechnology) => technology.usable.map(({ name }) => name);
const conditionsOf = ({ technology }: LoadedTechnology) => [
  technology.driver.name,
  technology.load,
  technology.wireCapacitance,
];
const presetFile = (fields: object) => fileWith(JSON.stringify({ version: 1, name: 'mine', ...fields }), 'mine.json');
const NOR = gate('NOR', 'A B', '!(A|B)');

describe('conditions', () => {
  test('are derived without a preset, and a delay cell is no driver', () => {
    expect(conditionsOf(load(SMALLEST))).toEqual(['INV', 2, 0.4]);
    const buffered = load(library(INVERTER + NAND + gate('A_SLOW', 'A', 'A', { delay: 3 }) + gate('BUF', 'A', 'A')));
    expect(conditionsOf(buffered)).toEqual(['BUF', 2, 0.4]);
    expect(buffered.origins).toEqual({ driver: 'derived', load: 'derived', wireCap: 'derived' });
  });

  test('flags win over a preset file, and add to its list', () => {
    const platform = presetFile({ dontUse: ['N*'], driver: 'NA*', loadFf: 7, wireCapFf: 3 });
    const loaded = load(library(INVERTER + NAND + NOR + gate('BUF', 'A', 'A')), {
      platform,
      wireCap: 0,
      dontUse: ['B??'],
      allow: ['NOR'],
    });
    expect(conditionsOf(loaded)).toEqual(['NAND', 7, 0]);
    expect(loaded.origins).toEqual({ driver: 'preset', load: 'preset', wireCap: 'given' });
    expect([usableNames(loaded), loaded.technology.forbidden]).toEqual([
      ['INV', 'NOR'],
      ['BUF', 'NAND'],
    ]);
  });

  test("a preset is recognised by the library's name, and survives the lack of its driver", () => {
    const text = library(INVERTER + NAND, HEADER, 'gf180mcu_fd_sc_mcu9t5v0__tt_025C_5v00');
    expect(load(text)).toMatchObject({
      preset: { name: 'gf180' },
      warnings: [expect.stringMatching(/lacks the driver/)],
    });
    expect(load(text, { platform: 'none' }).preset).toBeUndefined();
    expect(refusal(() => load(text, { platform: 'gf180' })).code).toBe('unknown-driver');
  });

  test("the library's own dont_use holds, except for tie cells", () => {
    const cell = 'dont_use : true;';
    const loaded = load(library(INVERTER + NAND + gate('BUF', 'A', 'A', { cell }) + gate('ONE', '', '1', { cell })), {
      allow: ['BUF'],
    });
    expect(usableNames(loaded)).toEqual(['INV', 'NAND']);
    expect(loaded.technology.ties).toEqual({ high: { cell: 'ONE', pin: 'Y' } });
    expect(loaded.warnings).toEqual([expect.stringMatching(/"BUF" has no effect/)]);
  });

  test('misspelt names get the nearest', () => {
    expect(refusal(() => load(SMALLEST, { driver: 'IVN' })).message).toMatch(/Did you mean "INV"/);
    expect(refusal(() => load(SMALLEST, { platform: 'sky130' })).message).toMatch(/Did you mean "sky130hd"/);
    expect(load(SMALLEST, { dontUse: ['nand', 'SOMETHING_ELSE*'] }).warnings).toEqual([
      expect.stringMatching(/"nand" matches no cell. Did you mean "NAND"/),
      '--dont-use "SOMETHING_ELSE*" matches no cell.',
    ]);
  });

  test("a pattern of the preset's own list may match nothing", () => {
    const preset = { version: 2, name: 'mine', dontUse: ['TAP*'] };
    const platform = fileWith(JSON.stringify(preset), 'mine.json');
    expect(load(SMALLEST, { platform, dontUse: ['TAP*'] }).warnings).toEqual([]);
  });

  test.each([
    ['NAND2_X[12]', 'NAND2_X1 NAND2_X2'],
    ['NAND2_X[2-9]', 'NAND2_X2 NAND2_X4'],
    ['NAND2_X[!1]', 'NAND2_X2 NAND2_X4'],
    ['N{AND,OR}2_X4', 'NAND2_X4 NOR2_X4'],
    ['*/NAND2_X1', 'NAND2_X1'],
    ['NAND2_X[1', ''],
  ])('the pattern %s forbids "%s"', (pattern, cells) => {
    const { technology, warnings } = loadTechnology({ liberty: [GENERIC_LIBRARY], dontUse: [pattern] });
    expect([technology.forbidden.join(' '), warnings.length]).toEqual([cells, cells ? 0 : 1]);
  });

  test('a capacitance that is no number is refused', () => {
    expect(refusal(() => load(SMALLEST, { load: NaN })).code).toBe('bad-quantity');
  });
});

describe('the least that is usable', () => {
  test('is an inverter with a NAND2 or a NOR2', () => {
    expect(usableNames(load(library(INVERTER + NOR)))).toEqual(['INV', 'NOR']);
  });

  test.each([
    [library(NAND), [], /no usable inverter.*\n.*several files/],
    [library(INVERTER + gate('XOR', 'A B', 'A^B')), [], /no usable two-input NAND or NOR/],
    [SMALLEST, ['N*'], /add --allow NAND/],
    [SMALLEST.replaceAll('timing ()', 'other ()'), [], /INV cannot be used \(delay tables missing\)/],
  ])('anything less is refused with a remedy (%#)', (text, dontUse, message) => {
    expect(refusal(() => load(text, { dontUse })).message).toMatch(message);
  });
});

describe('preset files', () => {
  test.each(readdirSync(packagePath('liberty', 'presets')))('the bundled %s follows the schema', (file) => {
    expect(`${readPreset(packagePath('liberty', 'presets', file)).name}.json`).toBe(file);
  });

  test.each([
    [{ loadFF: 1 }, /no field "loadFF".*\n.*Did you mean "loadFf"/],
    [{ loadFf: '5' }, /loadFf must be number/],
    [{ wireCapFf: -1 }, /wireCapFf must be >= 0/],
    [{ version: 3, later: true }, /version 3.*\n.*Update/],
  ])('%j is refused', (fields, message) => {
    expect(refusal(() => readPreset(presetFile(fields))).message).toMatch(message);
  });

  test.each([
    ['{\n"version": 1,\n}', 3],
    ['{\n"version": 1,\n"name": "mine",\n"loadFf": NaN,\n"wireCapFf": 1\n}', 4],
    ['{\n"version": 1,\n"name":\n', 3],
    ['\n// mine\n{ "version": 1, "name": "mine", "loadFf": 1, "wireCapFf": 1 }', 2],
  ])('broken JSON %# is refused with its line', (text, line) => {
    expect(refusal(() => readPreset(fileWith(text))).place.line).toBe(line);
  });

  test('a damaged one is refused, or gives usable conditions', () => {
    const fields = { version: 1, name: 'mine', dontUse: ['X*'], driver: 'INV', loadFf: 2, wireCapFf: 0.5 };
    const text = JSON.stringify(fields, undefined, 2);
    const names = fc.constantFrom(...Object.keys(fields), 'libraries', '__proto__');
    const withValue = fc
      .tuple(names, fc.jsonValue({ maxDepth: 2 }))
      .map(([name, value]) => ({ ...fields, [name]: value }));
    const junk = fc.oneof(fc.string({ unit: 'binary', maxLength: 3 }), fc.constantFrom('e999', '-', '"', '[', '*'));
    const spliced = fc
      .tuple(fc.nat(text.length), fc.nat(12), junk)
      .map(([at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut));
    const [folder, liberty] = [scratchFolder(), [fileWith(SMALLEST)]];
    const outcomes = new Set();
    const isSafe = fc.property(
      fc.oneof(
        spliced,
        withValue.map((value) => JSON.stringify(value)),
      ),
      (damaged) => {
        try {
          const { technology } = loadTechnology({ liberty, platform: fileWith(damaged, 'preset.json', folder) });
          expect([technology.load, technology.wireCapacitance].every((fF) => fF >= 0 && fF < Infinity)).toBe(true);
          outcomes.add('read');
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          outcomes.add(error.code);
        }
      },
    );
    fc.assert(isSafe, { seed: 1, numRuns: 300 });
    expect([...outcomes]).toEqual(expect.arrayContaining(['read', 'bad-preset', 'unknown-driver']));
  });
});

test.each(realPlatforms('nangate45', 'sky130hd', 'asap7', 'ihp-sg13g2'))(
  'the preset of $name gives its conditions',
  ({ name, conditions }) => {
    const recognised = loadTechnology({ liberty: conditions.liberty });
    const given = loadTechnology({ ...conditions, platform: 'none', wireCap: recognised.preset!.wireCapFf });
    expect(recognised).toMatchObject({ preset: { name }, warnings: [] });
    expect([conditionsOf(recognised), usableNames(recognised)]).toEqual([conditionsOf(given), usableNames(given)]);
    expect(recognised.technology.flipFlops.length).toBeGreaterThan(0);
    expect(Object.values(recognised.technology.ties).filter(Boolean)).toHaveLength(2);
  },
);

test.each([...osuPlatforms('osu035'), ...osuPlatforms('osu050')])(
  'the pads of $name are not taken for buffers',
  ({ conditions }) => {
    const loaded = loadTechnology(conditions);
    expect([...loaded.technology.library.cells.keys()]).toContain('PADINC');
    expect(usableNames(loaded).filter((name) => name.startsWith('PAD'))).toEqual([]);
  },
);

describe('the generic library', () => {
  test('is the default, with a notice', () => {
    expect(loadTechnology()).toMatchObject({
      preset: { name: 'generic' },
      warnings: [expect.stringMatching(/not for tape-out/)],
    });
  });

  test('is what its script writes', async () => {
    const { stdout } = await execa(process.execPath, [packagePath('liberty', 'make-generic.js')]);
    expect(`${stdout}\n`).toBe(readFileSync(GENERIC_LIBRARY, 'utf8'));
  });

  test.runIf(needsTool('yosys'))('takes a design with registers through Yosys and ABC', async () => {
    const cwd = scratchFolder();
    fileWith(readFileSync(GENERIC_LIBRARY), 'cells.lib', cwd);
    fileWith(
      'module top(input c, r, input [2:0] a, b, output reg [5:0] y); always @(posedge c or negedge r) if (!r) y <= 5; else y <= a * b; endmodule',
      'top.v',
      cwd,
    );
    const script =
      'read_liberty -lib cells.lib; read_verilog top.v; synth -top top; dfflibmap -liberty cells.lib; abc -liberty cells.lib; opt_clean; check -assert -mapped; write_verilog out.v';
    await execa('yosys', ['-p', script], { cwd });
    const netlist = readFileSync(join(cwd, 'out.v'), 'utf8');
    expect([/DFFR_X1 /g, /DFFS_X1 /g].map((cell) => netlist.match(cell).length)).toEqual([4, 2]);
  });
});
