// When a value that is known only modulo a power of two is known exactly.

import { type Expression, type LinearForm, powerOfTwo } from './expression.js';

export type Range = readonly [least: bigint, greatest: bigint];

export interface WholeValue {
  readonly whole: Expression;
  /** The fewest that always hold it: at least 1. */
  readonly bits: number;
}

/** Expressions that equal this one modulo 2^width, and never leave the range of a number of that width. */
export function wholeValues(expression: Expression, width: number, signed: boolean): WholeValue[] {
  const wrap = signed ? BigInt.asIntN : BigInt.asUintN;
  return readingsOf(expression, width).flatMap((reading) => {
    const [least, greatest] = rangeOfExpression(reading);
    const offset = wrap(width, least) - least;
    for (let bits = 1; bits <= width; bits++) {
      const fits = [least + offset, greatest + offset].every((end) => wrap(bits, end) === end);
      if (fits) return [{ whole: [...reading, { scale: offset, factors: [] }], bits }];
    }
    return [];
  });
}

/** Expressions that equal this one modulo 2^width. */
export function readingsOf(expression: Expression, width: number): Expression[] {
  return [...[false, true].map((halfIsNegative) => nearestToZero(expression, width, halfIsNegative)), expression];
}

/**
 * The same modulo 2^width, with small weights: a sign that was extended by hand gets its negative weight back. A weight
 * of half the modulus may have either sign, and keeps its own unless `halfIsNegative`.
 */
function nearestToZero(expression: Expression, width: number, halfIsNegative: boolean): Expression {
  return expression.map(({ scale, factors }) => {
    const zeros = factors.map(({ constant, weights }) => lowZeros([constant, ...weights.values()], width));
    const total = zeros.reduce((a, b) => a + b, lowZeros([scale], width));
    const widths = zeros.map((own) => Math.max(0, width - total + own));
    return { scale, factors: factors.map((form, index) => reduced(form, widths[index], halfIsNegative)) };
  });
}

/** How many low bits are zero in all the values, up to a limit. */
function lowZeros(values: readonly bigint[], limit: number): number {
  return lowestBit([...values, powerOfTwo(limit)]).toString(2).length - 1;
}

function lowestBit(values: readonly bigint[]): bigint {
  const any = values.reduce((bits, value) => bits | value);
  return any & -any;
}

function reduced({ constant, weights }: LinearForm, width: number, halfIsNegative: boolean): LinearForm {
  const smallest = (value: bigint): bigint => {
    const residue = BigInt.asIntN(width, value);
    return residue === -value && !halfIsNegative ? value : residue;
  };
  return {
    constant: smallest(constant),
    weights: new Map([...weights].map(([net, weight]) => [net, smallest(weight)])),
  };
}

/** Bounds by interval arithmetic, which also knows that a square is not negative. */
export function rangeOfExpression(
  expression: Expression,
  rangeOfFactor: (form: LinearForm) => Range = rangeOfForm,
): Range {
  let [least, greatest] = [0n, 0n];
  for (const { scale, factors } of expression) {
    const [low, high] = factors.map((form) => rangeOfFactor(form)).reduce(rangeOfProduct, [1n, 1n]);
    const isSquare = factors.length === 2 && areAlike(factors[0], factors[1]);
    const range = rangeOfProduct([isSquare && low < 0n ? 0n : low, high], [scale, scale]);
    least += range[0];
    greatest += range[1];
  }
  return [least, greatest];
}

export function rangeOfForm({ constant, weights }: LinearForm): Range {
  let [least, greatest] = [constant, constant];
  for (const weight of weights.values()) {
    if (weight < 0n) least += weight;
    else greatest += weight;
  }
  return [least, greatest];
}

function rangeOfProduct(a: Range, b: Range): Range {
  const corners = a.flatMap((x) => b.map((y) => x * y)).sort((x, y) => (x < y ? -1 : 1));
  return [corners[0], corners[3]];
}

/** Whether one form is the other times a power of two. */
function areAlike(a: LinearForm, b: LinearForm): boolean {
  const [x, y] = [a, b].map(({ constant, weights }) => lowestBit([constant, ...weights.values()]));
  const agree = (variable: number): boolean =>
    (a.weights.get(variable) ?? 0n) * y === (b.weights.get(variable) ?? 0n) * x;
  return a.constant * y === b.constant * x && [...a.weights.keys(), ...b.weights.keys()].every(agree);
}
