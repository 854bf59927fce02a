// The proof of a faithful sum, whose array leaves bits out. It has two parts, and both hold for every input.
//
//   Kept plus dropped is exact: the reference's outputs and the dropped bits add up to the source's value plus the
//   correction, modulo 2^width. That is the algebra of an exact sum.
//   The dropped part is bounded: so the bits that are read differ from the value by the correction, less the dropped
//   bits, less the outputs that nobody reads. Each of those is 0 or 1, which bounds their total.
//
// Which bits are read is taken from the design, never from the certificate.
//
// In a datapath, logic follows the sum. There the source's cell gets one more addend: a free number below one unit of
// its lowest read bit, which lets it round either way and no further. If kept plus dropped is the word without that
// addend, and the error is bounded, then for each input some addend gives the word the reference's upper bits. All that
// follows is proved for every addend, and so for that one.

import type { Module, ModuleCell } from '../design/module.js';
import type { FaithfulHint, Reference, ReferenceLiteral, TruncationHint } from './certificate.js';
import { type Expression, formOf, type LinearForm, powerOfTwo } from './expression.js';
import { nodeOf } from './graph.js';
import { type Range, rangeOfForm } from './range.js';
import { demand } from './unproved.js';
import { unreadLowResult } from './unread.js';
import type { WordLogic } from './word-logic.js';

type Truncated = Pick<Reference, 'outputs' | 'truncations'>;

/** The reference with other literals for its outputs and its dropped bits. */
export function withLiterals<Whole extends Truncated>(
  reference: Whole,
  literalOf: (literal: ReferenceLiteral) => ReferenceLiteral,
): Whole {
  const truncations = reference.truncations?.map((truncation) => ({
    ...truncation,
    dropped: truncation.dropped.map(([bit, column]) => [literalOf(bit), column] as const),
  }));
  return { ...reference, outputs: reference.outputs.map(literalOf), ...(truncations && { truncations }) };
}

/** The least and the greatest error of a total's bits from `lowestRead` up, in units of its bit 0. */
export function errorRange(
  outputs: readonly ReferenceLiteral[],
  { first, dropped, correction }: TruncationHint,
  lowestRead: number,
): Range {
  const unread = outputs.slice(first, first + lowestRead).map((literal, column) => [literal, column] as const);
  const [least, greatest] = rangeOfForm(totalOf([...dropped, ...unread]));
  return [BigInt(correction) - greatest, BigInt(correction) - least];
}

/** Proves the bound, and gives what the outputs must then add up to besides the source's value. */
export function boundedError(
  outputs: readonly ReferenceLiteral[],
  truncation: TruncationHint,
  lowestRead: number,
): Expression {
  const { dropped, correction } = truncation;
  const unit = powerOfTwo(lowestRead);
  const isWithin =
    dropped.every(([, column]) => column < lowestRead) &&
    errorRange(outputs, truncation, lowestRead).every((end) => -unit < end && end < unit);
  demand(isWithin, `the error may reach one unit of bit ${lowestRead}, the lowest that is read`);
  return [
    { scale: BigInt(correction), factors: [] },
    { scale: -1n, factors: [totalOf(dropped)] },
  ];
}

/** By name: the free addend of each cell that may round either way. */
export function addendsOfCells(
  source: Module,
  cells: readonly ModuleCell[],
  hints: readonly FaithfulHint[],
  logic: WordLogic,
): Map<string, Expression> {
  const addends = new Map<string, Expression>();
  for (const { word, bits, negated, cells: names } of hints) {
    demand(names.length > 0 && !logic.roundings.has(word), 'a word has two faithful hints, or one without a cell');
    for (const name of names) {
      const cell = cells.find((each) => each.name === name);
      demand(cell && unreadLowResult(source, cell).length >= bits, `the low ${bits} bits of ${name} are read`);
      addends.set(name, roundingOf(logic, word, bits, negated));
    }
  }
  return addends;
}

/** A free number of so many bits, which is the same whenever it is asked for one word. Its complement has the same range. */
export function roundingOf(
  { graph, roundings }: WordLogic,
  word: number,
  bits: number,
  complemented = false,
): Expression {
  const free = roundings.get(word) ?? Array.from({ length: bits }, () => graph.add());
  roundings.set(word, free);
  const literals = free.map((bit) => bit ^ Number(complemented));
  return [{ scale: 1n, factors: [formOf(literals, false)] }];
}

/** Its variables are the literals of nodes, never their complements, so that a node's weights can cancel. */
function totalOf(bits: readonly (readonly [ReferenceLiteral, column: number])[]): LinearForm {
  let constant = 0n;
  const weights = new Map<ReferenceLiteral, bigint>();
  for (const [literal, column] of bits) {
    const [plain, weight] = [2 * nodeOf(literal), powerOfTwo(column)];
    if (literal !== plain) constant += weight;
    if (plain > 0) weights.set(plain, (weights.get(plain) ?? 0n) + (literal === plain ? weight : -weight));
  }
  return { constant, weights };
}
