// Gives a macro another recipe, and with it may flip the polarity of any of its signals. Each neighbour first says
// what a flip would cost it, so that all five wires of an inverting full adder can turn in one move.
import { type Signal, signalOf } from '../../arithmetic/circuit.js';
import type { Draft } from '../draft.js';
import type { LiveMacro } from '../macro-graph.js';
import type { RecipeChoice, RecipeChooser } from './recipe-chooser.js';
import { TUNING } from '../tuning.js';

export function remap(draft: Draft, chooser: RecipeChooser, macro: LiveMacro): void {
  const offers = new Map<Signal, number>();
  const answers = new Map<Signal, RecipeChoice[]>();
  const costs = new Map<Signal, number>();
  for (const signal of [...macro.inputs.map(signalOf), ...macro.outputs]) {
    if (draft.random.fraction() >= TUNING.remap.flipChance) continue;
    const neighbours = macrosOn(draft, signal)?.filter((other) => other !== macro);
    const choices = neighbours?.map((other) => chooser.choose(other, [signal]));
    if (!choices?.every((choice) => choice !== undefined)) continue;
    const cost = choices.reduce((total, choice) => total + choice.change, 0);
    answers.set(signal, choices);
    costs.set(signal, cost);
    offers.set(signal, cost + draft.allowance() - draft.allowance());
  }
  const own = chooser.choose(macro, [], offers, -1e-9 * draft.window.pricer.areaPrice);
  if (own === undefined) return;

  const flipped = [...offers.keys()].filter((signal) => chooser.flips(own, signal));
  const choices = new Map([[macro, own]]);
  let allowance = 0;
  for (const signal of flipped) {
    allowance += costs.get(signal)! - offers.get(signal)!;
    for (const answer of answers.get(signal)!) {
      const choice = choices.has(answer.macro) ? chooser.choose(answer.macro, flipped) : answer;
      if (choice === undefined) return;
      choices.set(answer.macro, choice);
    }
  }
  chooser.install([...choices.values()], allowance);
}

/** The driver and sinks of a signal, if they are few and nothing else depends on its polarity. */
function macrosOn({ network, graph }: Draft, signal: Signal): LiveMacro[] | undefined {
  const driver = graph.drivers[signal];
  if (!driver || network.taps[signal].length > 1 || graph.fanouts[signal] > TUNING.remap.mostSinks) return undefined;
  const macros = [driver];
  for (const pin of network.sinks[network.taps[signal][0]]) {
    const sink = graph.macros[network.ownerAt(pin)];
    if (sink === undefined) return undefined;
    if (!macros.includes(sink)) macros.push(sink);
  }
  // Fewer macros than sinks: one reads the signal twice.
  return macros.length === 1 + graph.fanouts[signal] ? macros : undefined;
}
