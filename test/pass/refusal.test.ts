// The checker is made to refuse candidates, through the search's own way of asking it.
import { expect, test } from 'vitest';
import { jsonOf, multiplier } from '../formats-yosys/sketch.js';
import { map } from './tools.js';

// No other test builds this shape, so the cache has no netlist for it that passed.
const source = jsonOf({ top: multiplier(7, 3, 9) });

test('a refused candidate gives way to the next best, with a warning', async () => {
  const offered = [];
  const refuse = (_, { netlist }) => (offered.push(netlist) === 1 ? 'a lemma fails.' : undefined);
  const { entries, report } = await map(source, { refuse });
  expect(offered[1]).not.toEqual(offered[0]);
  expect(entries).toMatchObject([{ status: 'replaced', check: 'proved', cellCount: offered[1].instances.length }]);
  expect(report.warnings).toContainEqual(expect.stringMatching(/next best was taken.*a lemma fails/));
});

test('if all are refused, the multiplier stays as it is', async () => {
  const { json, entries, report } = await map(source, { refuse: () => 'a lemma fails.' });
  expect(entries).toMatchObject([{ status: 'skipped' }]);
  expect(JSON.parse(json).modules).toEqual(JSON.parse(source).modules);
  expect(report.warnings).toContainEqual(expect.stringMatching(/leaves the multiplier to the flow/));
});
