import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectSameBehaviour, expectSuccess, folderWith, GENERIC, readIn } from '../flows/tools.js';
import { needsTool, runMulsmith } from '../support/needs.js';

const SOURCE = `module top(input clk, input [2:0] a, b, output reg [5:0] y, output z);
  always @(posedge clk) y <= a * b;
  assign z = ^a | &b;
endmodule\n`;

test.runIf(needsTool('yosys', 'iverilog'))('cells and pins may start with a digit, as 74-series parts do', async () => {
  const parts = readFileSync(GENERIC, 'utf8')
    .replace('mulsmith_generic', 'parts')
    .replaceAll('cell (', 'cell (74')
    .replaceAll(/pin \((Y|Q)\)/g, 'pin (1$1)');
  const cwd = folderWith({ 'parts.lib': parts, 'top.v': SOURCE });
  const words =
    'synth top.v --liberty parts.lib --min-bits 0 --clock-period 1 --effort low --jobs 1 -o out.v --report -';
  const run = await runMulsmith(words.split(' '), { cwd });
  expectSuccess(run);
  const { design, multipliers, warnings } = JSON.parse(run.stdout);
  expect([design.check, multipliers[0].status, warnings]).toEqual(['proved', 'replaced', []]);
  expect(design.cellCount).toBe(readIn(cwd, 'out.v').match(/^ +\\74/gm)!.length);
  await expectSameBehaviour(cwd, SOURCE, 'out.v', ['parts.lib']);
});
