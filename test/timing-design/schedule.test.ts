// The pass with the real search, on small multipliers.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { timeNetlist } from '../../src/timing/block.js';
import type { Cell, Technology } from '../../src/formats/liberty/library.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { closeSums } from '../../src/pass/closure/close-sums.js';
import type { ReplaceOptions } from '../../src/pass/replace.js';
import type { Implementation, Request } from '../../src/mapping/search/implementation.js';
import { implement } from '../../src/mapping/search/search.js';
import { jsonOf, multiplier, Sketch } from '../formats-yosys/sketch.js';
import { needsTool, scratchFolder } from '../support/needs.js';
import { runOpenSta } from '../support/opensta.js';
import { GENERIC, register } from './designs.js';

async function run(top: Sketch, options: ReplaceOptions & { script?: string } = {}, technology: Technology = GENERIC) {
  const sdc = options.script && join(scratchFolder(), 'top.sdc');
  if (sdc) writeFileSync(sdc, options.script!);
  const batches: Request[][] = [];
  const design = parseYosysJson(jsonOf({ top }));
  const result = await closeSums(design, technology, { effort: 'low', sdc, ...options }, (requests, limited) => {
    batches.push(requests);
    return implement(requests, limited, { jobs: 1 });
  });
  const entries = result.replacements.map(({ entry }) => entry);
  return { ...result, batches, entries, entry: entries[0], netlist: result.replacements[0].implementation.netlist };
}

const product = () => multiplier(6, 6);
const { entry: fastest } = await run(product(), { goal: 'delay' });
const { entry: smallest } = await run(product(), { goal: 'area' });
const between = (fastest.delayNs + smallest.delayNs) / 2;

test('given a clock, the goal is the least area that meets it', async () => {
  const { entry, warnings, batches } = await run(product(), { clockPeriod: between, effort: 'normal' });
  expect(warnings).toEqual([]);
  expect(batches[0][0].choices).toMatchObject({ goal: 'area', maxDelay: expect.closeTo(between, 6) });
  expect(entry.slackNs).toBeGreaterThanOrEqual(0);
  expect(entry.slackNs! + entry.delayNs).toBeCloseTo(between, 5);
  expect(entry.area).toBeLessThan(0.9 * fastest.area);
});

test.runIf(needsTool('sta'))('late bits cost less when they are known, by OpenSTA', async () => {
  const late = fastest.delayNs / 2;
  const script = `create_clock -name c -period 9; set_input_delay 0 -clock c *; set_input_delay ${late} -clock c {a[0] a[1]}`;
  const [blind, aware] = [await run(product(), { goal: 'delay' }), await run(product(), { goal: 'delay', script })];
  const measure = async ({ netlist }: typeof blind) => {
    const report = await runOpenSta(
      netlist,
      GENERIC,
      `set_input_delay ${late} -clock virtual {n0 n1}; report_checks -digits 5`,
    );
    return Number(/(\S+)\s+data arrival time/.exec(report)![1]);
  };
  const delay = await measure(aware);
  expect(aware.entry.delayNs).toBeCloseTo(delay, 3);
  expect(delay).toBeLessThan(0.97 * (await measure(blind)));
});

test('chained multipliers are built in turn, and share the clock', async () => {
  const top = new Sketch();
  const first = top.cell('$mul', [top.input('a', 6), top.input('b', 6)], 12);
  top.output('y', top.cell('$mul', [first.slice(6), top.input('c', 6)], 12));
  const clockPeriod = 2 * between;
  const { entries, replacements, warnings } = await run(top, { clockPeriod });
  expect(warnings).toEqual([]);
  expect(entries[1].delayNs).toBeLessThanOrEqual(clockPeriod);
  expect(entries[0].delayNs / entries[1].delayNs).toBeGreaterThan(0.35);
  expect(entries[0].delayNs / entries[1].delayNs).toBeLessThan(0.65);
  const drivers = replacements[1].request.boundary.inputs.slice(0, 6).map(({ driver }) => driver.cell);
  const { instances, outputs } = replacements[0].implementation.netlist;
  const cellOn = (net: unknown) => instances.find((instance) => instance.outputs.includes(net as number))!.cell;
  expect(drivers).toEqual(outputs.slice(6).map(cellOn));
});

test('a sum that others load more than was foreseen is built again, under the real load', async () => {
  const top = new Sketch();
  const a = top.input('a', 1);
  for (const name of 'pq') top.output(`y${name}`, top.cell('$mul', [a, top.input(name, 1)], 1));
  const [first] = Object.values(top.cells);
  const batches: Request[][] = [];
  const plan = (maxDelay: number) => {
    batches.length = 0;
    first.attributes = { mulsmith_max_delay: `${maxDelay}ns` };
    return closeSums(parseYosysJson(jsonOf({ top })), GENERIC, { effort: 'low' }, async (requests) => {
      batches.push(requests);
      const built = await implement(requests, GENERIC, { jobs: 1 });
      return built.map((each, at) => (requests[at].choices.maxDelay ? each : loaded(each)));
    });
  };
  const loaded = ({ netlist, ...rest }: Implementation): Implementation => {
    const idle = [0, 1].map((at) => ({
      ...netlist.instances[0],
      cell: 'INV_X16',
      inputs: [0],
      outputs: [netlist.netCount + at],
    }));
    return {
      ...rest,
      netlist: { ...netlist, netCount: netlist.netCount + 2, instances: [...netlist.instances, ...idle] },
    };
  };
  const { replacements } = await plan(9);
  expect(batches).toHaveLength(1);
  const [[foreseen]] = batches;
  await plan(1.01 * timeNetlist(replacements[0].implementation.netlist, GENERIC, foreseen.boundary).delay);
  expect(batches[1]).toHaveLength(1);
  expect(batches[1][0].boundary.inputs[0].load).toBeGreaterThan(2 * foreseen.boundary.inputs[0].load);
});

test('a limit that the surroundings alone exceed gives the fastest netlist, or fails if strict', async () => {
  const script =
    'create_clock -name c -period 1; set_input_delay 0.7 -clock c [all_inputs]; set_output_delay 0.4 -clock c y';
  const { entry, warnings } = await run(product(), { script });
  expect(entry.area).toBe(fastest.area);
  expect(entry.slackNs).toBeCloseTo(-0.1 - fastest.delayNs, 5);
  expect(entry.notes.join()).toMatch(/surroundings alone/);
  expect(warnings).toEqual([expect.stringMatching(/limit is missed/)]);
  await expect(run(product(), { script, strict: true })).rejects.toMatchObject({ exitCode: 1 });
});

test('a multiplier far off the critical path is made small, unless a goal is given', async () => {
  const top = product();
  top.output('q', top.cell('$div', [top.input('n', 16), top.input('d', 16)], 16));
  const { entry } = await run(top);
  expect(entry).toMatchObject({
    goal: 'area',
    slackNs: undefined,
    notes: expect.arrayContaining([expect.stringMatching(/critical path/)]),
  });
  expect((await run(top, { goal: 'balanced' })).entry.delayNs).toBeLessThan(entry.delayNs);
  expect((await run(product())).entry.goal).toBe('balanced');
});

test('a hundred multipliers in slightly different places cost a few searches', async () => {
  const top = new Sketch();
  const clock = top.input('clock', 1);
  for (let index = 0; index < 100; index++) {
    const operands = register(top, `r${index}`, clock, top.input(`a${index}`, 8));
    for (let copy = 0; copy < index % 4; copy++) top.cell('$not', [[operands[index % 8]]], 1);
    register(top, `p${index}`, clock, top.cell('$mul', [operands.slice(0, 4), operands.slice(4)], 8));
    top.output(`y${index}`, top.netnames[`p${index}`].bits);
  }
  const { batches, entries } = await run(top, { clockPeriod: 1.3 * between });
  expect(new Set(batches.flat().map((request) => JSON.stringify(request))).size).toBeLessThanOrEqual(10);
  expect(Math.min(...entries.map(({ slackNs }) => slackNs!))).toBeGreaterThanOrEqual(0);
});

test('limits on fan-out and transition are kept', async () => {
  const worst = ({ netlist, replacements: [{ request }] }: Awaited<ReturnType<typeof run>>) => {
    const { slew } = timeNetlist(netlist, GENERIC, request.boundary);
    const sinks = [...netlist.instances.flatMap(({ inputs }) => inputs), ...netlist.outputs];
    const fanout = Math.max(...sinks.map((net) => sinks.filter((other) => other === net).length));
    return { fanout, transition: Math.max(...slew.rise, ...slew.fall) };
  };
  const free = worst(await run(product(), { goal: 'area' }));
  const transition = 0.7 * free.transition;
  const script = `set_max_fanout 4 [current_design]; set_max_transition ${transition} [current_design]`;
  const limited = worst(await run(product(), { goal: 'area', script }));
  expect(free.fanout).toBeGreaterThan(4);
  expect(limited.fanout).toBeLessThanOrEqual(4);
  expect(limited.transition).toBeLessThanOrEqual(transition);
});

test('leakier cells are used only where timing needs them', async () => {
  const plain = GENERIC.usable.filter(({ name }) => /^(INV|NAND2)_X1$/.test(name));
  const leaky = plain.map((cell): Cell => {
    const outputs = cell.outputs.map((pin) => {
      const faster = (key: string, value: number[]) => (key === 'values' ? value.map((time) => 0.75 * time) : value);
      return { ...pin, arcs: JSON.parse(JSON.stringify(pin.arcs), faster) };
    });
    return { ...cell, name: `${cell.name}_LVT`, leakage: 10 * cell.leakage, outputs };
  });
  const cells = new Map([...GENERIC.library.cells, ...leaky.map((cell) => [cell.name, cell] as const)]);
  const usable = [...plain, ...leaky].sort((a, b) => (a.name < b.name ? -1 : 1));
  const technology = { ...GENERIC, usable, library: { ...GENERIC.library, cells, digest: 'two thresholds' } };
  const build = async (options: ReplaceOptions) => {
    const { entry, netlist } = await run(multiplier(4, 4), { effort: 'normal', ...options }, technology);
    const leakyCells = netlist.instances.filter(({ cell }) => cell.endsWith('_LVT'));
    return { ...entry, share: leakyCells.length / netlist.instances.length };
  };
  const relaxed = await build({ clockPeriod: 9 });
  expect(relaxed.share).toBe(0);
  const hurried = await build({ clockPeriod: 0.62 * relaxed.delayNs });
  expect(hurried.slackNs).toBeGreaterThanOrEqual(0);
  expect(hurried.share).toBeGreaterThan(0.1);
  expect(hurried.share).toBeLessThan(0.9);
});
