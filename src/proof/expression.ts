// What the source computes, as an integer expression over bits.

import type { Operand, Sum } from '../arithmetic/sum/sum.js';

/** A constant, plus each variable (0 or 1) times its weight. */
export interface LinearForm {
  readonly constant: bigint;
  readonly weights: ReadonlyMap<number, bigint>;
}

export interface Product {
  readonly scale: bigint;
  readonly factors: readonly LinearForm[];
}

/** The products, added. */
export type Expression = readonly Product[];

export const powerOfTwo = (exponent: number): bigint => 1n << BigInt(exponent);

export function scaled(expression: Expression, by: bigint): Expression {
  return expression.map(({ scale, factors }) => ({ scale: scale * by, factors }));
}

/** With a linear form in the place of each variable. */
export function substituted(expression: Expression, formOfVariable: (variable: number) => LinearForm): Expression {
  const within = (outer: LinearForm): LinearForm => {
    let { constant } = outer;
    const weights = new Map<number, bigint>();
    for (const [variable, weight] of outer.weights) {
      const inner = formOfVariable(variable);
      constant += weight * inner.constant;
      for (const [other, factor] of inner.weights) weights.set(other, (weights.get(other) ?? 0n) + weight * factor);
    }
    return { constant, weights };
  };
  return expression.map(({ scale, factors }) => ({ scale, factors: factors.map(within) }));
}

export function renamed(expression: Expression, nameOf: (variable: number) => number): Expression {
  return substituted(expression, (variable) => formOf([nameOf(variable)], false));
}

/** The value of a binary number. Any constant but '1' counts as 0. */
export function formOf(bits: readonly (number | string)[], signed: boolean): LinearForm {
  let constant = 0n;
  const weights = new Map<number, bigint>();
  bits.forEach((bit, index) => {
    const weight = signed && index === bits.length - 1 ? -powerOfTwo(index) : powerOfTwo(index);
    if (typeof bit === 'number') weights.set(bit, (weights.get(bit) ?? 0n) + weight);
    else if (bit === '1') constant += weight;
  });
  return { constant, weights };
}

/** Its variables are the sum's inputs. */
export function expressionOfSum({ terms }: Pick<Sum, 'terms'>): Expression {
  return terms.map(({ factors, negated, shift }) => ({
    scale: negated ? -powerOfTwo(shift) : powerOfTwo(shift),
    factors: factors.map(({ bits, signed }: Operand) => formOf(bits, signed)),
  }));
}

export function valueOf(expression: Expression, isSet: (variable: number) => boolean): bigint {
  const valueOfForm = ({ constant, weights }: LinearForm): bigint =>
    [...weights].reduce((total, [variable, weight]) => (isSet(variable) ? total + weight : total), constant);
  return expression.reduce(
    (total, { scale, factors }) => total + factors.reduce((p, f) => p * valueOfForm(f), scale),
    0n,
  );
}
