// Exchanges two wires of equal weight between adders of the tree, and chooses both adders' recipes again.
import { type Literal, signalOf } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import { costOfFeeding } from '../energy/exchange.js';
import type { LiveMacro } from '../macro-graph.js';
import { gateOf } from '../network/network.js';
import type { RecipeChooser } from './recipe-chooser.js';
import { TUNING } from '../tuning.js';

export function rewire(draft: Draft, chooser: RecipeChooser, macro: LiveMacro): void {
  const { random, graph, window, target, simulation } = draft;
  let best: { other: LiveMacro; mine: number; theirs: number } | undefined;
  // An exchange that costs a little time may still save an inverter.
  const saving = window.pricer.areaPrice * target.library.inverters[0].cost;
  let least = saving;
  for (let attempt = 0; attempt < TUNING.rewire.partners && macro.peers.length > 1; attempt++) {
    const other = random.pick(macro.peers);
    const [mine, theirs] = [random.below(macro.inputs.length), random.below(other.inputs.length)];
    const [x, y] = [macro.inputs[mine], other.inputs[theirs]];
    if (!graph.precedes(x, other) || !graph.precedes(y, macro) || reads(other, x) || reads(macro, y)) continue;
    const weights = weightInto(draft, y) - weightInto(draft, x);
    const change = weights * (weightOnward(draft, macro, x) - weightOnward(draft, other, y));
    const energy = simulation
      ? costOfFeeding(draft, simulation, macro, mine, y) + costOfFeeding(draft, simulation, other, theirs, x)
      : 0;
    const guess = change + window.pricer.areaPrice * energy + saving * random.fraction() * 0.2;
    if (guess < least) [least, best] = [guess, { other, mine, theirs }];
  }
  if (best === undefined) return;

  const { other, mine, theirs } = best;
  const exchange = (): void => {
    [macro.inputs[mine], other.inputs[theirs]] = [other.inputs[theirs], macro.inputs[mine]];
  };
  exchange();
  const [first, second] = [chooser.choose(macro, []), chooser.choose(other, [])];
  if (!first || !second || !chooser.install([first, second], draft.allowance())) exchange();
}

const reads = (macro: LiveMacro, literal: Literal): boolean =>
  macro.inputs.some((input) => signalOf(input) === signalOf(literal));

const weightInto = (draft: Draft, literal: Literal): number => draft.timer.weightInto(draft.rootOf(signalOf(literal)));

function weightOnward({ network, timer }: Draft, macro: LiveMacro, literal: Literal): number {
  let weight = 0;
  for (const net of network.taps[signalOf(literal)]) {
    for (const pin of network.sinks[net])
      if (network.owners[gateOf(pin)] === macro.index) weight += timer.weightOnward(pin);
  }
  return weight;
}
