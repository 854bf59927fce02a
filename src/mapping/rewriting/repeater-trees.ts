import { type Literal, literalOf, type Signal, signalOf } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import { rebuffer } from '../moves/rebuffer.js';
import { BUFFER, NO_LITERAL } from '../network/network.js';

/**
 * Rebuffers every net. Once logic is rewritten, nets of one signal may depend on each other and many nets have none,
 * so for this pass each tree of repeaters is a signal of its own.
 */
export function rebufferTrees(draft: Draft, barriers: ReadonlySet<Signal>): void {
  const { network, timer } = draft;
  const known = [...network.literals];
  /** For each tree, the circuit's literal that its root carries. */
  const roots: Literal[] = [];
  known.forEach((_, net) => network.setLiteral(net, NO_LITERAL));
  for (const gate of timer.order) {
    const type = network.types[gate];
    const repeats = network.owners[gate] >= BUFFER && type.inputCount === 1 && type.outputCount === 1;
    if (repeats) network.setOwner(gate, BUFFER);
    for (let index = 0; index < type.outputCount; index++) {
      const net = network.output(gate, index);
      const inverts = Number(type.truths[0] === 1n);
      const label = repeats
        ? network.literals[network.input(gate, 0)] ^ inverts
        : literalOf(roots.push(NO_LITERAL) - 1);
      network.setLiteral(net, label);
      const tree = signalOf(label);
      const counts = roots[tree] === NO_LITERAL || barriers.has(signalOf(known[net]));
      if (known[net] !== NO_LITERAL && counts) roots[tree] = known[net] ^ (label & 1);
    }
  }
  roots.forEach((_, tree) => network.taps[tree].length > 0 && rebuffer(draft, network.taps[tree]));
  const labels = [...network.literals];
  labels.forEach((_, net) => network.setLiteral(net, NO_LITERAL));
  labels.forEach((label, net) => {
    const root = label === NO_LITERAL ? NO_LITERAL : roots[signalOf(label)];
    if (root !== NO_LITERAL) network.setLiteral(net, root ^ (label & 1));
  });
}
