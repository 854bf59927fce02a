// The proof must go through for whatever the pass can build.
import { expect, test } from 'vitest';
import { combinationsOf } from '../../src/arithmetic/combination.js';
import { ADDERS } from '../../src/arithmetic/sum/choices.js';
import { Random } from '../../src/support/random.js';
import { constantProductOf, productOf, range, SIGNS, squareOf, sumOf } from '../arithmetic/sums.js';
import { failureOf, plainImplementation } from './plain-mapping.js';
import { randomArchitecture, randomSum } from './random-sums.js';

const problemOf = (sum, architecture) => failureOf(sum, plainImplementation(sum, architecture))?.problem;

test('every pair of partial products and tree is proved at 16 bits', () => {
  combinationsOf({}).forEach((combination, index) => {
    const architecture = { ...combination, adder: ADDERS[index % ADDERS.length] };
    const sum = productOf(16, 16, SIGNS[index % SIGNS.length]);
    expect(problemOf(sum, architecture), JSON.stringify(architecture)).toBeUndefined();
  });
});

test.each(ADDERS)('the adder %s is proved on bits that it reads twice, 24 columns apart', (adder) => {
  const sum = constantProductOf(48, true, 2n ** 24n + 1n, 73);
  expect(problemOf(sum, { partialProducts: 'and', tree: 'dadda', adder })).toBeUndefined();
});

test('a recoder with prefix carries is proved on an operand that repeats itself', () => {
  const twice = { bits: [...range(32, 4), ...range(32, 4)], signed: true };
  const sum = sumOf(36, 68, [{ bits: range(4), signed: true }, twice]);
  for (const swap of [false, true]) {
    const architecture = { partialProducts: 'booth4-lean', tree: 'dadda', adder: 'ripple' };
    expect(problemOf(sum, { ...architecture, variant: { prefixCarries: true, swap } })).toBeUndefined();
  }
});

test('compressors that share gates are proved', () => {
  expect(problemOf(squareOf(37, false), { partialProducts: 'booth8', tree: '4-2', adder: 'ripple' })).toBeUndefined();
});

test.each([
  [6, 250],
  [24, 40],
])('random sums of operands up to %i bits are proved, in random variants', (widest, count) => {
  for (let seed = 0; seed < count; seed++) {
    const random = new Random(seed);
    const sum = randomSum(random, widest);
    expect(problemOf(sum, randomArchitecture(random, sum)), `seed ${seed}`).toBeUndefined();
  }
});
