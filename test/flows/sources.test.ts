// What `synth` takes besides plain Verilog files, and the corners of the language.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runSynthesis } from '../../src/commands/synth/synthesize.js';
import { needsTool } from '../support/needs.js';
import { AWKWARD, expectSameBehaviour, expectSuccess, folderWith, yosys } from './tools.js';

const hasTools = needsTool('yosys', 'iverilog');
const hasSlang = hasTools && !(await yosys('.', ['-p', 'help read_slang'])).log.includes('No such command');
const QUICK = { top: 'top', effort: 'low', goal: 'area', jobs: 1 } as const;

const synth = (name: string, source: string, options = {}) =>
  runSynthesis({ ...QUICK, files: [join(folderWith({ [name]: source }), name)], ...options });

async function expectProvedLike(source: string, { netlist, report }: Awaited<ReturnType<typeof synth>>) {
  expect(report.design!.check).toBe('proved');
  await expectSameBehaviour(folderWith({ 'out.v': netlist }), source, 'out.v');
}

describe.runIf(hasTools)('sources', () => {
  test('SystemVerilog goes through read_slang, or the error names what reads it', async () => {
    const source = `package kinds; typedef struct packed { logic [2:0] a, b; } pair; endpackage
      module product import kinds::*; #(parameter type result = logic) (input pair pairs [2], output result y);
        assign y = pairs[0].a * pairs[1].b;
      endmodule
      module top(input [5:0] a, b, output [5:0] y); product #(logic [5:0]) p('{a, b}, y); endmodule`;
    const remedy = (text: RegExp) => ({ message: expect.stringMatching(text) });
    await expect(synth('top.sv', source, { frontend: 'verilog' })).rejects.toMatchObject(remedy(/--frontend slang/));
    if (!hasSlang) return expect(synth('top.sv', source)).rejects.toMatchObject(remedy(/top\.sv:2[^]*0\.69[^]*sv2v/));
    const result = await synth(`${AWKWARD}/top.sv`, source);
    expect(result.report.multipliers).toMatchObject([{ check: 'proved', source: expect.stringContaining('top.sv:3') }]);
    await expectProvedLike(
      'module top(input [5:0] a, b, output [5:0] y); assign y = a[5:3] * b[2:0]; endmodule',
      result,
    );
  });

  test('a file list gives files, folders, macros and other lists', async () => {
    const cwd = folderWith({
      'all.f': '// The design\n+define+ONE=1+TWO=2 -sv\n-F ip/ip.f\n"my top.v"\n',
      'ip/ip.f': '+incdir+include\n-y cells +libext+.v\n',
      'ip/include/three.vh': '`define THREE 3\n',
      'ip/cells/part.v': 'module part(input [3:0] a, output [3:0] y); assign y = a + `TWO; endmodule\n',
      'my top.v':
        '`include "three.vh"\nmodule top(input [3:0] a, output [3:0] y); part p(a ^ `ONE << `THREE, y); endmodule\n',
      'ring.f': '-f ring.f',
      'gap.f': 'gone.v',
    });
    const from = (list: string) => runSynthesis({ ...QUICK, fileList: [join(cwd, list)] });
    const result = await from('all.f');
    expect(result.report.warnings).toContainEqual(expect.stringContaining('-sv is passed over'));
    await expectProvedLike('module top(input [3:0] a, output [3:0] y); assign y = (a ^ 8) + 2; endmodule', result);
    await expect(from('ring.f')).rejects.toThrow(/ring\.f: this file list includes itself/);
    await expect(from('gap.f')).rejects.toThrow(/gap\.f:1: it names gone\.v/);
  });

  test('Yosys JSON is a source, and ports on one net keep their directions', async () => {
    const source = `module part(input clk, input [2:0] a, b, output reg [5:0] y); always @(posedge clk) y <= a * b; endmodule
      module top(input clk, input [2:0] a, b, output [5:0] y); part p(clk, a, b, y); endmodule`;
    const cwd = folderWith({
      'top.v': source,
      'pins.v': 'module top(output y, inout p, q, input a); assign y = p, q = a; endmodule',
    });
    const script =
      'read_verilog top.v; prep; write_json top.json; design -reset; read_verilog pins.v; write_json pins.json';
    expectSuccess(await yosys(cwd, ['-q', '-p', script]));
    const result = await runSynthesis({ ...QUICK, files: [join(cwd, 'top.json')] });
    expect(result.report.multipliers).toMatchObject([{ status: 'replaced' }]);
    await expectProvedLike(source, result);
    const { netlist } = await runSynthesis({ ...QUICK, files: [join(cwd, 'pins.json')] });
    expect(netlist.match(/(?<=\.A\()\w+|(?<=\.Y\()\w+/g)!.join('')).toMatch(/^(aqpy|pyaq)$/);
  });

  test('memories, wired nets, comparisons with x, escaped names and kept modules', async () => {
    const source = `
      (* keep_hierarchy *) module \\1m.x #(parameter P = 1) (input \\module , input [P:0] \\$a , output \\y[0] );
        assign \\y[0] = \\module ^ (^\\$a );
      endmodule
      module top(input clk, we, input [0:2] a, input [-1:-2] d, output [1:0] m, c, output [5:4] y, output wand all,
          output [1:0] known);
        reg [1:0] ram[0:1], rom[0:3];
        reg \\2r = 1;
        initial begin rom[0] = 1; rom[1] = 2; rom[2] = 3; rom[3] = 1; end
        always @(posedge clk) begin if (we) ram[a[0]] <= d; \\2r <= we; end
        \\1m.x #(2) \\$u (\\2r , a, y[4]);
        \\1m.x \\0u (we, d, y[5]);
        assign m = ram[a[1]], c = rom[d], all = we, all = a[2], known = {d === 2'b1x, d !== 2'bz0};
      endmodule`;
    const result = await synth('top.v', source);
    expect(result.report.warnings).toContainEqual(
      expect.stringMatching(/no initial value, so those of \S?2r are dropped/),
    );
    await expectProvedLike(source, result);
  });

  test('a comparison with z is constant in a design that has three-state drivers too', async () => {
    const source = `module top(input on, input [1:0] d, output y, output [1:0] known);
      wire bus;
      assign bus = on ? d[0] : 1'bz, bus = on ? 1'bz : d[1], y = ~bus, known = {d === 2'b1z, d !== 2'bz0};
    endmodule`;
    await expectProvedLike(source, await synth('top.v', source));
  });

  test('a white box stays an instance, and an empty string a string', async () => {
    const { netlist, report } = await synth(
      'top.v',
      `(* whitebox *) module model(input a, output y); assign y = ~a; endmodule
      (* blackbox *) module macro #(parameter FILE = "none") (input a, output y); endmodule
      module top(input a, output y, z); model m(a, y); macro #(.FILE("")) n(a, z); endmodule`,
    );
    expect(report.design!.check).toBe('proved');
    expect(netlist).toMatch(/model m \([^]*macro #\(\s*\.FILE\(""\)\s*\) n /);
  });

  test.each(['inout p, q); assign p = q, q = p;', 'input p, q, output y); assign p = q, y = p;'])(
    'top(%s is refused',
    (rest) => expect(synth('top.v', `module top(${rest} endmodule`)).rejects.toThrow(/p and q are joined/),
  );

  test("a product that Yosys has shared between two branches has the user's line", async () => {
    const source = `module top(input s, input [2:0] a, b, c, d, output [5:0] y);
      assign y = s ? a * b + d : c * d - a;
      endmodule`;
    const { report } = await synth('top.v', source);
    expect(report.multipliers).toMatchObject([{ source: expect.stringContaining('top.v:2') }]);
  });
});
