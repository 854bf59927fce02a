import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { AWKWARD, expectSameBehaviour, expectSuccess, folderWith, GENERIC, pathWithCommand } from './tools.js';
import { readIn, statusesIn, yosys } from './tools.js';

const hasTools = needsTool('yosys', 'iverilog');
const PASS = ['mulsmith', '-liberty', GENERIC, '-effort', 'low', '-jobs', '1', '-report', 'report.json'];
const PRODUCT = 'module top(input [1:0] a, b, output [3:0] y); assign y = a * b; endmodule\n';

/** A command is a line of plain words, or a list of words that may need quoting. */
type Commands = (string | string[])[];
const wordsOf = (commands: Commands) => commands.map((line) => (typeof line === 'string' ? line.split(' ') : line));

const ROUTES = [
  {
    name: 'tcl',
    available: hasTools,
    run(path: string, cwd: string, commands: Commands, env = {}) {
      const lines = wordsOf(commands).map(([name, ...words]) =>
        [/^(mulsmith|help)$/.test(name) ? name : `yosys ${name}`, ...words.map((word) => `{${word}}`)].join(' '),
      );
      writeFileSync(join(cwd, 'script.tcl'), ['yosys -import', `source {${path}}`, ...lines].join('\n'));
      return yosys(cwd, ['-c', 'script.tcl'], env);
    },
  },
  {
    name: 'plugin',
    available: hasTools && needsTool('yosys-config', 'g++'),
    run(path: string, cwd: string, commands: Commands, env = {}) {
      const lines = wordsOf(commands).map((words) => words.map((word) => (word.includes(' ') ? `"${word}"` : word)));
      writeFileSync(join(cwd, 'script.ys'), lines.map((words) => words.join(' ')).join('\n'));
      return yosys(cwd, ['-m', path, 'script.ys'], env);
    },
  },
];

describe.each(ROUTES.filter(({ available }) => available))('the command by $name', (route) => {
  let path: string;
  beforeAll(async () => {
    const result = await runMulsmith(['path', route.name]);
    expectSuccess(result);
    path = result.stdout;
  });
  const run = (cwd: string, commands: Commands, env = {}) => route.run(path, cwd, commands, env);

  test.each(['before', 'afterwards', 'never'])('works when the library is loaded %s', async (when) => {
    const cwd = folderWith({ 'top.v': PRODUCT });
    const load = (moment: string) => (when === moment ? [['read_liberty', '-lib', GENERIC]] : []);
    // Flows buffer each connection that is left after cleaning, so none may be.
    const checks = [
      'hierarchy -check',
      'check -assert',
      'opt_clean -purge',
      'insbuf',
      'select -assert-none t:$*',
      'write_verilog -noattr out.v',
    ];
    const result = await run(cwd, [...load('before'), 'read_verilog top.v', PASS, ...load('afterwards'), ...checks]);
    expectSuccess(result);
    expect(result.log).toContain('Replaced 1 of 1 multiplier');
    await expectSameBehaviour(cwd, PRODUCT, 'out.v');
  });

  test('replaces and fuses only what is selected, and can run again for the rest', async () => {
    const source = `module top(input [2:0] a, b, c, output [6:0] y, output [7:0] z);
      assign y = a * b + c, z = {b, 1'b0} * {c, 1'b0}; endmodule`;
    const cwd = folderWith({ 'top.v': source });
    const result = await run(cwd, [
      'read_verilog top.v',
      'select -set adders t:$add',
      [...PASS, '-report', 'first.json', 't:$mul', 'r:Y_WIDTH=7', '%i'],
      'select -assert-count 1 t:$mul',
      'select -assert-count 1 @adders',
      'cd top',
      PASS,
      'select -assert-none t:$mul',
      'cd',
      'check -assert',
      'write_verilog -noattr out.v',
    ]);
    expectSuccess(result);
    expect([statusesIn(cwd, 'first.json'), statusesIn(cwd)]).toEqual([['replaced', 'skipped'], ['replaced']]);
    await expectSameBehaviour(cwd, source, 'out.v');
  });

  test('keeps black boxes, memories, parameters and attributes', async () => {
    const source = `
      (* blackbox *) module macro #(parameter real R = 1.0, parameter signed S = 0, parameter T = "") (input x); endmodule
      (* note = "größe" *) module top #(parameter N = 3) (input clk, input [1:0] a, b, output [3:0] y);
        (* style = "10" *) reg [1:0] m[0:N];
        (* keep *) wire signed [1:0] größe = a;
        always @(posedge clk) m[a] <= b;
        assign y = m[b] * a;
        (* site = 7 *) macro #(.R(2.5), .S(-2), .T("10")) u(a[0]);
      endmodule`.replace('größe =', '\\größe =');
    const cwd = folderWith({ 'top.v': source });
    const result = await run(cwd, [
      'read_verilog top.v',
      'hierarchy -top top',
      'proc',
      'write_rtlil before.il',
      PASS,
      'write_rtlil after.il',
      'synth -top top',
      'check -assert',
    ]);
    expectSuccess(result);
    const after = new Set(readIn(cwd, 'after.il').split('\n'));
    const before = readIn(cwd, 'before.il').replace(/ {2}cell \$mul [^]*? {2}end\n/, '');
    expect(before).toMatch(/parameter real[^]*parameter signed|parameter signed[^]*parameter real/);
    expect(before.split('\n').filter((line) => !after.has(line) && !line.startsWith('autoidx'))).toEqual([]);
    expect(statusesIn(cwd)).toEqual(['replaced']);
  });

  test('takes awkward paths as they are, and leaves no temporary file', async () => {
    const cwd = folderWith({ 'top.v': PRODUCT, [`${AWKWARD}/cells.lib`]: readFileSync(GENERIC) });
    const temporary = join(cwd, AWKWARD, 'tmp');
    mkdirSync(temporary);
    const words = ['-liberty', `${AWKWARD}/cells.lib`, '-report', `>${AWKWARD}.json`, '-effort', 'low', '-jobs', '1'];
    expectSuccess(await run(cwd, ['read_verilog top.v', ['mulsmith', ...words]], { TMPDIR: temporary }));
    expect([statusesIn(cwd, `>${AWKWARD}.json`), readdirSync(temporary)]).toEqual([['replaced'], []]);
  });

  test.each([
    ['-liberty missing.lib', /missing\.lib: cannot read/],
    ['-libery x', /Did you mean "-liberty"/],
    ['top -goal area', /comes after "top"/],
  ])('fails the script for %s', async (words, message) => {
    const cwd = folderWith({ 'top.v': PRODUCT, 'tmp/.keep': '' });
    const commands = ['read_verilog top.v', `mulsmith ${words}`, 'write_verilog out.v'];
    const { exitCode, log } = await run(cwd, commands, { TMPDIR: join(cwd, 'tmp') });
    expect([exitCode, log]).toEqual([1, expect.stringMatching(message)]);
    expect([readdirSync(cwd).includes('out.v'), readdirSync(join(cwd, 'tmp'))]).toEqual([false, ['.keep']]);
  });

  test('has help', async () => {
    const { log } = await run(folderWith({}), ['help mulsmith']);
    expect(log).toMatch(/mulsmith \[options\] \[selection\][^]* -liberty <file>[^]* -goal <goal>/);
  });
});

test.runIf(hasTools)('a failure that Tcl catches leaves the design as it was, processes included', async () => {
  const cwd = folderWith({
    'top.v': `(* note = "größe" *) module top(input clk, input [3:0] a, b, output reg [7:0] y);
      always @(posedge clk) y <= a * b; endmodule`,
    'script.tcl': `source [exec mulsmith path tcl]
      yosys read_verilog top.v
      yosys write_rtlil before.il
      puts "caught [catch { mulsmith -effort low -jobs 1 -max-delay 1ps -strict }]"
      yosys write_rtlil after.il`,
  });
  expect((await yosys(cwd, ['-q', '-c', 'script.tcl'], pathWithCommand())).log).toContain('caught 1');
  const linesOf = (name: string) =>
    readIn(cwd, name)
      .replace(/^autoidx.*/m, '')
      .split('\n')
      .sort();
  expect(linesOf('after.il')).toEqual(linesOf('before.il'));
});

test.runIf(hasTools)('a module that is yet to be derived for other parameters is refused', async () => {
  const cwd = folderWith({
    'top.v': `module part #(parameter W = 2) (input [W-1:0] a, b, output [W:0] y); assign y = a * b; endmodule
      module top(input [2:0] a, b, output [3:0] y); part #(3) u(a, b, y); endmodule`,
  });
  symlinkSync(packagePath(), join(cwd, 'package'));
  const { log } = await yosys(cwd, ['-p', 'read_verilog top.v; tcl package/passes/mulsmith.tcl -effort low']);
  expect(log).toContain('Run "hierarchy -top" before the pass.');
});

test.runIf(hasTools).each(['with', 'without'])('the plain recipe works %s the library loaded first', async (how) => {
  const source =
    'module top(input clk, input [1:0] a, b, output reg [3:0] y); always @(posedge clk) y <= a * b ^ a; endmodule';
  const recipe = readFileSync(packagePath('passes', 'mulsmith.ys'), 'utf8');
  const load = /^read_liberty.*\n/m;
  const script =
    how === 'with' ? recipe : recipe.replace(load, '').replace(/^read_json.*\n/m, `$&${load.exec(recipe)}`);
  const cwd = folderWith({ 'design.v': source, 'cells.lib': readFileSync(GENERIC), 'script.ys': script });
  const result = await yosys(cwd, ['script.ys'], pathWithCommand());
  expectSuccess(result);
  expect(result.log).toContain('Replaced 1 of 1 multiplier');
  await expectSameBehaviour(cwd, source, 'netlist.v');
});
