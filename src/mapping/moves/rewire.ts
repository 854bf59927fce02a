// Exchanges two wires of equal weight between adders of the tree, and chooses both adders' recipes again.
import { type Literal, signalOf } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import { costOfFeeding } from '../energy/exchange.js';
import type { LiveMacro } from '../macro-graph.js';
import { gateOf } from '../network/network.js';
import type { RecipeChooser } from './recipe-chooser.js';
import { TUNING } from '../tuning.js';

/** The macro's input `mine` changes places with the other's input `theirs`. */
interface Exchange {
  readonly other: LiveMacro;
  readonly mine: number;
  readonly theirs: number;
  /** The change in price, by the weights of the two wires alone. */
  readonly guess: number;
}

export function rewire(draft: Draft, chooser: RecipeChooser, macro: LiveMacro): void {
  if (macro.peers.length < 2) return;
  let exchanges = likelyExchanges(draft, macro);
  for (let tried = 0; tried < TUNING.rewire.tries && exchanges.length > 0; tried++) {
    const { other, mine, theirs, guess } = exchanges.pop()!;
    // One that saves no time is worth one try, since it may still save an inverter.
    if (tried > 0 && guess > 0) return;
    const exchange = (): void => {
      [macro.inputs[mine], other.inputs[theirs]] = [other.inputs[theirs], macro.inputs[mine]];
    };
    exchange();
    const [first, second] = [chooser.choose(macro, []), chooser.choose(other, [])];
    const credit = draft.simulation ? 0 : -TUNING.rewire.trust * Math.min(0, guess);
    if (first && second && chooser.install([first, second], draft.allowance() + credit))
      exchanges = likelyExchanges(draft, macro);
    else exchange();
  }
}

/** The likeliest comes last. */
function likelyExchanges(draft: Draft, macro: LiveMacro): Exchange[] {
  const { random, graph, window, target, simulation } = draft;
  const saving = window.pricer.areaPrice * target.library.inverters[0].cost;
  const into = macro.inputs.map((literal) => weightInto(draft, literal));
  const onward = macro.inputs.map((literal) => weightOnward(draft, macro, literal));
  const exchanges: Exchange[] = [];
  const count = Math.min(macro.peers.length, simulation ? TUNING.rewire.partnersForEnergy : TUNING.rewire.partners);
  const start = random.below(macro.peers.length);
  for (let at = start; at < start + count; at++) {
    const other = macro.peers[at % macro.peers.length];
    other.inputs.forEach((y, theirs) => {
      if (!graph.precedes(y, macro) || reads(macro, y)) return;
      const [theirInto, theirOnward] = [weightInto(draft, y), weightOnward(draft, other, y)];
      macro.inputs.forEach((x, mine) => {
        if (!graph.precedes(x, other) || reads(other, x)) return;
        let guess = (theirInto - into[mine]) * (onward[mine] - theirOnward) + 0.2 * saving * random.fraction();
        if (simulation) {
          const energy =
            costOfFeeding(draft, simulation, macro, mine, y) + costOfFeeding(draft, simulation, other, theirs, x);
          guess += window.pricer.areaPrice * energy;
        }
        if (guess < saving) exchanges.push({ other, mine, theirs, guess });
      });
    });
  }
  return exchanges.sort((one, other) => other.guess - one.guess);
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
