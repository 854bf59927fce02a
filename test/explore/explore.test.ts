import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { shellLine } from '../../src/commands/explore/command-line.js';
import { limitTrials } from '../../src/commands/explore/plan.js';
import { explore } from '../../src/commands/api/explore.js';
import { GENERIC_PLATFORM, needsTool, runMulsmith, scratchFolder } from '../support/needs.js';
import { designOf } from './design.js';

const QUICK = ['--effort', 'low', '--jobs', '1'];

/** Explores, and then makes one of the points under a delay limit again, by the words that are given for it. */
async function exploreAndRepeat(cwd, words) {
  const run = await runMulsmith(
    ['explore', ...words, ...QUICK, '--limits', '1', '--json', 'front.json', '--csv', '-'],
    { cwd },
  );
  expect(run.exitCode, run.stderr).toBe(0);
  const { command, points } = JSON.parse(readFileSync(join(cwd, 'front.json'), 'utf8'));
  const point = points.find(({ flags }) => flags.includes('--max-delay'));
  const again = await runMulsmith([...command, ...point.flags, '--jobs', '1', '-o', 'out.json', '--report', '-'], {
    cwd,
  });
  return { run, points, point, repeated: JSON.parse(again.stdout).multipliers };
}

test('every delay limit is tried for the least energy too, if the library gives energy', () => {
  const limitsFor = (wanted, hasEnergy) =>
    limitTrials({}, 0.5, 2, 8, hasEnergy).flatMap(({ goal, maxDelay }) => (goal === wanted ? maxDelay : []));
  expect(limitsFor('area', true)).toHaveLength(8);
  expect(limitsFor('power', true)).toEqual(limitsFor('area', true));
  expect(limitsFor('power', false)).toEqual([]);
});

test("a shape's points come again from their flags, and the front is what no point beats", async () => {
  const words = ['--width', '5x4', '--signed-b', '--addend', '7', '--pipeline', '1', '--load', '9', '--wire-cap', '1'];
  const { run, points, point, repeated } = await exploreAndRepeat(scratchFolder(), words);
  expect(repeated).toMatchObject(point.multipliers);
  expect([point.delayNs, point.area]).toEqual([repeated[0].delayNs, repeated[0].area]);

  let smallest = Infinity;
  for (const { area, onFront } of points) {
    expect(onFront).toBe(area < smallest);
    smallest = Math.min(smallest, area);
  }
  for (const point of points) {
    const beats = (other) =>
      other !== point && ['delayNs', 'area', 'energyFj'].every((axis) => other[axis] <= point[axis]);
    expect(point.onEnergyFront).toBe(!points.some(beats));
  }
  expect(points.toSorted((a, b) => a.energyFj - b.energyFj)[0].flags).toContain('power');
  expect(points.filter(({ onFront }) => onFront).length).toBeGreaterThan(1);
  const [head, ...rows] = run.stdout.split('\n').map((line) => line.split(','));
  expect(rows.map((row) => [+row[head.indexOf('area')], row[head.indexOf('flags')]])).toEqual(
    points.map(({ area, flags }) => [area, flags.join(' ')]),
  );
});

test("a netlist's points are the totals of what map gives for their flags", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in.json'), designOf([{ bits: 4 }, { bits: 2 }, { bits: 1 }]));
  const { point, repeated } = await exploreAndRepeat(cwd, ['in.json', '--min-bits', '2']);
  const [large, small] = repeated.filter(({ status }) => status === 'replaced');
  expect(point.multipliers).toEqual([large, small]);
  expect(point.area).toBeCloseTo(large.area + small.area, 5);
  expect(point.delayNs).toBe(large.delayNs);
});

test('a comparison forces each name that goes with the rest', async () => {
  const { points } = await explore(
    { a: { width: 5 }, b: { width: 5 } },
    { effort: 'low', jobs: 1, limits: 0, compare: ['tree'], partialProducts: 'and', adder: 'ripple' },
  );
  expect(points.map(({ architecture }) => architecture.tree)).toEqual(
    expect.arrayContaining(['tdm', 'wallace', '4-2']),
  );
  expect(points.every(({ architecture }) => architecture.partialProducts === 'and')).toBe(true);
});

test('approximate multipliers are built for the least energy, and ranked by it', async () => {
  const words = 'explore --width 4x4 --signed --limits 0 --approximate r4arbm4 --approximate-columns 6 --json -';
  const { stdout, stderr } = await runMulsmith([...words.split(' '), ...QUICK]);
  const { points } = JSON.parse(stdout);
  const exact = points.find(({ nmed }) => nmed === undefined);
  const [coolest] = points.toSorted((a, b) => a.energyFj - b.energyFj);
  expect(exact.flags).toEqual(['--goal', 'power']);
  expect(coolest.nmed).toBeGreaterThan(0);
  expect(stderr).toMatch(
    new RegExp(`exact: ${exact.energyFj.toFixed(1)} fJ.*\\n +NMED .*: ${coolest.energyFj.toFixed(1)} fJ`),
  );
});

test('a library without a voltage still has its front of delay and area', async () => {
  const file = join(scratchFolder(), 'cells.lib');
  writeFileSync(file, readFileSync(GENERIC_PLATFORM.conditions.liberty[0], 'utf8').replace(/^ *\w*voltage :.*$/gm, ''));
  const { points, warnings } = await explore(
    { a: { width: 2 }, b: { width: 2 } },
    { liberty: [file], effort: 'low', jobs: 1, limits: 0 },
  );
  expect(points[0]).toMatchObject({ energyFj: undefined, onFront: true });
  expect(warnings.join()).toMatch(/Energy is not shown/);
});

test.runIf(needsTool('sh'))('a shown command survives the shell', async () => {
  const words = ['my lib.lib', "it's", '$HOME', '`id`', 'a*', '--x=1'];
  const { stdout } = await execa('sh', ['-c', `printf '%s\\n' ${shellLine(words)}`]);
  expect(stdout.split('\n')).toEqual(words);
});

test.each([
  [[], /nothing to explore/],
  [['in.json', '--pipeline', '2'], /--pipeline is for a shape/],
  [['--width', '4', '--no-fuse'], /--no-fuse is for a netlist/],
  [['--width', '4', '--compare', 'addr'], /Did you mean "?adder/],
  [['in.json'], /has no multipliers/],
])('bad usage is refused: %j', async (words, message) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in.json'), designOf([]));
  expect(await runMulsmith(['explore', ...words], { cwd })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
});
