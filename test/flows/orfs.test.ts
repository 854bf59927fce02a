// The one line for OpenROAD-flow-scripts, with a stand-in for that flow's Makefile and its two Yosys steps.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { needsTool } from '../support/needs.js';
import { schemaErrors } from '../support/report-schema.js';
import { DESIGN, modulesOf, openStaSlack, PRODUCT, QUICK, SLOW_LIBRARY, WITHOUT_MARGINS } from './hook-inputs.js';
import { expectSameBehaviour, expectSuccess, folderWith, GENERIC, pathWithCommand, readIn } from './tools.js';

const INCLUDE = 'include $(shell mulsmith path orfs-make)';
const PASS_ALONE = 'export SYNTH_CANONICALIZE_TCL := $(shell mulsmith path orfs)';

const FLOW = {
  Makefile: `include config.mk
export YOSYS_FLAGS ?= -q
do-yosys-canonicalize: ; yosys $$YOSYS_FLAGS -c first.tcl
do-yosys: ; yosys $$YOSYS_FLAGS -c second.tcl`,
  'first.tcl': `yosys -import
    read_liberty -lib $::env(LIB_FILES); read_verilog -defer -sv top.v; hierarchy -check -top top
    if {[info exists ::env(SYNTH_CANONICALIZE_TCL)]} { source $::env(SYNTH_CANONICALIZE_TCL) }
    opt_clean -purge; write_rtlil first.il`,
  'second.tcl': `yosys -import
    set lib [list -liberty $::env(LIB_FILES)]
    read_rtlil first.il; hierarchy -check -top top
    if {$::env(SYNTH_HIERARCHICAL)} { synth -run :fine; setattr -mod -set keep_hierarchy 1 scale }
    synth -flatten -run :fine; synth -top top -run fine: -noabc; renames -wire; opt -purge
    dfflibmap {*}$lib; opt; abc {*}$lib; source after-abc.tcl
    setundef -zero; splitnets; opt_clean -purge; hilomap -hicell TIEHI Y -locell TIELO Y; insbuf -buf BUF_X1 A Y
    tee -o stat.txt stat {*}$lib; write_verilog -noattr -nohex -nodec out.v`,
  'after-abc.tcl': '',
  'slow.lib': SLOW_LIBRARY,
  'top.v': PRODUCT,
};
const sdcFor = (period: number) => `create_clock -name clk -period ${period} [get_ports clk]
  set_input_delay 0 -clock clk [get_ports {a* b*}]; set_output_delay 0 -clock clk [all_outputs]
  set_driving_cell -lib_cell BUF_X2 [get_ports {a* b*}]; set_load 3 [all_outputs]\n`;

async function synthesise(line: string, variables = {}, files = {}) {
  const cwd = folderWith({ ...FLOW, 'clock.sdc': sdcFor(3), 'config.mk': line, ...files });
  const usual = { LIB_FILES: GENERIC, SDC_FILE: 'clock.sdc', SYNTH_HIERARCHICAL: '0', MULSMITH_ARGS: QUICK };
  const env = { ...pathWithCommand(), ...usual, ...variables };
  const { exitCode, all } = await execa('make', ['do-yosys-canonicalize', 'do-yosys'], {
    cwd,
    env,
    all: true,
    reject: false,
  });
  return { cwd, exitCode, log: all, report: () => JSON.parse(readIn(cwd, 'synth_mulsmith.json')) };
}

describe.runIf(needsTool('yosys', 'iverilog', 'sta', 'make'))('OpenROAD-flow-scripts', () => {
  test("meets the clock at the slow corner with the platform's derate, and both reports are of the netlist", async () => {
    const variables = {
      CORNERS: 'slow fast',
      SLOW_LIB_FILES: 'slow.lib',
      PLATFORM_DIR: 'platform',
      OBJECTS_DIR: '.',
      MULSMITH_ARGS: `${QUICK} ${WITHOUT_MARGINS} -export-proof proof`,
    };
    const files = { 'clock.sdc': sdcFor(0.9), 'platform/derate.tcl': 'set_timing_derate -late 1.1' };
    const run = await synthesise(INCLUDE, variables, files);
    expectSuccess(run);
    expect(run.log).toContain('Corners: slow (slow.lib).');
    expect(run.log).toContain('warning: the corner fast is not timed: FAST_LIB_FILES is not set.');
    const slack = await openStaSlack(run.cwd, ['slow.lib'], 'out.v', 'sdc_and_derate.sdc');
    const area = Number(/Chip area.*: (\S+)/.exec(readIn(run.cwd, 'stat.txt'))![1]);
    expect(slack).toBeGreaterThanOrEqual(0);
    expect(run.report().design).toMatchObject({
      check: 'proved',
      corner: 'slow',
      slackNs: expect.closeTo(slack, 2),
      area,
    });
    expect(schemaErrors(run.report())).toEqual([]);
    await expectSameBehaviour(run.cwd, PRODUCT, 'out.v');
    expectSuccess(await execa('sh', ['proof/check.sh', 'out.v'], { cwd: run.cwd, reject: false }));
  });

  test("keeps the stock flow's names for registers, and the user's instances", async () => {
    const source = `
      module stage #(parameter W = 4) (input clk, on, input [W-1:0] d, output reg [W-1:0] q); always @(posedge clk) if (on) q <= d; endmodule
      module pad(input a, output y); BUF_X16 mine(.A(a), .Y(y)); endmodule
      module top(input clk, go, input [3:0] a, b, output [7:0] y);
        wire [3:0] ra, rb; wire on; reg [1:0] state;
        always @(posedge clk) if (go) state <= 0; else case (state) 0: state <= 1; 1: state <= 2; default: state <= 0; endcase
        pad p(state == 1, on);
        stage sa(clk, go, a, ra), sb(clk, go, b, rb);
        stage #(8) sy(clk, on, ra * rb, y);
      endmodule`;
    const namesUnder = async (line: string) => {
      const run = await synthesise(line, {}, { 'top.v': source });
      expectSuccess(run);
      expect(readIn(run.cwd, 'out.v').includes('mulsmith0')).toBe(line !== '');
      return readIn(run.cwd, 'out.v')
        .match(/\S+\$_\w*DFF\w+|BUF_X16 \S+mine/g)!
        .sort();
    };
    const stock = await namesUnder('');
    expect(stock).toEqual(expect.arrayContaining(['BUF_X16 \\p.mine', '\\sy.q[0]$_DFFE_PP_']));
    expect(await namesUnder(INCLUDE)).toEqual(stock);
    expect(await namesUnder(PASS_ALONE)).toEqual(stock);
  });

  test('builds once with both lines, in the modules that the flow keeps', async () => {
    const run = await synthesise(`${INCLUDE}\n${PASS_ALONE}`, { SYNTH_HIERARCHICAL: '1' }, { 'top.v': DESIGN });
    expectSuccess(run);
    expect(modulesOf(run.report())).toEqual(['scale replaced', 'spared skipped', 'top replaced']);
    expect(run.report().design.check).toBe('proved');
    await expectSameBehaviour(run.cwd, DESIGN, 'out.v');
  });

  test('takes undefined bits as the flow sets them', async () => {
    const source = PRODUCT.replace('y);', "y, output [1:0] spare); assign spare = {1'bx, a[0]};");
    const run = await synthesise(INCLUDE, {}, { 'top.v': source });
    expectSuccess(run);
    expect(run.report().design.check).toBe('proved');
  });

  test.each([
    [
      'a gate is wrong',
      QUICK,
      { 'after-abc.tcl': 'chtype -map NAND2_X1 NOR2_X1 top' },
      /the netlist differs from the design/,
    ],
    ['a strict clock is missed', `${QUICK} -strict`, { 'clock.sdc': sdcFor(0.1) }, /error: the delay limit is missed/],
    ['a flag is misspelt', '-efort low', {}, /no option -efort.\s+Did you mean/],
  ])('stops the flow, and leaves it no netlist, if %s', async (_, MULSMITH_ARGS, files, message) => {
    const run = await synthesise(INCLUDE, { MULSMITH_ARGS }, files);
    expect(run.log).toMatch(message);
    expect(run.exitCode).not.toBe(0);
    expect(['out.v', 'synth_mulsmith.json'].filter((name) => existsSync(join(run.cwd, name)))).toEqual([]);
  });
});
