import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { replaceMultipliers } from '../../src/pass/map.js';
import { expectSuccess, folderWith, readIn, yosys } from '../flows/tools.js';
import { needsTool, runMulsmith } from '../support/needs.js';

const DESIGN = `
module lane(input [3:0] x, input [0:3] w, output [7:0] p); assign p = x * w; endmodule
module top(input [3:0] a, b, c, output [15:0] y);
  genvar i;
  for (i = 0; i < 2; i = i + 1) begin : lanes
    lane u(.x(i ? c : a), .w(b), .p(y[8 * i +: 8]));
  end
endmodule`;
const BENCH = `
module bench;
  reg [3:0] a, b, c; integer n;
  top dut(a, b, c, );
  initial begin
    $dumpfile("run.vcd"); $dumpvars(0, dut);
    for (n = 0; n < 40; n = n + 1) begin a = n; b = 1 + n / 20; c = 3 * n; #1; end
  end
endmodule`;

test.runIf(needsTool('yosys', 'iverilog'))("Icarus's dump reaches each sum, flat or not", async () => {
  const cwd = folderWith({ 'top.v': DESIGN, 'bench.v': BENCH });
  await execa('iverilog', ['-o', 'bench', 'bench.v', 'top.v'], { cwd });
  await execa('vvp', ['bench'], { cwd });
  const script =
    'read_verilog top.v; prep -top top; write_json deep.json; flatten; opt_clean; hierarchy -top top; write_json flat.json';
  expectSuccess(await yosys(cwd, ['-q', '-p', script]));
  const run = (name: string, activity?: string) =>
    replaceMultipliers(parseYosysJson(readIn(cwd, name)), {
      effort: 'low',
      goal: 'area',
      jobs: 1,
      energy: true,
      activity,
    });
  const pairsIn = ({ replacements }: Awaited<ReturnType<typeof run>>) =>
    replacements.flatMap(({ request: { sum, boundary } }) => {
      const traces = boundary.workload!.traces!;
      const factors = sum.terms[0].factors.map(({ bits }) => bits.map((bit) => traces[bit as number]));
      return [...traces[0]].map((_, at) =>
        factors.map((bits) => bits.reduce((value, trace, bit) => value + (+trace[at] << bit), 0)).join(),
      );
    });
  const wanted = [1, 3].flatMap((step) =>
    Array.from({ length: 40 }, (_, n) => `${(step * n) & 15},${1 + Math.floor(n / 20)}`),
  );
  const random = (await run('deep.json')).replacements[0].entry.energy!;
  for (const name of ['deep.json', 'flat.json']) {
    const result = await run(name, join(cwd, 'run.vcd'));
    expect(result.report.warnings.join()).not.toMatch(/run.vcd/);
    expect(new Set(pairsIn(result))).toEqual(new Set(wanted));
    const { energy } = result.replacements[0].entry;
    expect(energy!.recordedInputs).toBe(8);
    expect(energy!.totalFj).toBeLessThan(0.5 * random.totalFj);
  }
});

test.runIf(needsTool('yosys'))('a dump reaches the sums of a module whose cells were rewritten', async () => {
  const cwd = folderWith({
    'top.v':
      'module top(input [2:0] a, b, output [5:0] y, output [1:0] r); assign y = a * b, r = {b[0], a} % 3; endmodule',
    'a.vcd': '$var wire 3 ! a $end\n$enddefinitions $end\n#0 b1 !\n#1 b110 !\n',
  });
  expectSuccess(await yosys(cwd, ['-q', '-p', 'read_verilog top.v; prep; write_json in.json']));
  const options = { effort: 'low', goal: 'area', jobs: 1, sums: true, activity: join(cwd, 'a.vcd') } as const;
  const { report, replacements } = await replaceMultipliers(parseYosysJson(readIn(cwd, 'in.json')), options);
  expect(report.rewrites!.map(({ became }) => became)).toEqual(['a table']);
  expect(replacements[0].entry.energy!.recordedInputs).toBe(3);
});

test('generate names what a dump lacks, and a broken dump is exit 2 with its line', async () => {
  const dump = '$var wire 3 ! a $end\n$enddefinitions $end\n#0 b1 !\n#1 b110 !\n';
  const cwd = folderWith({ 'a.vcd': dump, 'broken.vcd': `${dump}b2 !\n` });
  const run = (file: string) =>
    runMulsmith(['generate', '--width', '3x3', '--effort', 'low', '--activity', file, '-o', 'out.v'], { cwd });
  expect(await run('broken.vcd')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/broken.vcd:5: "2" is no value/),
  });
  expect(await run('absent.vcd')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/absent.vcd: cannot read/),
  });
  expect(existsSync(join(cwd, 'out.v'))).toBe(false);
  expect(await run('a.vcd')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/a.vcd lacks 3 of its 6 input bits.*: b\./),
  });
});

test('leakage counts over the clock period', async () => {
  const leakageAt = async (period: string) => {
    const words = ['generate', '--width', '3x3', '--effort', 'low', '--energy', '--clock-period', period];
    const { stdout } = await runMulsmith([...words, '-o', 'out.v', '--report', '-'], { cwd: folderWith({}) });
    const [{ energy, area }] = JSON.parse(stdout).multipliers;
    return energy.leakageFj / area;
  };
  expect((await leakageAt('1000')) / (await leakageAt('100'))).toBeCloseTo(10, 0);
});
