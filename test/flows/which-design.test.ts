// Which design is meant: the top module, its parameters, and the files behind a name.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { prepareSources } from '../../src/yosys/sources/sources.js';
import { constantOutput, FRONT_ENDS } from './elaborated.js';
import { folderWith } from './tools.js';

const leaf = (name: string, value = 1) => `module ${name}(output [63:0] y); assign y = ${value}; endmodule\n`;
const parent = (name: string, body: string) => `module ${name}(output [63:0] y); ${body} endmodule\n`;
const sourcesOf = (text: string, options = {}, cells = new Set<string>()) =>
  prepareSources({ files: [join(folderWith({ 'a.sv': text }), 'a.sv')], ...options }, cells);

describe('the top module', () => {
  test.each([
    ['an escaped name', parent('chip', '\\a.b  \\u[0] (y);') + leaf('\\a.b ')],
    ['parameters and an array of instances', leaf('a') + parent('chip', 'a#(.P(f(1)))u[1:0](.y());')],
    ['a branch of a generate', leaf('a') + parent('chip', 'case (1) 0: a u(y); 1: assign y = 0; endcase')],
    ['a macro', '`define USE(kind, n = u) kind``_part n (y);\n' + leaf('a_part') + parent('chip', '`USE(a)')],
    ['a condition', `\`ifdef SYNTHESIS\n${leaf('chip')}\`elsif SYNTHESIS\n${leaf('b')}\`else\n${leaf('c')}\`endif`],
    ['a comment and a string', `// ${leaf('b')}/* ${leaf('c')} */${parent('chip', 'assign y = "module d; chip u(";')}`],
    [
      'translate_off',
      `// synopsys translate_off\n${parent('tb', 'chip u(y);')}// synopsys translate_on\n${leaf('chip')}`,
    ],
    ['a label of its name', parent('chip', 'a u(y);') + parent('a', 'if (1) begin : chip if (1) assign y = 1; end')],
    ['itself', parent('chip', 'if (0) chip u(y); else assign y = 1;')],
    ['unused stubs', `(* blackbox *) ${leaf('a')}module b(y); output y; endmodule ${leaf('CELL')}${leaf('chip')}`],
    ['an interface', `interface bus; logic a; assign a = 1; endinterface ${leaf('chip')}`],
    ['the attribute top', `${leaf('a')}(* top *) ${leaf('chip')}`],
  ])('is found in spite of %s', (_, text) => expect(sourcesOf(text, {}, new Set(['CELL'])).top).toBe('chip'));

  test('is not guessed', () => {
    expect(() => sourcesOf(leaf('a') + leaf('b') + parent('c', 'a u(y);'))).toThrow(
      /nothing instantiates b \(.*a\.sv\), c \(.*a\.sv\)\.\n.*--top/,
    );
    expect(() => sourcesOf(parent('a', 'b u(y);') + parent('b', 'a u(y);'))).toThrow(/each of these is instantiated/);
  });

  test('gets a warning if it has no ports', () =>
    expect(sourcesOf(`${leaf('a')}module tb; a u(); endmodule`).warnings).toEqual([
      expect.stringMatching(/tb has no ports/),
    ]));
});

const PARAMETERS = `module chip #(parameter [7:0] K = 3, parameter [47:0] WIDE = 0, ANOTHER = 0, parameter FREE = 0,
  parameter TEXT = "a", localparam L = 1) (output [255:0] y);
  parameter LATE = 0;
  wire [15:0] free = FREE, text = TEXT, late = LATE;
  assign y = {late, text, free, ANOTHER, WIDE, K};
endmodule`;

describe('--param', () => {
  test.each(['K=ten', 'K=1O', "K=4'b1021", "K=4'd16", 'K=2*4', 'K=', 'K=0xg', 'K={1,2}', 'K=1); x #(2'])(
    '%s is refused',
    (param) => expect(() => sourcesOf(PARAMETERS, { param: [param] })).toThrow(/is not a Verilog constant/),
  );

  test('names what it cannot set', () => {
    expect(() => sourcesOf(PARAMETERS, { param: ['WIED=1'] })).toThrow(/no such parameter.*\n.*Did you mean "WIDE"/);
    expect(() => sourcesOf(PARAMETERS, { param: ['L=1'] })).toThrow(/L, which is a localparam/);
    expect(sourcesOf(PARAMETERS, { param: ['K=256', 'WIDE=-1'] }).warnings).toEqual([
      expect.stringMatching(/K has only 8/),
    ]);
  });
});

describe.each(FRONT_ENDS)('with $yosys and $frontend', (options) => {
  const outputOf = (files: Record<string, string>, first: string, more?: (cwd: string) => object) => {
    const cwd = folderWith(files);
    return constantOutput({ ...options, files: [join(cwd, first)], ...more?.(cwd) });
  };

  test('a submodule that comes last is not the design', async () =>
    expect(
      await outputOf({ 'a.v': parent('chip', 'wire [63:0] t; z u(t); assign y = t + 1;') + leaf('z') }, 'a.v'),
    ).toBe(2n));

  test.each([
    [
      ['K=0x1F', "WIDE='1", 'ANOTHER=5000000000', "FREE=-4'sd3", 'TEXT=ok', "LATE={2{4'h1, 4'b1_0}}"],
      '1212_6f6b_fffd_00012a05f200_ffffffffffff_1f',
    ],
    [
      ["K=8 'h a0", "WIDE=-8'd3", "ANOTHER='hf_0000_0000", "FREE='1", 'TEXT="12"', 'LATE=+1_0'],
      '000a_3132_0001_000f00000000_fffffffffffd_a0',
    ],
  ])('--param takes %j', async (param, hex) =>
    expect(await outputOf({ 'a.v': PARAMETERS }, 'a.v', () => ({ param }))).toBe(
      BigInt(`0x${hex.replaceAll('_', '')}`),
    ),
  );

  test('a carriage return ends a comment', async () =>
    expect(await outputOf({ 'a.v': parent('chip', 'assign y = 1 // and\r+ 2\n;') }, 'a.v')).toBe(3n));

  test('no name is a pattern', async () => {
    const files = {
      'r[t]l/?*.v': '`include "k.vh"\n' + parent('chip', 'assign y = `K;'),
      'rtl/other.v': leaf('chip', 2),
      'i*/k.vh': '`define K 7\n',
      'i!/k.vh': '`define K 3\n',
    };
    expect(await outputOf(files, 'r[t]l/?*.v', (cwd) => ({ include: [join(cwd, 'i*')] }))).toBe(7n);
  });
});
