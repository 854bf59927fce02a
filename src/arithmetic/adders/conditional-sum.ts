// Conditional-sum and conditional-carry adders, as in Yeh and Jen, "High-Speed Booth Encoded Parallel Multiplier
// Design". A group of columns holds each result twice, for a carry-in of 0 and of 1, and joining two groups lets the
// lower one's carries select the upper one's results.
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { addInBlocks } from './blocks.js';
import type { BlockAdder } from './blocks.js';
import { SKLANSKY } from './classics.js';
import { addBits, propagateOf } from './columns.js';
import type { Adder } from './columns.js';

/** How columns are joined: one column, or a lower group and an upper group. */
export type Grouping = 'column' | readonly [lower: Grouping, upper: Grouping];

export const widthOf = (grouping: Grouping): number =>
  grouping === 'column' ? 1 : widthOf(grouping[0]) + widthOf(grouping[1]);

type Conditional = readonly [ifZero: Literal, ifOne: Literal];

interface Group {
  /** For each column, its sum or the carry into it. */
  readonly results: readonly Conditional[];
  readonly carry: Conditional;
}

const choose = (builder: CircuitBuilder, select: Literal, [ifZero, ifOne]: Conditional): Literal =>
  builder.mux(select, ifOne, ifZero);

/** Selecting sums is a step faster. Selecting carries is smaller, since a group's first carries are there already. */
export function conditionalBlock(grouping: Grouping, selects: 'sums' | 'carries'): BlockAdder {
  return (builder, { columns, first, carriesOut }, carryIn) => {
    const at = (column: number): CircuitBuilder => builder.at('adder', first + column);
    const leaf = (column: number): Group => {
      const { sum, carry } = addBits(at(column), columns[column]);
      const noCarryIn = column === 0 && carryIn === FALSE;
      const result: Conditional = selects === 'sums' ? [sum, not(sum)] : [FALSE, TRUE];
      if (noCarryIn) return { results: [[result[0], result[0]]], carry: [carry, carry] };
      return { results: [result], carry: [carry, propagateOf(builder, columns[column])] };
    };
    const build = (part: Grouping, start: number): Group => {
      if (part === 'column') return leaf(start);
      const lower = build(part[0], start);
      const cut = start + lower.results.length;
      const upper = build(part[1], cut);
      const selected = (pair: Conditional, column: number): Conditional => [
        choose(at(column), lower.carry[0], pair),
        choose(builder, lower.carry[1], pair),
      ];
      const results = upper.results.map((pair, column) => selected(pair, cut + column));
      return { results: [...lower.results, ...results], carry: selected(upper.carry, cut + results.length - 1) };
    };
    const whole = build(grouping, 0);
    const results = whole.results.map((pair, column) => choose(at(column), carryIn, pair));
    const carryOut = carriesOut ? choose(builder, carryIn, whole.carry) : undefined;
    if (selects === 'sums') return { sums: results, carries: [...results.slice(1).map(() => undefined), carryOut] };
    const sums = results.map((carry, column) => builder.xor(addBits(at(column), columns[column]).sum, carry));
    return { sums, carries: [...results.slice(1), carryOut] };
  };
}

/** A binary tree whose lower parts are powers of two. */
export function planConditionalSum(width: number): Grouping {
  if (width === 1) return 'column';
  const cut = SKLANSKY(width - 1, 0);
  return [planConditionalSum(cut), planConditionalSum(width - cut)];
}

export const conditionalSumAdder: Adder = (builder, columns, first) =>
  addInBlocks(builder, columns, first, [
    [columns.length, conditionalBlock(planConditionalSum(columns.length), 'sums')],
  ]);
