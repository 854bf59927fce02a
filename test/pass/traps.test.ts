// Inputs of the kinds on which other tools have gone wrong, through Yosys's front end and against Icarus.
import { describe, expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { binary, jsonOf, multiplier } from '../formats-yosys/sketch.js';
import { needsTool } from '../support/needs.js';
import { embeddedYosys, expectSameInIcarus, installedYosys, LIBRARY, map } from './tools.js';

const TRAPS = {
  constant_ones: "(input [2:0] a, output [5:0] y); assign y = a * 3'd5 + 6'd3;",
  lost_carry: '(input [1:0] a, b, c, output [3:0] y); wire [2:0] p = a * b; assign y = p + c;',
  wide_signed_sum: '(input signed [1:0] a, b, c, output signed [6:0] y); assign y = a * b + c;',
  compared_difference: `(input [1:0] a, b, input [3:0] c, output [5:0] y, output l);
    wire [3:0] p = a * b; assign y = p - c; assign l = $signed(p) < $signed(c);`,
  shared_carries:
    '(input [1:0] a, b, input [3:0] c, output [3:0] y, output l); wire [3:0] p = a * b; assign y = p - c; assign l = p < c;',
  low_zeros: "(input [1:0] a, b, output [2:0] y); assign y = {a, 2'b0} * {b, 2'b0};",
  signed_constants: "(input signed [2:0] a, output signed [5:0] y, z); assign y = a * 3'sd3; assign z = a * 3'sb100;",
  repeated_top_bits: "(input [1:0] a, b, output [3:0] y); assign y = {{2{a[1]}}, a} * {2'b0, b};",
  difference_of_products: '(input [1:0] a, b, c, d, input e, output [4:0] y); assign y = a * b - c * d + e;',
  power:
    '(input signed [3:0] a, input [3:0] b, output signed [9:0] y, output [7:0] z); assign y = a ** 2; assign z = b ** 2;',
  chain:
    "(input [2:0] a, input signed [2:0] b, output [9:0] y); wire [5:0] p = a * a; wire signed [8:0] q = b * 3'sd3; assign y = p * q;",
  odd_names: '(input [1:0] \\2 , input [1:0] \\$p , output [3:0] __proto__); assign __proto__ = \\2 * \\$p ;',
  accumulator:
    '(input clk, input [3:0] a, b, output reg [7:0] y); initial y = 0; always @(posedge clk) y <= y + a * b;',
};

const MEMORY = {
  memory: `(input clk, input [1:0] a, b, output [3:0] y);
    reg [1:0] m[0:3]; always @(posedge clk) m[a] <= b; assign y = m[b] * a;`,
};

const FUSED = {
  multiply_add: '(input signed [3:0] a, b, input signed [9:0] c, output signed [9:0] y); assign y = a * b + c;',
  dot: '(input signed [2:0] a, b, c, d, e, f, g, h, output signed [7:0] y); assign y = a * b + c * d + e * f + g * h;',
  square: '(input [3:0] a, output [7:0] y); assign y = a * a;',
  constant: "(input signed [3:0] a, output signed [11:0] y); assign y = a * 8'sd90;",
  rounded:
    '(input signed [3:0] a, b, c, output signed [5:0] y); wire signed [11:0] t = ((a * b) <<< 1) - c * a + 8; assign y = t[9:4];',
  negated: '(input signed [3:0] a, b, output signed [11:0] y); assign y = -(a * b);',
};

const verilogOf = (modules: object) =>
  Object.entries(modules)
    .map(([name, body]) => `module ${name}${body}\nendmodule\n`)
    .join('');

describe.runIf(needsTool('yosys', 'iverilog'))('every trap is mapped rightly', () => {
  test.each([
    ['installed', 'proc; write_json', installedYosys],
    ['installed', 'prep; write_json -aig', installedYosys],
    ['installed', 'prep; alumacc; write_json -compat-int', installedYosys],
    ['embedded', 'synth -run :fine; write_json', embeddedYosys],
  ])('from the %s Yosys after %s', async (_, script, yosys) => {
    // Yosys cannot read a memory back from its own -compat-int.
    const source = verilogOf({ ...TRAPS, ...FUSED, ...(!script.includes('-compat-int') && MEMORY) });
    const files = await yosys(`read_verilog größe.v; ${script} in.json`, { 'größe.v': source });
    const { json, entries } = await map(files['in.json'], { partialProducts: 'and' });
    await expectSameInIcarus(source, json, yosys);

    // alumacc leaves the cells that it absorbed behind, unread.
    const skipped = entries.filter((entry) => entry.status === 'skipped' && !entry.reason.includes('nothing reads'));
    expect(skipped).toEqual([]);
    const replaced = entries.filter(({ status }) => status === 'replaced');
    expect(replaced.filter(({ source }) => !source.includes('größe.v:'))).toEqual([]);
    if (!script.includes('alumacc')) {
      for (const name of Object.keys(FUSED)) expect(replaced.filter(({ module }) => module === name)).toHaveLength(1);
      const { modules } = parseYosysJson(json);
      const types = Object.keys(FUSED).flatMap((name) => [...modules.get(name)!.cells].map(({ type }) => type));
      expect(types.filter((type) => type.startsWith('$') && type !== '$pos')).toEqual([]);
    }
    expect((await map(json)).json).toBe(json);
  });

  test('as Booth arrays, whose correction rows may not fit the result', async () => {
    const shapes = [1, 2, 3, 4, 5].flatMap((a) => Array.from({ length: 11 }, (_, y) => [a, y + 1]));
    const source = verilogOf(
      Object.fromEntries(
        shapes.map(([a, y]) => [
          `m${a}_${y}`,
          `(input signed [${a - 1}:0] a, b, output signed [${y - 1}:0] y); assign y = a * b;`,
        ]),
      ),
    );
    const files = await installedYosys('read_verilog in.v; write_json in.json', { 'in.v': source });
    const { json } = await map(files['in.json'], { partialProducts: 'booth4' });
    await expectSameInIcarus(source, json, installedYosys);
  });
});

describe.runIf(needsTool('yosys'))('Yosys', () => {
  test('proves small multipliers equal to their source', async () => {
    const source = `module top(input [4:0] a, input [3:0] b, input signed [3:0] c, d, output [8:0] y, output signed [10:0] z);
      assign y = a * b; assign z = c * d - c; endmodule`;
    const files = await installedYosys('read_verilog in.v; prep; write_json in.json', { 'in.v': source });
    const { json } = await map(files['in.json'], { goal: 'delay' });
    const prove = (verilog: string) =>
      installedYosys(
        `read_liberty -ignore_miss_func cells.lib; read_json out.json; flatten; rename top mapped; read_verilog in.v
         miter -equiv -flatten -make_assert top mapped miter; sat -verify -prove-asserts miter`,
        { ...LIBRARY, 'in.v': verilog, 'out.json': json },
      );
    await prove(source);
    await expect(prove(source.replace('- c', '+ c'))).rejects.toThrow(/proof did fail/);
  });

  test('synthesises a design with a memory after the pass', async () => {
    const source = verilogOf(MEMORY);
    const files = await installedYosys('read_verilog in.v; proc; write_json in.json', { 'in.v': source });
    const { json } = await map(files['in.json']);
    const script =
      'read_liberty -lib cells.lib; read_json out.json; rename -enumerate; synth -noabc -top memory; check -assert; write_verilog out.v';
    expect((await installedYosys(script, { ...LIBRARY, 'out.json': json }))['out.v']).toMatch(/mulsmith0_/);
  });

  test('hands on attributes from the operator, the wire and the module', async () => {
    const source = `(* mulsmith_tree = "dadda" *) module top(input [3:0] a, b, c, output [7:0] x, y, z);
      assign x = a * (* mulsmith_adder = "sklansky" *) b;
      (* mulsmith_goal = "delay" *) wire [7:0] p = a * c; assign y = p;
      assign z = b * (* mulsmith_skip *) c; endmodule`;
    const files = await installedYosys('read_verilog in.v; prep; write_json in.json', { 'in.v': source });
    expect((await map(files['in.json'])).entries).toMatchObject([
      { goal: 'area', architecture: { tree: 'dadda', adder: 'sklansky' } },
      { goal: 'delay', architecture: { tree: 'dadda' } },
      { status: 'skipped' },
    ]);
  });
});

test('a $macc_v2 may have no addends', async () => {
  const top = multiplier(2, 2);
  const widths = { NPRODUCTS: 1, NADDENDS: 0, A_WIDTHS: binary(2, 16), B_WIDTHS: 2, C_WIDTHS: 'x', Y_WIDTH: 4 };
  const signs = { A_SIGNED: '1', B_SIGNED: '1', C_SIGNED: 'x', PRODUCT_NEGATED: '1', ADDEND_NEGATED: 'x' };
  Object.assign(top.lastCell, { type: '$macc_v2', parameters: { ...widths, ...signs } }).connections.C = [];
  expect((await map(jsonOf({ top }))).entries).toMatchObject([{ status: 'replaced', shape: '-s2*s2 -> 4' }]);
});
