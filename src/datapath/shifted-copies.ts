// Multipliers that are written without a `*`. They are built only under --sums, but the user should hear of them.

import { isNet } from '../design/module.js';
import type { Operator } from './cells/operators.js';
import type { Unit, Units } from './units.js';

const LEAST_COPIES = 3;
/** Narrower operands are counters' steps and flags. */
const LEAST_BITS = 4;

/** For each operand of which these sums add several shifted copies, masked or not: the first that adds one. */
export function shiftAndAdd(adders: readonly Unit[], units: Units): Operator[] {
  const copies = new Map<number, { first: Operator; shifts: Set<number> }>();
  for (const adder of adders) {
    for (const { factors, shift } of adder.terms) {
      const { bits } = factors[0];
      const mask = typeof bits[0] === 'number' ? units.driving(bits[0])?.cell : undefined;
      for (const operand of [bits, ...['A', 'B'].map((port) => mask?.connections.get(port) ?? [])]) {
        const nets = operand.filter(isNet);
        if (new Set(nets).size < LEAST_BITS) continue;
        const known = copies.get(nets[0]) ?? { first: adder.root, shifts: new Set() };
        known.shifts.add(shift + operand.indexOf(nets[0]));
        copies.set(nets[0], known);
      }
    }
  }
  return [
    ...new Set([...copies.values()].flatMap(({ first, shifts }) => (shifts.size >= LEAST_COPIES ? [first] : []))),
  ];
}
