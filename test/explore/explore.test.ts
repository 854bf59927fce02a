import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { shellLine } from '../../src/commands/explore/command-line.js';
import { explore } from '../../src/commands/api/explore.js';
import { needsTool, runMulsmith, scratchFolder } from '../support/needs.js';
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
