// Designs that repeat themselves: what is built once, and that sharing the work changes neither bytes nor behaviour.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { readYosysJson } from '../../src/formats/yosys/read.js';
import { synthesize } from '../../src/index.js';
import { movableGates } from '../../src/pass/closure/block.js';
import { regionsOf } from '../../src/pass/closure/regions.js';
import { needsTool } from '../support/needs.js';
import { expectSameBehaviour, expectSuccess, folderWith, GENERIC, yosys } from './tools.js';

const LANES = 42;
const lanes = (attribute = '') => `
  ${attribute} module lane(input clk, on, input [4:0] a, b, output reg [9:0] y);
    reg [4:0] x, w;
    always @(posedge clk) begin x <= a; w <= b; if (on) y <= x * w; end
  endmodule
  module top(input clk, enable, input [4:0] a, b, output [${10 * LANES - 1}:0] y);
    reg on;
    always @(posedge clk) on <= enable;
    wire [${10 * LANES + 9}:0] chain = {y, a, b};
    for (genvar at = 0; at < ${LANES}; at = at + 1) begin : row
      lane one(clk, on, chain[10 * at + 2 +: 5] ^ a, chain[10 * at +: 5] | b, y[10 * at +: 10]);
    end
  endmodule`;

async function synthesized(source: string, options = {}) {
  const cwd = folderWith({ 'top.v': source });
  const given = { files: [join(cwd, 'top.v')], top: 'top', liberty: [GENERIC], minBits: 0 };
  const { netlist, report } = await synthesize({ ...given, effort: 'low', jobs: 1, strict: true, ...options });
  writeFileSync(join(cwd, 'out.v'), netlist);
  return { cwd, netlist, report };
}

const modulesIn = (netlist: string): string[] => [...netlist.matchAll(/^module (\w+)/gm)].map(([, name]) => name);

afterEach(() => vi.unstubAllEnvs());

describe.runIf(needsTool('yosys', 'iverilog'))('a design of many lanes', () => {
  test('is closed as copies, and gives the same bytes for any threads, and from the cache', async () => {
    vi.stubEnv('MULSMITH_CACHE', folderWith({}));
    const { cwd, netlist, report } = await synthesized(lanes(), { clockPeriod: 1.2, jobs: 2 });
    expect(report.design).toMatchObject({ check: 'proved' });
    await expectSameBehaviour(cwd, lanes(), 'out.v');
    expect((await synthesized(lanes(), { clockPeriod: 1.2 })).netlist).toBe(netlist);
    vi.stubEnv('MULSMITH_CACHE', 'off');
    expect((await synthesized(lanes(), { clockPeriod: 1.2 })).netlist).toBe(netlist);

    expectSuccess(await yosys(cwd, ['-p', `read_liberty -lib ${GENERIC}; read_verilog out.v; json -o out.json top`]));
    const top = readYosysJson(join(cwd, 'out.json')).modules.get('top');
    const gates = movableGates(top, loadTechnology({ liberty: [GENERIC] }).technology, () => false);
    const regions = regionsOf(top, gates);
    expect(Math.max(...regions.map(({ copies }) => copies.length))).toBeGreaterThanOrEqual(LANES / 2);
    const inRegions = regions.flatMap(({ copies }) => copies.flatMap(({ netlist }) => netlist.instances));
    expect(inRegions).toHaveLength(gates.length);
  });

  test('keeps one module for its kept lanes, and buffers the signal that all of them read', async () => {
    const source = lanes('(* keep_hierarchy *)');
    const { cwd, netlist, report } = await synthesized(source, { clockPeriod: 1.2 });
    expect(modulesIn(netlist).sort()).toEqual(['lane', 'top']);
    expect(report.multipliers).toHaveLength(1);
    expect(new Set(netlist.match(/\.on\(.*\)/g)).size).toBeGreaterThan(1);
    await expectSameBehaviour(cwd, source, 'out.v');
  });

  test('gives a late instance a module of its own, and leaves the others small', async () => {
    const source = `(* keep_hierarchy *) module times(input [5:0] a, b, output [11:0] y); assign y = a * b; endmodule
      module top(input clk, input [5:0] a, b, c, output reg [11:0] p, q, r);
        reg [5:0] x, w, v;
        wire [11:0] first, second, late;
        times one(x, w, first), two(w, v, second), three(x * w * v + x, v, late);
        always @(posedge clk) {x, w, v, p, q, r} <= {a, b, c, first, second, late};
      endmodule`;
    const { periodNs } = (await synthesized(source, { goal: 'delay' })).report.design;
    const { cwd, netlist, report } = await synthesized(source, { clockPeriod: 1.1 * periodNs });
    expect(modulesIn(netlist).sort()).toEqual(['times', 'times_mulsmith1', 'top']);
    expect(netlist).toMatch(/times_mulsmith1 three/);
    const areaIn = (name: string) => report.multipliers.find(({ module }) => module === name).area;
    expect(areaIn('times')).toBeLessThan(areaIn('times_mulsmith1'));
    await expectSameBehaviour(cwd, source, 'out.v');
  });
});
