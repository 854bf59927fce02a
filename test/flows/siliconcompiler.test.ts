import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { packagePath } from '../../src/support/package-root.js';
import { pythonOf } from '../install/environments.js';
import { needsTool } from '../support/needs.js';
import { expectSameBehaviour, expectSuccess, folderWith, GENERIC, readIn } from './tools.js';

const SOURCE = `module top(input clk, clear, input [3:0] a, b, output reg [7:0] y);
  always @(posedge clk) y <= clear ? 8'd0 : y + a * b;
endmodule\n`;

async function hasCurrentYosys() {
  const isCurrent = Number(/Yosys 0\.(\d+)/.exec((await execa('yosys', ['-V'])).stdout)?.[1] ?? Infinity) >= 48;
  if (!isCurrent) process.stderr.write('SiliconCompiler is not tested on this Yosys: it needs 0.48 or later.\n');
  return isCurrent;
}

test.runIf(needsTool('yosys', 'iverilog', 'sc-issue') && (await hasCurrentYosys()))(
  "SiliconCompiler builds to the project's corners, constraints, LEF and excluded cells",
  async () => {
    const { cells } = loadTechnology().technology.library;
    const typical = readFileSync(GENERIC, 'utf8');
    const cwd = folderWith({
      'top.v': SOURCE,
      'typical.lib': typical,
      'slow.lib': typical.replace('"1ns"', '"1.5ns"'),
      'tech.lef': 'LAYER m1 TYPE ROUTING ; PITCH 0.2 ; WIDTH 0.1 ; END m1\n',
      'cells.lef': [...cells.values()]
        .map(({ name, area }) => `MACRO ${name} SIZE ${area} BY 2 ; END ${name}\n`)
        .join(''),
      'clock.sdc': 'create_clock -name clk -period 2 [get_ports clk]\n',
      'ports.sdc':
        'set_input_delay 0.9 -clock clk [get_ports {a* b* clear}]\nset_output_delay 0 -clock clk [all_outputs]\n',
    });
    const env = { PYTHONPATH: packagePath('python'), PYTHONDONTWRITEBYTECODE: '1', MULSMITH_NODE: process.execPath };
    const script = packagePath('test', 'flows', 'siliconcompiler_project.py');
    const { exitCode, all } = await execa(pythonOf('sc-issue'), [script], { cwd, env, all: true, reject: false });
    expectSuccess({ exitCode, log: all });

    const step = 'build/top/job0/synthesis/0';
    const { conditions, multipliers, design } = JSON.parse(readIn(cwd, `${step}/reports/mulsmith.json`));
    expect([conditions.driver, multipliers[0].status, design.check]).toEqual(['BUF_X4', 'replaced', 'proved']);
    expect(design.corners.map(({ name }) => name)).toEqual(['typical', 'slow']);
    expect(design.slackNs).toBe(design.corners[1].slackNs);
    expect(design.slackNs).toBeGreaterThanOrEqual(0);
    expect(design.path[0].arrivalNs).toBeGreaterThanOrEqual(0.9);
    // The flow's own figures are of the final netlist, by the Liberty areas.
    const flows = JSON.parse(readIn(cwd, `${step}/reports/stat.json`)).design;
    expect([design.cellCount, design.area]).toEqual([flows.num_cells, expect.closeTo(2 * flows.area, 3)]);
    expect(readIn(cwd, `${step}/outputs/top.vg`)).not.toMatch(/FA_X|NAND2_X1/);
    await expectSameBehaviour(cwd, SOURCE, `${step}/outputs/top.vg`);
  },
);
