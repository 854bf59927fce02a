// Pads, three-state nets and instances: each netlist is simulated beside its source, with z and x, in Icarus.

import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { runSynthesis } from '../../src/commands/synth/synthesize.js';
import { needsTool } from '../support/needs.js';
import { PAD_LIBRARY, PAD_MODELS } from './pad-cells.js';
import { expectSuccess, folderWith, GENERIC, yosys as runYosys } from './tools.js';

const hasTools = needsTool('yosys', 'iverilog');
const PORTS = 'input clk, input [3:0] i, inout [7:0] io, output [15:0] o';

async function synth(source: string, options = {}) {
  const cwd = folderWith({ 'top.sv': source, 'pads.lib': PAD_LIBRARY });
  const liberty = [GENERIC, join(cwd, 'pads.lib')];
  return runSynthesis({
    files: [join(cwd, 'top.sv')],
    top: 'top',
    liberty,
    effort: 'low',
    goal: 'area',
    jobs: 1,
    ...options,
  });
}

/** The outside pulls each inout weakly. Wherever the source is not x, the netlist must give the same, z included. */
async function expectSameLevels(source: string, netlist: string) {
  const cwd = folderWith({
    'source.sv': source,
    'netlist.v': netlist.replace('module top', 'module mapped').replaceAll(/\bkept\b/g, 'kept_mapped'),
    'models.v': PAD_MODELS,
    'bench.sv': `module bench;
      reg clk = 0; reg [3:0] i; reg [7:0] pull; wire [23:0] want, got; integer round, k, wrong = 0, known = 0;
      assign (weak0, weak1) want[7:0] = pull, got[7:0] = pull;
      top a(clk, i, want[7:0], want[23:8]);
      mapped b(clk, i, got[7:0], got[23:8]);
      initial begin
        for (round = 0; round < 300; round++) begin
          {i, pull} = $random; #1 clk = 1; #1 clk = 0; #1;
          for (k = 0; k < 24; k++) if (want[k] !== 1'bx) begin
            known++;
            if (want[k] !== got[k]) if (wrong++ < 3) $display("bit %0d for %b: %b, not %b", k, i, got[k], want[k]);
          end
        end
        $display("%0d wrong, %0d", wrong, known > 6000);
      end
    endmodule`,
  });
  expectSuccess(await runYosys(cwd, ['-q', '-p', `read_liberty -ignore_miss_func ${GENERIC}; write_verilog cells.v`]));
  await execa(
    'iverilog',
    ['-g2012', '-sbench', '-obench', 'bench.sv', 'source.sv', 'netlist.v', 'models.v', 'cells.v'],
    { cwd },
  );
  expect((await execa('vvp', ['bench'], { cwd })).stdout).toBe('0 wrong, 1');
}

const FLOATING = `
  module quiet(output y, inout p); assign y = 1'bz, p = 1'bz; endmodule
  module line(input pull, inout p, output level); assign p = pull ? 1'b0 : 1'bz, level = p; endmodule
  (* keep_hierarchy *) module kept(input e, d, output y); assign y = e ? d : 1'bz; endmodule
  module top(${PORTS});
    assign io[1:0] = {1'bz, i[0] ? i[1] : 1'bz}, o[1:0] = io[1:0], o[2] = 1'bz;
    quiet q(o[3], io[2]);
    line l(i[2], io[2], o[4]);
    assign o[5] = i[0] ? i[1] : i[2] ? i[3] : 1'bz;
    reg chosen, stored, sampled;
    always @* case (i[1:0]) 0: chosen = i[2]; 2: chosen = i[3]; default: chosen = 1'bz; endcase
    always @(posedge clk) begin stored <= i[0] ? i[1] : 1'bz; sampled <= io[1]; end
    assign o[8:6] = {chosen, stored, sampled};
    wire bus;
    wire off = 1'bz;
    assign bus = i[0] ? i[1] : 1'bz, bus = i[0] ? 1'bz : i[2], o[9] = ~bus;
    assign io[4:3] = i[3] ? {i[0], off} : {1'bz, i[1]};
    assign io[5] = i[2], io[6] = io[7];
    bufif0 (o[10], i[1], i[2]);
    kept k(i[0], i[1], o[11]);
    TRI t(.A(i[2]), .OFF(i[0]), .Z(o[11]));
    assign o[13:12] = {2{i[3] ? i[0] : 1'bz}};
  endmodule`;

const WIRED = `
  module pull(input e, output y); assign y = e ? 1'b0 : 1'bz; endmodule
  module top(${PORTS});
    wand all; wor any; wand [1:0] word; wand open;
    assign all = i[0] ^ i[1], all = i[2] ? i[3] : 1'bz, all = 1'bz, o[0] = all;
    assign any = i[0] ? i[1] : 1'bz, any = i[2] & i[3], o[1] = ~any;
    assign word = i[1:0], word = i[2] ? {i[3], 1'bz} : 2'bz, o[3:2] = word;
    pull first(i[3], word[0]), second(i[0], open);
    assign open = i[1] ? i[2] : 1'bz, o[4] = open;
  endmodule`;

const PADS = `
  module ring(input d, e, inout p, output y); BIDIR pad(.A(d), .OE(e), .PAD(p), .Y(y)); endmodule
  module top(${PORTS});
    wire wired;
    OUT out(.A(i[0] ^ i[1]), .PAD(wired), .VDD(io[7]));
    assign o[0] = wired;
    ring r(i[0], i[1], io[0], o[1]);
    BIDIR unread(.A(i[2]), .OE(i[3]), .PAD(io[1]), .Y());
    BIDIR listening(.A(1'bz), .OE(1'b0), .PAD(io[2]), .Y(o[2]));
    IN unused(.PAD(i[0]), .Y());
    DIODE antenna(.A(i[1]));
    TRI first(.A(i[0]), .OFF(i[2]), .Z(o[3])), second(.A(i[1]), .OFF(~i[2]), .Z(o[3]));
    TRI third(.A(i[0]), .OFF(i[3]), .Z(io[3]));
    assign io[3] = i[3] ? i[1] : 1'bz, o[4] = io[3] & i[0];
    assign o[15:8] = i * {io[6:4], o[3]};
  endmodule`;

describe.runIf(hasTools)('pins', () => {
  test.each(['yosys', 'embedded'])('z stays z, and those who read a pin get its level, with %s', async (yosys) => {
    const { netlist, report } = await synth(FLOATING, { yosys, multipliers: false });
    expect(report.design!.check).toBe('proved');
    await expectSameLevels(FLOATING, netlist);
  });

  test('a driver that floats has no say on a wired net', async () => {
    const { netlist } = await synth(WIRED, { multipliers: false });
    await expectSameLevels(WIRED, netlist);
  });

  test.each([
    ['wand w; assign w = a, y = w; TRI t(.A(a), .OFF(b), .Z(w));', /an instance whose output may float/],
    ['wand w; assign w = a; line l(b, w, y);', /an inout of an instance/],
    ['wired p(a, b, y), q(b, a, y);', /more drivers outside/],
  ])('%s is refused', async (body, problem) => {
    const source = `module line(input e, inout p, output y); assign p = e ? 1'b0 : 1'bz, y = p; endmodule
      module wired(input e, d, output wand y); assign y = e ? d : 1'bz; endmodule
      module top(input a, b, output y); ${body} endmodule`;
    await expect(synth(source)).rejects.toThrow(problem);
  });

  test('pads, diodes and three-state cells stay, on their own nets', async () => {
    const { netlist, report } = await synth(PADS);
    expect(report.design!.check).toBe('proved');
    expect(netlist.match(/^ {2}(OUT|BIDIR|IN|DIODE) /gm)).toHaveLength(6);
    expect(netlist).toMatch(/inout \[7:0\] io;/);
    expect(netlist).toMatch(/OUT out \([^;]*\.PAD\(o\[0\]\)/);
    expect(netlist).not.toMatch(new RegExp(`\\.Y\\(${/listening \(\s*\.A\((\w*)\)/.exec(netlist)![1]}\\)`));
    await expectSameLevels(PADS, netlist);
  });
});

describe.runIf(hasTools)('instances', () => {
  test.each([
    ['(* blackbox *) module TRI(Z, OFF, A); input A, OFF; output Z; endmodule', 'y, e, d', false],
    ["module TRI(input OFF, output Z, input A); assign Z = OFF ? 1'bz : A; endmodule", 'e, y, d', false],
    ['', 'd, e, y', true],
  ])('by position follow the order of "%s"', async (stub, pins, isGuessed) => {
    const { netlist, report } = await synth(`${stub}\nmodule top(input d, e, output y); TRI u(${pins}); endmodule`);
    expect(netlist.match(/\.\w+\(\w+\)/g)!.sort()).toEqual(['.A(d)', '.OFF(e)', '.Z(y)']);
    expect(report.warnings.some((warning) => warning.includes('by position'))).toBe(isGuessed);
  });

  test.each(['assign y = a, y = b;', 'wire w; assign w = a & b, w = a ^ b, y = ~w;'])('%s is refused', async (body) => {
    await expect(synth(`module top(input a, b, output y); ${body} endmodule`)).rejects.toMatchObject({
      code: 'conflicting-drivers',
    });
  });

  test('a limit that no cell can meet is passed over, and named', async () => {
    const source = (type: string) => `module top(input clk, input [3:0] k, output [7:0] y);
      wire [3:0] q; ${type} m(.CK(clk), .Q(q)); assign y = q * k; endmodule`;
    const [free, limited] = [await synth(source('ROM')), await synth(source('STRICT_ROM'))];
    expect(limited.netlist.replace('STRICT_', '')).toBe(free.netlist);
    expect(limited.report.warnings.filter((warning) => !free.report.warnings.includes(warning))).toEqual([
      expect.stringMatching(/max_transition .* STRICT_ROM\/CK.*max_capacitance .* STRICT_ROM\/Q\[0\] and 3 more/),
    ]);
  });
});
