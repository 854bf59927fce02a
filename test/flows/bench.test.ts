import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { wireCapacitances } from '../../src/commands/qflow/qflow.js';
import { measureNetlist } from '../../bench/opensta.js';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool, osuPlatforms, runMulsmith } from '../support/needs.js';
import { AWKWARD, expectSuccess, folderWith, pathWithCommand, readIn } from './tools.js';

describe.runIf(needsTool('yosys', 'sta'))('the benchmark', () => {
  test('measures what the pass reports', async () => {
    const cwd = folderWith({});
    const words = [
      packagePath('examples', 'multiplier.v'),
      '--top',
      'multiplier',
      '--param',
      'WIDTH=4',
      '--min-bits',
      '0',
    ];
    expectSuccess(
      await runMulsmith(['synth', ...words, '--effort', 'low', '-o', 'out.v', '--report', 'r.json'], { cwd }),
    );
    const [reported] = JSON.parse(readIn(cwd, 'r.json')).multipliers;
    const measured = await measureNetlist(join(cwd, 'out.v'));
    expect(measured.delayNs / reported.delayNs).toBeCloseTo(1, 2);
    expect([measured.area, measured.cellCount]).toEqual([expect.closeTo(reported.area), reported.cellCount]);
  });

  test('times a repeated design with the pass and without', async () => {
    const words = [packagePath('build', 'bench', 'main.js'), 'large', '--designs', 'kept2', '--effort', 'low'];
    const { stdout } = await execa(process.execPath, [...words, '--clock-period', '2']);
    const [name, ...figures] = stdout.split('\n').at(-1).split('|').slice(1, -1);
    expect(name.trim()).toBe('kept2');
    expect(figures.map(Number).filter(Number.isFinite)).toHaveLength(6);
    expect(Number(figures[4])).toBeLessThanOrEqual(2);
  });

  test('sets mulsmith beside a peer', async () => {
    const cwd = folderWith({});
    const words =
      '--widths 3 --modes match --flows booth/kogge-stone/map --effort low --load 5 --vlsiffra absent --json out.json';
    const { stdout } = await execa(process.execPath, [packagePath('build', 'bench', 'main.js'), ...words.split(' ')], {
      cwd,
    });
    const [{ peers, comparisons }] = JSON.parse(readIn(cwd, 'out.json')).results;
    expect(stdout).toMatch(/vlsiffra was not run/);
    const ratio = comparisons[0].ours.area / peers[0].area;
    expect(stdout).toMatch(new RegExp(`load 5 fF[^]*\\| match \\| [\\d.]+x \\| ${ratio.toFixed(2)}x`));
  });
});

test("adds up the capacitance of a net's segments in qrouter's file", () => {
  const rc = 'n[1] 1 G1/Y 2 ( 0.8 0.001 ( 2 5e-04 G2/A , ( 1 0.002 PIN/n[1] ) ) ) \n';
  expect([...wireCapacitances(rc)]).toEqual([['n[1]', expect.closeTo(3.5)]]);
});

test.runIf(needsTool('qflow', 'yosys') && osuPlatforms().length > 0)('qflow routes an example', async () => {
  const cwd = folderWith({ [`${AWKWARD}/.keep`]: '' });
  symlinkSync(packagePath('examples'), join(cwd, 'examples'));
  const [example] = /^node .*path qflow.*/m.exec(readFileSync(packagePath('docs', 'flows.md'), 'utf8'))!;
  const script = `${example} examples/mac.v --top mac --param WIDTH=3 --effort low -o "$TMPDIR/mac.def"`;
  const env = { ...pathWithCommand(), TMPDIR: join(cwd, AWKWARD) };
  const { stderr } = await execa('sh', ['-c', script], { cwd, env });
  const def = readIn(cwd, `${AWKWARD}/mac.def`);
  const cells = def.match(/^- \S+ (?!FILL)\w+ \+ PLACED/gm)!;
  expect(stderr).toMatch(new RegExp(`Replaced 1 of 1[^]*has ${cells.length} cells`));
  const nets = /^NETS [^]*?^END NETS/m.exec(def)![0].split(/^- /m).slice(1);
  const joining = nets.filter((net) => net.match(/^ +\( \S+ \S+ \)/gm)!.length > 1);
  expect(joining.length).toBeGreaterThan(cells.length / 2);
  expect(joining.filter((net) => !net.includes('+ ROUTED'))).toEqual([]);
});
