import { expect, test } from 'vitest';
import { generate } from '../../src/commands/api/generate.js';
import { ADDERS } from '../../src/arithmetic/sum/choices.js';

// Wide enough for every adder to have several blocks, with hardly any tree to map.
const SHAPE = { a: { width: 18, signed: true }, b: { width: 2, signed: true } };

test.each(ADDERS)('%s is mapped and proved', async (adder) => {
  const { report } = await generate(SHAPE, { adder, partialProducts: 'and', effort: 'low', jobs: 1 });
  expect(report.multipliers).toMatchObject([{ architecture: { adder }, check: 'proved' }]);
});
