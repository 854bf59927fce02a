// The last steps of a block's proof, from its reference to the source: for a plain sum, and for a datapath.

import { proveValue } from './algebra.js';
import type { Reference, ReferenceLiteral } from './certificate.js';
import type { Expected } from './counterexample.js';
import { proveDatapath, type Specify } from './datapath.js';
import { asReferenceOutputs, proveTie } from './equate.js';
import { type Expression, valueOf } from './expression.js';
import type { ProofGraph } from './graph.js';
import { wholeValues } from './range.js';
import { demand } from './unproved.js';
import type { BddWindow } from './window.js';
import { WordLogic } from './word-logic.js';

/** A plain sum. */
export interface ClaimedValue {
  /** Variable i is input i. Any further variable is unknown to the cells, so the value must not depend on it. */
  readonly expression: Expression;
  /** The expression counts modulo 2^width, which takes in every output. */
  readonly width: number;
}

export type ProofStep = readonly [subject: string, prove: () => void];

export interface BlockGoal extends Expected {
  /** With the graph, all that the goal depends on: two blocks that agree in it have the same goal. */
  readonly statement: unknown;
  /** All literals are the graph's. `outputs` are the cells'. */
  steps(
    window: BddWindow,
    reference: Pick<Reference, 'outputs' | 'signed' | 'truncations'>,
    outputs: readonly (readonly [bit: number, literal: ReferenceLiteral])[],
    mergeLemmas: ProofStep,
  ): ProofStep[];
}

const AGAINST_SOURCE = 'the reference circuit against the source';

/** Each output of the cells equals that one of the reference's `bits`. Above those it equals their sign, or zero. */
export function resultBitSteps(
  window: BddWindow,
  bits: readonly ReferenceLiteral[],
  signed: boolean,
  outputs: readonly (readonly [bit: number, literal: ReferenceLiteral])[],
): ProofStep[] {
  const extension = signed ? (bits.at(-1) ?? 0) : 0;
  return outputs.map(([bit, net]) => [`result bit ${bit}`, () => proveTie(window, net, bits[bit] ?? extension)]);
}

export function valueGoal(
  graph: ProofGraph,
  { expression, width }: ClaimedValue,
  inputs: readonly ReferenceLiteral[],
): BlockGoal {
  const variables = new Map(inputs.entries());
  for (const { weights } of expression.flatMap((product) => product.factors)) {
    for (const variable of weights.keys()) if (!variables.has(variable)) variables.set(variable, graph.add());
  }
  /** The result's bits above the reference's are zeros, or copies of its sign. */
  const proveRange = (length: number, signed: boolean): void => {
    const fits = length === width || wholeValues(expression, width, signed).some(({ bits }) => bits <= length);
    demand(fits, `the value may need more than the ${length} bits of the reference`);
  };
  return {
    statement: [expression, width, variables],
    variables,
    words: new Map(),
    resultOf(isSet) {
      const value = valueOf(expression, (variable) => isSet(variables.get(variable)!));
      return (bit) => ((value >> BigInt(bit)) & 1n) === 1n;
    },
    steps(window, reference, outputs, mergeLemmas) {
      const bits = reference.outputs.slice(0, width);
      return [
        ...resultBitSteps(window, bits, reference.signed, outputs),
        mergeLemmas,
        [AGAINST_SOURCE, () => proveValue(window, bits, expression, (index) => variables.get(index)!)],
        [AGAINST_SOURCE, () => proveRange(bits.length, reference.signed)],
      ];
    },
  };
}

export function datapathGoal(graph: ProofGraph, specify: Specify, inputs: readonly ReferenceLiteral[]): BlockGoal {
  const logic = new WordLogic(graph);
  const variables = [...inputs];
  const specified = specify(logic, variables);
  return {
    statement: [logic, specified],
    variables: new Map(variables.entries()),
    words: logic.words,
    // More than one result is right for a faithful datapath, so it gets no counterexample.
    resultOf: (isSet, outputs) => (bit) =>
      isSet(logic.roundings.size > 0 ? outputs.find(([own]) => own === bit)![1] : specified.outputs[bit]),
    steps(window, reference, outputs, mergeLemmas) {
      let nets = outputs.map(([, net]) => net);
      const pairs = () => outputs.map(([bit], index) => [specified.outputs[bit], nets[index]] as const);
      return [
        ['the outputs', () => (nets = asReferenceOutputs(window, nets, reference.outputs))],
        mergeLemmas,
        [AGAINST_SOURCE, () => proveDatapath(window, logic, specified.words, reference, pairs())],
      ];
    },
  };
}
