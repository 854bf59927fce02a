import { describe, expect, test } from 'vitest';
import { approximateBit } from '../../src/arithmetic/approximate/array.js';
import { errorMetrics } from '../../src/arithmetic/approximate/metrics.js';
import { approximateModel } from '../../src/arithmetic/approximate/model.js';
import { CircuitBuilder } from '../../src/arithmetic/builder.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';
import { simulateWords } from '../../src/netlist/simulate.js';
import { APPROXIMATIONS } from '../../src/arithmetic/sum/choices.js';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { InputError } from '../../src/support/errors.js';
import { circuitOf } from './circuits.js';
import { SIGNS, constantProductOf, productOf, range, squareOf, sumOf, valuesOf, vectorsFor } from './sums.js';

const [UNSIGNED, SIGNED] = SIGNS;

const approximateCircuit = (sum, approximate) => circuitOf(sum, { partialProducts: 'rb', tree: 'rb', approximate });

/** Error rate in %, NMED x 1000, MRED in % and worst error of signed 8 x 8, from a separate model of the equations. */
const EXHAUSTIVE = {
  r4arbm1: ['93.75/0.107/0.31/4', '98.83/0.545/1.58/26', '99.71/2.443/8.45/185', '99.91/9.163/35.58/664'],
  r4arbm2: ['93.75/0.107/0.31/4', '98.83/0.573/1.64/26', '99.67/2.390/8.40/185', '99.89/9.245/36.06/672'],
  r4arbm3: ['87.50/0.114/0.33/4', '98.44/0.597/1.74/32', '99.28/3.057/11.57/192', '99.74/10.495/39.85/726'],
  r4arbm4: ['87.50/0.114/0.33/4', '98.44/0.593/1.73/32', '99.24/2.992/11.57/192', '99.73/10.300/39.55/724'],
};

describe.each(APPROXIMATIONS)('%s', (name) => {
  test('has the known errors at 8 x 8', () => {
    const figures = [2, 4, 6, 8].map((columns) => {
      const { errorRate, nmed, mred, worstError } = errorMetrics(productOf(8, 8, SIGNED), { name, columns });
      return [(100 * errorRate).toFixed(2), (1000 * nmed).toFixed(3), (100 * mred).toFixed(2), worstError].join('/');
    });
    expect(figures).toEqual(EXHAUSTIVE[name]);
  });

  test('agrees with its model, at any shape and factor', () => {
    const shapes = [
      [1, 1],
      [4, 4],
      [3, 6],
      [8, 8],
      [19, 7],
      [16, 16],
      [20, 12],
    ];
    const shifted = productOf(9, 8, SIGNED, 24);
    const sums = [
      ...shapes.flatMap(([m, n]) => SIGNS.map((signs) => productOf(m, n, signs))),
      productOf(64, 64, SIGNED),
      productOf(12, 12, UNSIGNED, 10),
      squareOf(7, true),
      constantProductOf(8, true, 0n, 12),
      constantProductOf(8, true, -52n, 20),
      { ...shifted, terms: [{ ...shifted.terms[0], shift: 3 }] },
    ];
    for (const sum of sums) {
      const vectors = vectorsFor(sum.inputCount);
      for (const columns of [3, sum.width >> 1, sum.width + 1]) {
        const expected = simulateWords(approximateModel(sum, { name, columns }), sum.inputCount, vectors);
        expect(valuesOf(approximateCircuit(sum, { name, columns }), vectors).join()).toBe(expected.join());
      }
    }
  });

  test('is exact with no inexact column', () => {
    for (const sum of SIGNS.flatMap((signs) => [productOf(4, 4, signs), productOf(23, 12, signs)])) {
      const vectors = vectorsFor(sum.inputCount);
      const exact = vectors.map((vector) => evaluateSum(sum, vector));
      expect(valuesOf(approximateCircuit(sum, { name, columns: 0 }), vectors)).toEqual(exact);
      expect(simulateWords(approximateModel(sum, { name, columns: 0 }), sum.inputCount, vectors)).toEqual(exact);
    }
  });
});

test.each([false, true])('an encoder is wrong in 6 of its 32 entries (the new one: %s)', (isNew) => {
  const builder = new CircuitBuilder([], UNIT_DELAYS);
  const right = range(32).filter((entry) => {
    const [bit, low, middle, high, other] = [...entry.toString(2).padStart(5, '0')].map(Number);
    const magnitude = Math.abs(low + middle - 2 * high);
    const exact = magnitude === 0 && !isNew ? 0 : [0, bit, other][magnitude] ^ high;
    return approximateBit(builder, bit, { high, middle, low }, isNew) === exact;
  });
  expect(right).toHaveLength(26);
});

test('the metrics of an unsigned product are those of its circuit, by BigInt', () => {
  const [sum, approximate] = [productOf(6, 5, UNSIGNED), { name: 'r4arbm3', columns: 5 }];
  const vectors = vectorsFor(sum.inputCount);
  const values = valuesOf(approximateCircuit(sum, approximate), vectors);
  const errors = values.map((value, index) => Math.abs(Number(value - evaluateSum(sum, vectors[index]))));
  expect(errorMetrics(sum, approximate)).toMatchObject({
    errorRate: errors.filter(Boolean).length / 2048,
    nmed: errors.reduce((a, b) => a + b) / 2048 / (63 * 31),
    worstError: Math.max(...errors),
    exhaustive: true,
  });
});

test('a wide product is sampled, and its small error is not rounded away', () => {
  const metrics = errorMetrics(productOf(40, 40, SIGNED), { name: 'r4arbm1', columns: 2 });
  expect(metrics.exhaustive).toBe(false);
  expect(metrics.worstError).toBeGreaterThan(0);
  expect(metrics.worstError).toBeLessThan(64);
});

test('a sum of several terms cannot be approximate', () => {
  const operand = { bits: range(4), signed: false };
  const sum = sumOf(4, 9, [operand, operand], [operand]);
  expect(() => approximateCircuit(sum, { name: 'r4arbm1', columns: 2 })).toThrow(InputError);
});
