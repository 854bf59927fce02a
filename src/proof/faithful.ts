// The proof of a faithful sum, whose array leaves bits out. It has two parts, and both hold for every input.
//
//   Kept plus dropped is exact: the reference's outputs and the dropped bits add up to the source's value plus the
//   correction, modulo 2^width. That is the algebra of an exact sum.
//   The dropped part is bounded: so the bits that are read differ from the value by the correction, less the dropped
//   bits, less the outputs that nobody reads. Each of those is 0 or 1, which bounds their total.
//
// Which bits are read is taken from the design, never from the certificate.

import { proveValue } from './algebra.js';
import type { Reference, ReferenceLiteral } from './certificate.js';
import { proveTie } from './equate.js';
import { type LinearForm, powerOfTwo, renamed, valueOf } from './expression.js';
import { type BlockGoal, type ClaimedValue, type ProofStep, valueGoal } from './goals.js';
import { nodeOf, type ProofGraph } from './graph.js';
import { type Range, rangeOfExpression, rangeOfForm, wholeValues } from './range.js';
import { demand } from './unproved.js';

type Truncated = Pick<Reference, 'outputs' | 'truncation'>;

/** The reference with other literals for its outputs and its dropped bits. */
export function withLiterals<Whole extends Truncated>(
  reference: Whole,
  literalOf: (literal: ReferenceLiteral) => ReferenceLiteral,
): Whole {
  const { outputs, truncation } = reference;
  const dropped = truncation?.dropped.map(([bit, column]) => [literalOf(bit), column] as const);
  return { ...reference, outputs: outputs.map(literalOf), ...(dropped && { truncation: { ...truncation, dropped } }) };
}

/** The least and the greatest error of the bits from `lowestRead` up, in units of bit 0. */
export function errorRange({ outputs, truncation }: Truncated, lowestRead: number): Range {
  const unread = outputs.slice(0, lowestRead).map((literal, column) => [literal, column] as const);
  const [least, greatest] = rangeOfForm(totalOf([...(truncation?.dropped ?? []), ...unread]));
  const correction = BigInt(truncation?.correction ?? 0);
  return [correction - greatest, correction - least];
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

export function faithfulGoal(graph: ProofGraph, claimed: ClaimedValue, inputs: readonly ReferenceLiteral[]): BlockGoal {
  const { variables, words } = valueGoal(graph, claimed, inputs);
  const value = renamed(claimed.expression, (variable) => variables.get(variable)!);
  return {
    variables,
    words,
    resultOf(isSet, outputs) {
      const [total, lowestRead] = [valueOf(value, isSet), lowestOf(outputs)];
      const [below, above] = [total, total + powerOfTwo(lowestRead) - 1n].map(
        (rounded) => (bit: number) => ((rounded >> BigInt(bit)) & 1n) === 1n,
      );
      return outputs.every(([bit, literal]) => isSet(literal) === above(bit)) ? above : below;
    },
    steps(window, reference, outputs, mergeLemmas) {
      const { dropped, correction } = reference.truncation!;
      const [bits, lowestRead] = [reference.outputs.slice(0, claimed.width), lowestOf(outputs)];
      const extension = reference.signed ? (bits.at(-1) ?? 0) : 0;
      const proveKept = (): void => {
        const corrected = [...value, { scale: BigInt(correction), factors: [] }];
        proveValue(window, bits, [...corrected, { scale: -1n, factors: [totalOf(dropped)] }], (literal) => literal);
      };
      const proveBounded = (): void => {
        demand(lowestRead < bits.length, 'no bit of the reference is read');
        const isBelowRead = dropped.every(([, column]) => column < lowestRead);
        const unit = powerOfTwo(lowestRead);
        const isWithin = isBelowRead && errorRange(reference, lowestRead).every((end) => -unit < end && end < unit);
        demand(isWithin, `the error may reach one unit of bit ${lowestRead}, the lowest that is read`);
      };
      return [
        ...outputs.map(([bit, net]): ProofStep => [
          `result bit ${bit}`,
          () => proveTie(window, net, bits[bit] ?? extension),
        ]),
        ['the dropped bits', proveBounded],
        mergeLemmas,
        ['the kept and the dropped bits against the source', proveKept],
        ['the rounded value', () => proveRoundedRange(claimed, bits.length, reference.signed, lowestRead)],
      ];
    },
  };
}

function lowestOf(outputs: readonly (readonly [bit: number, literal: ReferenceLiteral])[]): number {
  return outputs.length === 0 ? 0 : Math.min(...outputs.map(([bit]) => bit));
}

/** The result's bits above the reference's are zeros or copies of its sign, even where the value is rounded up. */
function proveRoundedRange(
  { expression, width }: ClaimedValue,
  length: number,
  signed: boolean,
  lowestRead: number,
): void {
  if (length === width) return;
  const limit = powerOfTwo(signed ? length - 1 : length);
  const fits = wholeValues(expression, width, signed).some(
    ({ whole, bits }) => bits <= length && rangeOfExpression(whole)[1] <= limit - powerOfTwo(lowestRead),
  );
  demand(fits, `it may need more than the ${length} bits of the reference`);
}
