// The new cells of a rewrite, written as arithmetic on values whose ranges are known.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { addRanges, type Range, rangeOf, widthOfRange } from '../../arithmetic/terms.js';
import type { Bit } from '../../design/module.js';
import type { NewCell } from '../../proof/rewrites/claims.js';
import { lowZerosOf, oddPartOf, overlapOf, rangeOfProduct, spanOf } from './integers.js';

type OperandBit = Operand['bits'][number];

/** A value that was cut to a width has only its low bits, and may only be used within that width. */
export interface Value extends Operand {
  readonly range: Range;
}

/** It has at most two factors. */
export interface DraftTerm {
  readonly coefficient: bigint;
  readonly factors: readonly Value[];
}

export const times = (coefficient: bigint, ...factors: Value[]): DraftTerm => ({ coefficient, factors });

export const valueOf = (operand: Operand): Value => ({ ...operand, range: rangeOf(operand) });

export const bitsOf = ({ bits, signed }: Operand, width: number): OperandBit[] =>
  Array.from({ length: width }, (_, index) => bits[index] ?? (signed ? bits.at(-1)! : '0'));

/** The same value in as few bits as a range needs. */
export const narrowed = (operand: Operand, range: Range): Value => ({
  bits: bitsOf(operand, widthOfRange(range)),
  signed: range[0] < 0n,
  range,
});

export function constantValue(value: bigint): Value {
  const range = [value, value] as const;
  const bits = Array.from({ length: widthOfRange(range) }, (_, at): OperandBit =>
    (value >> BigInt(at)) & 1n ? '1' : '0',
  );
  return { bits, signed: value < 0n, range };
}

/** Rounds down. */
export function shiftedRight({ bits, signed, range: [least, greatest] }: Value, places: number): Value {
  const range = [least >> BigInt(places), greatest >> BigInt(places)] as const;
  return { bits: bits.slice(Math.min(places, bits.length - Number(signed))), signed, range };
}

export function shiftedLeft({ bits, signed, range: [least, greatest] }: Value, places: number): Value {
  const range = [least << BigInt(places), greatest << BigInt(places)] as const;
  return { bits: [...Array<OperandBit>(places).fill('0'), ...bits], signed, range };
}

export class Draft {
  readonly cells: NewCell[] = [];
  private readonly results = new Map<string, number[]>();
  private netCount = 0;

  /** Modulo 2^width. `known` is a range that the total has, though its terms do not show it. */
  sum(given: readonly DraftTerm[], most = Infinity, known?: Range): Value {
    const terms = given.filter(
      ({ coefficient, factors }) => coefficient !== 0n && factors.every(({ bits }) => bits.length > 0),
    );
    const whole = addRanges(terms.map(({ coefficient, factors }) => rangeOfProduct(coefficient, factors)));
    const range = known ? overlapOf(whole, known) : whole;
    if (range[0] === range[1]) return constantValue(range[0]);
    const width = Math.min(most, widthOfRange(range));
    const rows = terms
      .filter(({ coefficient }) => lowZerosOf(coefficient) < width)
      .map((term) => ({ row: this.sizeOfTerm(term, width), type: term.coefficient < 0n ? '$sub' : '$add' }) as const);
    const first = rows.find(({ type }) => type === '$add');
    const total = rows
      .filter((other) => other !== first)
      .reduce<Operand>(
        (sum, { row, type }) => ({ bits: this.arithmetic(type, sum, row, width), signed: false }),
        first?.row ?? constantValue(0n),
      );
    return { bits: bitsOf(total, width), signed: range[0] < 0n, range };
  }

  /** Only the bits that differ get a multiplexer. */
  select(select: Bit, high: Value, low: Value, range = spanOf([...high.range, ...low.range])): Value {
    const [ones, zeros] = [high, low].map((side) => bitsOf(side, widthOfRange(range)));
    const differ = (_: unknown, at: number): boolean => ones[at] !== zeros[at];
    const [b, a] = [ones.filter(differ), zeros.filter(differ)];
    const chosen = a.length === 0 ? [] : this.add({ type: '$mux', signed: false, a, b, select, width: a.length });
    return { bits: ones.map((bit, at) => (differ(bit, at) ? chosen.shift()! : bit)), signed: range[0] < 0n, range };
  }

  xor(a: OperandBit, b: OperandBit): OperandBit {
    return b === '0' ? a : this.add({ type: '$xor', signed: false, a: [a], b: [b], width: 1 })[0];
  }

  /** A quotient or remainder of few bits. Once the rewrite is made, a second one turns this cell into a table. */
  table(type: '$div' | '$mod', dividend: Value, divisor: bigint, range: Range): Value {
    const width = widthOfRange(range);
    const bits = width === 0 ? [] : this.arithmetic(type, dividend, constantValue(divisor), width, Infinity);
    return { bits, signed: range[0] < 0n, range };
  }

  /** Equal cells are made once. */
  add(cell: NewCell): number[] {
    const key = JSON.stringify(cell);
    if (!this.results.has(key)) {
      this.cells.push(cell);
      this.results.set(
        key,
        Array.from({ length: cell.width }, () => -++this.netCount),
      );
    }
    return [...this.results.get(key)!];
  }

  /** The term without its sign. */
  private sizeOfTerm({ coefficient, factors }: DraftTerm, most: number): Value {
    const [odd, shift] = [oddPartOf(coefficient), lowZerosOf(coefficient)];
    let [a, b] = factors.toSorted((x, y) => x.bits.length - y.bits.length) as (Value | undefined)[];
    if (a && b && odd > 1n) a = this.sum([times(odd, a)], most - shift);
    else if (!a) a = constantValue(odd);
    else if (odd > 1n) b = constantValue(odd);
    if (!b) return shiftedLeft(a, shift);
    // As wide as any operands of these widths need, so that fusion sees that it loses nothing.
    const range = rangeOfProduct(1n, a === b ? Array(2).fill(valueOf(a)) : [valueOf(a), valueOf(b)]);
    const bits = this.arithmetic('$mul', a, b, Math.max(1, Math.min(most - shift, widthOfRange(range))));
    return shiftedLeft({ bits, signed: range[0] < 0n, range }, shift);
  }

  /** Yosys wants both operands signed or neither. */
  private arithmetic(type: NewCell['type'], x: Operand, y: Operand, width: number, mostRead = width): number[] {
    const signed = x.signed || y.signed;
    const [a, b] = [x, y].map((side) => {
      const length = Math.max(1, side.bits.length + Number(signed && !side.signed));
      // A new sum need not make bits that weigh nothing here. The source's words stay whole, since the proof bounds them.
      const isNew = side.bits.some((bit) => typeof bit === 'number' && bit < 0);
      // One that just fills the result could be taken for signed or for unsigned.
      return bitsOf(side, isNew ? Math.min(length, mostRead) : length + Number(length === width));
    });
    return this.add({ type, signed, a, b, width });
  }
}
