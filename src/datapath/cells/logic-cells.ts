// What Yosys's selects, masks, constant right shifts and comparisons compute, bit by bit.

import type { Bit, ModuleCell } from '../../design/module.js';
import { integerOf } from '../../design/values.js';
import {
  type BitLogic,
  commonLength,
  extended,
  HIGH,
  LOW,
  trimmed,
  type LogicBit,
  type Vector,
} from '../algebra/bit-logic.js';

/** `left < right` or `left == right`, or the opposite. */
export interface Comparison {
  readonly test: 'less' | 'equal';
  readonly left: Vector;
  readonly right: Vector;
  /** Set if the test holds. */
  readonly holds: LogicBit;
}

export interface CellLogic {
  /** The low bits of Y. Any others are 0. */
  readonly bits: readonly LogicBit[];
  readonly comparison?: Comparison;
}

interface Ports {
  readonly logic: BitLogic;
  readonly cell: ModuleCell;
  readonly a: Vector;
  readonly b: Vector;
  readonly width: number;
  signalOf(bit: Bit): LogicBit;
}

type Reading = (ports: Ports) => CellLogic;

const bitwise =
  (gate: 'and' | 'or' | 'xor', flip = 0): Reading =>
  ({ logic, a, b, width }) => {
    const others = extended(b, width);
    return { bits: extended(a, width).map((bit, index) => logic[gate](others[index], bit) ^ flip) };
  };

const comparing =
  (test: Comparison['test'], operands: (ports: Ports) => [Vector, Vector], flip = 0): Reading =>
  (ports) => {
    const [left, right] = operands(ports).map((vector) => trimmed(vector));
    const holds = (test === 'less' ? isLess : isEqual)(ports.logic, left, right);
    return { bits: [holds ^ flip], comparison: { test, left, right, holds } };
  };

const inOrder = ({ a, b }: Ports): [Vector, Vector] => [a, b];
const swapped = ({ a, b }: Ports): [Vector, Vector] => [b, a];
const withZero = ({ a }: Ports): [Vector, Vector] => [a, { bits: [], signed: false }];

const READINGS = new Map<string, Reading>([
  ['$mux', select],
  ['$pmux', select],
  ['$not', ({ a, width }) => ({ bits: extended(a, width).map((bit) => bit ^ 1) })],
  ['$and', bitwise('and')],
  ['$or', bitwise('or')],
  ['$xor', bitwise('xor')],
  ['$xnor', bitwise('xor', 1)],
  [
    '$shr',
    (ports) =>
      shiftRight({ bits: extended(ports.a, Math.max(ports.a.bits.length, ports.width)), signed: false }, ports),
  ],
  ['$sshr', (ports) => shiftRight(ports.a, ports)],
  ['$reduce_and', ({ logic, a }) => ({ bits: [logic.any(a.bits.map((bit) => bit ^ 1)) ^ 1] })],
  ['$reduce_or', comparing('equal', withZero, 1)],
  ['$reduce_bool', comparing('equal', withZero, 1)],
  ['$logic_not', comparing('equal', withZero)],
  ['$logic_and', ({ logic, a, b }) => ({ bits: [logic.and(logic.any(a.bits), logic.any(b.bits))] })],
  ['$logic_or', ({ logic, a, b }) => ({ bits: [logic.any([...a.bits, ...b.bits])] })],
  ['$eq', comparing('equal', inOrder)],
  ['$ne', comparing('equal', inOrder, 1)],
  ['$lt', comparing('less', inOrder)],
  ['$ge', comparing('less', inOrder, 1)],
  ['$gt', comparing('less', swapped)],
  ['$le', comparing('less', swapped, 1)],
]);

export const isLogicType = (type: string): boolean => READINGS.has(type);
export const isSelectType = (type: string): boolean => READINGS.get(type) === select;
const isShiftType = (type: string): boolean => type === '$shr' || type === '$sshr';

const portOf = (cell: ModuleCell, port: string): readonly Bit[] => cell.connections.get(port) ?? [];

/** Why a cell of one of these types cannot be read, if it cannot. */
export function logicRefusal(cell: ModuleCell): string | undefined {
  const [a, b, selects, y] = ['A', 'B', 'S', 'Y'].map((port) => portOf(cell, port));
  if (isShiftType(cell.type) && b.some((bit) => bit !== '0' && bit !== '1')) return 'it shifts by a variable';
  const isDescribed = (port: string): boolean =>
    integerOf(cell.parameters.get(`${port}_WIDTH`)) === BigInt(portOf(cell, port).length) &&
    (port === 'Y' || integerOf(cell.parameters.get(`${port}_SIGNED`)) !== undefined);
  const isSound = isSelectType(cell.type)
    ? a.length === y.length && b.length === selects.length * y.length
    : [...cell.connections.keys()].every(isDescribed);
  return isSound ? undefined : 'its ports and parameters disagree';
}

export function readLogic(cell: ModuleCell, logic: BitLogic, signalOf: (bit: Bit) => LogicBit): CellLogic {
  const operands = cell.connections.has('B') && !isShiftType(cell.type) ? ['A', 'B'] : ['A'];
  const signed = operands.every((port) => (integerOf(cell.parameters.get(`${port}_SIGNED`)) ?? 0n) !== 0n);
  const [a, b] = ['A', 'B'].map((port) => ({ bits: portOf(cell, port).map(signalOf), signed }));
  return READINGS.get(cell.type)!({ logic, cell, a, b, width: portOf(cell, 'Y').length, signalOf });
}

/** A choice of x is never made, and of several set selects the last counts: Yosys leaves both undefined. */
function select({ logic, cell, width, signalOf }: Ports): CellLogic {
  const [a, b, selects] = ['A', 'B', 'S'].map((port) => portOf(cell, port));
  const bitsFor = (signals: readonly LogicBit[]): LogicBit[] => {
    const code = signals.map((signal) => logic.codeBitOf(signal)).find((bit) => bit !== undefined);
    if (code !== undefined) {
      const [highs, lows] = [code, code ^ 1].map((set) => bitsFor(logic.cofactors(signals, set)));
      return highs.map((high, index) => logic.choose(code, high, lows[index]));
    }
    return a.map((otherwise, index) => {
      let chosen = otherwise === 'x' ? undefined : signalOf(otherwise);
      signals.forEach((when, choice) => {
        const bit = b[choice * width + index];
        if (bit !== 'x') chosen = chosen === undefined ? signalOf(bit) : logic.choose(when, signalOf(bit), chosen);
      });
      return chosen ?? LOW;
    });
  };
  return { bits: bitsFor(selects.map(signalOf)) };
}

function shiftRight({ bits, signed }: Vector, { b, width }: Ports): CellLogic {
  const distance = b.bits.reduceRight((total, bit) => 2 * total + bit, 0);
  return { bits: extended({ bits: bits.slice(Math.min(distance, bits.length - Number(signed))), signed }, width) };
}

function isEqual(logic: BitLogic, left: Vector, right: Vector): LogicBit {
  const length = commonLength(left, right);
  const others = extended(right, length);
  return logic.any(extended(left, length).map((bit, index) => logic.xor(bit, others[index]))) ^ 1;
}

/** A carry tree, which a constant side folds to a few gates. */
function isLess(logic: BitLogic, left: Vector, right: Vector): LogicBit {
  const length = commonLength(left, right);
  const sign = Number(left.signed || right.signed);
  // With their signs inverted, signed numbers compare as unsigned ones.
  const [x, y] = [left, right].map((side) =>
    extended(side, length).map((bit, at) => (at === length - 1 ? bit ^ sign : bit)),
  );
  const within = (from: number, to: number): [less: LogicBit, notGreater: LogicBit] => {
    if (to - from === 1) return [logic.and(x[from] ^ 1, y[from]), logic.or(x[from] ^ 1, y[from])];
    if (to === from) return [LOW, HIGH];
    const [lower, upper] = [within(from, (from + to) >> 1), within((from + to) >> 1, to)];
    return [logic.or(upper[0], logic.and(upper[1], lower[0])), logic.and(upper[1], lower[1])];
  };
  return within(0, length)[0];
}
