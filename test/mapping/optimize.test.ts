import { describe, expect, test } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { GOAL_WEIGHTS } from '../../src/mapping/objective.js';
import { canOptimize, optimizeNetlist } from '../../src/mapping/optimize.js';
import type { GateNetlist, Instance } from '../../src/netlist/netlist.js';
import { simulateNetlist } from '../../src/netlist/simulate.js';
import { proveEquivalent } from '../../src/proof/equivalence.js';
import { Random } from '../../src/support/random.js';
import { areaOf, portBoundary, timeNetlist } from '../../src/timing/block.js';
import { GENERIC_PLATFORM, needsTool, realPlatforms } from '../support/needs.js';
import { PERIOD_NS, runOpenSta } from '../support/opensta.js';
import { randomNetlist } from '../timing/random-netlist.js';

const CLOCK = 0;

describe.each([GENERIC_PLATFORM, ...realPlatforms('nangate45')])('any netlist on $name', ({ name, conditions }) => {
  const { technology } = loadTechnology(conditions);
  const { library } = technology;
  const gates = technology.usable.filter(({ name }) => canOptimize(name, technology));
  const boundaryOf = ({ inputCount, outputs }: GateNetlist) => portBoundary(technology, inputCount, outputs.length);
  const flipFlop = technology.flipFlops.find(({ inputs }) => inputs.length === 2)!;

  /** Random logic whose last inputs are flip-flops that store its first outputs. A new input 0 is their clock. */
  function withRegisters(seed: number, count = 12): GateNetlist {
    const logic = randomNetlist(gates, seed, 60);
    const shift = (net: number) => (net < 0 ? net : net + 1);
    const outputs = logic.outputs.map((net) => shift(net as number));
    const inputCount = logic.inputCount + 1 - count;
    const registers = outputs.slice(-count).map((data, at) => ({
      ...logic.instances[0],
      cell: flipFlop.name,
      inputs: flipFlop.inputs.map(({ name }) => (name === flipFlop.flipFlop!.data ? data : CLOCK)),
      outputs: flipFlop.outputs.map((_, pin) => (pin === 0 ? inputCount + at : -1)),
    }));
    const shifted = logic.instances.map((each) => ({
      ...each,
      inputs: each.inputs.map(shift),
      outputs: each.outputs.map(shift),
    }));
    return {
      inputCount,
      netCount: logic.netCount + 1,
      instances: [...registers, ...shifted],
      outputs: outputs.slice(0, -count),
    };
  }

  test.each([1, 2, 3])('random logic %i gets faster, and computes the same', (seed) => {
    const before = randomNetlist(gates, seed);
    const boundary = boundaryOf(before);
    const { netlist, ties, timing } = optimizeNetlist(before, boundary, GOAL_WEIGHTS.delay, technology, { sweeps: 4 });
    expect(timing.delay).toBeLessThan(0.9 * timeNetlist(before, technology, boundary).delay);
    const random = new Random(seed);
    const vectors = Array.from({ length: 256 }, () => BigInt(random.word() >>> 8));
    expect(simulateNetlist(netlist, library, vectors)).toEqual(simulateNetlist(before, library, vectors));
    expect(proveEquivalent(before, netlist, ties, library)).toBeUndefined();
  });

  test('area is recovered under a limit, and the clock stays unbuffered', () => {
    const before = withRegisters(4);
    const boundary = boundaryOf(before);
    const maxDelay = timeNetlist(before, technology, boundary).delay;
    const { netlist, ties, timing } = optimizeNetlist(before, boundary, { ...GOAL_WEIGHTS.area, maxDelay }, technology);
    expect(timing.delay).toBeLessThanOrEqual(maxDelay);
    expect(areaOf(netlist, technology)).toBeLessThan(0.8 * areaOf(before, technology));
    expect(netlist.instances.filter(({ inputs }) => inputs.includes(CLOCK))).toHaveLength(12);
    expect(proveEquivalent(before, netlist, ties, library)).toBeUndefined();
  });

  test.each(['arrival', 'tail'])('paths with more time, as a negative %s, are optimised as others are', (time) => {
    const before = randomNetlist(gates, 2);
    const plain = boundaryOf(before);
    const given = timeNetlist(before, technology, plain).delay;
    const early = {
      inputs: plain.inputs.map((input) => ({ ...input, arrival: time === 'arrival' ? -20 * given : 0 })),
      outputs: plain.outputs.map((output) => ({ ...output, tail: time === 'tail' ? -20 * given : 0 })),
    };
    const [usual, shifted] = [plain, early].map((boundary) => {
      const { netlist } = optimizeNetlist(before, boundary, GOAL_WEIGHTS.delay, technology);
      return timeNetlist(netlist, technology, plain).delay;
    });
    expect(shifted).toBeLessThan(1.05 * usual);
  });

  test.runIf(name === 'nangate45')('a critical flip-flop is read at its earlier output, which is proved', () => {
    const before = withRegisters(7);
    const { netlist, ties } = optimizeNetlist(before, boundaryOf(before), GOAL_WEIGHTS.delay, technology);
    const at = netlist.instances.findIndex(({ outputs }, index) => index < 12 && outputs[0] === -1);
    expect(at).toBeGreaterThanOrEqual(0);
    expect(proveEquivalent(before, netlist, ties, library)).toBeUndefined();
    const crossed = { ...netlist.instances[at], outputs: netlist.instances[at].outputs.toReversed() };
    const wrong = { ...netlist, instances: netlist.instances.with(at, crossed) };
    expect(proveEquivalent(before, wrong, ties, library)).toMatch(/does not match/);
  });

  test('two deep chains that compute the same from buffers of their own become one, which is proved', () => {
    const [nand, buffer] = [0b0111n, 0b10n].map(
      (truth) => gates.find(({ outputs }) => outputs.length === 1 && outputs[0].truth === truth)!.name,
    );
    const [inputCount, instances] = [200, [] as Instance[]];
    const add = (cell: string, inputs: number[]) =>
      inputCount +
      instances.push({ cell, inputs, outputs: [inputCount + instances.length], stage: 'tree', column: 0 }) -
      1;
    const chain = (order: (pins: number[]) => number[]) =>
      [...Array(inputCount).keys()].reduce((before, input) => add(nand, order([before, add(buffer, [input])])));
    const outputs = [chain((pins) => pins), chain((pins) => pins.toReversed())];
    const before = { inputCount, netCount: inputCount + instances.length, instances, outputs };
    const options = { sweeps: 2, isShort: true };
    const { netlist, ties } = optimizeNetlist(before, boundaryOf(before), GOAL_WEIGHTS.area, technology, options);
    expect(netlist.instances.filter(({ inputs }) => inputs.length > 1).length).toBeLessThan(inputCount);
    expect(proveEquivalent(before, netlist, ties, library)).toBeUndefined();
    const wrong = { ...before, instances: instances.with(-3, { ...instances.at(-3)!, inputs: [0, 1] }) };
    expect(proveEquivalent(wrong, netlist, ties, library)).toMatch(/output 1 does not match/);
  });

  test('a net with hundreds of sinks gets a tree', () => {
    const gate = gates.find(({ inputs, outputs }) => inputs.length === 2 && outputs.length === 1)!;
    const instances = Array.from({ length: 600 }, (_, at): Instance => {
      return { cell: gate.name, inputs: [0, 1 + at], outputs: [601 + at], stage: 'tree', column: 0 };
    });
    const before = { inputCount: 601, netCount: 1201, instances, outputs: instances.map(({ outputs }) => outputs[0]) };
    const { timing } = optimizeNetlist(before, boundaryOf(before), GOAL_WEIGHTS.delay, technology, { sweeps: 4 });
    expect(timing.delay).toBeLessThan(0.2 * timeNetlist(before, technology, boundaryOf(before)).delay);
  });

  test('the proof refuses a wrong gate, and a flip-flop that stores another net', () => {
    const before = withRegisters(5);
    const { netlist, ties } = optimizeNetlist(before, boundaryOf(before), GOAL_WEIGHTS.area, technology, { sweeps: 2 });
    const changed = (at: number, change: Partial<Instance>) => ({
      ...netlist,
      instances: netlist.instances.with(at, { ...netlist.instances[at], ...change }),
    });
    const inputs = netlist.instances[0].inputs.map((net) => (net === CLOCK ? net : 1));
    expect(proveEquivalent(before, changed(0, { inputs }), ties, library)).toMatch(/flip-flop 0 does not match/);
    const last = netlist.instances.findLastIndex(({ outputs }) => outputs.length === 1);
    const { inputs: pins, outputs } = library.cells.get(netlist.instances[last].cell)!;
    const other = gates.find(
      (cell) =>
        cell.inputs.length === pins.length && cell.outputs.length === 1 && cell.outputs[0].truth !== outputs[0].truth,
    )!;
    expect(proveEquivalent(before, changed(last, { cell: other.name }), ties, library)).toMatch(/does not match/);
  });

  test.runIf(needsTool('sta'))("the period with flip-flops is OpenSTA's", async () => {
    const netlist = withRegisters(6);
    const commands = `create_clock -name clock -period ${PERIOD_NS / library.units.time} [get_ports n${CLOCK}]
      set_input_delay 0 -clock clock [all_inputs]
      set_output_delay 0 -clock clock [all_outputs]
      report_checks -to [all_registers -data_pins] -format end -digits 5`;
    const slacks = [...(await runOpenSta(netlist, technology, commands)).matchAll(/([\d.]+) \(MET\)/g)];
    const period = PERIOD_NS - Math.min(...slacks.map(([, slack]) => Number(slack))) * library.units.time;
    const { captures } = timeNetlist(netlist, technology, boundaryOf(netlist));
    expect(Math.max(...captures.map(({ time }) => time)) / period).toBeCloseTo(1, 2);
  });
});
