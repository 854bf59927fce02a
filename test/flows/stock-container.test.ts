// The route for a flow that has neither the plugin nor Node.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { programsWithoutNode, pythonOf, withOnly } from '../install/environments.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { PDK } from './librelane-pdk.js';
import { expectSameBehaviour, expectSuccess, folderWith, readIn } from './tools.js';

const design = (width: string) => `
  module top #(parameter W = ${width}) (input clk, input [W-1:0] a, b, output reg [2*W-1:0] y, output z);
    always @(posedge clk) y <= a * b + \`OFFSET;
    assign z = ^a;
  endmodule`;
const CONFIG = {
  DESIGN_NAME: 'top',
  VERILOG_FILES: ['dir::top.v'],
  VERILOG_DEFINES: ['OFFSET=3'],
  SYNTH_PARAMETERS: ['W=4'],
  CLOCK_PORT: 'clk',
  CLOCK_PERIOD: 2,
  EXTRA_EXCLUDED_CELLS: ['NAND2_X1'],
};
const KIT = '--manual-pdk --pdk-root . --pdk generic';
const QUICK = '--effort low --jobs 1 --min-bits 0';

const project = () =>
  folderWith({
    'my src/top.v': design('2'),
    'my src/config.json': JSON.stringify(CONFIG),
    'my src/stock.json': JSON.stringify({ VERILOG_FILES: ['dir::built.v'], SYNTH_PARAMETERS: null }),
    ...PDK,
  });
const prebuild = (cwd: string, flags: string, ...files: string[]) =>
  runMulsmith(['librelane', ...`${KIT} ${QUICK} ${flags}`.trim().split(' '), ...files], { cwd });
const cellsOf = (netlist: string) => netlist.match(/\b[A-Z]\w+(?= \S+ +\($)/gm)!.sort();

const hasTools = needsTool('librelane', 'yosys', 'iverilog');

test.runIf(hasTools)('a LibreLane without the plugin and Node keeps every cell of what one outside wrote', async () => {
  const cwd = project();
  const outside = await prebuild(
    cwd,
    '--report report.json --html page.html',
    'my src/config.json',
    '-o',
    'my src/built.v',
  );
  expectSuccess(outside);
  expect(outside.stderr).toMatch(/Replaced 1 of 1[^]*Leave SYNTH_PARAMETERS out/);
  expect(JSON.parse(readIn(cwd, 'report.json')).conditions).toMatchObject({ driver: 'INV_X2', loadFf: 9 });
  expect(readIn(cwd, 'page.html')).toMatch(/The multipliers of top/);
  expect(existsSync(join(cwd, 'my src', 'runs'))).toBe(false);

  // The container's Yosys runs Python scripts: `yosys -y SCRIPT -- ARGUMENTS`. Here PyPI's module stands in for it.
  const yosys = folderWith({
    yosys: `#!/bin/sh\nscript=$2; shift 3; exec '${pythonOf('librelane')}' "$script" "$@"\n`,
  });
  const inside = { cwd, ...withOnly(yosys, programsWithoutNode(join(cwd, 'bin'))) };
  expect((await execa('librelane', ['--version'], inside)).stdout).not.toMatch(/mulsmith/i);
  const words = `${KIT} --run-tag run --only Yosys.Synthesis`.split(' ');
  await execa('librelane', [...words, 'my src/config.json', 'my src/stock.json'], inside);
  const run = join(cwd, 'my src', 'runs', 'run');
  const netlist = readIn(run, `${readdirSync(run).find((name) => name.endsWith('yosys-synthesis'))}/top.nl.v`);
  expect(cellsOf(netlist)).toEqual(cellsOf(readIn(cwd, 'my src/built.v')));
  expect(netlist).toMatch(/mulsmith0_/);
  expect(netlist).not.toMatch(/FA_X|NAND2_X1/);
  await expectSameBehaviour(folderWith({ 'out.v': netlist }), `\`define OFFSET 3\n${design('4')}`, 'out.v');

  // Tiny Tapeout's configuration names only the netlist from then on, so the RTL is named beside it.
  const configs = ['my src/config.json', 'my src/stock.json'];
  const again = await prebuild(cwd, '-o again.v', ...configs);
  expect([again.exitCode, again.stderr]).toEqual([2, expect.stringMatching(/built\.v: .*netlist of an earlier run/)]);
  const withRtl = await prebuild(cwd, '-o again.v', ...configs, 'my src/top.v');
  expect(withRtl.stderr).toMatch(/u2\*u2[^]*Replaced 1 of 1/);
});

test.each(['-o', '--report', '--html'])('%s may not overwrite a source', async (flag) => {
  const { exitCode, stderr } = await prebuild(
    project(),
    '-o out.v',
    'my src/config.json',
    'my src/top.v',
    flag,
    'my src/top.v',
  );
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('would overwrite an input')]);
});

test.runIf(hasTools)('nor may the page overwrite one that only the configuration names', async () => {
  const cwd = project();
  const flags = '-o out.v --override-config SYNTH_PARAMETERS=W=2';
  const { exitCode, stderr } = await prebuild(cwd, flags, 'my src/config.json', '--html', 'my src/top.v');
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('would overwrite an input')]);
  expect(readIn(cwd, 'my src/top.v')).toBe(design('2'));
});

test.runIf(hasTools)("the flow's own complaint reaches the user, and nothing is written", async () => {
  const cwd = project();
  const { exitCode, stderr } = await prebuild(
    cwd,
    '-o out.v --override-config CLOCK_PERIOD=soon',
    'my src/config.json',
  );
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/librelane failed:[^]*CLOCK_PERIOD/)]);
  expect(existsSync(join(cwd, 'out.v'))).toBe(false);
});

test.runIf(hasTools)('a missed limit under --strict is exit 1, in the words of the pass', async () => {
  const flags = '-o out.v --strict --override-config CLOCK_PERIOD=0.01 --override-config SYNTH_PARAMETERS=W=2';
  const { exitCode, stderr } = await prebuild(project(), flags, 'my src/config.json');
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^error: [^\n]*limit is missed[^]*--strict/)]);
});

test.each([
  ['--program absent config.json', /cannot start absent/],
  ['top.v', /none of these files is the flow's configuration/],
])('librelane %s is refused', async (words, message) => {
  const { exitCode, stderr } = await prebuild(folderWith({ 'config.json': '{}' }), `-o out.v ${words}`);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
});
