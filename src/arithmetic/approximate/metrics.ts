import type { Approximation } from '../sum/choices.js';
import type { Sum } from '../sum/sum.js';
import { Random } from '../../support/random.js';
import { rangeOf } from '../terms.js';
import { listOf } from '../word.js';
import { productModel } from './model.js';
import { approximateShapeOf } from './shape.js';
import type { ApproximateShape } from './shape.js';

/** Over uniformly distributed inputs. */
export interface ErrorMetrics {
  /** The share of results that are wrong. */
  readonly errorRate: number;
  /** The mean absolute error, over the largest magnitude that the product can have. */
  readonly nmed: number;
  /** The mean of the absolute error over the product's magnitude, where the product is not zero. */
  readonly mred: number;
  /** The largest absolute error among the vectors. */
  readonly worstError: number;
  readonly vectors: number;
  readonly exhaustive: boolean;
}

const EXHAUSTIVE_INPUTS = 24;
const SAMPLES = 2 ** 18;
const LANES = 32;
/** The lowest inputs count through the lanes of a word. */
const LANE_COUNTER = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

export function errorMetrics(sum: Sum, approximation: Approximation): ErrorMetrics {
  const exhaustive = sum.inputCount <= EXHAUSTIVE_INPUTS;
  const vectors = exhaustive ? 2 ** sum.inputCount : SAMPLES;
  const shape = approximateShapeOf(sum, approximation);
  if (shape === undefined) return { errorRate: 0, nmed: 0, mred: 0, worstError: 0, vectors, exhaustive };

  const [approximate, exact] = [shape, { ...shape, inexact: 0 }].map(productModel);
  const random = new Random(0);
  const inputs = new Int32Array(sum.inputCount);
  const [errors, magnitudes] = [new Float64Array(LANES), new Float64Array(LANES)];
  const zero = listOf(shape.width, () => 0);
  let [wrong, total, relative, nonzero, worst] = [0, 0, 0, 0, 0];
  for (let first = 0; first < vectors; first += LANES) {
    for (let index = 0; index < inputs.length; index++) {
      inputs[index] = exhaustive ? (LANE_COUNTER[index] ?? -((first >> index) & 1)) : random.word();
    }
    const product = exact(inputs);
    distances(approximate(inputs), product, shape.signed, errors);
    distances(product, zero, shape.signed, magnitudes);
    for (let lane = 0; lane < Math.min(LANES, vectors); lane++) {
      const error = errors[lane];
      if (error > 0) wrong++;
      total += error;
      worst = Math.max(worst, error);
      if (magnitudes[lane] === 0) continue;
      nonzero++;
      relative += error / magnitudes[lane];
    }
  }
  const [errorRate, nmed] = [wrong / vectors, total / vectors / largestProduct(shape)];
  return {
    errorRate,
    nmed,
    mred: relative / (nonzero || 1),
    worstError: worst * 2 ** shape.shift,
    vectors,
    exhaustive,
  };
}

/** |x - y| for each lane. It subtracts bit by bit, so that a small error in a wide product is not rounded away. */
function distances(x: readonly number[], y: readonly number[], signed: boolean, result: Float64Array): void {
  const difference: number[] = [];
  let borrow = 0;
  for (let column = 0; column < x.length; column++) {
    difference.push(x[column] ^ y[column] ^ borrow);
    borrow = (~x[column] & y[column]) | (borrow & ~(x[column] ^ y[column]));
  }
  const negative = signed ? borrow ^ x[x.length - 1] ^ y[y.length - 1] : borrow;
  for (let lane = 0; lane < LANES; lane++) result[lane] = (negative >>> lane) & 1;
  for (let column = 0, weight = 1; column < x.length; column++, weight *= 2) {
    for (let lanes = difference[column] ^ negative; lanes !== 0; lanes &= lanes - 1) {
      result[31 - Math.clz32(lanes & -lanes)] += weight;
    }
  }
}

function largestProduct({ multiplicand, multiplier, width }: ApproximateShape): number {
  const [a, b] = [multiplicand, multiplier].map((operand) =>
    Math.max(...rangeOf(operand).map((end) => Math.abs(Number(end)))),
  );
  return Math.min(a * b, 2 ** width - 1);
}
