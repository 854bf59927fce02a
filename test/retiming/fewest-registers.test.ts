import { expect, test } from 'vitest';
import { fewestRegisters } from '../../src/retiming/fewest-registers.js';
import { registersOf, shortestRetimedPeriod } from '../../src/retiming/schedule.js';
import { Random } from '../../src/support/random.js';

const INPUTS = 3;
const LAUNCH = 2;
const SETUP = 1;

/** Gates of whole-number delays, some with two outputs. Every net that no gate reads is an output. */
function randomLogic(random, size) {
  let netCount = INPUTS;
  const instances = Array.from({ length: size }, () => {
    const inputs = Array.from(
      { length: 1 + random.below(3) },
      () => netCount - 1 - random.below(Math.min(4, netCount)),
    );
    const outputs = Array.from({ length: 1 + random.below(2) }, () => netCount++);
    return { inputs, outputs, delay: 1 + random.below(4) };
  });
  const read = new Set(instances.flatMap(({ inputs }) => inputs));
  const outputs = [...Array(netCount).keys()].filter((net) => !read.has(net));
  const arcs = instances.map(({ inputs, outputs, delay }) =>
    inputs.flatMap((from) =>
      outputs.flatMap((to) =>
        [0, 1].map((edge) => ({ from: 2 * from + edge, to: 2 * to + 1 - edge, delay, launched: LAUNCH + delay })),
      ),
    ),
  );
  const latency = 2 + random.below(2);
  const [firstCycle, lastCycle] = [Number(random.below(3) === 0), latency - Number(random.below(4) === 0)];
  return {
    nodes: instances.map((instance, index) => ({ ...instance, arcs: arcs[index] })),
    netCount,
    inputs: Array.from({ length: INPUTS }, () => {
      const [cycle, time] = [Number(random.below(6) === 0), LAUNCH + random.below(3)];
      return { cycle, arrival: [time, time] };
    }),
    outputs: outputs.map((net) => ({
      net,
      cycle: latency - Number(random.below(4) === 0),
      tail: SETUP + random.below(4),
    })),
    ...{ setup: SETUP, latency, firstCycle, lastCycle },
  };
}

/** The period and the register count of a schedule, or nothing if a net is needed before it exists. */
function measure(graph, schedule) {
  const nets = graph.inputs.map(({ cycle, arrival }) => ({ cycle, lastRead: cycle, arrival: arrival[0] }));
  let period = 0;
  for (const [index, { inputs, outputs, delay }] of graph.nodes.entries()) {
    const cycle = schedule[index];
    if (inputs.some((net) => nets[net].cycle > cycle)) return undefined;
    const arrival = delay + Math.max(...inputs.map((net) => (nets[net].cycle < cycle ? LAUNCH : nets[net].arrival)));
    for (const net of inputs) nets[net].lastRead = Math.max(nets[net].lastRead, cycle);
    for (const net of outputs) nets[net] = { cycle, lastRead: cycle, arrival };
    period = Math.max(period, arrival + (cycle < graph.latency ? SETUP : 0));
  }
  for (const { net, cycle, tail } of graph.outputs) {
    if (nets[net].cycle > cycle) return undefined;
    if (nets[net].cycle === cycle && net >= INPUTS) period = Math.max(period, nets[net].arrival + tail);
    nets[net].lastRead = cycle;
  }
  return { period, registers: nets.reduce((total, { cycle, lastRead }) => total + lastRead - cycle, 0) };
}

function* everySchedule(size, first, last) {
  if (size === 0) return yield [];
  for (const rest of everySchedule(size - 1, first, last)) {
    for (let cycle = first; cycle <= last; cycle++) yield [...rest, cycle];
  }
}

test('retiming finds the shortest period and the fewest registers that exhaustive search finds', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 60; trial++) {
    const graph = randomLogic(random, 7);
    const { firstCycle: first, lastCycle: last } = graph;
    const all = [...everySchedule(7, first, last)].flatMap((each) => measure(graph, each) ?? []);
    const shortest = Math.min(...all.map(({ period }) => period));
    expect(shortestRetimedPeriod(graph)).toBeCloseTo(shortest, 2);

    for (const period of [shortest, shortest + 1, shortest + 3, shortest + 6]) {
      const schedule = fewestRegisters(graph, period);
      const found = measure(graph, schedule);
      expect(schedule.every((cycle) => cycle >= first && cycle <= last)).toBe(true);
      expect(registersOf(graph, schedule)).toBe(found.registers);
      expect(found.period).toBeLessThanOrEqual(period);
      expect(found.registers).toBe(
        Math.min(...all.filter((each) => each.period <= period).map((each) => each.registers)),
      );
    }
  }
});
