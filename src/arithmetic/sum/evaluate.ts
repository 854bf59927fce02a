import { neighboursOf, unreadLowBits } from './faithful.js';
import type { Choice, Operand, Sum, SumBit, Term } from './sum.js';

/**
 * The result, read bits or not. Input i is bit i of `inputs`. It is exact, unless there is a result to go by: a faithful
 * total is then rounded up where that is not rounded down.
 */
export function evaluateSum(sum: Sum, inputs: bigint, roundedLike?: bigint): bigint {
  const { inputCount, width, terms, datapath } = sum;
  const digitsOf = (value: bigint, count: number): string[] =>
    [...value.toString(2).padStart(count, '0')].reverse().slice(0, count);
  const digits = digitsOf(inputs, inputCount);
  const digitOf = (bit: SumBit): string => (typeof bit === 'number' ? digits[bit] : bit);
  const valueOf = ({ bits, signed }: Operand): bigint => {
    let text = '';
    for (const bit of bits) text = digitOf(bit) + text;
    const value = BigInt(`0b0${text}`);
    return signed ? BigInt.asIntN(bits.length, value) : value;
  };
  const totalOf = (added: readonly Term[]): bigint =>
    added.reduce((total, { factors, negated, shift }) => {
      const value = factors.map(valueOf).reduce((product, factor) => product * factor) << BigInt(shift);
      return negated ? total - value : total + value;
    }, 0n);
  const rounded = (total: bigint, first: number, lowestRead = 0): bigint => {
    const differs = roundedLike !== undefined && (((roundedLike >> BigInt(first)) ^ total) >> BigInt(lowestRead)) & 1n;
    return differs ? neighboursOf(total, lowestRead)[1] : total;
  };
  if (!datapath) return BigInt.asUintN(width, rounded(totalOf(terms), 0, sum.faithful ? unreadLowBits(sum) : 0));

  const choose = ([select, high, low]: Choice): number => digits.push(digitOf(digitOf(select) === '1' ? high : low));
  datapath.before.forEach(choose);
  const firstOfEnds = digits.length;
  const bits = datapath.ends.flatMap((end) => {
    const total = rounded(totalOf(end.terms), digits.length - firstOfEnds, end.lowestRead);
    const own = digitsOf(BigInt.asUintN(end.width, digitOf(end.inverted) === '1' ? ~total : total), end.width);
    return own.map((digit) => digits.push(digit) - 1);
  });
  datapath.after.forEach(choose);
  return valueOf({ bits: [...bits, ...datapath.outputs], signed: false });
}
