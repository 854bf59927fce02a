// Splits a miter into parts that share no deep logic, and keeps one of each structure: an array of a thousand equal
// elements is then proved once. Each part is copied whole, with inputs of its own, in an order that depends on its
// structure alone. Two parts are equal only if those copies are, number for number, so hashes only choose the order.

import { groupBy } from '../../support/groups.js';
import type { Aig, AigLiteral } from './aig.js';

export interface MiterPart {
  /** Two literals for each node from 1 on: those of its AND, or zeros for an input. */
  readonly nodes: Int32Array;
  readonly outputs: Int32Array;
  /** For each output: the indices of the miter's outputs that it stands for, one in each equal part. */
  readonly standsFor: readonly number[][];
}

/** Gates up to this level do not join parts, but are copied into each: many products may recode one operand. */
const SHALLOW_LEVELS = 4;

export function distinctParts(aig: Aig, outputs: readonly AigLiteral[]): MiterPart[] {
  const copier = new PartCopier(aig);
  const partOf = partsOfOutputs(aig, outputs);
  const parts = new Map<string, MiterPart>();
  for (const indices of groupBy([...outputs.keys()], (index) => partOf[index])) {
    const { order, ...copy } = copier.copy(indices.map((index) => outputs[index]));
    const bytes = Buffer.concat([copy.outputs, copy.nodes].map(({ buffer }) => new Uint8Array(buffer)));
    const key = `${copy.outputs.length} ${bytes.toString('latin1')}`;
    if (!parts.has(key)) parts.set(key, { ...copy, standsFor: order.map(() => []) });
    order.forEach((place, at) => parts.get(key)!.standsFor[at].push(indices[place]));
  }
  return [...parts.values()];
}

/** For each output, a number that it shares with just the others of its part. */
function partsOfOutputs(aig: Aig, outputs: readonly AigLiteral[]): number[] {
  const levels = new Uint8Array(aig.nodeCount);
  for (let node = 1; node < aig.nodeCount; node++) {
    if (!aig.isAnd(node)) continue;
    levels[node] = Math.min(SHALLOW_LEVELS, Math.max(levels[aig.left(node) >> 1], levels[aig.right(node) >> 1])) + 1;
  }
  // Each node is owned by the first output that is found to read it. Outputs that meet in a node are united.
  const leaders = Int32Array.from(outputs.keys());
  const leaderOf = (output: number): number => {
    while (leaders[output] !== output) output = leaders[output] = leaders[leaders[output]];
    return output;
  };
  const owners = new Int32Array(aig.nodeCount).fill(-1);
  const reach = (literal: AigLiteral, output: number): void => {
    const node = literal >> 1;
    if (levels[node] <= SHALLOW_LEVELS) return;
    if (owners[node] < 0) owners[node] = output;
    else leaders[leaderOf(output)] = leaderOf(owners[node]);
  };
  outputs.forEach(reach);
  for (let node = aig.nodeCount - 1; node > 0; node--) {
    if (owners[node] < 0) continue;
    reach(aig.left(node), owners[node]);
    reach(aig.right(node), owners[node]);
  }
  return outputs.map((_, output) => leaderOf(output));
}

function mix(a: number, b: number): number {
  const hash = Math.imul(a ^ (a >>> 15), 0x85ebca6b) + Math.imul(b + 1, 0x9e3779b1);
  return Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
}

class PartCopier {
  /** By node: a hash of what it reads, to which all inputs are alike, and one of what reads it in the present part. */
  private readonly below: Int32Array;
  private readonly above: Int32Array;
  /** By node: 0 outside the present part, then -1, and at last its number in the copy. */
  private readonly numbers: Int32Array;

  constructor(private readonly aig: Aig) {
    [this.below, this.above, this.numbers] = [0, 1, 2].map(() => new Int32Array(aig.nodeCount));
    const hashOf = (literal: AigLiteral): number => mix(this.below[literal >> 1], literal & 1);
    for (let node = 1; node < aig.nodeCount; node++) {
      if (aig.isAnd(node)) this.below[node] = mix(hashOf(aig.left(node)) + hashOf(aig.right(node)), 2);
    }
  }

  /** `order` has the place in `outputs` of each output of the copy. */
  copy(outputs: readonly AigLiteral[]): Pick<MiterPart, 'nodes' | 'outputs'> & { order: number[] } {
    const { aig, above, below, numbers } = this;
    const cone = this.coneOf(outputs);
    const gates = cone.filter((node) => aig.isAnd(node));
    for (const node of gates.sort().reverse()) {
      const [left, right] = [aig.left(node), aig.right(node)];
      above[left >> 1] += mix(above[node] + below[node], left & 1);
      above[right >> 1] += mix(above[node] + below[node], right & 1);
    }
    const rank = (literal: AigLiteral): number => mix(below[literal >> 1] + above[literal >> 1], literal & 1);
    const copyOf = (literal: AigLiteral): AigLiteral => 2 * numbers[literal >> 1] + (literal & 1);

    const order = [...outputs.keys()].sort((a, b) => rank(outputs[a]) - rank(outputs[b]));
    const nodes = new Int32Array(2 * cone.length);
    let count = 0;
    for (const stack = order.map((place) => outputs[place] >> 1).reverse(); stack.length > 0;) {
      const node = stack[stack.length - 1];
      if (numbers[node] >= 0) stack.pop();
      else if (!aig.isAnd(node)) numbers[node] = ++count;
      else {
        const [left, right] = [aig.left(node), aig.right(node)];
        const [first, second] = rank(left) < rank(right) ? [left, right] : [right, left];
        if (numbers[first >> 1] < 0) stack.push(first >> 1);
        else if (numbers[second >> 1] < 0) stack.push(second >> 1);
        else {
          nodes[2 * count] = Math.max(copyOf(left), copyOf(right));
          nodes[2 * count + 1] = Math.min(copyOf(left), copyOf(right));
          numbers[node] = ++count;
        }
      }
    }
    const copied = Int32Array.from(order, (place) => copyOf(outputs[place]));
    for (const node of cone) above[node] = numbers[node] = 0;
    return { nodes, outputs: copied, order };
  }

  private coneOf(outputs: readonly AigLiteral[]): Int32Array {
    const { aig, numbers } = this;
    const cone: number[] = [];
    const reach = (literal: AigLiteral): void => {
      if (literal < 2 || numbers[literal >> 1] < 0) return;
      numbers[literal >> 1] = -1;
      cone.push(literal >> 1);
    };
    for (const output of outputs) reach(output);
    for (const node of cone) {
      if (!aig.isAnd(node)) continue;
      reach(aig.left(node));
      reach(aig.right(node));
    }
    return Int32Array.from(cone);
  }
}
