// What the comparisons of final adders share.
import { addColumnsWith } from '../src/arithmetic/adders/index.js';
import { CircuitBuilder } from '../src/arithmetic/builder.js';
import { isConstant } from '../src/arithmetic/circuit.js';
import { UNIT_DELAYS } from '../src/arithmetic/unit-delays.js';

export const range = (length, first = 0) => Array.from({ length }, (_, index) => first + index);

export function productOf(m, n, signed = false) {
  const factors = [range(m), range(n, m)].map((bits) => ({ bits, signed }));
  const width = m + n;
  return { inputCount: width, width, terms: [{ factors, negated: false, shift: 0 }], read: Array(width).fill(true) };
}

/** The unit model with some macros changed: for each, a list of delays by input for each output. */
export function unitDelaysWith(changes) {
  return {
    ...UNIT_DELAYS,
    delay: (kind, input, output) => changes[kind]?.[output][input] ?? UNIT_DELAYS.delay(kind, input, output),
  };
}

/** The arrival of each bit of a tree's result, from the first column that has two bits. */
export function arrivalsOf({ builder, columns }) {
  return columns
    .slice(columns.findIndex((bits) => bits.length > 1))
    .map((bits) => bits.filter((bit) => !isConstant(bit)).map((bit) => builder.arrival(bit)));
}

/** An adder on its own, whose bits arrive at the given times. */
export function buildAlone(adder, arrivals, model) {
  const builder = new CircuitBuilder(arrivals.flat(), model);
  let next = 0;
  const columns = arrivals.map((times) => times.map(() => builder.input(next++)));
  return { builder, sums: addColumnsWith(adder, builder, columns) };
}

export const latestOf = (builder, bits) => Math.max(...bits.map((bit) => builder.arrival(bit)));

export const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;

export function markdownTable([header, ...rows]) {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
