// A test plays the part of each flow that is written in Tcl: its variables, and its order of commands.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool } from '../support/needs.js';
import {
  DESIGN,
  MASKED,
  modulesOf,
  openStaSlack,
  pathOf,
  QUICK,
  shapesOf,
  SLOW_LIBRARY,
  WITHOUT_MARGINS,
} from './hook-inputs.js';
import { AWKWARD, expectSameBehaviour, expectSuccess, folderWith, GENERIC, readIn, yosys } from './tools.js';

describe.runIf(needsTool('yosys', 'iverilog'))("the pass alone, in OpenROAD-flow-scripts' first step", () => {
  async function canonicalize(env: Record<string, string>, files = {}) {
    const cwd = folderWith({
      'top.v': DESIGN,
      'clock.sdc': 'set clk_period 2.5\ncreate_clock -period $clk_period [get_ports clk]\n',
      'script.tcl': `yosys -import
        read_liberty -lib {${GENERIC}}
        read_verilog -defer -sv top.v
        hierarchy -check -top top
        source {${await pathOf('orfs')}}
        hierarchy -check -top top
        synth -flatten -top top
        write_verilog -noattr out.v`,
      ...files,
    });
    const settings = {
      LIB_FILES: `{${GENERIC}}`,
      DONT_USE_CELLS: 'FA_* NAND2_X1',
      ABC_DRIVER_CELL: 'BUF_X4',
      ABC_LOAD_IN_FF: '7.5',
      ABC_CLOCK_PERIOD_IN_PS: '2.5',
      SDC_FILE: 'clock.sdc',
      SYNTH_HIERARCHICAL: '0',
      REPORTS_DIR: AWKWARD,
      MULSMITH_ARGS: QUICK,
    };
    const result = await yosys(cwd, ['-v', '3', '-c', 'script.tcl'], { ...settings, ...env });
    expectSuccess(result);
    return { cwd, log: result.log };
  }

  test("takes the flow's conditions, and flattens as the flow would", async () => {
    const { cwd } = await canonicalize({});
    const report = JSON.parse(readIn(cwd, `${AWKWARD}/synth_mulsmith.json`));
    expect(report.conditions).toMatchObject({ driver: 'BUF_X4', loadFf: 7.5 });
    expect(modulesOf(report)).toEqual(['spared skipped', 'top replaced', 'top replaced']);
    expect(shapesOf(report)).toContain(MASKED);
    const scaled = report.multipliers.find(({ shape }) => shape?.includes('*11'));
    expect(scaled.delayNs + scaled.slackNs).toBeCloseTo(2.5, 3);
    expect(readIn(cwd, 'out.v')).not.toMatch(/FA_X|NAND2_X1|module spared/);
    await expectSameBehaviour(cwd, DESIGN, 'out.v');
  });

  test.each([
    [
      '# create_clock -period 10 clk\ncreate_clock -period 1.75 clk\ncreate_clock -name io -period 7',
      {},
      /Clocks, from clock.sdc: clk 1.75 ns, io 7 ns/,
      1.75,
    ],
    ['create_clock -period 1.75 clk', { MULSMITH_ARGS: `${QUICK} -clock-period 2` }, /from -clock-period/, 2],
    [
      'set clk_period 2.5\ncreate_clock -period $::env(NOT_SET) clk',
      {},
      /warning: the flow's SDC file could not be read, so one clock of 2.5 ns is used. clock.sdc:2/,
      2.5,
    ],
  ])('says which clocks it took from %j', async (sdc, env, line, period) => {
    const { cwd, log } = await canonicalize(env, { 'clock.sdc': sdc });
    expect(log).toMatch(line);
    const { multipliers } = JSON.parse(readIn(cwd, `${AWKWARD}/synth_mulsmith.json`));
    const scaled = multipliers.find(({ shape }) => shape?.includes('*11'));
    expect(scaled.delayNs + scaled.slackNs).toBeCloseTo(period, 3);
  });

  test.each([
    [{ SYNTH_HIERARCHICAL: '1' }, 'replaced'],
    [{ SYNTH_KEEP_MODULES: 'scale', SYNTH_RETIME_MODULES: 'scale' }, 'replaced'],
  ])('leaves a module in place under %j', async (env, status) => {
    const { cwd } = await canonicalize(env);
    const report = JSON.parse(readIn(cwd, `${AWKWARD}/synth_mulsmith.json`));
    expect(modulesOf(report)).toEqual([`scale ${status}`, 'spared skipped', 'top replaced']);
    const retimed = report.multipliers.filter(({ retiming }) => retiming).map(({ module }) => module);
    expect(retimed).toEqual('SYNTH_RETIME_MODULES' in env ? ['scale'] : []);
  });

  test("leaves to ABC what 'synth' leaves", async () => {
    const { log } = await canonicalize({ MULSMITH_ARGS: '-effort low -jobs 1' });
    expect(log).toContain('it depends on only 4 bits');
  });

  test('buffers an operand that many sums share', async () => {
    const source = `module top(input clk, input [2:0] a, input [47:0] b, output [95:0] y);
      reg [2:0] r;
      always @(posedge clk) r <= a;
      genvar i;
      for (i = 0; i < 16; i = i + 1) assign y[6 * i +: 6] = r * b[3 * i +: 3];
    endmodule`;
    const { cwd, log } = await canonicalize({}, { 'top.v': source });
    expect(log).toContain('Replaced 16 of 16');
    expect(readIn(cwd, 'out.v')).toMatch(/(BUF|INV)_X\d+ mulsmith\d+_shared_/);
    await expectSameBehaviour(cwd, source, 'out.v');
  });

  test("times the logic before a sum as the flow's ABC script maps it", async () => {
    const files = {
      'top.v':
        'module top(input [23:0] a, b, input [2:0] c, output [5:0] y); assign y = c * (a < b ? a[2:0] : b[2:0]); endmodule',
      'abc_speed.script': 'strash\ndch\nmap\ntopo\n',
      'abc_area.script': 'strash\ndc2\ndc2\namap\ntopo\n',
    };
    const arrivalUnder = async (script: string) => {
      const { cwd } = await canonicalize(
        { MULSMITH_ARGS: `${QUICK} -goal delay -abc-script abc_${script}.script` },
        files,
      );
      return JSON.parse(readIn(cwd, `${AWKWARD}/synth_mulsmith.json`)).multipliers[0].delayNs;
    };
    expect(await arrivalUnder('area')).toBeGreaterThan(1.1 * (await arrivalUnder('speed')));
  });

  test('falls back on estimates, and says so, if that logic cannot be mapped', async () => {
    const { log } = await canonicalize({ MULSMITH_ARGS: `${QUICK} -yosys ./nowhere` });
    expect(log).toMatch(/the logic around the sums is estimated, since it could not be mapped: .*cannot run Yosys/);
  });

  test('reads periods and loads in the units that platforms really use', async () => {
    const inPicoseconds = gzipSync(readFileSync(GENERIC, 'utf8').replace('"1ns"', '"1ps"'));
    const { log } = await canonicalize(
      {},
      {
        'ps.lib.gz': inPicoseconds,
        'script.tcl': `source {${packagePath('flows', 'orfs', 'conditions.tcl')}}
          set ::env(ABC_CLOCK_PERIOD_IN_PS) 2500
          set converted [::mulsmith::orfs::clock_period]
          set ::env(ABC_CLOCK_PERIOD_IN_PS) 2.5
          set ::env(LIB_FILES) ps.lib.gz
          set ::env(ABC_LOAD_IN_FF) 0.01343
          puts "got $converted [::mulsmith::orfs::clock_period] [::mulsmith::orfs::output_load]"`,
      },
    );
    expect(log).toContain('got 2500ps 2.5ps 0.01343pF');
  });
});

test.runIf(needsTool('yosys', 'iverilog', 'sta'))(
  "OpenLane 1's netlist meets both SDC files at the slowest corner",
  async () => {
    const ports = 'set_input_delay 0 -clock clk [get_ports {a* b* clear}]; set_output_delay 0 -clock clk [all_outputs]';
    const cwd = folderWith({
      'top.v': DESIGN,
      'slow.lib': SLOW_LIBRARY,
      'base.sdc': `create_clock -period $::env(CLOCK_PERIOD) clk; ${ports}`,
      'signoff.sdc': `create_clock -period [expr $::env(CLOCK_PERIOD) - 2] clk; ${ports}
      set_driving_cell -lib_cell INV_X2 [get_ports {a* b* clear}]; set_load 9 [all_outputs]`,
      'yosys/synth.tcl': `yosys -import
      read_verilog top.v; hierarchy -check -top top; procs; flatten; opt; wreduce; alumacc; techmap; opt
      dfflibmap -liberty {${GENERIC}}; abc -liberty {${GENERIC}}; setundef -zero; splitnets; opt_clean -purge
      insbuf -buf BUF_X1 A Y; write_verilog -noattr -noexpr -nohex -nodec out.v`,
    });
    const env = {
      SCRIPTS_DIR: cwd,
      LIB_SYNTH: `{${GENERIC}}`,
      LIB_SLOWEST: 'slow.lib',
      LIB_FASTEST: 'absent.lib',
      SYNTH_DRIVING_CELL: 'INV_X2',
      OUTPUT_CAP_LOAD: '9',
      CLOCK_PERIOD: '3',
      BASE_SDC_FILE: 'base.sdc',
      SIGNOFF_SDC_FILE: 'signoff.sdc',
      synth_report_prefix: `${AWKWARD}-synthesis`,
      MULSMITH_ARGS: `${QUICK} ${WITHOUT_MARGINS}`,
    };
    const result = await yosys(cwd, ['-c', await pathOf('openlane1')], env);
    expectSuccess(result);
    expect(result.log).toMatch(/Clocks, from base.sdc: clk 3 ns.\s+Clocks, from signoff.sdc: clk 1 ns./);
    expect(result.log).toMatch(/warning: the corner fastest is not timed: absent.lib/);
    const report = JSON.parse(readIn(cwd, `${AWKWARD}-synthesis.mulsmith.json`));
    expect(report.conditions).toMatchObject({ driver: 'INV_X2', loadFf: 9 });
    expect(shapesOf(report)).toContain(MASKED);
    expect(modulesOf(report)).toEqual(['spared skipped', 'top replaced', 'top replaced']);
    const slack = await openStaSlack(cwd, ['slow.lib'], 'out.v', 'signoff.sdc', { CLOCK_PERIOD: 3 });
    expect(slack).toBeGreaterThanOrEqual(0);
    expect(report.design).toMatchObject({ check: 'proved', corner: 'slowest', slackNs: expect.closeTo(slack, 2) });
    await expectSameBehaviour(cwd, DESIGN, 'out.v');
  },
);

test.runIf(needsTool('yosys'))("OpenLane 1's trimmed library gets no warning of the cells that are left", async () => {
  const cwd = folderWith({
    'top.v': 'module top(input c, input [1:0] a, b, output reg [3:0] y); always @(posedge c) y <= a * b; endmodule',
    'trimmed.lib': readFileSync(GENERIC, 'utf8').replaceAll('cell (DFF_', 'cell (DYN_DFF_'),
    'yosys/synth.tcl': `yosys -import
      read_verilog top.v; synth -top top; dfflibmap -liberty trimmed.lib; abc -liberty trimmed.lib
      opt_clean -purge; write_verilog -noattr out.v`,
  });
  const env = { SCRIPTS_DIR: cwd, LIB_SYNTH: 'trimmed.lib', synth_report_prefix: 'synthesis', MULSMITH_ARGS: QUICK };
  expectSuccess(await yosys(cwd, ['-c', await pathOf('openlane1')], env));
  expect(readIn(cwd, 'out.v')).toContain('DYN_DFF_');
  const { design, warnings } = JSON.parse(readIn(cwd, 'synthesis.mulsmith.json'));
  expect(design.check).toBe('proved');
  expect(warnings.join()).not.toContain('Kits often exclude');
});
