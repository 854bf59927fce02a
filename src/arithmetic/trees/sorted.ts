// Fadavi-Ardekani, "M x N Booth Encoded Multiplier Generator Using Optimized Wallace Trees", section III.B.
// Each column is added down to one bit in order of arrival. Its last carry goes straight to the final adder.

import type { CircuitBuilder } from '../builder.js';
import { FALSE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { Columns } from '../heap.js';
import { addInOrder, earliestFirst, reduceTopColumn } from './tree.js';
import type { Reduced } from './tree.js';

const SAME_TIME = 1e-9;

export function sortedTree(builder: CircuitBuilder, heap: Columns): Reduced {
  const together = (a: Literal, b: Literal): boolean => builder.arrival(b) - builder.arrival(a) < SAME_TIME;
  let carries: Literal[] = [];
  const columns = heap.map((own, column) => {
    if (column === heap.length - 1) return reduceTopColumn(builder, column, [...own, ...carries]);
    builder.at('tree', column);
    const lastCarry = carries.splice(-1);
    const bits = [...own, ...carries];
    carries = [];
    while (bits.length > 1) {
      const [first, second, third] = earliestFirst(builder, bits);
      // Two bits that are ready together do not wait for a later third.
      const pairOnly = bits.length > 3 && together(first, second) && !together(first, third);
      const { sum, carry } = addInOrder(builder, bits.splice(0, pairOnly ? 2 : 3));
      bits.push(sum);
      carries.push(carry);
    }
    return [...bits, ...lastCarry].filter((bit) => bit !== FALSE);
  });
  return { columns };
}
