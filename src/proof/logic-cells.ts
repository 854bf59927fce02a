// The meaning of the cells that select, mask and compare, after Yosys's simlib.v. Written apart from extraction.

import type { Bit, ModuleCell } from '../design/module.js';
import type { ReferenceLiteral as Literal } from './certificate.js';
import { demand } from './unproved.js';
import type { WordLogic } from './word-logic.js';
import { constantOf, parameter, portOf } from './yosys-cells.js';

/** The low bits of the cell's Y, of which any others are 0. Undefined if it is no such cell. */
export function logicOfCell(
  cell: ModuleCell,
  logic: WordLogic,
  literalOf: (bit: Bit) => Literal,
): Literal[] | undefined {
  const [a, b, selects, y] = ['A', 'B', 'S', 'Y'].map((port) => portOf(cell, port));
  const isSigned = (ports: string): boolean => [...ports].every((port) => parameter(cell, `${port}_SIGNED`) !== 0n);
  const bitAt = (bits: readonly Bit[], index: number, signed: boolean): Literal =>
    literalOf(bits[index] ?? (signed ? bits.at(-1) : undefined) ?? '0');
  const pairs = (width: number): Literal[][] =>
    Array.from({ length: width }, (_, index) => [a, b].map((bits) => bitAt(bits, index, isSigned('AB'))));
  const and = (p: Literal, q: Literal): Literal => logic.choose(q, p, 0);
  const or = (p: Literal, q: Literal): Literal => logic.choose(q, 1, p);
  const any = (bits: readonly Bit[]): Literal => bits.map(literalOf).reduce(or, 0);
  // One more column holds both signs, or zeros.
  const compared = (): Literal[][] => pairs(Math.max(a.length, b.length) + 1);
  const differs = (): Literal => compared().reduce((some, [p, q]) => or(some, logic.xor(p, q)), 0);
  /** The highest column in which the two differ decides: the side with the one is greater, unless that is its sign. */
  const isGreater = (side: number): Literal =>
    compared().reduce(
      (below, pair, index, all) =>
        logic.choose(logic.xor(pair[0], pair[1]), pair[side] ^ Number(index === all.length - 1), below),
      0,
    );

  switch (cell.type) {
    case '$mux':
    case '$pmux':
      demand(a.length === y.length && b.length === selects.length * y.length, `${cell.name} is malformed`);
      // Yosys leaves the result undefined where several selects are set, and so does a choice of x.
      return y.map((_, index) => {
        const chosen = selects.reduce<Literal | undefined>(
          (otherwise, select, choice) => {
            const bit = b[choice * y.length + index];
            if (bit === 'x') return otherwise;
            return logic.choose(literalOf(select), literalOf(bit), otherwise ?? literalOf(bit));
          },
          a[index] === 'x' ? undefined : literalOf(a[index]),
        );
        return chosen ?? 0;
      });
    case '$not':
      return y.map((_, index) => bitAt(a, index, isSigned('A')) ^ 1);
    case '$and':
      return pairs(y.length).map(([p, q]) => and(p, q));
    case '$or':
      return pairs(y.length).map(([p, q]) => or(p, q));
    case '$xor':
    case '$xnor':
      return pairs(y.length).map(([p, q]) => logic.xor(p, q) ^ Number(cell.type === '$xnor'));
    case '$shr':
    case '$sshr': {
      const distance = Number(constantOf(cell, 'B', false));
      // Either shift first extends A to the width of Y.
      const top = cell.type === '$shr' ? Math.max(a.length, y.length) : Infinity;
      return y.map((_, index) => (index + distance < top ? bitAt(a, index + distance, isSigned('A')) : 0));
    }
    case '$reduce_and':
      return [a.map(literalOf).reduce(and, 1)];
    case '$reduce_or':
    case '$reduce_bool':
      return [any(a)];
    case '$logic_not':
      return [any(a) ^ 1];
    case '$logic_and':
      return [and(any(a), any(b))];
    case '$logic_or':
      return [or(any(a), any(b))];
    case '$ne':
      return [differs()];
    case '$eq':
      return [differs() ^ 1];
    case '$gt':
      return [isGreater(0)];
    case '$le':
      return [isGreater(0) ^ 1];
    case '$lt':
      return [isGreater(1)];
    case '$ge':
      return [isGreater(1) ^ 1];
    default:
      return undefined;
  }
}
