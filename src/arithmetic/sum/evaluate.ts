import type { Operand, Sum } from './sum.js';

/** The sum modulo 2^width, read bits or not. Input i is bit i of `inputs`. */
export function evaluateSum(sum: Sum, inputs: bigint): bigint {
  const digits = inputs.toString(2).padStart(sum.inputCount, '0');
  const valueOf = ({ bits, signed }: Operand): bigint => {
    let text = '';
    for (const bit of bits) text = (typeof bit === 'number' ? digits[digits.length - 1 - bit] : bit) + text;
    const value = BigInt(`0b0${text}`);
    return signed ? BigInt.asIntN(bits.length, value) : value;
  };
  let total = 0n;
  for (const { factors, negated, shift } of sum.terms) {
    const value = factors.map(valueOf).reduce((product, factor) => product * factor) << BigInt(shift);
    total += negated ? -value : value;
  }
  return BigInt.asUintN(sum.width, total);
}
