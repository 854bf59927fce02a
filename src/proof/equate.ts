// The two ways in which nodes of the graph are proved equal. Nothing else merges nodes.

import { ZERO } from './bdd.js';
import type { Lemma, ReferenceLiteral } from './certificate.js';
import { nodeOf } from './graph.js';
import { demand, Unproved } from './unproved.js';
import type { BddWindow } from './window.js';

/** In BDD steps. */
const TIE_BUDGET = 2 ** 19;
const LEMMA_BUDGET = 2 ** 25;
const MOST_ROUNDS = 64;

/**
 * Proves that a cell's output equals a literal of the reference. The window starts with the literal's own gate and
 * the cells that are not merged yet, and takes in more of the reference for as long as the two seem to differ.
 */
export function proveTie(window: BddWindow, net: ReferenceLiteral, literal: ReferenceLiteral): void {
  const { graph } = window;
  if (graph.resolve(net) === graph.resolve(literal)) return;
  let suspect: Map<number, boolean> | undefined;
  for (const choose of [closestGates, allGates]) {
    const taken = new Set([nodeOf(graph.resolve(literal))]);
    try {
      for (let round = 0; round < MOST_ROUNDS; round++) {
        window.open(TIE_BUDGET, (node, gate) => gate.role === 'cell' || taken.has(node));
        const difference = window.difference(literal, net);
        if (difference === ZERO) return graph.merge(net, literal);
        suspect = window.witness(difference);
        const leaves = [...window.bdds.support(difference)].map((variable) => window.leaves[variable]);
        const next = choose(window, leaves);
        if (next.length === 0) break;
        for (const node of next) taken.add(node);
      }
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
    }
  }
  throw new Unproved('it does not match the reference circuit', suspect);
}

function allGates({ graph }: BddWindow, leaves: readonly number[]): number[] {
  return leaves.filter((node) => graph.gates[node] !== undefined);
}

/** Gates whose inputs are already in the window relate its leaves and add none, but may lead down a long chain. */
function closestGates(window: BddWindow, leaves: readonly number[]): number[] {
  const gates = allGates(window, leaves);
  const costs = gates.map((node) => window.graph.gates[node]!.inputs.filter((input) => !window.hasMet(input)).length);
  const least = Math.min(...costs);
  return least > 1 ? gates : gates.filter((_, index) => costs[index] === least);
}

/** Gives the lemma's pairs, proved equal over its leaves. `literalOf` takes the reference's literals to the graph's. */
export function proveLemma(
  window: BddWindow,
  { leaves, equal }: Lemma,
  literalOf: (literal: ReferenceLiteral) => ReferenceLiteral,
): ReferenceLiteral[][] {
  const { graph } = window;
  const cut = new Set(leaves.map((leaf) => nodeOf(graph.resolve(literalOf(2 * leaf)))));
  window.open(LEMMA_BUDGET, (node) => !cut.has(node));
  for (const node of cut) window.functionOf(2 * node);
  const pairs = equal.map(([a, b]) => [literalOf(a), literalOf(b)]);
  for (const [a, b] of pairs) demand(window.functionOf(a) === window.functionOf(b), 'its two sides differ');
  return pairs;
}
