import { describe, expect, test } from 'vitest';
import type { Technology } from '../../src/formats/liberty/library.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { type Bit, isNet, type Module } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { Timer } from '../../src/timing/timer.js';
import { timeNetlist } from '../../src/timing/block.js';
import { jsonOf, Sketch } from '../formats-yosys/sketch.js';
import { GENERIC_PLATFORM, needsTool, realPlatforms } from '../support/needs.js';
import { type ChipOptions, constraintsOf, openStaSlacks, portConditions, randomChip } from './chips.js';
import { GENERIC, place } from './designs.js';

const SEEDS = Array.from({ length: 3 }, (_, seed) => seed + 1);

const clocked = (period: number, technology: Technology) => `
  create_clock -period ${period / technology.library.units.time} clk
  set_input_delay 0 -clock clk {a* b* rst}
  set_output_delay 0 -clock clk [all_outputs]
  ${portConditions(technology, 'a* b* rst')}`;

describe.runIf(needsTool('sta')).each([GENERIC_PLATFORM, ...realPlatforms('nangate45', 'sky130hd', 'ihp-sg13g2')])(
  'on $name',
  ({ conditions }) => {
    test('at the period that is found without constraints, and at a shorter one, the slack is OpenSTA’s', async () => {
      const { technology } = loadTechnology(conditions);
      const hasLatches = [...technology.library.cells.values()].some(({ kind }) => kind === 'latch');
      const kinds: ChipOptions[] = [{}, { tied: 0.25 }, { mixed: true }, ...(hasLatches ? [{ latches: true }] : [])];
      const cases = kinds.flatMap((kind) =>
        SEEDS.flatMap((seed) => {
          const { design } = randomChip(technology, seed, kind);
          const { period } = new Timer(design, technology);
          return [period, 0.9 * period].map((given) => {
            const sdc = clocked(given, technology);
            const timed = new Timer(design, technology, constraintsOf(design, sdc, technology).constraints);
            return { module: design.modules.get('top')!, sdc, timed, period, given, kind, seed };
          });
        }),
      );
      (await openStaSlacks(cases, technology)).forEach(({ slack, report }, index) => {
        const { timed, period, given, kind, seed } = cases[index];
        const steps = timed.path!.steps.map(({ name, edge, arrival }) => `${name} ${edge} ${arrival}`);
        const story = `${JSON.stringify(kind)} seed ${seed}\n${steps.join('\n')}\n${report}`;
        expect.soft(Math.abs(timed.slack! - slack) / period, story).toBeLessThan(0.01);
        expect.soft(timed.period / period, story).toBeCloseTo(1, 2);
        if (given === period) expect.soft(Math.abs(slack) / period, story).toBeLessThan(0.01);
        else expect.soft(slack, story).toBeLessThan(0);
      });
    });
  },
);

/** Some cells of a module as a netlist. Flip-flops come first, and the others are in topological order already. */
function groupOf(module: Module, isMember: (name: string) => boolean) {
  const all = [...module.cells].map(({ name, type, connections }, index) => {
    const cell = GENERIC.library.cells.get(type)!;
    const [inputs, outputs] = [cell.inputs, cell.outputs].map((pins) =>
      pins.map((pin) => connections.get(pin.name)![0]),
    );
    return { name, cell, index, inputs, outputs };
  });
  const members = all
    .filter(({ name }) => isMember(name))
    .sort((a, b) => Number(b.cell.kind === 'flip-flop') - Number(a.cell.kind === 'flip-flop'));
  const driven = members.flatMap(({ outputs }) => outputs).filter(isNet);
  const inputs = [...new Set(members.flatMap((each) => each.inputs))]
    .filter(isNet)
    .filter((net) => !driven.includes(net));
  const readers = [
    ...all.filter((each) => !members.includes(each)).map((each) => each.inputs),
    ...module.ports.map(({ bits }) => bits),
  ];
  const outputs = driven.filter((net) => readers.flat().includes(net));
  const netOf = (bit: Bit) => [...inputs, ...driven].indexOf(bit as number);
  const instances = members.map((each) => ({
    ...{ cell: each.cell.name, stage: 'tree' as const, column: 0 },
    ...{ inputs: each.inputs.map(netOf), outputs: each.outputs.map(netOf) },
  }));
  return {
    group: { module, cells: members.map(({ index }) => index), inputs, outputs },
    netlist: {
      inputCount: inputs.length,
      netCount: inputs.length + driven.length,
      instances,
      outputs: outputs.map(netOf),
    },
  };
}

test.each([
  ['all cells', () => true, 0.01],
  ['all gates', (name: string) => name.startsWith('g'), 0.06],
])('%s, timed as one block in their boundary, have the design’s slack', (_, isMember, tolerance) => {
  for (const seed of SEEDS) {
    const { design } = randomChip(GENERIC, seed, { clocks: ['clk', 'slow'] });
    const sdc = `${clocked(0.5, GENERIC)} create_clock -period 1 slow; set_multicycle_path 2 -from b*`;
    const timed = new Timer(design, GENERIC, constraintsOf(design, sdc, GENERIC).constraints);
    const { group, netlist } = groupOf(design.modules.get('top')!, isMember);
    const { boundary, limit } = timed.surroundingsOf(group);
    const slack = limit! - timeNetlist(netlist, GENERIC, boundary).delay;
    // One boundary for several clocks may ask for too much, but never for too little.
    expect(slack).toBeLessThan(timed.slack! + 0.001 * timed.period);
    expect(timed.slack! - slack).toBeLessThan(tolerance * timed.period);
    const slacks = [...group.inputs, ...group.outputs].map((net) => timed.slackAt(group.module, net));
    expect(Math.min(...slacks)).toBeGreaterThanOrEqual(timed.slack! - 1e-9);
    expect(Math.min(...slacks)).toBeLessThan(timed.slack! + timed.period / 2);
  }
});

test('a design under a wrapper has the same period and area, and its path is named from the top', () => {
  const { top: core, design } = randomChip(GENERIC, 3);
  const top = new Sketch();
  const connections = Object.entries(core.ports).map(([name, { direction, bits }]) => [
    name,
    direction === 'input' ? top.input(name, bits.length) : top.output(name, top.nets(bits.length)),
  ]);
  place(top, 'core', Object.fromEntries(connections), 'u');
  const [flat, nested] = [design, parseYosysJson(jsonOf({ top, core }))].map((each) => new Timer(each, GENERIC));
  expect(nested.period).toBeCloseTo(flat.period, 9);
  expect(nested.area).toBeCloseTo(flat.area, 6);
  const cellsOn = ({ path }: typeof flat) => path!.steps.flatMap(({ name, cell }) => (cell ? name : []));
  expect(cellsOn(nested)).toEqual(cellsOn(flat).map((name) => `u/${name}`));
});
