// A sum as the exported proof sees it: additions, each proved by itself, in a graph of multiplexers.

import type { Choice, Sum, SumBit, Term } from '../../arithmetic/sum/sum.js';
import { trimSum, trimTerms } from '../../arithmetic/terms.js';
import type { ReferenceLiteral as Literal } from '../../proof/certificate.js';
import { ProofGraph } from '../../proof/graph.js';
import { WordLogic } from '../../proof/word-logic.js';

/** A term whose bits are literals of the graph. */
export interface GraphTerm extends Pick<Term, 'negated' | 'shift'> {
  readonly factors: readonly { readonly bits: readonly Literal[]; readonly signed: boolean }[];
}

export interface Addition {
  readonly terms: readonly GraphTerm[];
  /** Nodes without a gate, which hold the terms' total modulo 2^(their count). */
  readonly total: readonly Literal[];
  /** The reference's outputs from `firstOutput` on are the total, each XORed with `inverted`. */
  readonly firstOutput: number;
  readonly inverted: Literal;
}

export interface StagedSum {
  /** Node i + 1 is input i. Each gate has the inputs select, high and low. */
  readonly graph: ProofGraph;
  readonly additions: readonly Addition[];
  /** Every bit of the sum's result. */
  readonly outputs: readonly Literal[];
}

export function stagesOf(sum: Sum): StagedSum {
  const graph = new ProofGraph();
  const logic = new WordLogic(graph);
  const literals = Array.from({ length: sum.inputCount }, () => graph.add());
  const literalOf = (bit: SumBit): Literal => (typeof bit === 'number' ? literals[bit] : Number(bit));
  const additions: Addition[] = [];
  let firstOutput = 0;
  const add = (terms: readonly Term[], width: number, inverted: Literal): Literal[] => {
    const total = Array.from({ length: width }, () => graph.add());
    const onGraph = terms.map((term) => ({
      ...term,
      factors: term.factors.map(({ bits, signed }) => ({ bits: bits.map(literalOf), signed })),
    }));
    if (width > 0) additions.push({ terms: onGraph, total, firstOutput, inverted });
    firstOutput += width;
    return total.map((bit) => logic.xor(bit, inverted));
  };
  const choose = ([select, high, low]: Choice): number =>
    literals.push(logic.choose(literalOf(select), literalOf(high), literalOf(low)));

  if (!sum.datapath) {
    const { terms, width, signed } = trimSum(sum);
    const bits = add(terms, width, 0);
    return { graph, additions, outputs: sum.read.map((_, bit) => bits[bit] ?? (signed ? bits[width - 1] : 0)) };
  }
  const { before, ends, after, outputs } = sum.datapath;
  before.forEach(choose);
  const bits = ends.flatMap(({ terms, width, inverted }) => add(trimTerms(terms, width), width, literalOf(inverted)));
  for (const bit of bits) literals.push(bit);
  after.forEach(choose);
  return { graph, additions, outputs: [...bits, ...outputs.map(literalOf)] };
}

/** The nodes that an addition reads, in the order of its terms. */
export function operandNodes({ terms, inverted }: Addition): number[] {
  const literals = [...terms.flatMap(({ factors }) => factors.flatMap(({ bits }) => bits)), inverted];
  return [...new Set(literals.map((literal) => literal >> 1))].filter((node) => node > 0);
}
