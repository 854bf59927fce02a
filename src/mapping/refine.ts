// Minimises the objective by sweeps of local moves, with annealing noise that dies away while the timing gets sharper.
// Under a delay limit the area weight is a Lagrange multiplier, steered so that the netlist lands on the limit.
import { stageProgress } from '../support/stages.js';
import type { Draft } from './draft.js';
import { addSecondRails } from './dual-rail.js';
import { RecipeChooser } from './moves/recipe-chooser.js';
import { type Snapshot, snapshotOf } from './snapshot.js';
import { Rewriter } from './rewriting/rewriter.js';
import { mergeTwins } from './rewriting/twins.js';
import { sweepGates, sweepMacros } from './sweep.js';
import { finalMerit, LEAST_AREA_WEIGHT, type Measures, type Objective, violationPenalty } from './objective.js';
import { TUNING } from './tuning.js';

export interface Phase {
  readonly sweeps: number;
  /** tau at the first and the last sweep, in the library's scale. */
  readonly from: number;
  readonly to: number;
  /** Of the last phase of all, if it is not the usual one. */
  readonly finalTau?: number;
  /** The annealing noise at the start, in gate areas. */
  readonly heat: number;
  /** How often a sweep visits the average gate, the critical ones most. By default, every macro is visited. */
  readonly visits?: number;
  /** Full timing updates within one sweep, if fewer than usual. */
  readonly mostUpdates?: number;
  /** First makes the tree's critical full adders dual-rail, where that pays. Only a last phase may. */
  readonly dualRail?: boolean;
  /** First merges gates that have the same function of the same signals. Only a last phase may. */
  readonly mergesTwins?: boolean;
  /** Steers area weight towards the limit. */
  readonly steered?: boolean;
  /** Rewrites gates across macros, and ends on the best state that it has seen. No other phase may follow. */
  readonly last?: boolean;
}

/** A state of the draft, with its figures. */
export interface Outcome extends Measures {
  readonly snapshot: Snapshot;
  /** The span by smooth timing, which says more of where an unfinished draft will end. */
  readonly smoothSpan: number;
  readonly areaWeight: number;
}

export function refine(draft: Draft, objective: Objective, startingAreaWeight: number, phase: Phase): Outcome {
  const { timer, network, target } = draft;
  const { sweeps, from, to, heat, last, finalTau = TUNING.steering.finalTau } = phase;
  const { outlook, gain, mostStep, mostExtraSweeps, withinReach } = TUNING.steering;
  const chooser = new RecipeChooser(draft);
  const barriers = draft.setting.barriers ?? draft.graph.adderBoundary();
  const rewriter = new Rewriter(draft, barriers);
  const limit = objective.maxDelay ?? Infinity;
  let areaWeight = startingAreaWeight;
  let best: Outcome | undefined;
  let bestMerit = Infinity;
  if (phase.dualRail) {
    timer.update(target.scale.delay);
    addSecondRails(draft, (areaWeight * spanOf(draft, timer.delay)) / network.cost);
  }
  for (let sweep = 0; ; sweep++) {
    stageProgress()?.(Math.min(sweep, sweeps), sweeps, 'sweeps');
    const progress = Math.min(1, sweep / Math.max(1, sweeps - 1));
    const tau = from * (to / from) ** progress;
    timer.update(target.scale.delay * tau);
    draft.tally.lap('timing');
    const span = spanOf(draft, timer.delay);
    const miss = (timer.delay - limit) / span;
    if (sweep >= sweeps || (last && sweep >= Math.min(sweeps - 3, 0.7 * sweeps))) {
      const figures = {
        delay: timer.delay,
        span,
        smoothSpan: spanOf(draft, timer.smoothDelay),
        area: network.cost,
        energy: draft.simulation?.measure(),
        areaWeight,
      };
      const merit = finalMerit(figures, objective) + violationPenalty(draft.attention.overloadedGates());
      if (!best || merit < bestMerit) {
        bestMerit = merit;
        best = { ...figures, snapshot: snapshotOf(network, draft.inputNets, draft.ports) };
      }
      const isChasing = last && best.delay > limit && miss < withinReach && sweep < sweeps + mostExtraSweeps;
      if (sweep >= sweeps && !isChasing) return best;
    }
    if (phase.steered && limit < Infinity && (last || sweep > 1)) {
      const spare = outlook * Math.max(0, tau - finalTau) - miss - 0.001;
      const step = sweep >= sweeps ? -1 : Math.max(-mostStep, Math.min(mostStep, (gain * spare) / tau));
      areaWeight = Math.max(LEAST_AREA_WEIGHT, Math.min(objective.areaWeight, areaWeight * Math.exp(step)));
    }
    draft.beginSweep(
      (areaWeight * span) / Math.max(network.cost, target.scale.area),
      heat * Math.max(0, 1 - 1.3 * progress),
      phase.mostUpdates,
    );
    if (phase.mergesTwins && sweep === 0) mergeTwins(draft, rewriter);
    draft.attention.plan(phase.visits ?? (last ? 1 : Infinity));
    if (last) sweepGates(draft, rewriter, barriers);
    else sweepMacros(draft, chooser);
  }
}

function spanOf({ setting: { boundary, read }, target }: Draft, delay: number): number {
  const arrivals = boundary.inputs.map((input) => input.arrival);
  const tails = boundary.outputs.filter((_, bit) => read[bit]).map((output) => output.tail);
  const mean = (times: readonly number[]): number => {
    // Times far before the latest say nothing of the paths that matter.
    const latest = times.reduce((most, time) => Math.max(most, time), -Infinity);
    const floor = latest - 20 * target.scale.delay;
    return times.reduce((total, time) => total + Math.max(time, floor), 0) / times.length;
  };
  return Math.max(delay - mean(arrivals) - mean(tails), 2 * target.scale.delay);
}
