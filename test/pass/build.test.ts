import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { beforeAll, expect, test, vi } from 'vitest';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { implement } from '../../src/mapping/search/search.js';
import { buildSums } from '../../src/pass/build.js';
import { roundedRequest } from '../../src/pass/rounding.js';
import { digestOf } from '../../src/support/cache.js';
import { Random } from '../../src/support/random.js';
import { timeNetlist } from '../../src/timing/block.js';
import { product, requestFor } from '../mapping/requests.js';
import { scratchFolder } from '../support/needs.js';

const { technology } = loadTechnology();
const request = requestFor(product(4), technology, {});
let fresh;

/** The result, and whether it had to be searched for. */
async function build(wanted = request, within = technology) {
  const onProgress = vi.fn();
  const [implementation] = await buildSums([wanted], within, { jobs: 1, onProgress });
  return { implementation, searched: onProgress.mock.calls.length > 0 };
}

function emptyCache() {
  const folder = scratchFolder();
  vi.stubEnv('MULSMITH_CACHE', folder);
  return folder;
}

beforeAll(async () => {
  [fresh] = await implement([request], technology, { jobs: 1 });
});

test('a sum is searched for once for each request and set of conditions', async () => {
  emptyCache();
  expect(await build()).toEqual({ implementation: fresh, searched: true });
  const reordered = { ...request, choices: { maxDelay: undefined, effort: 'low', goal: 'balanced' } };
  expect(await build(reordered)).toEqual({ implementation: fresh, searched: false });
  expect((await build(requestFor(product(4), technology, { goal: 'area' }))).searched).toBe(true);
  expect((await build(request, { ...technology, maxFanout: 3 })).searched).toBe(true);
});

test.each<[string, (entry) => unknown]>([
  [
    'two outputs exchanged',
    (entry) => ({ ...entry, netlist: { ...entry.netlist, outputs: entry.netlist.outputs.toReversed() } }),
  ],
  ['an unknown cell', (entry) => ((entry.netlist.instances[0].cell = 'NONE'), entry)],
  ['no netlist', (entry) => ({ ...entry, netlist: undefined })],
  ['a number for a value', () => 7],
  [
    'a claim to be approximate',
    (entry) => ({ ...entry, architecture: { ...entry.architecture, approximate: { name: 'r4arbm1', columns: 0 } } }),
  ],
])('an entry with a fitting checksum and %s is built again', async (_, damage) => {
  const folder = emptyCache();
  await build();
  const name = readdirSync(folder).find((file) => file.startsWith('sum-'))!;
  const body = serialize(damage(deserialize(readFileSync(join(folder, name)).subarray(64))));
  writeFileSync(join(folder, name), Buffer.concat([Buffer.from(digestOf(name, body)), body]));
  expect(await build()).toEqual({ implementation: fresh, searched: true });
  expect(await build()).toEqual({ implementation: fresh, searched: false });
});

function uneven(random: Random) {
  const inputs = request.boundary.inputs.map((input) => ({
    ...input,
    arrival: random.fraction(),
    load: random.below(9),
  }));
  const outputs = request.boundary.outputs.map((output) => ({ ...output, tail: random.fraction() }));
  return { ...request, boundary: { inputs, outputs }, choices: { ...request.choices, maxDelay: 3 } };
}

test('rounding never gives a netlist more slack than it has', () => {
  const random = new Random(1);
  const slack = ({ boundary, choices }) => choices.maxDelay - timeNetlist(fresh.netlist, technology, boundary).delay;
  for (let round = 0; round < 50; round++) {
    const given = uneven(random);
    expect(slack(roundedRequest(given, technology))).toBeLessThanOrEqual(slack(given) + 1e-9);
  }
  expect(roundedRequest(request, technology)).toBe(request);
});

test('a small change of one arrival mostly rounds to the same request', () => {
  const random = new Random(2);
  const same = Array.from({ length: 50 }, () => {
    const given = uneven(random);
    const inputs = given.boundary.inputs.with(0, {
      ...given.boundary.inputs[0],
      arrival: given.boundary.inputs[0].arrival + 0.003,
    });
    const moved = { ...given, boundary: { ...given.boundary, inputs } };
    return JSON.stringify(roundedRequest(given, technology)) === JSON.stringify(roundedRequest(moved, technology));
  });
  expect(same.filter(Boolean).length).toBeGreaterThan(35);
});

test('verbose names each trial and where the time went, and then the cache', async () => {
  emptyCache();
  const lines: string[] = [];
  const options = { jobs: 1, verbose: (line: string) => lines.push(line) };
  await buildSums([request], technology, options);
  await buildSums([request], technology, options);
  expect(lines[0]).toMatch(/^u4\*u4 -> 8 \(goal balanced, effort low\): searched/);
  const delay = timeNetlist(fresh.netlist, technology, request.boundary).delay.toFixed(4);
  expect(lines).toContainEqual(expect.stringMatching(`(screen|adder|finish) +${delay} ns`));
  expect(lines).toContainEqual(expect.stringMatching(/time in remap .* s, \d+ priced, \d+ taken/));
  expect(lines.at(-1)).toContain('taken from the cache');
});
