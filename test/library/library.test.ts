import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { LibraryReport } from '../../src/commands/library/inspect.js';
import { fileWith, gate, INVERTER, library, NAND, SMALLEST } from '../formats-liberty/samples.js';
import { osuPlatforms, runMulsmith, scratchFolder } from '../support/needs.js';

const POOR = library(
  INVERTER +
    NAND +
    gate('TRI', 'A E', 'A', { output: 'three_state : E;' }) +
    gate('BAD', 'A', 'S') +
    gate('NOR', 'A B', '!(A|B)'),
);

async function reportOf(...flags: string[]): Promise<LibraryReport> {
  return JSON.parse((await runMulsmith(['library', '--json', ...flags])).stdout);
}

test('a poor library: its gates, what is left out and why, and what it lacks', async () => {
  const report = await reportOf('--liberty', fileWith(POOR), '--dont-use', 'NO*');
  expect(report.gates).toEqual([
    { cell: 'INV', function: 'Y = !A', area: 2, delayNs: 0.14, leakageNw: 0 },
    { cell: 'NAND', function: 'Y = !(A&B)', area: 2, delayNs: 0.14, leakageNw: 0 },
  ]);
  expect(report.leftOut).toEqual([
    { cell: 'NOR', reason: "on the don't-use list" },
    { cell: 'TRI', reason: 'three-state output' },
    { cell: 'BAD', reason: expect.stringMatching(/not understood.*"S"/) },
  ]);
  for (const { cells, area } of report.fullAdders) expect(area).toBe(2 * cells.length);
  expect(report.fullAdders.map(({ use }) => use)).toEqual(['delay', 'balanced', 'area']);
  expect(report.lacks).toHaveLength(7);
  expect((await reportOf()).lacks).toEqual([]);
});

test.each(osuPlatforms('osu035'))('each cell of $name is accounted for once', async ({ conditions, flags }) => {
  const { gates, flipFlops, leftOut, lacks } = await reportOf(...flags);
  const inFile = [...readFileSync(conditions.liberty[0], 'utf8').matchAll(/^\s*cell \((\w+)\)/gm)].map(
    ([, name]) => name,
  );
  expect([...gates, ...flipFlops, ...leftOut].map(({ cell }) => cell).sort()).toEqual(inFile.sort());
  expect(lacks).toEqual([expect.stringMatching(/tie cells/)]);
});

test('a written preset gives the same conditions through --platform', async () => {
  const preset = join(scratchFolder(), 'my preset.json');
  const liberty = ['--liberty', fileWith(POOR)];
  const flags = ['--dont-use', 'N*', '--dont-use', 'T*', '--allow', 'NAND', '--load', '0.02pF', '--driver', 'NAND'];
  const given = await reportOf(...liberty, ...flags, '--write-preset', preset);
  const reread = await reportOf(...liberty, '--platform', preset);
  expect(reread.preset).toMatchObject({ driver: 'NAND', loadFf: 20, dontUse: ['NOR', 'T*'] });
  expect([reread.preset, reread.gates]).toEqual([given.preset, given.gates]);
});

test('the text names the corner, the conditions and their source', async () => {
  const { stdout } = await runMulsmith(['library', '--liberty', fileWith(POOR), '--dont-use', 'NOR', '--load', '5']);
  expect(stdout).toMatch(/sample +4 +2 V, 25 C +1 ns, 1 fF/);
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
