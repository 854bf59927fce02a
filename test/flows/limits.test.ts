// Limits on slew, load and fan-out in the finished netlist, and closure of a netlist that another flow has mapped.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { loadConstraints } from '../../src/formats/sdc/load.js';
import { readYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { synthesize } from '../../src/index.js';
import { finishNetlist } from '../../src/pass/closure/finish-netlist.js';
import { textOf } from '../formats-yosys/sketch.js';
import { needsTool } from '../support/needs.js';
import { expectSameBehaviour, expectSuccess, folderWith, GENERIC, readIn, yosys } from './tools.js';

const CLOCK = `create_clock -name clk -period 20 [get_ports clk]
  set_input_delay 0 -clock clk [get_ports {rst on a b d}]; set_output_delay 0 -clock clk [all_outputs]
  set_driving_cell -lib_cell BUF_X1 [get_ports {rst on a b d}]\n`;

/** A reset and an enable with many readers, some of them inside the instances of a kept module. */
const WIDE = `(* keep_hierarchy *) module bank(input clk, rst, on, input [7:0] d, output reg [7:0] q);
    always @(posedge clk or posedge rst) if (rst) q <= 0; else if (on) q <= d;
  endmodule
  module top(input clk, rst, on, input [2:0] a, b, input [47:0] d, output [47:0] q, output reg [5:0] y);
    bank banks[5:0](clk, rst, on, d, q);
    always @(posedge clk or posedge rst) if (rst) y <= 0; else y <= on ? a * b : d[5:0];
  endmodule`;

async function synthesized(sdc: string, options = {}) {
  const cwd = folderWith({ 'top.v': WIDE, 'top.sdc': CLOCK + sdc });
  const given = { files: [join(cwd, 'top.v')], top: 'top', sdc: join(cwd, 'top.sdc'), liberty: [GENERIC] };
  const { netlist, report } = await synthesize({ ...given, effort: 'low', jobs: 1, ...options });
  writeFileSync(join(cwd, 'out.v'), netlist);
  return { cwd, report };
}

async function askOpenSta(cwd: string, commands: string): Promise<string> {
  const script = `read_liberty ${GENERIC}; read_verilog out.v; link_design top; source top.sdc\n${commands}`;
  writeFileSync(join(cwd, 'run.tcl'), script);
  return (await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd })).stdout;
}

async function mostSinks(cwd: string): Promise<number> {
  const script = `read_liberty -lib ${GENERIC}; read_verilog out.v; hierarchy -top top; flatten; json -o flat.json top`;
  expectSuccess(await yosys(cwd, ['-p', script]));
  const { cells, ports } = JSON.parse(readIn(cwd, 'flat.json')).modules.top;
  const sinks = new Map();
  for (const { connections, port_directions: directions } of Object.values(cells)) {
    for (const [pin, [net]] of Object.entries(connections)) {
      if (directions[pin] === 'input' && net !== ports.clk.bits[0]) sinks.set(net, (sinks.get(net) ?? 0) + 1);
    }
  }
  return Math.max(...sinks.values());
}

describe.runIf(needsTool('yosys', 'sta', 'iverilog'))('limits', () => {
  test('a fan-out limit holds across kept modules, and on false paths', async () => {
    const sdc = 'set_max_fanout 3 [current_design]; set_false_path -from [get_ports {rst on}]';
    const { cwd, report } = await synthesized(sdc, { strict: true });
    expect(report.warnings.join()).not.toMatch(/limit/);
    expect(await mostSinks(cwd)).toBeLessThanOrEqual(3);
    await expectSameBehaviour(cwd, WIDE, 'out.v');
  });

  test('a slew limit holds on resets, where ABC alone breaks it and is told so', async () => {
    const [sdc, check] = [
      'set_max_transition 0.08 [current_design]',
      'report_check_types -max_transition -all_violators',
    ];
    const plain = await synthesized(sdc, { multipliers: false });
    expect(await askOpenSta(plain.cwd, check)).toContain('VIOLATED');
    expect(plain.report.warnings.join()).toMatch(/the transition limit: .* has [\d.]+ ns, where 0\.08 is allowed/);
    expect(await askOpenSta((await synthesized(sdc, { strict: true })).cwd, check)).not.toContain('VIOLATED');
  });

  test('a limit that no cell can meet fails with --strict', async () => {
    const sdc = 'set_max_transition 0.08 [current_design]; set_load 5000 [get_ports {y[2]}]';
    await expect(synthesized(sdc, { strict: true, clockMargin: 0 })).rejects.toMatchObject({
      code: expect.stringMatching(/limit/),
    });
    expect((await synthesized(sdc)).report.warnings.join()).toMatch(/exceeds? the transition limit: y\[2\] has/);
  });

  test("another flow's netlist is finished in place: it meets a clock that it missed, and its registers keep their names", async () => {
    const source = `module top(input clk, rst, on, input [7:0] a, b, d, output reg [7:0] y);
      always @(posedge clk) y <= rst ? 0 : on ? a + b : d ^ y; endmodule`;
    const cwd = folderWith({ 'top.v': source });
    const map = `synth -top top; rename -wire t:$*DFF*; dfflibmap -liberty ${GENERIC}; abc -liberty ${GENERIC}; opt_clean -purge`;
    expectSuccess(
      await yosys(cwd, ['-p', `read_liberty -lib ${GENERIC}; read_verilog top.v; ${map}; write_json in.json`]),
    );
    const slackOf = async (json: string, period: number): Promise<number> => {
      writeFileSync(join(cwd, 'top.sdc'), CLOCK.replace('20', String(period)));
      expectSuccess(await yosys(cwd, ['-p', `read_json ${json}; opt_clean -purge; write_verilog -noattr out.v`]));
      return Number(/worst slack (\S+)/.exec(await askOpenSta(cwd, 'report_worst_slack -digits 4'))[1]);
    };
    const period = 0.85 * (20 - (await slackOf('in.json', 20)));
    expect(await slackOf('in.json', period)).toBeLessThan(0);

    const design = readYosysJson(join(cwd, 'in.json'));
    const registers = () =>
      [...design.modules.get('top').cells].flatMap(({ name, type }) => (/DFF/.test(type) ? name : []));
    const before = registers();
    const { technology } = loadTechnology({ liberty: [GENERIC], wireCap: 0, load: 0 });
    const { constraints } = loadConstraints({ sdc: join(cwd, 'top.sdc') }, design, technology.library);
    const { timer } = await finishNetlist(design, technology, constraints, { effort: 'low' });
    writeFileSync(join(cwd, 'finished.json'), textOf(writeDesign(design)));
    const slack = await slackOf('finished.json', period);
    expect(slack).toBeGreaterThanOrEqual(0);
    expect(timer.slack).toBeCloseTo(slack, 2);
    expect(registers().sort()).toEqual(before.sort());
    await expectSameBehaviour(cwd, source, 'out.v');
  });
});
