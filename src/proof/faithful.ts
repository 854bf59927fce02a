// The last steps of a block's proof for a plain sum that is faithful. `truncation.ts` has the argument.

import { proveValue } from './algebra.js';
import type { ReferenceLiteral } from './certificate.js';
import { type Expression, powerOfTwo, renamed, valueOf } from './expression.js';
import { type BlockGoal, type ClaimedValue, resultBitSteps, valueGoal } from './goals.js';
import type { ProofGraph } from './graph.js';
import { rangeOfExpression, wholeValues } from './range.js';
import { boundedError } from './truncation.js';
import { demand } from './unproved.js';

export function faithfulGoal(graph: ProofGraph, claimed: ClaimedValue, inputs: readonly ReferenceLiteral[]): BlockGoal {
  const { statement, variables, words } = valueGoal(graph, claimed, inputs);
  const value = renamed(claimed.expression, (variable) => variables.get(variable)!);
  return {
    statement,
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
      const [bits, lowestRead] = [reference.outputs.slice(0, claimed.width), lowestOf(outputs)];
      let error: Expression;
      const proveBounded = (): void => {
        const truncation = reference.truncations!.find(({ first }) => first === 0);
        demand(truncation && lowestRead < bits.length, 'no bit of the reference is read');
        error = boundedError(bits, truncation, lowestRead);
      };
      const proveKept = (): void => proveValue(window, bits, [...value, ...error], (literal) => literal);
      return [
        ...resultBitSteps(window, bits, reference.signed, outputs),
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
