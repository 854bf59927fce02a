import type { Signal } from '../arithmetic/circuit.js';
import type { Draft } from './draft.js';
import { rebuffer } from './moves/rebuffer.js';
import type { RecipeChooser } from './moves/recipe-chooser.js';
import { remap } from './moves/remap.js';
import { resize } from './moves/resize.js';
import { rewire } from './moves/rewire.js';
import { BUFFER } from './network/network.js';
import { clone } from './rewriting/clone.js';
import { rebufferTrees } from './rewriting/repeater-trees.js';
import type { Rewriter } from './rewriting/rewriter.js';
import { TUNING } from './tuning.js';

/** Visits every macro once, from the inputs to the outputs, so that each sees the edits before it. */
export function sweepMacros(draft: Draft, chooser: RecipeChooser): void {
  const { graph, network, timer, tally, attention } = draft;
  graph.rankBy((signal) => timer.arrival(draft.rootOf(signal)));
  draft.inputNets.forEach((_, input) => rebuffer(draft, network.taps[input + 1]));
  tally.lap('rebuffer');
  for (const macro of graph.order) {
    draft.keepPace();
    const gates = network.members[macro.index];
    for (const gate of gates) timer.forward(gate);
    for (let at = gates.length - 1; at >= 0; at--) timer.backward(gates[at]);
    if (!draft.newMacros.has(macro) && gates.every((gate) => attention.visitsTo(gate) === 0)) continue;
    tally.lap('timing');
    remap(draft, chooser, macro);
    tally.lap('remap');
    rewire(draft, chooser, macro);
    tally.lap('rewire');
    for (const gate of gates) {
      timer.forward(gate);
      resize(draft, gate);
    }
    tally.lap('resize');
    for (const signal of macro.outputs) rebuffer(draft, network.taps[signal]);
    tally.lap('rebuffer');
  }
}

/** Visits every gate once. Afterwards gates belong to macros in name only, and `sweepMacros` must not be used. */
export function sweepGates(draft: Draft, rewriter: Rewriter, barriers: ReadonlySet<Signal>): void {
  const { network, timer, random, tally, attention } = draft;
  rebufferTrees(draft, barriers);
  tally.lap('rebuffer');
  draft.updateTiming();
  for (const gate of timer.order) {
    draft.keepPace();
    if (network.owners[gate] < BUFFER) continue;
    timer.forward(gate);
    const visits = attention.visitsTo(gate);
    if (visits === 0 && attention.visitsTo(gate, TUNING.attention.resize - 1) === 0) continue;
    timer.backward(gate);
    tally.lap('timing');
    resize(draft, gate);
    tally.lap('resize');
    // After an edit the gate's number is unused, or belongs to one of the gates that took its place.
    for (
      let left = visits;
      left > 0 && network.owners[gate] >= BUFFER && network.types[gate].outputCount === 1;
      left--
    ) {
      const move = random.fraction() < TUNING.rewrite.cloneChance ? 'clone' : 'rewrite';
      if (move === 'clone') clone(draft, gate);
      else rewriter.rewrite(gate);
      tally.lap(move);
    }
  }
}
