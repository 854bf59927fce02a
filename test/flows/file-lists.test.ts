// A file list must give the design that Icarus simulates. Each design here is a constant that tells what was read.

import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readFileLists } from '../../src/yosys/sources/file-list.js';
import { prepareSources } from '../../src/yosys/sources/sources.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { constantOutput, FRONT_ENDS } from './elaborated.js';
import { folderWith } from './tools.js';

const hasIcarus = needsTool('iverilog', 'vvp');
const SHOW = '\n`ifndef SYNTHESIS\ninitial #1 $display("%0d", y);\n`endif\n';
const top = (body: string) => `module top #(parameter K = 0) (output [31:0] y); ${body} ${SHOW} endmodule\n`;
const part = (value: number | string, name = 'part') =>
  `module ${name}(output [31:0] y); assign y = ${value}; endmodule\n`;
const USES_PART = top('part u(y);');
const BENCH = 'module bench; event e; initial fork #1 -> e; join endmodule\n';

const LISTS: [string, number, string, Record<string, string>][] = [
  [
    'a source before a library',
    1,
    '-y lib\ntop.v\npart.v',
    { 'part.v': part(1), 'lib/part.v': part(2), 'lib/bad.v': '?' },
  ],
  ['the first folder', 2, '-y gone\n-y b\n+libdir+a\ntop.v', { 'a/part.v': part(1), 'b/part.v': part(2) }],
  ['+libext+', 2, '+libext+.vlib+.v\n-y a\ntop.v', { 'a/part.v': part(1), 'a/part.vlib': part(2) }],
  [
    'a library that needs another, and a source',
    7,
    'top.v\ninner.v\n-y a\n-y b',
    {
      'b/part.v': 'module part(output [31:0] y); middle u(y); endmodule\n',
      'a/middle.v': 'module middle(output [31:0] y); inner u(y); endmodule\n',
      'inner.v': part(7, 'inner'),
    },
  ],
  [
    'a library file with more than is needed',
    5,
    '-v all.v\ntop.v',
    {
      'all.v': `${BENCH}(* blackbox *) module spare;\n\`define FIVE 5\nendmodule\n${part('`FIVE')}${part(1, 'other')}`,
    },
  ],
  [
    'quotes in macros',
    12,
    '+define+MODE="fast"\n+define+ON\n+define+N=1\n+define+N=8\'h0b\ntop.v',
    { 'top.v': top('assign y = `MODE == "fast" ? `N + `ON : 0;') },
  ],
  [
    'comments, blanks and CRLF',
    3,
    '# gone.v\r\n/* gone.v\r\n-y a */\r\n  top.v// gone.v\r\nmy parts/the part.v  // gone.v\r\n',
    { 'my parts/the part.v': part(3) },
  ],
  [
    'include folders, before that of the source',
    2,
    '+incdir+gone+$(FOLDER)+b\nrtl/top.v',
    {
      'rtl/top.v': '`include "k.vh"\n' + top('assign y = `K;'),
      'rtl/k.vh': '`define K 1\n',
      'a/k.vh': '`define K 2\n',
      'b/k.vh': '`define K 3\n',
    },
  ],
  [
    'a parameter, and another list',
    9,
    '-f more.f',
    { 'more.f': '+parameter+top.K=9\ntop.v\n', 'top.v': top('assign y = K;') },
  ],
];

function enter(files: Record<string, string>) {
  const [before, cwd] = [process.cwd(), folderWith({ 'top.v': USES_PART, ...files })];
  process.chdir(cwd);
  onTestFinished(() => process.chdir(before));
  return cwd;
}

test.each(LISTS)('%s', async (_, wanted, list, files) => {
  enter({ ...files, 'list.f': `${list}\n` });
  vi.stubEnv('FOLDER', 'a');
  for (const options of FRONT_ENDS)
    expect(await constantOutput({ ...options, fileList: ['list.f'] })).toBe(BigInt(wanted));
  if (!hasIcarus) return;
  await execa('iverilog', ['-f', 'list.f', '-o', 'simulation']);
  expect((await execa('vvp', ['simulation'])).stdout).toBe(String(wanted));
});

test('the summary names the top, and a file that a library gave is not overwritten', async () => {
  const cwd = folderWith({ 'top.v': USES_PART, 'list.f': 'top.v -y .', 'part.v': part(1) });
  const synthTo = (output: string) => runMulsmith(['synth', '-f', 'list.f', '-o', output], { cwd });
  expect((await synthTo('out.v')).stderr).toMatch(/^The top module is top\.$/m);
  expect(await synthTo('part.v')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('overwrite an input') });
});

describe("Verilator's options", () => {
  test('--top-module counts, unless --top is given, and may name a module of a library', () => {
    enter({ 'list.f': '--top-module part top.v -y a', 'a/part.v': part(1) });
    expect([{}, { top: 'top' }].map((more) => prepareSources({ fileList: ['list.f'], ...more }).top)).toEqual([
      'part',
      'top',
    ]);
  });

  test('quotes, escapes, and options that mean nothing here', () => {
    const cwd = enter({
      'a b/#1.v': '',
      'list.f': String.raw`-DA=\"x\" +define+B='"y z"' -DC="8'hff" "+define+D=#1" +define+E=$clog2(4) -GK=3
        --Mdir obj -Wall "a b/#1.v" -CFLAGS "-O2 -g" main.cpp --trace .//top.v -Igone`,
    });
    const { define, param, files, warnings } = readFileLists([join(cwd, 'list.f')]);
    expect(define).toEqual(['A="x"', 'B="y z"', "C=8'hff", 'D=#1', 'E=$clog2(4)']);
    expect([param, files.map(({ path }) => path)]).toEqual([[{ assignment: 'K=3' }], ['a b/#1.v', './/top.v']]);
    expect(warnings.join('\n')).toMatch(/:2: .*--Mdir obj[^]*main\.cpp[^]*include folder gone is not there/);
  });
});
