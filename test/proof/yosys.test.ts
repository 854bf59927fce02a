import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { GENERIC_LIBRARY } from '../../src/formats/liberty/technology.js';
import { readYosysJson } from '../../src/formats/yosys/read.js';
import { replaceSums } from '../../src/pass/replace.js';
import { Random } from '../../src/support/random.js';
import { jsonOf, textOf } from '../formats-yosys/sketch.js';
import { needsTool, scratchFolder } from '../support/needs.js';
import { complaintOf, mapped, multiplySubtract, mutateWiring, PLAIN_BOOTH } from './designs.js';
import { technology } from './plain-mapping.js';

const yosys = (cwd, commands) => execa('yosys', ['-s', '-'], { cwd, input: commands.join('\n') });

const DESIGN = `
module scale(input signed [3:0] v, output signed [7:0] w); assign w = v * v - 8'sd3; endmodule
module top(input clk, input [3:0] a, b, c, output reg [9:0] y = 5, output [7:0] s, output [11:0] chained);
  reg [3:0] store [0:3];
  wire [7:0] p = a * {b[2:0], 1'b0};
  always @(posedge clk) begin store[a[1:0]] <= b; y <= y + store[c[1:0]] * b - a * c; end
  assign chained = p * c;
  scale inner(a, s);
endmodule`;

describe.runIf(needsTool('yosys'))('with Yosys', () => {
  test('the verdicts on mutants are those of its sat', async () => {
    const cwd = scratchFolder();
    const top = multiplySubtract();
    const run = await mapped(top);
    const random = new Random(3);
    const modules = { top };
    const verdicts = new Map();
    while (verdicts.size < 40) {
      const result = structuredClone(run.result);
      mutateWiring(result.modules.top, random);
      const complaint = complaintOf({ ...run, result });
      // On a loop, sat would assume that it settles.
      if (complaint?.includes('loop')) continue;
      modules[`mutant${verdicts.size}`] = result.modules.top;
      verdicts.set(`mutant${verdicts.size}`, complaint);
    }
    writeFileSync(join(cwd, 'all.json'), jsonOf(modules));
    writeFileSync(join(cwd, 'cells.lib'), readFileSync(GENERIC_LIBRARY));
    const { stdout } = await yosys(cwd, [
      'read_liberty -ignore_miss_func cells.lib; read_json all.json',
      ...[...verdicts.keys()].map(
        (name) => `miter -equiv -flatten top ${name} m${name}; sat -prove trigger 0 m${name}`,
      ),
    ]);
    const equal = [...stdout.matchAll(/SAT proof finished - (no )?model found/g)].map(([, no]) => no !== undefined);
    expect(equal).toEqual([...verdicts.values()].map((complaint) => complaint === undefined));
    expect(new Set(equal).size).toBe(2);
  });

  test.each([
    ['$mul', 'opt_clean; write_json'],
    ['$macc', 'wreduce; alumacc; opt_clean; write_json -compat-int'],
  ])('a design of %s cells verifies after read_json and write_json', async (_, write) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'top.v'), DESIGN);
    await yosys(cwd, [`read_verilog top.v; proc; ${write} in.json`]);
    const source = readYosysJson(join(cwd, 'in.json'));
    const { json, certificate, entries } = await replaceSums(source, technology, {}, PLAIN_BOOTH);
    expect(entries.map(({ check }) => check)).toEqual(Array(4).fill('proved'));
    writeFileSync(join(cwd, 'out.json'), textOf(json));
    writeFileSync(join(cwd, 'cells.lib'), readFileSync(GENERIC_LIBRARY));
    await yosys(cwd, ['read_liberty -lib cells.lib; read_json out.json; write_json again.json']);
    const result = JSON.parse(readFileSync(join(cwd, 'again.json'), 'utf8'));
    expect(complaintOf({ source, result, certificate })).toBeUndefined();
  });
});
