import fc from 'fast-check';
import { describe, test } from 'vitest';
import { combinationsOf } from '../../src/arithmetic/combination.js';
import { variantsOf } from '../../src/arithmetic/variants.js';
import { ADDERS, PARTIAL_PRODUCTS } from '../../src/arithmetic/sum/choices.js';
import { SIGNS, checkSum, constantProductOf, productOf, range, squareOf, sumOf } from './sums.js';

/** Takes a generator's trees in turn, so that a sweep over shapes covers them all. */
function treesInTurn(partialProducts) {
  const combinations = combinationsOf({ partialProducts });
  let turn = 0;
  return (variant = {}) => ({ ...combinations[turn++ % combinations.length], variant });
}

describe.each(PARTIAL_PRODUCTS)('%s', (name) => {
  const recipe = treesInTurn(name);

  test('multiplies exhaustively up to 5 x 5 bits, at any signedness and result width', () => {
    for (const m of range(5, 1)) {
      for (const n of range(5, 1)) {
        for (const signs of SIGNS) {
          for (const width of [Math.max(m, n), m + n + 2]) checkSum(productOf(m, n, signs, width), recipe());
        }
      }
    }
  });

  test('multiplies exhaustively at 6 x 6 bits, and at random up to 64', () => {
    for (const [m, n] of [
      [6, 6],
      [8, 8],
      [12, 8],
      [7, 13],
      [16, 16],
      [21, 16],
      [33, 31],
    ]) {
      for (const signs of SIGNS) checkSum(productOf(m, n, signs), recipe());
    }
    for (const signs of SIGNS.slice(0, 2)) checkSum(productOf(64, 64, signs), recipe());
  });

  test('is right in every listed variant', () => {
    const sums = [...SIGNS.map((signs) => productOf(13, 18, signs)), squareOf(16, false), squareOf(9, true)];
    for (const sum of sums) for (const variant of variantsOf(sum, name)) checkSum(sum, recipe(variant));
  });

  test('squares', () => {
    for (const n of [...range(9, 1), 32]) for (const signed of [false, true]) checkSum(squareOf(n, signed), recipe());
  });
});

test('products by constants, with and without shared subterms', () => {
  const recipe = treesInTurn('and');
  for (const constant of [...range(81, -40).map(BigInt), 23170n, -23170n, 0x5555n, 0xdeadbeefcafen]) {
    for (const signed of [false, true]) {
      const sum = constantProductOf(7, signed, constant, 60);
      for (const variant of variantsOf(sum, 'and')) checkSum(sum, recipe(variant));
    }
  }
});

test('constant products that cancel above the range of the sum', () => {
  const three = { bits: ['1', '1'], signed: false };
  const terms = [false, true].map((negated) => ({ factors: [three, three], negated, shift: 5 }));
  const addend = sumOf(2, 12, [{ bits: [0, 1], signed: false }]);
  const sum = { ...addend, terms: [...addend.terms, ...terms] };
  for (const variant of variantsOf(sum, 'and')) checkSum(sum, { partialProducts: 'and', tree: 'tdm', variant });
});

test('any sum is right with any parts, variant and arrivals', () => {
  const INPUTS = 8;
  const bit = fc.oneof(
    { weight: 5, arbitrary: fc.nat(INPUTS - 1) },
    { weight: 1, arbitrary: fc.constantFrom('0', '1') },
  );
  const bits = fc.oneof(
    fc.array(bit, { maxLength: 13, size: 'max' }),
    fc.array(fc.constantFrom('0', '1'), { maxLength: 16, size: 'max' }),
    fc
      .tuple(fc.array(bit, { maxLength: 6 }), bit, fc.nat(12))
      .map(([low, top, count]) => [...low, ...Array(count).fill(top)]),
  );
  const operand = fc.record({ bits, signed: fc.boolean() });
  const factors = fc.oneof(
    fc.tuple(operand),
    { weight: 3, arbitrary: fc.tuple(operand, operand) },
    operand.map((both) => [both, both]),
  );
  const term = fc.record({ factors, negated: fc.boolean(), shift: fc.nat(4) });
  const sum = fc.tuple(fc.array(term, { maxLength: 3 }), fc.nat(30), fc.nat(3)).map(([terms, width, unread]) => ({
    inputCount: INPUTS,
    terms,
    width,
    read: range(width).map((index) => index < width - unread),
  }));
  const variant = fc.record(
    {
      swap: fc.boolean(),
      selector: fc.constantFrom('xor-first', 'and-or', 'xor-last'),
      andRows: fc.nat(5),
      mergedBits: fc.nat(5),
      tripled: fc.boolean(),
      cutEvery: fc.nat(4),
      prefixCarries: fc.boolean(),
      innerAdder: fc.constantFrom(...ADDERS),
      subterms: fc.nat(2),
      mergeDiagonal: fc.boolean(),
      singleBitsBelow: fc.nat(30),
    },
    { requiredKeys: [] },
  );
  const parts = fc
    .constantFrom(...PARTIAL_PRODUCTS)
    .chain((partialProducts) => fc.constantFrom(...combinationsOf({ partialProducts })));
  const arrivals = fc.array(fc.nat(6), { minLength: INPUTS, maxLength: INPUTS });
  fc.assert(
    fc.property(sum, parts, fc.constantFrom(...ADDERS), variant, arrivals, (sum, parts, adder, variant, arrivals) =>
      checkSum(sum, { ...parts, adder, variant }, arrivals),
    ),
    { seed: 4, numRuns: 1500 },
  );
});

test('input 1 and the constant 1 do not make a square', () => {
  const factors = [1, '1'].map((top) => ({ bits: [0, top], signed: true }));
  checkSum(sumOf(2, 4, factors), { partialProducts: 'and', tree: 'tdm' });
});
