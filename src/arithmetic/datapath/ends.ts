// The rest of a datapath: a final adder for each end, and the logic after them.

import type { AdderColumns } from '../adders/columns.js';
import type { CircuitBuilder } from '../builder.js';
import { FALSE, type Literal, not, TRUE } from '../circuit.js';
import type { DelayModel } from '../delay-model.js';
import type { Columns } from '../heap.js';
import type { Sum } from '../sum/sum.js';
import { buildChoice, literalOfBit } from './trees.js';

/** The tail of a bit that no output depends on, in ns. */
const UNREAD = -1000;

/** Gives every bit of the result. `tails` are the result's; `add` gets an end's columns with the tails of its bits. */
export function addEnds(
  builder: CircuitBuilder,
  sum: Sum,
  columns: Columns,
  tails: readonly number[],
  add: (columns: Columns, tails: readonly number[]) => Literal[],
): Literal[] {
  const { before, ends, after, outputs } = sum.datapath!;
  builder.forgetDerived();
  for (const choice of before) builder.derive(buildChoice(builder, choice, 'recode'));
  const endTails = tailsOfEnds(sum, tails, builder.model);
  const zeros = new Map<number, Literal>();
  const result: Literal[] = [];
  for (const { width, inverted, zero } of ends) {
    const [from, to] = [result.length, result.length + width];
    const totals = add(columns.slice(from, to), endTails.slice(from, to));
    if (zero !== undefined && inverted === '0') zeros.set(zero, testZero(builder, totals));
    const flip = literalOfBit(builder, inverted);
    result.push(...totals.map((bit, column) => builder.at('adder', column).xor(bit, flip)));
  }
  for (const bit of result) builder.derive(bit);
  const first = sum.inputCount + before.length + result.length;
  after.forEach((choice, index) => builder.derive(zeros.get(first + index) ?? buildChoice(builder, choice, 'adder')));
  return [...result, ...outputs.map((bit) => literalOfBit(builder, bit))];
}

/** The longest way from each bit of an end through the logic after it. */
function tailsOfEnds({ inputCount, read, datapath }: Sum, tails: readonly number[], model: DelayModel): number[] {
  const { before, ends, after, outputs } = datapath!;
  const first = inputCount + before.length;
  const count = ends.reduce((total, { width }) => total + width, 0);
  const longest = new Array<number>(count + after.length).fill(UNREAD);
  const sinks = longest.map(() => 0);
  const reach = (bit: number | string, tail: number): void => {
    if (typeof bit === 'string' || bit < first) return;
    longest[bit - first] = Math.max(longest[bit - first], tail);
    sinks[bit - first]++;
  };
  read.forEach((isRead, at) => isRead && reach(at < count ? first + at : outputs[at - count], tails[at] ?? 0));
  for (let gate = after.length - 1; gate >= 0; gate--) {
    const choice = after[gate];
    const constants = choice.filter((bit) => typeof bit === 'string').length;
    const delay = constants > 1 ? 0 : model.delay(constants > 0 ? 'and' : 'mux', 0, 0);
    const tail = longest[count + gate] + model.fanoutDelay(sinks[count + gate]) + delay;
    for (const bit of choice) reach(bit, tail);
  }
  return longest.slice(0, count).map((tail, at) => tail + model.fanoutDelay(sinks[at]));
}

/**
 * Whether the last adder gives zero, from its columns alone (Cortadella and Llaberia, "Evaluation of A + B = K Conditions
 * Without Carry Propagation"): if the sum bits below are clear, a column gets a carry exactly if the one below has a bit.
 */
function testZero(builder: CircuitBuilder, totals: readonly Literal[]): Literal {
  let added = 0;
  const zero = builder.claimZero((columns: AdderColumns) => {
    added = columns.length;
    const differences = columns.map((bits, column) => {
      const carry = (columns[column - 1] ?? []).reduce((any, bit) => builder.at('adder', column).or(any, bit), FALSE);
      return builder.xor(
        bits.reduce((parity, bit) => builder.xor(parity, bit), FALSE),
        carry,
      );
    });
    return allOf(builder, differences.map(not));
  });
  if (zero === undefined) return allOf(builder, totals.map(not));
  return allOf(builder, [zero, ...totals.slice(0, totals.length - added).map(not)]);
}

/** The earliest bits meet first. */
function allOf(builder: CircuitBuilder, bits: readonly Literal[]): Literal {
  const left = [TRUE, ...bits];
  while (left.length > 1) {
    left.sort((a, b) => builder.arrival(a) - builder.arrival(b));
    left.push(builder.and(left.shift()!, left.shift()!));
  }
  return left[0];
}
