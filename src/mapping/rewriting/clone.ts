// Doubles a gate, so that its most critical sinks have one to themselves.
import type { Draft } from '../draft.js';
import { FIRST_OUTPUT } from '../gates/arc-tables.js';
import type { GateType } from '../gates/gate-types.js';

/** The gate has one output. */
export function clone({ network, window, timer, random }: Draft, gate: number): void {
  const type = network.types[gate];
  const net = network.output(gate);
  if (network.sinks[net].length < 2 || type.inputCount < 2) return;
  const sinks = network.sinks[net].toSorted((one, other) => timer.criticality(other) - timer.criticality(one));
  if (timer.criticality(sinks[0]) < 0.3 * window.pricer.areaPrice * type.cost) return;
  const count = 1 + random.below(Math.ceil(sinks.length / 2));
  if (count >= sinks.length) return;
  window.open();
  window.lift(gate);
  window.liftPins(sinks.slice(0, count));
  window.liftPins(sinks.slice(count));
  window.sourceInputs();
  let least = window.presentPrice();
  const lay = (pair: readonly GateType[]): void => {
    const patch = window.newPatch();
    pair.forEach((size, terminal) => {
      const at = patch.addGate(size, network.owners[gate]);
      for (let slot = 0; slot < type.inputCount; slot++)
        patch.pins[at + slot] = window.source(network.input(gate, slot));
      patch.pins[at + FIRST_OUTPUT] = patch.feeds[terminal] = patch.addNet(network.literals[net]);
    });
  };
  const sizes = network.library.sizes(type).filter((size) => size.cost <= type.cost);
  let best: GateType[] | undefined;
  for (const pair of sizes.flatMap((first) => sizes.map((second) => [first, second]))) {
    lay(pair);
    const cost = window.price(least);
    if (cost < least) [least, best] = [cost, pair];
  }
  if (best === undefined) return;
  lay(best);
  window.commit();
}
