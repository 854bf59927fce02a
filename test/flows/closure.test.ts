// Closing timing in synth, measured by OpenSTA and simulated by Icarus.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { runSynthesis } from '../../src/commands/synth/synthesize.js';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { schemaErrors } from '../support/report-schema.js';
import { expectSameBehaviour, expectSuccess, folderWith, GENERIC, pathWithCommand, readIn, yosys } from './tools.js';

/** A shifter before the sum, and a comparison and a selection after it. */
const SATURATING = `module top(input clk, input [3:0] a, b, input [7:0] c, most, input [2:0] by, output reg [7:0] y);
  wire [8:0] sum = a * b + (c >> by);
  always @(posedge clk) y <= sum > most ? most : sum[7:0];
endmodule`;

async function synthesized(source: string, options = {}, files = {}) {
  const cwd = folderWith({ 'top.v': source, ...files });
  const liberty = [GENERIC, ...Object.keys(files).map((name) => join(cwd, name))];
  const given = {
    files: [join(cwd, 'top.v')],
    top: 'top',
    liberty,
    load: 0,
    wireCap: 0,
    effort: 'low' as const,
    jobs: 1,
  };
  const { netlist, totals, report } = await runSynthesis({ ...given, ...options });
  writeFileSync(join(cwd, 'out.v'), netlist);
  return { cwd, netlist, report, area: totals.area };
}

async function measured(source: string, options = {}) {
  const result = await synthesized(source, options);
  const script = `read_liberty ${GENERIC}; read_verilog out.v; link_design top
    create_clock -name clk -period 100 [get_ports clk]
    set_input_delay 0 -clock clk [get_ports {a b c most by}]; set_output_delay 0 -clock clk [all_outputs]
    set_driving_cell -lib_cell ${result.report.conditions.driver} [get_ports {a b c most by}]
    report_checks -digits 5`;
  expect(result.report.multipliers.some(({ status }) => status === 'skipped')).toBe(
    options.multipliers === false && source.includes('*'),
  );
  writeFileSync(join(result.cwd, 'run.tcl'), script);
  const { stdout } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: result.cwd });
  return { ...result, period: 100 - Number(/(\S+)\s+slack/.exec(stdout)![1]) };
}

describe.runIf(needsTool('yosys', 'sta', 'iverilog'))('closure', () => {
  test('the schema describes every field of the report of a missed clock', async () => {
    const { report } = await synthesized(SATURATING, { clockPeriod: 0.05 });
    expect(report.design!.advice).not.toHaveLength(0);
    expect(schemaErrors(report)).toEqual([]);
  });

  test('with no clock, a design is neither slower nor larger than ABC alone makes it, and better by its sum', async () => {
    const [ours, plain] = [await measured(SATURATING), await measured(SATURATING, { multipliers: false })];
    expect(ours.report.multipliers.map(({ status }) => status)).toEqual(['replaced']);
    expect(ours.netlist).toMatch(/mulsmith0_/);
    expect(ours.period).toBeLessThanOrEqual(plain.period);
    expect(ours.area).toBeLessThanOrEqual(plain.area);
    expect(ours.period * ours.area).toBeLessThan(0.85 * plain.period * plain.area);
    await expectSameBehaviour(ours.cwd, SATURATING, 'out.v');
  });

  test('clocks are met, with less area the looser they are, and a missed one gives the fastest netlist', async () => {
    const fastest = await measured(SATURATING, { goal: 'delay' });
    const missed = await measured(SATURATING, { clockPeriod: fastest.period / 2 });
    expect(missed.period).toBeLessThanOrEqual(fastest.period);
    expect(missed.report.design!.periodNs / missed.period).toBeCloseTo(1, 2);
    expect((await synthesized(SATURATING, { clockPeriod: fastest.period / 3 })).netlist).toBe(missed.netlist);
    let { area } = fastest;
    for (const stretch of [1.05, 1.4, 4]) {
      const closed = await measured(SATURATING, { clockPeriod: stretch * fastest.period });
      expect(closed.period).toBeLessThanOrEqual(stretch * fastest.period + 1e-4);
      expect(closed.area).toBeLessThan(area);
      area = closed.area;
    }
  });

  test('a missed clock is explained by source line, and fails with --strict', async () => {
    const cwd = folderWith({
      'top.v': `module top(input clk, input [2:0] a, b, by, output reg [5:0] y);
        wire [5:0] p = a * b;
        always @(posedge clk) y <= p << by; endmodule`,
    });
    const words = 'synth top.v -o out.v --clock-period 0.1 --effort low --jobs 1 --min-bits 0'.split(' ');
    const strict = await runMulsmith([...words, '--strict'], { cwd });
    expect([strict.exitCode, existsSync(join(cwd, 'out.v'))]).toEqual([1, false]);
    const { stderr } = await runMulsmith([...words, '--report', 'report.json', '--html', 'page.html'], { cwd });
    const { periodNs, slackNs, path } = JSON.parse(readIn(cwd, 'report.json')).design;
    expect(slackNs).toBeCloseTo(0.1 - periodNs, 4);
    expect(path.reduce((total, { delayNs }) => total + delayNs, 0)).toBeCloseTo(periodNs, 3);
    for (const text of [strict.stderr, stderr, readIn(cwd, 'page.html')]) {
      expect(text).toMatch(/lie in sums[^]*top\.v:2.*sum, \d+ cells[^]*top\.v:3.*other logic[^]*What would help/);
    }
    expect(stderr).toMatch(new RegExp(`period ${periodNs.toFixed(3)} ns, slack ${slackNs.toFixed(3)} ns, area.*$`));
  });

  test('inside Yosys, a sum is timed amid the gates that the script will make', async () => {
    const cwd = folderWith({
      'top.v': `module top(input [15:0] c, d, input [2:0] a, output [5:0] y);
        wire [15:0] s = c + d; wire [2:0] late = s[15:13] ^ a; assign y = late * a; endmodule`,
      'abc.script': 'strash; map',
    });
    const arrivalWith = async (flags: string) => {
      const pass = `mulsmith -liberty {${GENERIC}} -effort low -jobs 1 -report report.json -abc-script abc.script`;
      const script = `source {${packagePath('passes', 'mulsmith.tcl')}}; yosys read_verilog top.v; ${pass} ${flags}`;
      writeFileSync(join(cwd, 'run.tcl'), script);
      expectSuccess(await yosys(cwd, ['-c', 'run.tcl'], pathWithCommand()));
      return JSON.parse(readIn(cwd, 'report.json')).multipliers[0].delayNs;
    };
    expect(await arrivalWith('-carries kogge-stone')).toBeLessThan(0.8 * (await arrivalWith('-carries ripple')));
  });

  test('a clock is met where there is no sum, in logic that ABC alone leaves too slow', async () => {
    const source = SATURATING.replace('a * b', '{a, b}');
    const clockPeriod = 0.92 * (await measured(source, { multipliers: false })).period;
    expect((await measured(source, { clockPeriod })).period).toBeLessThanOrEqual(clockPeriod + 1e-4);
  });

  test("a sum's own limit holds while area is recovered under a looser clock", async () => {
    const source = `module top(input clk, input [3:0] a, b, input c, most, by, output reg [7:0] y);
      always @(posedge clk) y <= a * b ^ {c, most, by}; endmodule`;
    const maxDelay = 0.8 * (await measured(source, { clockPeriod: 50 })).period;
    expect((await measured(source, { clockPeriod: 50, maxDelay })).period).toBeLessThanOrEqual(maxDelay + 1e-4);
  });

  test("the user's cells, kept wires and modules, and gates on clocks stay", async () => {
    const source = `(* keep_hierarchy *) module half(input [3:0] a, b, output [7:0] y, output [3:0] same);
        assign y = a * b - a, same = b;
      endmodule
      module top(input clk, e, input [3:0] a, b, output reg [7:0] y, output [3:0] z, output [7:0] w);
        (* keep *) wire [3:0] kept = a ^ b;
        wire [7:0] p;
        wire inverse;
        wire gated = clk & e;
        INV_X8 mine(.A(p[0]), .Y(inverse));
        half first(kept, b, p, z), second(p[7:4], {p[3:1], inverse}, w, );
        always @(posedge gated) y <= p + 1;
      endmodule`;
    const { cwd, netlist } = await synthesized(source, { clockPeriod: 50 });
    expect(netlist).toContain('INV_X8 mine');
    expect(netlist).toMatch(/half first/);
    expect(netlist).not.toMatch(/\bassign\b/);
    for (const bit of [0, 1, 2, 3]) expect(netlist).toMatch(new RegExp(`\\.Y\\(\\\\?kept\\[${bit}\\]`));
    expect(netlist.match(/\(clk\)/g)).toHaveLength(1);
    await expectSameBehaviour(cwd, `${source} module INV_X8(input A, output Y); assign Y = !A; endmodule`, 'out.v');
  });

  test('a module that steers the pass is built for the constants that each instance gets', async () => {
    const source = `(* mulsmith_goal = "area" *) module gain(input [4:0] x, k, output [9:0] y); assign y = x * k; endmodule
      (* mulsmith_effort = "low" *) module pair(input [4:0] x, k, output [9:0] y, z);
        gain handed(x, k, y), own(x, 5'd19, z);
      endmodule
      module top(input [4:0] a, b, output [9:0] p, q, r);
        pair both(a, 5'd21, p, q);
        gain free(a, b, r);
      endmodule`;
    const { cwd, report } = await synthesized(source, { minBits: 0 });
    expect(report.multipliers.map(({ shape }) => shape.split(' ')[0]).sort()).toEqual(['u5*19', 'u5*21', 'u5*u5']);
    await expectSameBehaviour(cwd, source, 'out.v');
  });

  test('of flip-flops that differ in threshold, the leaky one is taken only for a clock that needs it', async () => {
    const text = readFileSync(GENERIC, 'utf8');
    const cells = text.split(/(?=^\s*cell \()/m);
    const leaky = cells
      .find((cell) => cell.includes('(DFF_X1)'))!
      .replace('(DFF_X1)', '(A_LEAKY_DFF)')
      .replace(/(cell_leakage_power : )[\d.e-]+/, (_, head) => `${head}500`)
      .replace(/(cell_(?:rise|fall) .*?values \()(.*?)\)/gs, (_, head, values) => {
        return `${head}${values.replace(/[\d.]+(e-?\d+)?/g, (time) => time / 2)})`;
      });
    const files = { 'leaky.lib': `${cells[0]}${leaky}}` };
    const source = 'module top(input clk, d, output reg y); reg r; always @(posedge clk) {y, r} <= {r, d}; endmodule';
    expect((await synthesized(source, { clockPeriod: 5 }, files)).netlist).not.toContain('LEAKY');
    expect((await synthesized(source, { clockPeriod: 0.01 }, files)).netlist).toContain('LEAKY');
  });
});
