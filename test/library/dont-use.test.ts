import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { specialPurposeOf } from '../../src/formats/liberty/special-cells.js';
import { folderWith, GENERIC } from '../flows/tools.js';
import { fileWith, gate, INVERTER, library, load, NAND } from '../formats-liberty/samples.js';
import { runMulsmith } from '../support/needs.js';

const BUFFERS = library(INVERTER + NAND + ['B1', 'B2', 'B3', 'C1'].map((name) => gate(name, 'A', 'A')).join(''));
const listWith = (text: string | Buffer) => fileWith(text, 'excluded');

test.each([
  'B1\nB2\n',
  '# B3\r\n\r\n  B1 # C1\r\n\tB2',
  '"B1",\r"B2"; // C1',
  'B{1,2}',
  'sample/B[12]',
  Buffer.from('\ufeffB1\r\nB2\r\n', 'utf16le'),
])("the don't-use file %j excludes two cells", (text) => {
  const { technology, warnings } = load(BUFFERS, { dontUseFile: [listWith(text)] });
  expect([technology.forbidden, warnings]).toEqual([['B1', 'B2'], []]);
});

test("files add to the flags and to the preset's list, which a kit's may replace", () => {
  const platform = fileWith('{ "version": 2, "name": "kit", "dontUse": ["C1"] }', 'kit.json');
  const conditions = { platform, dontUseFile: [listWith('B[12]'), listWith('')], dontUse: ['B3'], allow: ['B2'] };
  expect(load(BUFFERS, conditions).technology.forbidden).toEqual(['B1', 'B3', 'C1']);
  expect(load(BUFFERS, { ...conditions, presetDontUse: false }).technology.forbidden).toEqual(['B1', 'B3']);
});

test('a line that matches no cell is named, unless a LEF file has that cell', () => {
  const conditions = { dontUseFile: [listWith('B1\nFILL\nNANND')], lef: fileWith('MACRO FILL SIZE 1 BY 1 ; END FILL') };
  expect(load(BUFFERS, conditions).warnings).toEqual([expect.stringMatching(/excluded:3: "NANND" matches no.*NAND/)]);
});

test('names suggest a purpose', () => {
  const special = ['kit__dlygate_1', 'DEL2', 'CLKBUF3', 'kit__clkinv_4', 'CKND2', 'kit__probe_8', 'kit__dyn_dff_2'];
  expect(special.map(specialPurposeOf)).toEqual(['delay', 'delay', 'clock', 'clock', 'clock', 'probe', 'dynamic']);
  expect(['kit__dlxtp_1', 'model__buf_1', 'block_inv', 'DFF_X1', 'HAX1'].filter(specialPurposeOf)).toEqual([]);
});

const ODD = readFileSync(GENERIC, 'utf8')
  .replace('mulsmith_generic', 'odd')
  .replaceAll('cell (DFF_', 'cell (DYN_DFF_')
  .replaceAll('cell (AND2_', 'cell (CLKAND2_')
  .replace('cell (INV_X16', 'cell (PROBE_X16');

test('without a list, the special cells that were chosen get a warning', async () => {
  const cwd = folderWith({
    'odd.lib': ODD,
    excluded: 'PROBE*',
    'top.v': 'module top(input c, input [1:0] a, b, output reg [3:0] y); always @(posedge c) y <= a * b; endmodule',
  });
  const warningsOf = async (command: string) => {
    const flags = '--liberty odd.lib --effort low --jobs 1 --goal area -o out.v --report -';
    return JSON.parse((await runMulsmith(`${command} ${flags}`.split(' '), { cwd })).stdout).warnings;
  };
  const [clock, dynamic] = [
    /CLKAND2_X1, which looks like a clock cell/,
    /DYN_DFF_X1, which looks like a dynamic cell/,
  ].map((pattern) => expect.stringMatching(pattern));
  expect(await warningsOf('synth top.v --min-bits 0')).toEqual([clock, dynamic]);
  expect(await warningsOf('generate --width 2 --register-outputs --allow CLK*')).toEqual([dynamic]);
  expect(await warningsOf('generate --width 2 --register-outputs --dont-use-file excluded')).toEqual([]);
});

test('library shows every cell that may be used, and which look special', async () => {
  const words = ['library', '--liberty', fileWith(ODD)];
  const [{ stdout }, { stdout: json }] = await Promise.all([runMulsmith(words), runMulsmith([...words, '--json'])]);
  const { gates, flipFlops } = JSON.parse(json);
  expect([...gates, ...flipFlops].filter(({ cell }) => !stdout.includes(`\n  ${cell} `))).toEqual([]);
  expect(stdout).toMatch(/like probe cells: PROBE_X16\n[^]*like dynamic cells: DYN_DFF_X1 DYN_DFF_X2\n/);
});
