import { expect, test } from 'vitest';
import { withinBudget } from '../../src/pass/budget.js';
import { constantProductOf } from '../arithmetic/sums.js';
import { product } from '../mapping/requests.js';

const ARCHITECTURE = { partialProducts: 'booth4', tree: 'dadda' };

/** The roles and choices with which these sums reach the search, in their order. */
async function asked(sums) {
  const search = async (requests) => requests.map((request) => ({ architecture: ARCHITECTURE, request }));
  const requests = sums.map((sum) => ({ sum, choices: {} }));
  const built = await withinBudget(search, requests)(requests, undefined);
  expect(built.map(({ request }) => request.sum)).toEqual(sums);
  return built.map(({ request: { role, choices } }) => ({ role, choices }));
}

test('a few sums are all searched in full', async () => {
  expect(await asked([8, 9, 12].map(product))).toEqual(Array(3).fill({ role: undefined, choices: {} }));
});

test('of many related sums one leads, and the others start from its array and tree', async () => {
  const all = await asked([20, 21, 22, 23, 24, 25, 26].map(product));
  expect(all.filter(({ role }) => role === 'leader')).toEqual([{ role: 'leader', choices: {} }]);
  expect(all.filter(({ role }) => role !== 'leader')).toEqual(
    Array(6).fill({ role: 'relative', choices: ARCHITECTURE }),
  );
});

test('products by constants are all searched briefly, and all but one start from its array and tree', async () => {
  const all = await asked([11n, 13n, 19n, 21n, 23n, 27n].map((tap) => constantProductOf(8, true, tap, 16)));
  expect(all.map(({ role }) => role)).toEqual(Array(6).fill('relative'));
  expect(all.filter(({ choices }) => choices.tree === ARCHITECTURE.tree)).toHaveLength(5);
});
