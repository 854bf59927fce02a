// What the comparisons of final adders share.
import { addColumnsWith } from '#mulsmith/arithmetic/adders/index.js';
import { CircuitBuilder } from '#mulsmith/arithmetic/builder.js';
import { isConstant, type Literal, type MacroKind } from '#mulsmith/arithmetic/circuit.js';
import type { Adder } from '#mulsmith/arithmetic/adders/columns.js';
import type { DelayModel } from '#mulsmith/arithmetic/delay-model.js';
import type { Reduction } from '#mulsmith/arithmetic/reduce.js';
import type { Operand, Sum } from '#mulsmith/arithmetic/sum/sum.js';
import { UNIT_DELAYS } from '#mulsmith/arithmetic/unit-delays.js';

export const range = (length: number, first = 0): number[] => Array.from({ length }, (_, index) => first + index);

export function productOf(m: number, n: number, signed = false): Sum {
  const factors: [Operand, Operand] = [
    { bits: range(m), signed },
    { bits: range(n, m), signed },
  ];
  const width = m + n;
  return { inputCount: width, width, terms: [{ factors, negated: false, shift: 0 }], read: Array(width).fill(true) };
}

/** The unit model with some macros changed: for each, a list of delays by input for each output. */
export function unitDelaysWith(changes: Partial<Record<MacroKind, number[][]>>): DelayModel {
  return {
    ...UNIT_DELAYS,
    delay: (kind, input, output) => changes[kind]?.[output][input] ?? UNIT_DELAYS.delay(kind, input, output),
  };
}

/** The arrival of each bit of a tree's result, from the first column that has two bits. */
export function arrivalsOf({ builder, columns }: Reduction): number[][] {
  return columns
    .slice(columns.findIndex((bits) => bits.length > 1))
    .map((bits) => bits.filter((bit) => !isConstant(bit)).map((bit) => builder.arrival(bit)));
}

/** An adder on its own, whose bits arrive at the given times. */
export function buildAlone(
  adder: Adder,
  arrivals: number[][],
  model: DelayModel,
): { builder: CircuitBuilder; sums: readonly Literal[] } {
  const builder = new CircuitBuilder(arrivals.flat(), model);
  let next = 0;
  const columns = arrivals.map((times) => times.map(() => builder.input(next++)));
  return { builder, sums: addColumnsWith(adder, builder, columns) };
}

export const latestOf = (builder: CircuitBuilder, bits: readonly Literal[]): number =>
  Math.max(...bits.map((bit) => builder.arrival(bit)));

export const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;
