// The three-dimensional method of Oklobdzija, Villeger and Liu, as Stelling and Oklobdzija and Yeh and Jen use it.
// Column by column, the three earliest bits meet in a full adder, the latest of them on its fastest pin.

import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { Columns } from '../heap.js';
import type { Variant } from '../variant.js';
import { addInOrder, earliestFirst, reduceTopColumn } from './tree.js';
import type { Reduced } from './tree.js';

const POOL = 0;

export function tdmTree(builder: CircuitBuilder, heap: Columns, { singleBitsBelow = 0 }: Variant): Reduced {
  let carries: Literal[] = [];
  let adderHasBegun = false;
  const columns = heap.map((own, column) => {
    const bits = [...own, ...carries].filter((bit) => bit !== FALSE);
    if (column === heap.length - 1) return reduceTopColumn(builder, column, bits);
    builder.at('tree', column);
    carries = [];
    const add = (count: number): void => {
      const { sum, carry } = addInOrder(builder, earliestFirst(builder, bits).splice(0, count), POOL);
      if (sum !== FALSE) bits.push(sum);
      carries.push(carry);
    };

    // A half adder removes no bit, so it is only for parity. With a constant one as an input it is free.
    const variables = bits.filter((bit) => bit !== TRUE).length;
    const odd = bits.length % 2 === 1;
    if (odd && !adderHasBegun) {
      while (bits.length > 3) add(3);
    } else if (variables % 2 === 1 && column < singleBitsBelow && bits.length - variables < 2) {
      const ones = bits.length > variables ? bits.splice(bits.indexOf(TRUE), 1) : [];
      while (bits.length > 2) add(3);
      bits.push(...ones);
      if (bits.length > 2) add(2);
    } else {
      while (bits.length > 2) add(bits.length % 2 === 1 ? 2 : 3);
    }
    adderHasBegun ||= bits.length > 1;
    return earliestFirst(builder, bits);
  });
  return { columns };
}
