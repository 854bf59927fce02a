// An and-inverter graph with structural hashing (Kuehlmann et al., "Robust Boolean Reasoning for Equivalence Checking
// and Functional Property Verification"), and its AIGER file (Biere, "The AIGER And-Inverter Graph Format").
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

  /** 32 vectors at once. */
  simulate(nextWord: () => number): (literal: AigLiteral) => number {
    const { nodes } = this;
    const words = new Int32Array(nodes.count);
    const valueOf = (literal: AigLiteral): number => words[literal >> 1] ^ -(literal & 1);
    for (let node = 1; node < nodes.count; node++) {
      words[node] = nodes.third(node) === AND ? valueOf(nodes.first(node)) & valueOf(nodes.second(node)) : nextWord();
    }
    return valueOf;
  }

  /** A binary AIGER file with all the inputs, and the gates that these outputs need. */
  toAiger(outputs: readonly AigLiteral[]): Buffer {
    const { nodes } = this;
    const isNeeded = new Uint8Array(nodes.count);
    for (const output of outputs) isNeeded[output >> 1] = 1;
    for (let node = nodes.count - 1; node > 0; node--) {
      if (isNeeded[node] && nodes.third(node) === AND)
        isNeeded[nodes.first(node) >> 1] = isNeeded[nodes.second(node) >> 1] = 1;
    }
    const numbers = new Int32Array(nodes.count);
    const renumbered = (literal: AigLiteral): number => 2 * numbers[literal >> 1] + (literal & 1);
    const bytes: number[] = [];
    const addDifference = (difference: number): void => {
      for (; difference >= 0x80; difference >>= 7) bytes.push(0x80 | (difference & 0x7f));
      bytes.push(difference);
    };
    let last = this.inputs.size;
    for (let node = 1; node < nodes.count; node++) {
      if (nodes.third(node) === INPUT) numbers[node] = nodes.first(node) + 1;
      else if (isNeeded[node]) {
        const [a, b] = [renumbered(nodes.first(node)), renumbered(nodes.second(node))];
        numbers[node] = ++last;
        addDifference(2 * last - Math.max(a, b));
        addDifference(Math.abs(a - b));
      }
    }
    const header = `aig ${last} ${this.inputs.size} 0 ${outputs.length} ${last - this.inputs.size}`;
    return Buffer.concat([Buffer.from(`${[header, ...outputs.map(renumbered)].join('\n')}\n`), Buffer.from(bytes)]);
  }
}
