// The two ways in which nodes of the graph are proved equal. Nothing else merges nodes.

import { ZERO } from './bdd.js';
import type { Lemma, ReferenceLiteral } from './certificate.js';
import { nodeOf } from './graph.js';
import { solveMiter } from './miter.js';
import { demand, Unproved } from './unproved.js';
import type { BddWindow } from './window.js';

/** In BDD steps. */
const TIE_BUDGET = 2 ** 13;
const LEMMA_BUDGET = 2 ** 25;
const MOST_ROUNDS = 12;
/** The sizes of the SAT solver's windows, in gates. */
const MITER_GATES = [64, 256, 1024, 4096];
const MOST_CONFLICTS = 20_000;

/** Proves that a cell's output equals a literal of the reference, and merges the two. */
export function proveTie(window: BddWindow, net: ReferenceLiteral, literal: ReferenceLiteral): void {
  const { areEqual, suspect } = compareLiterals(window, net, literal);
  if (!areEqual) throw new Unproved('it does not match the reference circuit', suspect);
  window.graph.merge(net, literal);
}

/**
 * Each net, or in its place one of the reference's outputs that is proved equal to it. The optimiser may have found an
 * output's function on a signal deep in the reference, and have tied the net to that.
 */
export function asReferenceOutputs(
  window: BddWindow,
  nets: readonly ReferenceLiteral[],
  outputs: readonly ReferenceLiteral[],
): ReferenceLiteral[] {
  const { graph } = window;
  const sourceOf = (literal: ReferenceLiteral): number => {
    const node = nodeOf(graph.resolve(literal));
    const inputs = graph.gates[node]?.inputs;
    return inputs?.length === 1 ? sourceOf(inputs[0]) : node;
  };
  const [carried, wanted] = [nets, outputs].map((literals) => new Set(literals.map(sourceOf)));
  const missing = outputs.filter((output) => !carried.has(sourceOf(output)));
  return nets.map((net) =>
    wanted.has(sourceOf(net)) ? net : (missing.find((output) => compareLiterals(window, net, output).areEqual) ?? net),
  );
}

/**
 * Nearly every tie is local, and a small BDD settles it. Rewriting can also lean on facts from far back, where a BDD
 * grows with every gate taken in but SAT does not.
 */
function compareLiterals(
  window: BddWindow,
  net: ReferenceLiteral,
  literal: ReferenceLiteral,
): { areEqual: boolean; suspect?: Map<number, boolean> } {
  const { graph } = window;
  if (graph.resolve(net) === graph.resolve(literal) || areEqualNearby(window, net, literal)) return { areEqual: true };
  let suspect: Map<number, boolean> | undefined;
  for (const gates of MITER_GATES) {
    const { areEqual, isPartial, witness } = solveMiter(graph, [net, literal], gates, MOST_CONFLICTS);
    if (areEqual) return { areEqual };
    suspect = witness ?? suspect;
    if (!isPartial || !witness) break;
  }
  return { areEqual: false, suspect };
}

/**
 * The window starts with the literal's own gate and the cells that are not merged yet, and takes in more of the
 * reference for as long as the two seem to differ.
 */
function areEqualNearby(window: BddWindow, net: ReferenceLiteral, literal: ReferenceLiteral): boolean {
  const taken = new Set([nodeOf(window.graph.resolve(literal))]);
  try {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      window.open(TIE_BUDGET, (node, gate) => gate.role === 'cell' || taken.has(node));
      const difference = window.difference(literal, net);
      if (difference === ZERO) return true;
      const leaves = [...window.bdds.support(difference)].map((variable) => window.leaves[variable]);
      const next = closestGates(window, leaves);
      if (next.length === 0) break;
      for (const node of next) taken.add(node);
    }
  } catch (error) {
    // Without hints, a cone can be deeper than the stack.
    if (!(error instanceof Unproved || error instanceof RangeError)) throw error;
  }
  return false;
}

/** Gates whose inputs are already in the window relate its leaves and add none, but may lead down a long chain. */
function closestGates(window: BddWindow, leaves: readonly number[]): number[] {
  const gates = leaves.filter((node) => window.graph.gates[node] !== undefined);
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
