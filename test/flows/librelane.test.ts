// LibreLane and OpenLane 2 are real, on a minimal kit. OpenSTA judges the netlist under the flow's own SDC file.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool } from '../support/needs.js';
import {
  counterLibrary,
  DESIGN,
  MASKED,
  openStaSlack,
  pathOf,
  PRODUCT,
  shapesOf,
  WITHOUT_MARGINS,
} from './hook-inputs.js';
import { LIBRARIES, PDK } from './librelane-pdk.js';
import { expectSameBehaviour, folderWith, readIn } from './tools.js';

async function runStep(flow: string, source: string, settings: object, files = {}) {
  const config = {
    meta: { version: 2, flow: 'Classic', substituting_steps: { 'Yosys.Synthesis': 'Mulsmith.Synthesis' } },
    DESIGN_NAME: 'top',
    VERILOG_FILES: ['dir::top.v'],
    CLOCK_PORT: 'clk',
    MULSMITH_EFFORT: 'low',
    MULSMITH_MIN_BITS: 0,
    MULSMITH_ARGS: `-jobs 1 ${WITHOUT_MARGINS}`.split(' '),
    ...settings,
  };
  const cwd = folderWith({ 'top.v': source, 'config.json': JSON.stringify(config), ...PDK, ...files });
  const env = { PYTHONPATH: await pathOf('librelane'), PYTHONDONTWRITEBYTECODE: '1' };
  const words = '--manual-pdk --pdk-root . --pdk generic --run-tag run --only Mulsmith.Synthesis config.json';
  await execa(flow, words.split(' '), { cwd, env, timeout: 200_000 });
  const step = `runs/run/${readdirSync(join(cwd, 'runs/run')).find((name) => name.endsWith('mulsmith-synthesis'))}`;
  const json = (name: string) => JSON.parse(readIn(cwd, `${step}/${name}`));
  const resolved = json('../resolved.json');
  const variables = Object.fromEntries(
    Object.entries(resolved).filter(([, value]) => /string|number/.test(typeof value)),
  );
  const netlist = `${step}/top.nl.v`;
  return {
    cwd,
    netlist,
    config: json('config.json'),
    report: json('reports/mulsmith.json'),
    metrics: json('state_out.json').metrics,
    log: readIn(cwd, `${step}/mulsmith-synthesis.log`),
    slackAt: (libraries: string[], sdc = resolved.FALLBACK_SDC ?? resolved.FALLBACK_SDC_FILE) =>
      openStaSlack(cwd, libraries, netlist, sdc, { ...variables, OPENLANE_SDC_IDEAL_CLOCKS: 1 }),
  };
}

/** The clock binds, and is met by the slack that was reported. */
function expectMet({ report, metrics }, slack: number) {
  expect(slack).toBeGreaterThanOrEqual(0);
  expect(slack).toBeLessThan(0.1);
  expect(report.design).toMatchObject({ check: 'proved', slackNs: expect.closeTo(slack, 2) });
  expect(metrics).toMatchObject({
    mulsmith__design__slack: report.design.slackNs,
    mulsmith__design__check: 'proved',
    mulsmith__design__proved: 1,
    design__instance__count: report.design.cellCount,
    design__instance_unmapped__count: 0,
  });
}

const FLOWS = ['librelane', 'openlane'].filter((flow) => needsTool('yosys', 'iverilog', 'sta', flow));

describe.each(['librelane', 'openlane'])('%s', (flow) => {
  const isInstalled = FLOWS.includes(flow);

  test.runIf(isInstalled)(
    "meets the flow's own SDC file, with the kit's excluded cells in place of a preset's",
    async () => {
      const preset = { version: 2, name: 'stricter', dontUse: ['NAND*', 'NOR*'] };
      const settings = {
        CLOCK_PERIOD: 1.05,
        EXTRA_EXCLUDED_CELLS: ['NAND2_X1'],
        MULSMITH_ARGS: `-jobs 1 ${WITHOUT_MARGINS} -platform preset.json`.split(' '),
      };
      const run = await runStep(flow, DESIGN, settings, { 'preset.json': JSON.stringify(preset) });
      expectMet(run, await run.slackAt([LIBRARIES.typical]));
      expect(run.log).toMatch(/Excluded cells: 3 of \d+, by excluded.[^]*Clocks, from .*base.sdc: clk 1.05 ns/);
      expect(run.report.conditions).toMatchObject({ driver: 'INV_X2', loadFf: 9 });
      expect(shapesOf(run.report)).toContain(MASKED);
      expect(run.metrics).toMatchObject({
        mulsmith__replaced__count: 2,
        mulsmith__skipped__count: 1,
        design__instance__area: run.report.design.area,
      });
      const promised = JSON.parse(readIn(packagePath('test', 'releases'), '0.1.0-e019ee1/interface.json')).step;
      expect(Object.keys(run.metrics)).toEqual(expect.arrayContaining(promised.metrics));
      expect(Object.keys(run.config)).toEqual(expect.arrayContaining(promised.variables));
      expect(readIn(run.cwd, run.netlist)).not.toMatch(/FA_X|NAND2_X1|module spared/);
      await expectSameBehaviour(run.cwd, DESIGN, run.netlist);
    },
  );

  test.runIf(isInstalled && flow === 'librelane')(
    "meets the slow corner, with a macro's delay at that corner",
    async () => {
      const source = `module top(input clk, output reg [7:0] y);
      wire [7:0] q; counter c(.clk(clk), .q(q)); always @(posedge clk) y <= q[3:0] * q[7:4];
    endmodule`;
      const lib = { '*typical': ['dir::counter.lib'], '*slow': ['dir::slow-counter.lib'] };
      const settings = {
        CLOCK_PERIOD: 1.7,
        STA_CORNERS: ['nom_typical', 'nom_slow', 'max_slow'],
        MACROS: { counter: { gds: ['dir::top.v'], lef: ['dir::top.v'], lib } },
      };
      const run = await runStep(flow, source, settings, {
        'counter.lib': counterLibrary(0.3),
        'slow-counter.lib': counterLibrary(0.7),
      });
      expectMet(run, await run.slackAt([LIBRARIES.slow, 'slow-counter.lib']));
      expect(run.log).toContain(
        'Corners: nom_typical (cells.lib, counter.lib), nom_slow (slow.lib, slow-counter.lib).',
      );
      const typical = await run.slackAt([LIBRARIES.typical, 'counter.lib']);
      expect(run.metrics['mulsmith__design__slack__corner:nom_typical']).toBeCloseTo(typical, 2);
    },
  );

  test.runIf(isInstalled && flow === 'librelane')(
    'meets a tighter sign-off file, whose pattern matches no register there',
    async () => {
      const sdc = `create_clock -name clk -period [expr $::env(CLOCK_PERIOD) / 10.0] [get_ports clk]
      set_input_delay [expr $::env(FP_CORE_UTIL) / 1000.0] -clock clk [get_ports {a* b*}]; set_output_delay 0 -clock clk [all_outputs]
      set_driving_cell -lib_cell INV_X2 [get_ports {a* b*}]; set_load 9 [all_outputs]
      foreach register [get_cells -quiet y*] { set_multicycle_path 2 -to $register }`;
      const settings = {
        CLOCK_PERIOD: 6,
        SIGNOFF_SDC_FILE: 'dir::signoff.sdc',
        SYNTH_HIERARCHY_MODE: 'deferred_flatten',
      };
      const run = await runStep(flow, PRODUCT, settings, { 'signoff.sdc': sdc });
      expectMet(run, await run.slackAt([LIBRARIES.typical], 'signoff.sdc'));
      await expectSameBehaviour(run.cwd, PRODUCT, run.netlist);
    },
  );

  test.runIf(isInstalled && flow === 'librelane')(
    "checks a black box's parameters, and undefined bits that are tied high",
    async () => {
      const source = PRODUCT.replace(
        'y);',
        `y, output z, spare); assign spare = 1'bx; box #(.K(5), .S("text")) u(y[0], z);`,
      );
      const box = 'module box #(parameter K = 1, S = "") (input i, output o); endmodule';
      const settings = { CLOCK_PERIOD: 5, EXTRA_VERILOG_MODELS: ['dir::box.v'], SYNTH_TIE_UNDEFINED: 'high' };
      const run = await runStep(flow, source, settings, { 'box.v': box });
      expect(readIn(run.cwd, run.netlist)).toMatch(/defparam u.S = "text"/);
      expect(readIn(run.cwd, run.netlist)).toContain('TIEHI');
      expect(run.report.design.check).toBe('proved');
      expect(run.report.warnings.join()).toContain('no timing is known for the black box box');
    },
  );

  test.runIf(isInstalled && flow === 'librelane')(
    'the metrics of a faithful design say that its bound is proved',
    async () => {
      const source =
        'module top(input clk, input [4:0] a, b, output reg [4:0] y); wire [9:0] p = a * b; always @(posedge clk) y <= p[9:5]; endmodule';
      const settings = { CLOCK_PERIOD: 5, MULSMITH_ARGS: ['-jobs', '1', '-faithful'] };
      const { metrics } = await runStep(flow, source, settings);
      expect(metrics).toMatchObject({ mulsmith__design__check: 'bounded', mulsmith__design__proved: 1 });
    },
  );

  test.runIf(isInstalled && flow === 'librelane')('leaves the naming to autoname', async () => {
    const run = await runStep(flow, PRODUCT, { CLOCK_PERIOD: 0.95, SYNTH_AUTONAME: true });
    expectMet(run, await run.slackAt([LIBRARIES.typical]));
    expect(readIn(run.cwd, run.netlist)).toMatch(/DFF_X\d y_DFF/);
  });
});
