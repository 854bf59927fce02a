// The meaning of Yosys's arithmetic cells, after its simlib.v. Written apart from extraction, which it checks.

import type { Bit, ModuleCell } from '../design/module.js';
import { integerOf } from '../design/values.js';
import { formOf, type LinearForm, powerOfTwo, type Product } from './expression.js';
import { demand, Unproved } from './unproved.js';

/** The ports that these cells drive. Only the first is described here, so nothing may read the others. */
export const OUTPUT_PORTS = ['Y', 'X', 'CO'] as const;

export function portOf(cell: ModuleCell, port: string): readonly Bit[] {
  const bits = cell.connections.get(port);
  if (!bits) return [];
  const width = integerOf(cell.parameters.get(`${port}_WIDTH`)) ?? bits.length;
  demand(Number(width) === bits.length, `port ${port} of ${cell.name} is not as wide as its parameter says`);
  return bits;
}

/** The bits on every port but Y. */
export const operandsOf = (cells: readonly ModuleCell[]): Bit[] =>
  cells.flatMap(({ connections }) => [...connections].flatMap(([port, bits]) => (port === 'Y' ? [] : bits)));

/** Products over the module's nets, whose total the cell's Y holds modulo 2^Y_WIDTH. Bits x and z count as 0. */
export function productsOf(cell: ModuleCell): Product[] {
  const isSigned = (port: string): boolean => parameter(cell, `${port}_SIGNED`) !== 0n;
  const alone = (port: string): LinearForm => formOf(portOf(cell, port), isSigned(port));
  const paired = (port: string): LinearForm => formOf(portOf(cell, port), isSigned('A') && isSigned('B'));
  switch (cell.type) {
    case '$mul':
      return [term(1n, paired('A'), paired('B'))];
    case '$add':
      return [term(1n, paired('A')), term(1n, paired('B'))];
    case '$sub':
      return [term(1n, paired('A')), term(-1n, paired('B'))];
    case '$pos':
      return [term(1n, alone('A'))];
    case '$neg':
      return [term(-1n, alone('A'))];
    case '$pow':
      demand(constantOf(cell, 'B', isSigned('B')) === 2n, `${cell.name} is no square`);
      return [term(1n, alone('A'), alone('A'))];
    case '$shl':
    case '$sshl': {
      const distance = constantOf(cell, 'B', false);
      return distance < portOf(cell, 'Y').length ? [term(powerOfTwo(Number(distance)), alone('A'))] : [];
    }
    case '$alu': {
      // The complement of B is -B - 1.
      const inverts = constantOf(cell, 'BI', false);
      const carry = formOf(portOf(cell, 'CI'), false);
      return [term(1n, paired('A')), term(1n - 2n * inverts, paired('B')), term(-inverts), term(1n, carry)];
    }
    case '$macc':
      return productsOfMacc(cell);
    case '$macc_v2':
      return productsOfMaccV2(cell);
    default:
      throw new Unproved(`${cell.name} is a ${cell.type}, which is no arithmetic cell`);
  }
}

const term = (scale: bigint, ...factors: LinearForm[]): Product => ({ scale, factors });

const signOf = (negated: number): bigint => (negated ? -1n : 1n);

export function parameter(cell: ModuleCell, name: string): bigint {
  const value = integerOf(cell.parameters.get(name));
  demand(value !== undefined, `${cell.name} has no integer parameter ${name}`);
  return value;
}

export function constantOf(cell: ModuleCell, port: string, signed: boolean): bigint {
  const bits = portOf(cell, port);
  const isDefined = (bit: Bit): boolean => bit === '0' || bit === '1';
  demand(bits.every(isDefined), `port ${port} of ${cell.name} is no constant`);
  return formOf(bits, signed).constant;
}

/** Reads a parameter's fields, from its lowest bit up. */
function fieldReader(cell: ModuleCell, name: string): (width: number) => number {
  // An empty list is written as x, so the parameter is not decoded before it is needed.
  let rest: bigint | undefined;
  return (width) => {
    rest ??= parameter(cell, name);
    const field = BigInt.asUintN(width, rest);
    rest >>= BigInt(width);
    return Number(field);
  };
}

/** Reads a port's operands, from its lowest bit up. */
function operandReader(cell: ModuleCell, port: string): (width: number, signed: number) => LinearForm {
  let end = 0;
  return (width, signed) => formOf(portOf(cell, port).slice(end, (end += width)), signed === 1);
}

/** Far above what any design has; it keeps a damaged count from being looped over. */
const MOST_TERMS = 2 ** 20;

function repeated(cell: ModuleCell, count: number, read: () => Product): Product[] {
  demand(Number.isInteger(count) && count >= 0 && count <= MOST_TERMS, `${cell.name} is malformed`);
  return Array.from({ length: count }, read);
}

function productsOfMacc(cell: ModuleCell): Product[] {
  const [field, operand] = [fieldReader(cell, 'CONFIG'), operandReader(cell, 'A')];
  const lengthBits = field(4);
  const terms = repeated(cell, (Number(parameter(cell, 'CONFIG_WIDTH')) - 4) / (2 + 2 * lengthBits), () => {
    const [signed, negated, first, second] = [1, 1, lengthBits, lengthBits].map(field);
    const widths = second === 0 ? [first] : [first, second];
    return term(signOf(negated), ...widths.map((width) => operand(width, signed)));
  });
  return [...terms, ...portOf(cell, 'B').map((bit) => term(1n, formOf([bit], false)))];
}

function productsOfMaccV2(cell: ModuleCell): Product[] {
  const list = (count: string, negations: string, ports: readonly string[]): Product[] => {
    const negated = fieldReader(cell, negations);
    const signs = ports.map((port) => fieldReader(cell, `${port}_SIGNED`));
    const widths = ports.map((port) => fieldReader(cell, `${port}_WIDTHS`));
    const operands = ports.map((port) => operandReader(cell, port));
    return repeated(cell, Number(parameter(cell, count)), () => {
      const signed = Math.min(...signs.map((sign) => sign(1)));
      return term(signOf(negated(1)), ...operands.map((operand, index) => operand(widths[index](16), signed)));
    });
  };
  return [...list('NPRODUCTS', 'PRODUCT_NEGATED', ['A', 'B']), ...list('NADDENDS', 'ADDEND_NEGATED', ['C'])];
}
