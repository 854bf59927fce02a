// Gives one gate another size or pin order.
import type { Draft } from '../draft.js';
import { FIRST_OUTPUT, SLOTS } from '../gates/arc-tables.js';
import type { Match } from '../gates/gate-types.js';
import { TUNING } from '../tuning.js';

const sources = new Int32Array(SLOTS);

export function resize({ network, window, timer, random }: Draft, gate: number): void {
  const type = network.types[gate];
  const alternatives = network.library.alternatives(type);
  if (alternatives.length === 0) return;
  window.open();
  window.lift(gate);
  for (let index = 0; index < type.outputCount; index++) window.terminal(network.output(gate, index));
  for (let slot = 0; slot < type.inputCount; slot++) sources[slot] = window.source(network.input(gate, slot));
  let least = window.presentPrice();
  let best: Match | undefined;
  let affordable = 0;
  const { areaPrice } = window.pricer;
  while (affordable < alternatives.length && areaPrice * alternatives[affordable].type.cost < least) affordable++;
  const sampled = affordable > TUNING.resize.mostPriced;
  for (let attempt = 0; attempt < Math.min(affordable, TUNING.resize.mostPriced); attempt++) {
    const match = alternatives[sampled ? random.below(affordable) : attempt];
    const patch = window.newPatch();
    const at = patch.addGate(match.type, 0);
    for (let slot = 0; slot < type.inputCount; slot++) patch.pins[at + slot] = sources[match.feeds[slot]];
    for (let index = 0; index < type.outputCount; index++) {
      patch.pins[at + FIRST_OUTPUT + index] = patch.feeds[index] = patch.addNet();
    }
    const cost = window.price(least);
    if (cost < least) {
      least = cost;
      best = match;
    }
  }
  if (best === undefined) return;
  window.account(least, best.type.cost - type.cost);
  network.retype(gate, best);
  for (let slot = 0; slot < type.inputCount; slot++) timer.forward(network.driverOf(network.input(gate, slot)));
  timer.forward(gate);
  timer.backward(gate);
}
