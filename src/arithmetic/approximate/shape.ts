import type { Approximation } from '../sum/choices.js';
import { isLoneProduct, type Operand, type Sum } from '../sum/sum.js';
import { InputError } from '../../support/errors.js';
import { rolesOf } from '../products/index.js';
import { trimSum } from '../terms.js';

/** The lone product that an approximate multiplier stands for. */
export interface ApproximateShape {
  readonly multiplicand: Operand;
  readonly multiplier: Operand;
  /** The result's zeros below the product. */
  readonly shift: number;
  /** The product's columns that are built, and how many of them are inexact. */
  readonly width: number;
  readonly inexact: number;
  readonly signed: boolean;
  /** The encoder is R4ANMBE6 instead of R4AMBE6. */
  readonly newEncoder: boolean;
  /** The adder cell is the rougher of the two. */
  readonly roughCells: boolean;
}

/** Gives nothing if the bits that are read are always zero. */
export function approximateShapeOf(sum: Sum, { name, columns }: Approximation): ApproximateShape | undefined {
  if (!isLoneProduct(sum)) {
    throw new InputError('approximate-sum', 'only a lone product can be approximate.', 'Leave this sum exact.');
  }
  const { terms, readWidth } = trimSum(sum);
  if (terms.length === 0) return undefined;
  const [{ factors, shift }] = terms;
  const [multiplicand, multiplier] = rolesOf(factors);
  const width = Math.min(multiplicand.bits.length + multiplier.bits.length, readWidth - shift);
  return {
    multiplicand,
    multiplier,
    shift,
    width,
    inexact: Math.min(Math.max(columns - shift, 0), width),
    signed: multiplicand.signed || multiplier.signed,
    newEncoder: name === 'r4arbm3' || name === 'r4arbm4',
    roughCells: name === 'r4arbm2' || name === 'r4arbm4',
  };
}
