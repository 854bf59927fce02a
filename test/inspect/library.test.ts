import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { inspectLibrary } from '../../src/inspect/inspect.js';
import { fileWith, gate, INVERTER, library, NAND, SMALLEST } from '../liberty/samples.js';
import { realPlatforms, runMulsmith, scratchFolder } from '../support/needs.js';

test('a poor library: its gates, what is left out and why, and what it lacks', () => {
  const others =
    gate('TRI', 'A E', 'A', { output: 'three_state : E;' }) + gate('BAD', 'A', 'S') + gate('BUF', 'A', 'A');
  const report = inspectLibrary({ liberty: [fileWith(library(INVERTER + NAND + others))], dontUse: ['BU*'] });
  expect(report.gates).toEqual([
    { cell: 'INV', function: 'Y = !A', area: 2, delayNs: 0.14, leakageNw: 0 },
    { cell: 'NAND', function: 'Y = !(A&B)', area: 2, delayNs: 0.14, leakageNw: 0 },
  ]);
  expect(report.leftOut).toEqual([
    { cell: 'BUF', reason: "on the don't-use list" },
    { cell: 'TRI', reason: 'three-state output' },
    { cell: 'BAD', reason: expect.stringMatching(/not understood.*"S"/) },
  ]);
  expect(report.lacks).toHaveLength(7);
  expect(inspectLibrary().lacks).toEqual([]);
});

test.each(realPlatforms('ihp-sg13g2'))('each cell of $name is accounted for once', ({ conditions }) => {
  const { gates, flipFlops, leftOut, ties, lacks } = inspectLibrary(conditions);
  const inFile = [...readFileSync(conditions.liberty[0], 'utf8').matchAll(/^\s*cell \((\w+)\)/gm)].map(
    ([, name]) => name,
  );
  expect([...gates, ...flipFlops, ...leftOut, ties.low!, ties.high!].map(({ cell }) => cell).sort()).toEqual(
    inFile.sort(),
  );
  expect(lacks).toEqual([expect.stringMatching(/full-adder cell/)]);
});

test('a written preset gives the same conditions through --platform', async () => {
  const preset = join(scratchFolder(), 'my preset.json');
  const flags = [
    '--dont-use',
    '*_X2',
    '--dont-use',
    'MUX*',
    '--allow',
    'INV*',
    '--load',
    '0.02pF',
    '--driver',
    'INV_X4',
  ];
  const first = await runMulsmith(['library', ...flags, '--json', '--write-preset', preset]);
  const [given, reread] = [JSON.parse(first.stdout), inspectLibrary({ platform: preset })];
  expect(reread.preset).toMatchObject({
    driver: 'INV_X4',
    loadFf: 20,
    dontUse: expect.arrayContaining(['BUF_X2', 'MUX*']),
  });
  expect([reread.preset, reread.gates]).toEqual([given.preset, given.gates]);
});

test('the text names the corner, the conditions and their source', async () => {
  const { stdout } = await runMulsmith(['library', '--liberty', fileWith(SMALLEST), '--load', '5']);
  expect(stdout).toMatch(/sample +2 +2 V, 25 C +1 ns, 1 fF/);
  expect(stdout).toMatch(/--driver +INV +derived from the library\n +--load +5 fF +the command line/);
});

test('a broken library is exit 2 with the line, no trace, and the earlier preset whole', async () => {
  const preset = fileWith('earlier', 'preset.json');
  const { exitCode, stderr } = await runMulsmith([
    'library',
    '--liberty',
    fileWith(SMALLEST.slice(0, -5)),
    '--write-preset',
    preset,
  ]);
  expect([exitCode, readFileSync(preset, 'utf8')]).toEqual([2, 'earlier']);
  expect(stderr).toMatch(/^error: .*sample\.lib:\d+: the file ends inside .*\n.*cut short\.$/);
});
