import type { CircuitBuilder, SumAndCarry } from '../builder.js';
import { FALSE, isConstant } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { Columns } from '../heap.js';
import type { Variant } from '../variant.js';

export interface Reduced {
  /** At most two bits each. The first column that has more than one may have three. */
  readonly columns: Columns;
  /** For a tree that works in stages. */
  readonly stages?: number;
}

export type Tree = (builder: CircuitBuilder, columns: Columns, variant: Variant) => Reduced;

/** Sorts in place, constants first. Bits that arrive together keep their order. */
export function earliestFirst(builder: CircuitBuilder, bits: Literal[]): Literal[] {
  return bits.sort((a, b) => Number(isConstant(b)) - Number(isConstant(a)) || builder.arrival(a) - builder.arrival(b));
}

/** A half adder for two bits or a full adder for three. The last is on the fastest pin. */
export function addInOrder(builder: CircuitBuilder, [a, b, c]: readonly Literal[], pool?: number): SumAndCarry {
  return c === undefined ? builder.halfAdder(a, b, pool) : builder.fullAdder(a, b, c, pool);
}

/** No carry leaves the top column, so XORs reduce it. */
export function reduceTopColumn(builder: CircuitBuilder, column: number, bits: readonly Literal[]): Literal[] {
  builder.at('tree', column);
  const left = earliestFirst(builder, [...bits]);
  while (left.length > 2 || (left.length === 2 && isConstant(left[0]))) {
    left.push(builder.xor(left.shift()!, left.shift()!));
    earliestFirst(builder, left);
  }
  return left.filter((bit) => bit !== FALSE);
}
