// The exported proof of whole designs, on each route.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { synthesize } from '../../src/index.js';
import { packagePath } from '../../src/support/package-root.js';
import { PAD_LIBRARY } from '../flows/pad-cells.js';
import { expectSuccess, folderWith, GENERIC, pathWithCommand, readIn, yosys } from '../flows/tools.js';
import { needsTool, realPlatforms, runMulsmith } from '../support/needs.js';
import { check, QUICK, QUICK_FLAGS, runCheck } from './tools.js';

const FUSED = `
  module lane(input [4:0] a, b, output [9:0] p); assign p = a * b; endmodule
  module top(input clk, rn, s, input [4:0] a, b, c, d, output reg [11:0] acc, output [9:0] p, q, either, output less,
      output [10:0] square, output [11:0] signs);
    lane one(a, b, p), \\t"w=o (c, d, q);
    always @(posedge clk or negedge rn) if (!rn) acc <= 5; else if (s) acc <= acc + a * c - b * d;
    assign either = s ? a * d : b * c, less = b * acc[4:0] < {c, d}, square = a * a + 3 * ~d;
    wire [11:0] product = c * acc[9:5];
    assign signs = s ? -product : product;
  endmodule`;

const MAC = `module top(input clk, rn, en, input [4:0] a, b, output reg [11:0] acc, output odd);
    always @(posedge clk or negedge rn) if (!rn) acc <= 0; else if (en) acc <= acc + a * b;
    assign odd = ^acc;
  endmodule`;

const PIPELINE = `module top(input clk, go, input [7:0] a, b, output reg [15:0] y, output reg valid);
    reg [15:0] p1, p2;
    wire en = ENABLE;
    always @(posedge clk) begin valid <= go; if (en) begin p1 <= a * b; p2 <= p1; y <= p2; end end
  endmodule`;

const synthesized = (verilog: string, options = {}, files = {}) => {
  const cwd = folderWith({ 'top.v': verilog, ...files });
  const liberty = [GENERIC, ...Object.keys(files).map((name) => join(cwd, name))];
  return synthesize({ ...QUICK, files: [join(cwd, 'top.v')], top: 'top', minBits: 1, liberty, ...options });
};

describe.runIf(needsTool('yosys', 'yosys-abc', 'awk'))('the exported proof of a design', () => {
  test('of map covers sums of products, selects, comparisons and the cells that stay', async () => {
    const cwd = folderWith({ 'top.v': FUSED });
    expectSuccess(await yosys(cwd, ['-q', '-p', 'read_verilog top.v; prep -top top; write_json in.json']));
    expectSuccess(
      await runMulsmith(['map', 'in.json', '-o', 'out.json', '--export-proof', 'proof', ...QUICK_FLAGS], { cwd }),
    );
    const { exitCode, log } = await runCheck(cwd, 'proof', 'out.json');
    expect([exitCode, log]).toEqual([0, expect.not.stringMatching(/Not covered/)]);
    expect(log).toMatch(/Not proved here: top.v:\d+: the fusion of its sum/);
    expect(readIn(cwd, 'proof/surroundings.json')).not.toMatch(/"type": "(\$mul|\w+_X\d)"/);

    const netlist = readIn(cwd, 'out.json');
    const faults = [netlist.replace(/"XOR2_/, '"XNOR2_'), netlist.replace(/("ARST_VALUE": "0+)101/, '$1100')];
    for (const faulty of faults) {
      expect((await runCheck(folderWith({ faulty }), join(cwd, 'proof'), 'faulty')).exitCode).toBe(1);
    }
  });

  test('of map tells apart the bits of an instance whose module is not given', async () => {
    const cwd = folderWith({
      'top.v': 'module top(output [5:0] y); wire [5:0] q; ram r(.q(q)); assign y = q[2:0] * q[5:3]; endmodule',
    });
    expectSuccess(await yosys(cwd, ['-q', '-p', 'read_verilog top.v; write_json in.json']));
    expectSuccess(
      await runMulsmith(['map', 'in.json', '-o', 'out.json', '--export-proof', 'proof', ...QUICK_FLAGS], { cwd }),
    );
    expectSuccess(await runCheck(cwd, 'proof', 'out.json'));

    const netlist = JSON.parse(readIn(cwd, 'out.json'));
    const { q } = netlist.modules.top.cells.r.connections;
    q.reverse();
    // The netlist's own word that the pin is an input changes nothing.
    const ram = { attributes: { blackbox: 1 }, ports: { q: { direction: 'input', bits: [2, 3, 4, 5, 6, 7] } } };
    for (const modules of [netlist.modules, { ...netlist.modules, ram }]) {
      const faulty = folderWith({ faulty: JSON.stringify({ modules }) });
      expect((await runCheck(faulty, join(cwd, 'proof'), 'faulty')).exitCode).toBe(1);
    }
  });

  test('of synth is about the closed netlist, with its registers, pads and macros', async () => {
    const { proof, netlist } = await synthesized(
      `(* blackbox *) module macro #(parameter N = 0) (input [1:0] d, output q); endmodule
      (* keep_hierarchy *) module lane(input [3:0] a, b, output [7:0] p); assign p = a * b; endmodule
      module top(input clk, rn, e, input [3:0] a, b, inout pad, output reg [8:0] acc, output reg held, output t, q, output [7:0] p);
        always @(negedge clk or negedge rn) if (!rn) acc <= 1; else if (e) acc <= acc + (a ^ p[3:0]) * b;
        always @* if (e) held = acc[8];
        lane l(a, acc[3:0], p); BIDIR driver(.A(a[0]), .OE(e), .PAD(pad)); macro #(.N(5)) m(acc[1:0], q);
        assign t = e ? acc[2] : 1'bz;
      endmodule`,
      { goal: 'delay' },
      { 'pads.lib': PAD_LIBRARY },
    );
    expect(await check(proof, netlist)).toEqual({ exitCode: 0, log: expect.not.stringMatching(/Not covered/) });
    const faults = [
      netlist.replace(/XN?OR2/, 'NAND2'),
      netlist.replace('(rn)', '(e)'),
      netlist.replace('(clk)', '(e)'),
      netlist.replace('101)', '100)'),
      netlist.replace(/BIDIR [^;]+;/, ''),
      netlist.replace(/DFF\w+ [^;]+;/, ''),
      netlist.replace(/TRI (\S+) [^;]+;/, 'BUF_X1 $1 (.A(acc[2]), .Y(t));'),
    ];
    for (const faulty of faults) {
      const { exitCode, log } = await check(proof, faulty);
      expect(exitCode, log).toBe(1);
    }
  });

  test.each(realPlatforms('asap7'))('holds for the registers of $name', async ({ conditions }) => {
    const { proof, netlist } = await synthesized(MAC, conditions);
    expectSuccess(await check(proof, netlist));
  });

  test("of the command in Yosys holds for what the user's script then makes", async () => {
    const cwd = folderWith({
      'top.v': MAC,
      'script.tcl': `source {${packagePath('passes', 'mulsmith.tcl')}}
        yosys read_verilog top.v; yosys prep -top top
        mulsmith -effort low -jobs 1 -export-proof {my proof}
        yosys synth -run fine:; yosys dfflibmap -liberty {${GENERIC}}; yosys abc -liberty {${GENERIC}}
        yosys opt_clean; yosys write_verilog out.v`,
    });
    expectSuccess(await yosys(cwd, ['-c', 'script.tcl'], pathWithCommand()));
    expect(await runCheck(cwd, 'my proof', 'out.v')).toEqual({ exitCode: 0, log: expect.stringMatching(/12 pairs/) });
    const faulty = folderWith({ 'out.v': readIn(cwd, 'out.v').replace(/XN?OR2/, 'NAND2') });
    expect((await runCheck(faulty, join(cwd, 'my proof'), 'out.v')).exitCode).toBe(1);
  });

  test('covers a retimed sum whose enable is a port, and names one whose enable is not', async () => {
    const options = { retime: true, goal: 'delay' };
    const covered = await synthesized(PIPELINE.replace('ENABLE', 'go'), options);
    expect(await check(covered.proof, covered.netlist)).toEqual({
      exitCode: 0,
      log: expect.stringMatching(/[23] clock cycles have passed, go\[0\] = 1/),
    });
    expect((await check(covered.proof, covered.netlist.replace(/XN?OR2/, 'NAND2'))).exitCode).toBe(1);
    const left = await synthesized(PIPELINE.replace('ENABLE', 'go & valid'), options);
    expect(await check(left.proof, left.netlist)).toEqual({
      exitCode: 2,
      log: expect.stringMatching(/top.v:4: the clock, enable or reset[^]*none of the sums/),
    });
  });

  test('names the sums that are approximate, faithful or rewritten', async () => {
    const { proof, netlist } = await synthesized(
      `module top(input [7:0] a, b, c, output [15:0] near, output [7:0] high, cube);
        assign near = a * (* mulsmith_approximate = "r4arbm1" *) b;
        wire [15:0] p = a * (* mulsmith_faithful *) c;
        assign high = p[15:8], cube = c[3:0] ** 3;
      endmodule`,
    );
    const { exitCode, log } = await check(proof, netlist);
    expect(exitCode, log).toBe(0);
    expect(log).toMatch(/Not covered.*top.v:2: it is approximate/);
    expect(log).toMatch(/Not covered.*top.v:3: it is faithful/);
    expect(log).toMatch(/Not proved here: top.v:4: the rewrite of /);
  });
});
