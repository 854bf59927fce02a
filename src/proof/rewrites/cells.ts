// The meaning of Yosys's word-level cells as integers, after its simlib.v. Written apart from the rules that it checks.

import type { Bit, ModuleCell } from '../../design/module.js';
import { demand, Unproved } from '../unproved.js';
import { parameter, portOf } from '../yosys-cells.js';
import { add, constant, type Integer, type Integers, valueIfConstant, within } from './integers.js';
import { hull } from './polynomial.js';
import { bitsOfWord, follows, not, valueOfBits, type WordBit } from './word-bits.js';

const MOST_EXPONENT = 1024n;
const [ZERO, ONE] = [constant(0n), constant(1n)];
/** Their B says how far or how often, and has a sign of its own. */
const COUNTED = new Set(['$pow', '$shl', '$sshl', '$shr', '$sshr']);

/** The bits of the cell's Y. Bits x and z count as 0. */
export function resultOfCell(cell: ModuleCell, integers: Integers, bitOf: (bit: Bit) => WordBit): WordBit[] {
  const width = portOf(cell, 'Y').length;
  if (cell.type === '$mux' || cell.type === '$pmux') return selected(cell, integers, bitOf);
  const [a, b] = ['A', 'B'].map((port) => portOf(cell, port).map(bitOf));
  const isPaired = cell.connections.has('B') && !COUNTED.has(cell.type);
  const signed = parameter(cell, 'A_SIGNED') !== 0n && (!isPaired || parameter(cell, 'B_SIGNED') !== 0n);
  const exact = (bits: readonly WordBit[]): Integer => valueOfBits(integers, bits, signed);
  const low = (bits: readonly WordBit[]): Integer =>
    bits.length > width ? exact(bits) : valueOfBits(integers, bits, signed, width);
  const word = (value: Integer): WordBit[] => bitsOfWord(value, width);
  const flag = (value: Integer): WordBit[] => word(within(value, [0n, 1n]));
  const bitAt = (bits: readonly WordBit[], index: number): WordBit => bits[index] ?? (signed && (bits.at(-1) ?? false));
  const eachBit = (make: (index: number) => WordBit): WordBit[] => Array.from({ length: width }, (_, at) => make(at));
  const bitwise = (gate: (p: WordBit, q: WordBit) => WordBit) => eachBit((at) => gate(bitAt(a, at), bitAt(b, at)));
  const and = (p: WordBit, q: WordBit): WordBit => choose(integers, p, q, false);
  const xor = (p: WordBit, q: WordBit): WordBit => choose(integers, p, not(q), q);
  const constantB = (isSigned: boolean): bigint => {
    const value = valueIfConstant(valueOfBits(integers, b, isSigned));
    demand(value !== undefined, `port B of ${cell.name} is no constant`);
    return value;
  };
  const isLess = (x: Integer, y: Integer): Integer => isNegative(integers, add(x, y, -1n));
  const differs = (x: Integer, y: Integer): Integer => within(add(isLess(x, y), isLess(y, x)), [0n, 1n]);
  const opposite = (value: Integer): Integer => add(ONE, value, -1n);
  const any = (bits: readonly WordBit[]): Integer => isLess(ZERO, valueOfBits(integers, bits, false));

  switch (cell.type) {
    case '$add':
      return word(add(low(a), low(b)));
    case '$sub':
      return word(add(low(a), low(b), -1n));
    case '$neg':
      return word(add(ZERO, low(a), -1n));
    case '$mul':
      return word(integers.multiply(low(a), low(b)));
    case '$pow': {
      const exponent = constantB(parameter(cell, 'B_SIGNED') !== 0n);
      demand(exponent >= 0n && exponent <= MOST_EXPONENT, `the exponent of ${cell.name} is negative or too large`);
      const base = low(a);
      return word(Array.from({ length: Number(exponent) }).reduce<Integer>((p) => integers.multiply(p, base), ONE));
    }
    case '$div':
    case '$mod': {
      const [dividend, divisor] = [exact(a), constantB(signed)];
      demand(divisor !== 0n && b.length > 0, `${cell.name} divides by zero`);
      const size = divisor < 0n ? -divisor : divisor;
      // Verilog rounds toward zero.
      const quotient = integers.divide(add(dividend, isNegative(integers, dividend), size - 1n), size);
      if (cell.type === '$div') return word(add(ZERO, quotient, divisor / size));
      return word(within(add(dividend, quotient, -size), [dividend.range[0] < 0n ? 1n - size : 0n, size - 1n]));
    }
    case '$pos':
      return eachBit((at) => bitAt(a, at));
    case '$not':
      return eachBit((at) => not(bitAt(a, at)));
    case '$and':
      return bitwise(and);
    case '$or':
      return bitwise((p, q) => not(and(not(p), not(q))));
    case '$xor':
      return bitwise(xor);
    case '$xnor':
      return bitwise(xor).map(not);
    case '$shl':
    case '$sshl':
    case '$shr':
    case '$sshr': {
      const distance = Number(constantB(false)) * (cell.type.endsWith('l') ? -1 : 1);
      // Every shift first extends A to the width of Y.
      const top = cell.type === '$shr' ? Math.max(a.length, width) : Infinity;
      return eachBit((at) => at + distance >= 0 && at + distance < top && bitAt(a, at + distance));
    }
    case '$lt':
      return flag(isLess(exact(a), exact(b)));
    case '$ge':
      return flag(opposite(isLess(exact(a), exact(b))));
    case '$gt':
      return flag(isLess(exact(b), exact(a)));
    case '$le':
      return flag(opposite(isLess(exact(b), exact(a))));
    case '$ne':
      return flag(differs(exact(a), exact(b)));
    case '$eq':
      return flag(opposite(differs(exact(a), exact(b))));
    case '$reduce_or':
    case '$reduce_bool':
      return flag(any(a));
    case '$logic_not':
      return flag(opposite(any(a)));
    case '$reduce_and':
      return flag(opposite(any(a.map(not))));
    case '$logic_and':
      return flag(integers.multiply(any(a), any(b)));
    case '$logic_or':
      return flag(any([...a, ...b]));
    default:
      throw new Unproved(`${cell.name} is a ${cell.type}, which no rewrite may read`);
  }
}

/** 1 or 0. */
function isNegative(integers: Integers, value: Integer): Integer {
  let above = 1n;
  while (value.range[0] < -above || value.range[1] >= above) above *= 2n;
  return add(ZERO, integers.divide(value, above), -1n);
}

function choose(integers: Integers, p: WordBit, high: WordBit, low: WordBit): WordBit {
  if (typeof p === 'boolean') return p ? high : low;
  if (typeof high === 'boolean' && typeof low === 'boolean') return high === low ? low : high ? p : not(p);
  return chooseWord(integers, p, [high], [low])[0];
}

function chooseWord(integers: Integers, select: WordBit, high: WordBit[], low: WordBit[]): WordBit[] {
  const isSet = valueOfBits(integers, [select], false);
  const known = valueIfConstant(isSet);
  if (known !== undefined) return known === 1n ? high : low;
  // Each stretch in which both sides are one run is a word of its own.
  const bits: WordBit[] = [];
  for (let start = 0, end = 1; start < low.length; start = end++) {
    while ([high, low].every((side) => follows(side[start], side[end], end - start))) end++;
    const [x, y] = [high, low].map((side) => valueOfBits(integers, side.slice(start, end), false, end - start));
    const chosen = add(y, integers.multiply(isSet, add(x, y, -1n)));
    bits.push(...bitsOfWord(within(chosen, hull([...x.range, ...y.range])), end - start));
  }
  return bits;
}

/** Yosys leaves the result undefined where several selects are set, and so does a choice of x. */
function selected(cell: ModuleCell, integers: Integers, bitOf: (bit: Bit) => WordBit): WordBit[] {
  const [a, b, selects, y] = ['A', 'B', 'S', 'Y'].map((port) => portOf(cell, port));
  demand(a.length === y.length && b.length === selects.length * y.length, `${cell.name} is malformed`);
  const sides = selects.map((_, side) => b.slice(side * y.length, (side + 1) * y.length));
  const otherwise = a.map((_, at) => bitOf([a, ...sides].find((side) => side[at] !== 'x')?.[at] ?? 'x'));
  return sides.reduce((low, side, index) => {
    const high = side.map((bit, at) => (bit === 'x' ? low[at] : bitOf(bit)));
    return chooseWord(integers, bitOf(selects[index]), high, low);
  }, otherwise);
}
