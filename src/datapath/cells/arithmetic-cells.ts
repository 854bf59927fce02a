// What each of Yosys's arithmetic cells computes, as terms modulo 2^Y_WIDTH.

import type { Bit } from '../../design/module.js';
import { isProduct, type Operand, type Term } from '../../arithmetic/sum/sum.js';
import { operandOf, type CellReader } from './cell-reader.js';
import { addend } from '../terms.js';

/** The terms, or why the cell is no sum. */
export type CellTerms = readonly Term[] | string;

export interface CellKind {
  readonly expression: (cell: CellReader) => CellTerms;
  /** Outputs besides Y. A cell can be replaced only if nothing reads them. */
  readonly otherOutputs?: readonly string[];
}

/** The types that may hold a product. */
export const MULTIPLYING_TYPES: ReadonlySet<string> = new Set(['$mul', '$pow', '$macc', '$macc_v2']);

export const CELL_KINDS: ReadonlyMap<string, CellKind> = new Map<string, CellKind>([
  ['$mul', { expression: (cell) => unlessEmpty([product(...cell.matchedOperands())]) }],
  ['$pow', { expression: power }],
  ['$macc', { expression: macc }],
  ['$macc_v2', { expression: maccV2 }],
  ['$add', { expression: (cell) => cell.matchedOperands().map((operand) => addend(operand)) }],
  ['$sub', { expression: (cell) => cell.matchedOperands().map((operand, index) => addend(operand, index === 1)) }],
  ['$neg', { expression: (cell) => [addend(cell.operand('A'), true)] }],
  ['$pos', { expression: (cell) => [addend(cell.operand('A'))] }],
  ['$shl', { expression: shiftLeft }],
  ['$sshl', { expression: shiftLeft }],
  ['$alu', { expression: alu, otherOutputs: ['X', 'CO'] }],
]);

const product = (a: Operand, b: Operand, negated = false): Term => ({ factors: [a, b], negated, shift: 0 });
const unit = (bit: Bit, negated = false): Term => addend(operandOf([bit], false), negated);

function unlessEmpty(terms: readonly Term[]): CellTerms {
  const isEmpty = terms.some((term) => isProduct(term) && term.factors.some(({ bits }) => bits.length === 0));
  return isEmpty ? "an operand has no bits, and Yosys's own passes disagree on what that means" : terms;
}

/** Undefined unless every bit is 0 or 1. */
function constantOf(bits: readonly Bit[]): bigint | undefined {
  if (bits.some((bit) => bit !== '0' && bit !== '1')) return undefined;
  return BigInt(`0b0${bits.toReversed().join('')}`);
}

/** The exponent is undefined unless it is a constant that is not negative. */
export function powerOf(cell: CellReader): { base: Operand; exponent?: bigint } {
  const exponent = cell.port('B');
  const isNegative = cell.flag('B_SIGNED') && exponent.at(-1) === '1';
  return { base: cell.operand('A'), exponent: isNegative ? undefined : constantOf(exponent) };
}

/** A rewrite turns other powers into squares and products first. */
function power(cell: CellReader): CellTerms {
  const { base, exponent } = powerOf(cell);
  return exponent === 2n ? unlessEmpty([product(base, base)]) : 'its exponent is not the constant 2';
}

function shiftLeft(cell: CellReader): CellTerms {
  const distance = constantOf(cell.port('B'));
  return distance === undefined ? 'it shifts by a variable' : [addend(cell.operand('A'), false, Number(distance))];
}

function alu(cell: CellReader): CellTerms {
  const [a, b] = cell.matchedOperands();
  const [invert] = cell.port('BI', 1);
  const [carry] = cell.port('CI', 1);
  if (invert === '0') return [addend(a), addend(b), unit(carry)];
  if (invert !== '1') return 'it both adds and subtracts';
  // ~B is -B - 1.
  return [addend(a), addend(b, true), ...(carry === '1' ? [] : [unit(carry), unit('1', true)])];
}

/** Cuts a port into operands of the given widths. */
function split(cell: CellReader, port: string, widths: readonly number[]): Bit[][] {
  const total = widths.reduce((sum, width) => sum + width, 0);
  const bits = cell.port(port, total);
  let end = 0;
  return widths.map((width) => bits.slice(end, (end += width)));
}

function macc(cell: CellReader): CellTerms {
  const config = cell.parameter('CONFIG');
  const configWidth = Number(cell.parameter('CONFIG_WIDTH'));
  const field = (start: number, width: number) => Number(BigInt.asUintN(width, config >> BigInt(start)));
  const lengthWidth = field(0, 4);
  const stride = 2 + 2 * lengthWidth;
  const count = (configWidth - 4) / stride;
  if (!Number.isInteger(count) || count < 0 || count > cell.port('A').length + MAX_EMPTY_TERMS) {
    cell.fail('CONFIG and CONFIG_WIDTH disagree');
  }
  const starts = Array.from({ length: count }, (_, index) => 4 + index * stride);
  const widths = starts.flatMap((start) => [0, lengthWidth].map((at) => field(start + 2 + at, lengthWidth)));
  const parts = split(cell, 'A', widths);
  const terms = starts.map((start, index) => {
    const [a, b] = [0, 1].map((side) => operandOf(parts[2 * index + side], field(start, 1) === 1));
    const negated = field(start + 1, 1) === 1;
    return b.bits.length === 0 ? addend(a, negated) : product(a, b, negated);
  });
  return unlessEmpty([...terms, ...cell.port('B').map((bit) => unit(bit))]);
}

/** A count of terms is believed only if the ports could hold them, or few enough are left over. */
const MAX_EMPTY_TERMS = 4096;

function maccV2(cell: CellReader): CellTerms {
  const operands = (port: string, counter: string): Operand[] => {
    const count = Number(cell.parameter(counter));
    if (count > cell.widthOf(port) + MAX_EMPTY_TERMS) cell.fail(`${counter} is too large for its port ${port}`);
    const widths = Array.from({ length: count }, (_, index) => cell.field(`${port}_WIDTHS`, index, 16));
    return split(cell, port, widths).map((bits, index) => operandOf(bits, isOn(`${port}_SIGNED`, index)));
  };
  const isOn = (parameter: string, index: number): boolean => cell.field(parameter, index, 1) === 1;
  const [a, b, c] = [operands('A', 'NPRODUCTS'), operands('B', 'NPRODUCTS'), operands('C', 'NADDENDS')];
  if (a.some(({ signed }, index) => signed !== b[index].signed)) cell.fail('A_SIGNED and B_SIGNED differ');
  return unlessEmpty([
    ...a.map((factor, index) => product(factor, b[index], isOn('PRODUCT_NEGATED', index))),
    ...c.map((operand, index) => addend(operand, isOn('ADDEND_NEGATED', index))),
  ]);
}
