// The approximate multipliers as plain equations, with no circuit behind them: what a mapped one is checked against.
// Every number here is a word of 32 vectors, and a digit (u, v) is worth u + v - 1.

import type { Approximation } from '../sum/choices.js';
import type { Operand, Sum } from '../sum/sum.js';
import { paddedLength } from '../products/redundant.js';
import { listOf, signedLength } from '../word.js';
import { approximateShapeOf } from './shape.js';
import type { ApproximateShape } from './shape.js';

/** One word for each input in, one for each bit out. */
export type Model = (inputs: ArrayLike<number>) => number[];

interface Row {
  readonly u: Int32Array;
  readonly v: Int32Array;
}

const ONES = -1;

/** Gives every bit of the sum. Those above the highest that is read are undefined in the circuit. */
export function approximateModel(sum: Sum, approximation: Approximation): Model {
  const shape = approximateShapeOf(sum, approximation);
  if (shape === undefined) return () => listOf(sum.width, () => 0);
  const product = productModel(shape);
  return (inputs) => {
    const bits = product(inputs);
    const extension = shape.signed ? bits.at(-1)! : 0;
    return listOf(sum.width, (index) => (index < shape.shift ? 0 : (bits[index - shape.shift] ?? extension)));
  };
}

/** Gives the shape's own columns. */
export function productModel(shape: ApproximateShape): Model {
  const n = paddedLength(shape.multiplier);
  const m = Math.max(signedLength(shape.multiplicand), n);
  const [a, b] = [new Int32Array(m + 2), new Int32Array(n + 1)];
  const rows = listOf(n / 4, (): Row => ({ u: new Int32Array(m + n), v: new Int32Array(m + n) }));
  return (inputs) => {
    load(a, shape.multiplicand, inputs);
    load(b, shape.multiplier, inputs);
    encode(rows, a, b, shape);
    for (let span = 1; span < rows.length; span *= 2) {
      for (let first = 0; first + span < rows.length; first += 2 * span) add(rows[first], rows[first + span], shape);
    }
    return convert(rows[0], shape);
  };
}

/** Bit j goes to index j + 1, above a zero. */
function load(words: Int32Array, { bits, signed }: Operand, inputs: ArrayLike<number>): void {
  for (let index = 1; index < words.length; index++) {
    const bit = bits[index - 1] ?? (signed ? bits[bits.length - 1] : '0');
    words[index] = typeof bit === 'number' ? inputs[bit] : bit === '1' ? ONES : 0;
  }
}

function encode(rows: readonly Row[], a: Int32Array, b: Int32Array, { inexact, newEncoder }: ApproximateShape): void {
  const [m, n] = [a.length - 2, b.length - 1];
  const corrected = inexact <= n - 4;
  for (const { u, v } of rows) {
    u.fill(0);
    v.fill(ONES);
  }
  for (let start = 0; start < n; start += 2) {
    const [low, middle, high] = [b[start], b[start + 1], b[start + 2]];
    const isLower = start % 4 === 0;
    const ones = (corrected && start >= n - 4 ? isLower : newEncoder) ? high & middle & low : 0;
    const [one, two] = [middle ^ low, ~(middle ^ low) & (high ^ middle)];
    const { u, v } = rows[start >> 2];
    const bits = isLower ? u : v;
    for (let j = 0; j <= m; j++) {
      const own = high ^ a[j + 1];
      if (start + j >= inexact) bits[start + j] = (one & own) | (two & (high ^ a[j])) | ones;
      else bits[start + j] = newEncoder ? own | (middle & low) : own & (middle | low);
    }
    if (isLower) {
      v.fill(0, start, start + 2);
      u[start + m + 1] = ~u[start + m];
    } else {
      u[start + m] = v[start + m - 1];
      v[start + m - 1] ^= ONES;
      v[start + m] ^= ONES;
    }
    const next = rows.at((start >> 2) + 1);
    if (next === undefined) continue;
    next.u[start] = (high & ~(middle & low)) | ones;
    next.v[start] = isLower ? 0 : ONES;
  }
  if (corrected) correct(rows[0], rows[rows.length - 1], b, m);
}

/** Steps the number made of the last row's two lowest bits and the first row's top ones up or down. */
function correct(first: Row, last: Row, b: Int32Array, m: number): void {
  const n = b.length - 1;
  const [low, middle, high] = [b[n - 2], b[n - 1], b[n]];
  last.v.fill(~low, n - 4, n - 2);
  let [up, down] = [high & ~middle & low, ~high & ~low];
  for (let column = n - 2; column <= m + 1; column++) {
    const bits = column < n ? last.v : first.u;
    const bit = bits[column];
    bits[column] = bit ^ (up | down);
    up &= bit;
    down &= ~bit;
  }
}

/** Leaves the sum in x. */
function add(x: Row, y: Row, { width, inexact, roughCells }: ApproximateShape): void {
  let [fast, slow] = [ONES, 0];
  for (let column = 0; column < width; column++) {
    const [xu, xv, yu, yv] = [x.u[column], x.v[column], y.u[column], y.v[column]];
    const odd = xu ^ xv ^ yu ^ yv;
    const positive = (xu & xv) | (yu & yv);
    const notNegative = (xu | xv) & (yu | yv);
    x.u[column] = slow;
    x.v[column] = odd ^ fast;
    if (column < inexact) {
      slow = roughCells ? positive : positive & notNegative;
    } else {
      slow = (odd & fast) | (~odd & positive);
      fast = notNegative;
    }
  }
}

function convert({ u, v }: Row, { width, inexact }: ApproximateShape): number[] {
  const bits: number[] = [];
  let carry = inexact === 0 ? ONES : 0;
  for (let column = 0; column < width; column++) {
    if (column < inexact) {
      bits.push(~(u[column] | v[column]));
    } else {
      bits.push(u[column] ^ v[column] ^ carry);
      carry = (u[column] & v[column]) | (carry & (u[column] | v[column]));
    }
  }
  return bits;
}
