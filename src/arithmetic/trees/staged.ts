// The trees that work in stages, blind to delay except in the order of an adder's pins.

import type { CircuitBuilder } from '../builder.js';
import { FALSE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { heightOf } from '../heap.js';
import type { Columns } from '../heap.js';
import { compressor } from './compressor.js';
import { addInOrder, earliestFirst, reduceTopColumn } from './tree.js';
import type { Reduced } from './tree.js';

/** What one column passes to the next within a stage. */
interface Carries {
  /** These enter the next stage. */
  readonly slow: Literal[];
  /** These come early enough to be a compressor's carry-in. */
  readonly lateral: Literal[];
}

/** Takes some of a column's bits and incoming carries, fills `outgoing`, and returns the sums. */
type ColumnStep = (bits: Literal[], incoming: Carries, outgoing: Carries, tallest: number) => Literal[];

/** Wallace: every stage adds all that it can, threes in full adders and a last pair in a half adder. */
export function wallaceTree(builder: CircuitBuilder, heap: Columns): Reduced {
  return inStages(builder, heap, (bits, _incoming, outgoing) => {
    const sums: Literal[] = [];
    while (bits.length > 1) sums.push(add(builder, bits.splice(0, 3), outgoing.slow));
    return sums;
  });
}

/** Dadda: every stage adds as little as brings the height down to the next of ..., 9, 6, 4, 3, 2. */
export function daddaTree(builder: CircuitBuilder, heap: Columns): Reduced {
  return inStages(builder, heap, (bits, incoming, outgoing, tallest) => {
    const target = lastBelow(tallest, (height) => Math.floor(1.5 * height));
    const sums: Literal[] = [];
    const excess = (): number => bits.length + sums.length + incoming.slow.length - target;
    while (excess() > 0) sums.push(add(builder, bits.splice(0, excess() > 1 ? 3 : 2), outgoing.slow));
    return sums;
  });
}

/** Weinberger's 4:2 compressors: every stage halves the height, with plain adders where they are enough. */
export function compressorTree(builder: CircuitBuilder, heap: Columns): Reduced {
  return inStages(builder, heap, (bits, { slow, lateral }, outgoing, tallest) => {
    const target = lastBelow(tallest, (height) => 2 * height);
    const sums: Literal[] = [];
    const excess = (): number => bits.length + sums.length + slow.length + lateral.length - target;
    while (excess() > 0) {
      if (excess() > 2 && bits.length > 3) {
        const needsCarryIn = excess() > 3;
        const four = bits.splice(0, 4);
        const carryIn = needsCarryIn ? (lateral.shift() ?? bits.shift() ?? FALSE) : FALSE;
        const { sum, carry, carryOut } = compressor(builder, four, carryIn);
        sums.push(sum);
        outgoing.slow.push(carry);
        outgoing.lateral.push(carryOut);
      } else {
        const count = excess() > 1 ? 3 : 2;
        const own = bits.splice(0, count);
        const late = lateral.splice(0, count - own.length);
        // A compressor that lacks an input is a full adder, whose sum meets the carry-in in a half adder.
        late.push(...sums.splice(0, count - own.length - late.length));
        sums.push(add(builder, [...own, ...late], late.length > 0 ? outgoing.slow : outgoing.lateral));
      }
    }
    return sums;
  });
}

function inStages(builder: CircuitBuilder, heap: Columns, step: ColumnStep): Reduced {
  if (heap.length === 0) return { columns: [], stages: 0 };
  let columns = heap.slice(0, -1);
  const top = [...heap.at(-1)!];
  let stages = 0;
  for (let tallest; (tallest = heightOf(columns)) > 2; stages++) {
    let incoming: Carries = { slow: [], lateral: [] };
    columns = columns.map((own, column) => {
      builder.at('tree', column);
      const bits = earliestFirst(builder, [...own]);
      const outgoing: Carries = { slow: [], lateral: [] };
      const sums = step(bits, incoming, outgoing, tallest);
      const next = [...bits, ...sums, ...incoming.slow, ...incoming.lateral];
      incoming = outgoing;
      return next.filter((bit) => bit !== FALSE);
    });
    top.push(...incoming.slow, ...incoming.lateral);
  }
  return { columns: [...columns, reduceTopColumn(builder, columns.length, top)], stages };
}

function add(builder: CircuitBuilder, bits: readonly Literal[], carries: Literal[]): Literal {
  const { sum, carry } = addInOrder(builder, bits);
  carries.push(carry);
  return sum;
}

/** The last height below `tallest` in the series that starts at 2. */
function lastBelow(tallest: number, next: (height: number) => number): number {
  let height = 2;
  while (next(height) < tallest) height = next(height);
  return height;
}
