import { asFaithful } from '../../arithmetic/sum/faithful.js';
import type { Settings } from '../../arithmetic/sum/settings.js';
import type { Operand, Sum, Term } from '../../arithmetic/sum/sum.js';
import { InputError } from '../../support/errors.js';

export interface OperandShape {
  readonly width: number;
  /** Two's complement. */
  readonly signed?: boolean;
}

/** y = (a * b + c) >> drop. */
export interface Shape {
  readonly a: OperandShape;
  readonly b: OperandShape;
  readonly c?: OperandShape;
  /** The width of y. By default that of a and b together, and more if adding c could overflow it, less `drop`. */
  readonly result?: number;
  /** y starts at this bit of the sum. By default 0. */
  readonly drop?: number;
}

export interface OperandPort extends OperandShape {
  readonly name: 'a' | 'b' | 'c';
  /** The sum's inputs, least significant first. */
  readonly inputs: readonly number[];
}

const MAX_OPERAND_BITS = 512;
const MAX_RESULT_BITS = 4 * MAX_OPERAND_BITS;

export function operandsOf(shape: Shape): OperandPort[] {
  let next = 0;
  return (['a', 'b', 'c'] as const).flatMap((name) => {
    const operand = shape[name];
    return operand ? { ...operand, name, inputs: Array.from({ length: operand.width }, () => next++) } : [];
  });
}

export function resultWidth(shape: Shape): number {
  return shape.result ?? wholeWidth(shape) - (shape.drop ?? 0);
}

/** The bits that hold every value of the sum. */
function wholeWidth({ a, b, c }: Shape): number {
  if (!c) return a.width + b.width;
  const values = extremes(a).flatMap((x) => extremes(b).flatMap((y) => extremes(c).map((z) => x * y + z)));
  const fit = [a, b, c].some(({ signed }) => signed) ? BigInt.asIntN : BigInt.asUintN;
  let width = a.width + b.width;
  while (values.some((value) => fit(width, value) !== value)) width++;
  return width;
}

function extremes({ width, signed }: OperandShape): bigint[] {
  const least = signed ? -(1n << BigInt(width - 1)) : 0n;
  return [least, least + (1n << BigInt(width)) - 1n];
}

/** Its result has the dropped bits too, and nobody reads them. */
export function sumOf(shape: Shape, { faithful }: Pick<Settings, 'faithful'> = {}): Sum {
  const { drop = 0 } = shape;
  checkWidth(shape.a.width, 'operand a (--width)', MAX_OPERAND_BITS);
  checkWidth(shape.b.width, 'operand b (--width)', MAX_OPERAND_BITS);
  if (shape.c) checkWidth(shape.c.width, 'the addend (--addend)', MAX_RESULT_BITS);
  if (shape.result !== undefined) checkWidth(shape.result, 'the result (--result)', MAX_RESULT_BITS);
  if (!Number.isInteger(drop) || drop < 0 || drop >= wholeWidth(shape)) {
    const problem = `--drop cannot be ${drop}: the sum has ${wholeWidth(shape)} bits.`;
    throw new InputError('bad-drop', problem, `Give a whole number from 0 to ${wholeWidth(shape) - 1}.`);
  }

  const operands = operandsOf(shape).map(({ inputs, signed = false }): Operand => ({ bits: inputs, signed }));
  const [a, b, c] = operands;
  const term = (factors: Term['factors']): Term => ({ factors, negated: false, shift: 0 });
  const width = drop + resultWidth(shape);
  const sum = {
    inputCount: operands.reduce((total, { bits }) => total + bits.length, 0),
    width,
    terms: c ? [term([a, b]), term([c])] : [term([a, b])],
    read: Array.from({ length: width }, (_, bit) => bit >= drop),
  };
  return faithful ? asFaithful(sum) : sum;
}

function checkWidth(width: number, what: string, limit: number): void {
  if (Number.isInteger(width) && width >= 1 && width <= limit) return;
  throw new InputError('bad-width', `${what} cannot have ${width} bits.`, `Give a whole number from 1 to ${limit}.`);
}
