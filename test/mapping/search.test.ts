import { describe, expect, test } from 'vitest';
import { areaOf, portBoundary, timeNetlist } from '../../src/timing/block.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { targetOf } from '../../src/mapping/target.js';
import { netlistOf } from '../../src/mapping/snapshot.js';
import { checkImplementation } from '../../src/pass/check.js';
import { implement } from '../../src/mapping/search/search.js';
import { runTrial } from '../../src/mapping/search/trial.js';
import { Random } from '../../src/support/random.js';
import { randomSum } from '../proof/random-sums.js';
import { GENERIC_PLATFORM, realPlatforms } from '../support/needs.js';
import { product, requestFor } from './requests.js';

const generic = loadTechnology(GENERIC_PLATFORM.conditions).technology;

async function build(request, technology = generic, jobs = 1) {
  const [implementation] = await implement([request], technology, { jobs });
  expect(checkImplementation(request.sum, implementation, technology.library)).toBe('proved');
  const { netlist } = implementation;
  return {
    netlist,
    notes: implementation.notes,
    area: areaOf(netlist, technology),
    ...timeNetlist(netlist, technology, request.boundary),
  };
}

const built = (width, choices, technology = generic) =>
  build(requestFor(product(width), technology, choices), technology);

test('each goal wins by its own measure', async () => {
  const [fast, balanced, small] = await Promise.all(['delay', 'balanced', 'area'].map((goal) => built(8, { goal })));
  expect(fast.delay).toBeLessThan(balanced.delay);
  expect(small.area).toBeLessThan(balanced.area);
  expect(balanced.area * balanced.delay).toBeLessThan(Math.min(fast.area * fast.delay, small.area * small.delay));
});

test('a delay limit is met, and a looser one buys area', async () => {
  const fast = await built(8, { goal: 'delay' });
  let { area } = fast;
  for (const maxDelay of [1.1, 1.3, 1.8].map((factor) => factor * fast.delay)) {
    const result = await built(8, { goal: 'area', maxDelay });
    expect(result.delay).toBeLessThanOrEqual(maxDelay);
    expect(result.area).toBeLessThan(area);
    ({ area } = result);
  }
});

test.each(realPlatforms('nangate45'))(
  'on $name, a loose limit that a ripple would miss costs little area',
  async ({ conditions }) => {
    const { technology } = loadTechnology(conditions);
    const balanced = await built(32, {}, technology);
    const maxDelay = 1.78 * balanced.delay;
    const { delay, area } = await built(32, { goal: 'area', maxDelay }, technology);
    expect(delay).toBeLessThanOrEqual(maxDelay);
    expect(area).toBeLessThan(balanced.area);
  },
);

test('the delay of the fastest netlist is a limit that is met', async () => {
  for (const width of [5, 7, 9]) {
    const { delay } = await built(width, { goal: 'delay' });
    expect((await built(width, { goal: 'area', maxDelay: 1.01 * delay })).delay).toBeLessThanOrEqual(1.01 * delay);
  }
});

test('a hopeless limit gives a fast netlist', async () => {
  const [hopeless, fast] = await Promise.all([
    built(6, { goal: 'area', maxDelay: 0.001 }),
    built(6, { goal: 'delay' }),
  ]);
  expect(hopeless.delay).toBeLessThan(1.05 * fast.delay);
});

test('the number of threads does not change the netlist', async () => {
  const requests = [6, 7].map((width) => requestFor(product(width), generic, {}));
  const [alone, shared] = await Promise.all([1, 3].map((jobs) => implement(requests, generic, { jobs })));
  expect(shared).toEqual(alone);
});

test('an adder that has nothing to select says so', async () => {
  const isPlain = async (width) => (await built(width, { adder: 'sqrt-select' })).notes.join().includes('plain form');
  expect([await isPlain(1), await isPlain(6)]).toEqual([true, false]);
});

test('a late input is given a short way', async () => {
  const plain = requestFor(product(8), generic, { goal: 'delay' });
  const unaware = await build(plain);
  const inputs = plain.boundary.inputs.map((input, bit) => ({ ...input, arrival: bit === 3 ? unaware.delay : 0 }));
  const boundary = { ...plain.boundary, inputs };
  const aware = await build({ ...plain, boundary });
  expect(aware.delay).toBeLessThan(timeNetlist(unaware.netlist, generic, boundary).delay - 0.05 * unaware.delay);
});

test('limits on fan-out and transition hold, even for the least area', async () => {
  const free = await built(10, { goal: 'area' });
  const limits = { maxFanout: 4, maxTransition: 0.6 * Math.max(...free.slew.rise) };
  const limited = { ...generic, ...limits };
  expect(timeNetlist(free.netlist, limited, portBoundary(generic, 20, 20)).violations).not.toEqual([]);
  expect((await built(10, { goal: 'area' }, limited)).violations).toEqual([]);
});

test.each([
  ['NAND', 0b0111n],
  ['NOR', 0b0001n],
])('an inverter and a %s are enough', async (_, truth) => {
  const only = (inputs, wanted) =>
    generic.usable.find((cell) => cell.inputs.length === inputs && cell.outputs[0].truth === wanted);
  const usable = [only(1, 1n), only(2, truth)];
  for (const partialProducts of ['and', 'booth4', 'booth4-lean']) {
    const { netlist, violations } = await built(6, { partialProducts }, { ...generic, usable });
    expect(new Set(netlist.instances.map(({ cell }) => cell))).toEqual(new Set(usable.map(({ name }) => name)));
    expect(violations).toEqual([]);
  }
});

test('odd sums in odd surroundings are built and proved', async () => {
  const random = new Random(7);
  for (let round = 0; round < 60; round++) {
    const goal = random.pick(['delay', 'balanced', 'area']);
    const maxDelay = random.pick([undefined, 3 * random.fraction()]);
    const request = requestFor(randomSum(random, 7), generic, { goal, maxDelay });
    const some = (most) => random.pick([0, 0, most * random.fraction()]);
    const inputs = request.boundary.inputs.map((input) => ({ ...input, arrival: some(50), load: some(20) }));
    const outputs = request.boundary.outputs.map(({ load }) => ({ tail: some(2) - some(50), load: load + some(20) }));
    await build({ ...request, boundary: { inputs, outputs } });
  }
});

describe.each([GENERIC_PLATFORM, ...realPlatforms()])('on $name', ({ conditions }) => {
  test("the optimiser's delay is the exact timer's, or a shade above", async () => {
    const { technology } = loadTechnology(conditions);
    const request = requestFor(product(6), technology, {});
    const start = { blueprint: { partialProducts: 'booth4', tree: 'tdm', adder: 'fitted' } };
    const steps = [{ sweeps: 2, from: 1, to: 0.3, heat: 0 }];
    const { delay, snapshot, circuit } = runTrial({ request, start, areaWeight: 1, steps, seed: 0 }, technology);
    const netlist = netlistOf(snapshot, circuit, targetOf(technology).library);
    const ratio = delay / timeNetlist(netlist, technology, request.boundary).delay;
    expect(ratio).toBeGreaterThan(0.999);
    expect(ratio).toBeLessThan(1.01);
  });
});

test('a slightly tighter limit is met by going on from the earlier netlist', async () => {
  for (const width of [6, 9]) {
    const request = requestFor(product(width), generic, {});
    const [start] = await implement([request], generic, { jobs: 1 });
    const maxDelay = 0.98 * timeNetlist(start.netlist, generic, request.boundary).delay;
    const tighter = { ...request, choices: { ...request.choices, maxDelay }, start };
    let rounds;
    await implement([tighter], generic, { jobs: 1 }, (_, __, trials) => (rounds = trials.map(({ round }) => round)));
    expect(rounds).toEqual(['resume']);
    expect((await build(tighter)).delay).toBeLessThanOrEqual(maxDelay);
  }
});

test('a limit between the fastest and the smallest netlist is met with under 2% to spare', async () => {
  const [fast, small] = await Promise.all(['delay', 'area'].map((goal) => built(8, { goal })));
  for (const share of [0.1, 0.3, 0.5, 0.7]) {
    const maxDelay = fast.delay + share * (small.delay - fast.delay);
    const { delay } = await built(8, { goal: 'area', maxDelay, effort: 'normal' });
    expect(delay / maxDelay).toBeLessThanOrEqual(1);
    expect(delay / maxDelay).toBeGreaterThan(0.98);
  }
});

test.each(['kogge-stone', 'three-part', 'conditional-sum', 'sqrt-select'])(
  '%s trades spare time for area',
  async (adder) => {
    const choices = { goal: 'area', adder, partialProducts: 'and' };
    const free = await built(8, choices);
    const { delay, area } = await built(8, { ...choices, maxDelay: 1.15 * free.delay });
    expect(delay).toBeLessThanOrEqual(1.15 * free.delay);
    expect(area).toBeLessThan(0.98 * free.area);
  },
);
