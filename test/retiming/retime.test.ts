import { expect, test } from 'vitest';
import { retime } from '../../src/retiming/retime.js';
import { shortestPeriod } from '../../src/retiming/schedule.js';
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
    return { cell: 'gate', stage: 'tree', column: 0, inputs, outputs, delay: 1 + random.below(4) };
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
  const netlist = { inputCount: INPUTS, netCount, instances, outputs };
  return { netlist, arcs, inputArrival: Array(2 * INPUTS).fill(0), setup: Array(2 * netCount).fill(SETUP) };
}

/** The period and the register count of a schedule, or nothing if a gate works before its inputs exist. */
function measure({ netlist }, latency, schedule) {
  const nets = Array.from({ length: INPUTS }, () => ({ cycle: 0, lastRead: 0, arrival: 0 }));
  let period = 0;
  for (const [index, { inputs, outputs, delay }] of netlist.instances.entries()) {
    const cycle = schedule[index];
    if (inputs.some((net) => nets[net].cycle > cycle)) return undefined;
    const arrival = delay + Math.max(...inputs.map((net) => (nets[net].cycle < cycle ? LAUNCH : nets[net].arrival)));
    for (const net of inputs) nets[net].lastRead = Math.max(nets[net].lastRead, cycle);
    for (const net of outputs) nets[net] = { cycle, lastRead: cycle, arrival };
    period = Math.max(period, arrival + (cycle < latency ? SETUP : 0));
  }
  for (const net of netlist.outputs) nets[net].lastRead = latency;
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
    const depth = { latency: 2 + random.below(2), registerInputs: trial % 3 === 1, registerOutputs: trial % 4 === 1 };
    const [first, last] = [Number(depth.registerInputs), depth.latency - Number(depth.registerOutputs)];
    const all = [...everySchedule(7, first, last)].flatMap((each) => measure(graph, depth.latency, each) ?? []);
    const shortest = Math.min(...all.map(({ period }) => period));
    expect(shortestPeriod(graph, depth)).toBeCloseTo(shortest, 2);

    for (const period of [shortest, shortest + 1, shortest + 3, shortest + 6]) {
      const schedule = retime(graph, depth, period);
      const found = measure(graph, depth.latency, schedule);
      expect(schedule.every((cycle) => cycle >= first && cycle <= last)).toBe(true);
      expect(found.period).toBeLessThanOrEqual(period);
      expect(found.registers).toBe(
        Math.min(...all.filter((each) => each.period <= period).map((each) => each.registers)),
      );
    }
  }
});
