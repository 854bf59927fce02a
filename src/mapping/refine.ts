// Minimises ln(delay) + areaWeight x ln(area), by sweeps of local moves while the timing gets sharper. Under a delay
// limit, area weight is steered so that the draft lands on the limit.
import type { Draft } from './draft.js';
import { RecipeChooser } from './moves/recipe-chooser.js';
import { type Snapshot, snapshotOf } from './snapshot.js';
import { Rewriter } from './rewriting/rewriter.js';
import { sweepGates, sweepMacros } from './sweep.js';

export interface Aim {
  /** How many percent of delay one percent of area is worth. A limit can only lower it. */
  readonly areaWeight: number;
  readonly maxDelay?: number;
}

export interface Phase {
  readonly sweeps: number;
  /** tau at the first and the last sweep, in the library's scale. */
  readonly from: number;
  readonly to: number;
  /** The annealing noise at the start, in gate areas. */
  readonly heat: number;
  /** Steers area weight towards the limit. */
  readonly steered?: boolean;
  /** Rewrites gates across macros, and ends on the best state that it has seen. No other phase may follow. */
  readonly last?: boolean;
}

/** A state of the draft, with its figures. */
export interface Outcome {
  readonly snapshot: Snapshot;
  readonly delay: number;
  /** The part of the delay that the block can change. */
  readonly span: number;
  /** The same by smooth timing, which says more of where an unfinished draft will end. */
  readonly smoothSpan: number;
  readonly area: number;
  readonly areaWeight: number;
}

export const LEAST_AREA_WEIGHT = 0.02;
/** The share of its delay that a draft still loses for each unit by which tau has yet to fall. */
export const OUTLOOK = 0.1;
const FINAL_TAU = 0.07;
/** How hard area weight is turned by a miss. A sharply timed draft responds less, so this is divided by tau. */
const STEERING = 2.5;
/** Sweeps beyond the last phase's own, while the limit is missed but within reach. */
const MOST_EXTRA_SWEEPS = 8;
const WITHIN_REACH = 0.06;

export function refine(draft: Draft, aim: Aim, startingAreaWeight: number, phase: Phase): Outcome {
  const { timer, network, target } = draft;
  const { sweeps, from, to, heat, last } = phase;
  const chooser = new RecipeChooser(draft);
  const barriers = draft.graph.adderBoundary();
  const rewriter = new Rewriter(draft, barriers);
  const limit = aim.maxDelay ?? Infinity;
  let areaWeight = startingAreaWeight;
  let best: Outcome | undefined;
  for (let sweep = 0; ; sweep++) {
    const progress = Math.min(1, sweep / Math.max(1, sweeps - 1));
    const tau = from * (to / from) ** progress;
    timer.update(target.scale.delay * tau);
    const span = spanOf(draft, timer.delay);
    const miss = (timer.delay - limit) / span;
    if (sweep >= sweeps || (last && sweep >= sweeps - 3)) {
      const figures = {
        delay: timer.delay,
        span,
        smoothSpan: spanOf(draft, timer.smoothDelay),
        area: network.cost,
        areaWeight,
      };
      if (!best || finalMerit(figures, aim) < finalMerit(best, aim)) {
        best = { ...figures, snapshot: snapshotOf(network, draft.inputNets, draft.ports) };
      }
      const isChasing = last && best.delay > limit && miss < WITHIN_REACH && sweep < sweeps + MOST_EXTRA_SWEEPS;
      if (sweep >= sweeps && !isChasing) return best;
    }
    if (phase.steered && limit < Infinity && (last || sweep > 1)) {
      const spare = OUTLOOK * Math.max(0, tau - FINAL_TAU) - miss - 0.001;
      const step = sweep >= sweeps ? -1 : Math.max(-0.8, Math.min(0.8, (STEERING * spare) / tau));
      areaWeight = Math.max(LEAST_AREA_WEIGHT, Math.min(aim.areaWeight, areaWeight * Math.exp(step)));
    }
    draft.beginSweep(
      (areaWeight * span) / Math.max(network.cost, target.scale.area),
      heat * Math.max(0, 1 - 1.3 * progress),
    );
    if (last) sweepGates(draft, rewriter, barriers);
    else sweepMacros(draft, chooser);
  }
}

/** Lower is better. Missing the limit is worse than any area. */
export function finalMerit({ delay, span, area }: Pick<Outcome, 'delay' | 'span' | 'area'>, aim: Aim): number {
  return delay > (aim.maxDelay ?? Infinity) ? 1e6 + delay : meritOf(span, area, aim.areaWeight);
}

export const meritOf = (span: number, area: number, areaWeight: number): number =>
  Math.log(area + 1e-9) + Math.log(span) / areaWeight;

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
