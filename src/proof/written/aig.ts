// An and-inverter graph with structural hashing (Kuehlmann et al., "Robust Boolean Reasoning for Equivalence Checking
// and Functional Property Verification").
// It is what ABC is given. `ProofGraph`, on which the sums are proved, keeps gates whole, since the algebra needs that.

import type { Logic } from '../graph.js';
import { Triples } from '../triples.js';

/** Twice a node, plus one for its complement. */
export type AigLiteral = number;

export const AIG_FALSE: AigLiteral = 0;
export const AIG_TRUE: AigLiteral = 1;

const [CONSTANT, INPUT, AND] = [0, 1, 2];

export class Aig {
  private readonly nodes = new Triples();
  private readonly inputs = new Map<string, AigLiteral>();

  constructor() {
    this.nodes.idOf(0, 0, CONSTANT);
  }

  get nodeCount(): number {
    return this.nodes.count;
  }

  isAnd(node: number): boolean {
    return this.nodes.third(node) === AND;
  }

  /** The literals that an AND reads, which are of earlier nodes. */
  left(node: number): AigLiteral {
    return this.nodes.first(node);
  }

  right(node: number): AigLiteral {
    return this.nodes.second(node);
  }

  /** The same name gives the same input. */
  input(name: string): AigLiteral {
    if (!this.inputs.has(name)) this.inputs.set(name, 2 * this.nodes.idOf(this.inputs.size, 0, INPUT));
    return this.inputs.get(name)!;
  }

  and(a: AigLiteral, b: AigLiteral): AigLiteral {
    const [low, high] = a < b ? [a, b] : [b, a];
    if (low === AIG_FALSE || low === (high ^ 1)) return AIG_FALSE;
    return low === AIG_TRUE || low === high ? high : 2 * this.nodes.idOf(high, low, AND);
  }

  choose(select: AigLiteral, high: AigLiteral, low: AigLiteral): AigLiteral {
    if (high === low) return low;
    if (high === AIG_TRUE) return this.and(select ^ 1, low ^ 1) ^ 1;
    if (low === AIG_TRUE) return this.and(select, high ^ 1) ^ 1;
    return this.and(this.and(select, high) ^ 1, this.and(select ^ 1, low) ^ 1) ^ 1;
  }

  gate(logic: Logic, inputs: readonly AigLiteral[]): AigLiteral {
    if (typeof logic === 'boolean') return logic ? AIG_TRUE : AIG_FALSE;
    return this.choose(inputs[logic.pin], this.gate(logic.high, inputs), this.gate(logic.low, inputs));
  }
}
