// Minimises ln(delay) + thrift x ln(area), by sweeps of local moves while the timing gets sharper. Under a delay
// limit, thrift is steered so that the draft lands on the limit.
import type { Draft } from './draft.js';
import { RecipeChooser } from './moves/recipe-chooser.js';
import { type Snapshot, snapshotOf } from './snapshot.js';
import { Rewriter } from './rewriting/rewriter.js';
import { sweepGates, sweepMacros } from './sweep.js';
import { P } from './tuning.js';

export interface Aim {
  /** The goal's own thrift, which a limit can only lower. */
  readonly thrift: number;
  readonly maxDelay?: number;
}

export interface Phase {
  readonly sweeps: number;
  /** tau at the first and the last sweep, in the library's scale. */
  readonly from: number;
  readonly to: number;
  /** The annealing noise at the start, in gate areas. */
  readonly heat: number;
  /** The share of the delay that later phases are expected to take off. */
  readonly outlook: number;
  /** Rewrites gates across macros, after which only such phases may follow. */
  readonly rewriting?: boolean;
}

/** A state of the draft, with its figures. */
export interface Outcome {
  readonly snapshot: Snapshot;
  readonly delay: number;
  /** The part of the delay that the block can change. */
  readonly span: number;
  readonly area: number;
  readonly thrift: number;
}

export const LEAST_THRIFT = 0.02;
const STEERING = 5;

export function refine(draft: Draft, aim: Aim, startingThrift: number, phase: Phase): Outcome {
  const { timer, window, network, kit } = draft;
  const { sweeps, from, to, heat, outlook } = phase;
  const chooser = new RecipeChooser(draft);
  const barriers = draft.graph.adderBoundary();
  const rewriter = new Rewriter(draft, barriers);
  let thrift = startingThrift;
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const progress = sweep / Math.max(1, sweeps - 1);
    const sharpness = from * (to / from) ** progress;
    timer.update(kit.scale.delay * sharpness);
    const span = spanOf(draft);
    if (aim.maxDelay !== undefined && (sweep > 1 || from < 1)) {
      const spare = (aim.maxDelay - timer.delay) / span + outlook + 0.04 * (sharpness - to) - 0.003;
      const step = Math.max(-0.7, Math.min(0.5, STEERING * spare));
      thrift = Math.max(LEAST_THRIFT, Math.min(aim.thrift, thrift * Math.exp(step)));
    }
    const { pricer } = window;
    pricer.rate = 1 / timer.tau;
    pricer.areaPrice = (thrift * span) / timer.tau / Math.max(network.cost, kit.scale.area);
    pricer.violationPrice = 1 + 300 * pricer.areaPrice * kit.scale.area;
    draft.noise = heat * pricer.areaPrice * kit.scale.area * Math.max(0, 1 - 1.3 * progress);
    if (P.trace) console.log(sweep, sharpness.toFixed(3), timer.delay.toFixed(4), network.cost.toFixed(1), thrift);
    if (phase.rewriting) sweepGates(draft, rewriter, barriers);
    else sweepMacros(draft, chooser);
  }
  timer.update(kit.scale.delay * to);
  const snapshot = snapshotOf(network, draft.inputNets, draft.ports);
  return { snapshot, delay: timer.delay, span: spanOf(draft), area: network.cost, thrift };
}

function spanOf({ timer, setting: { boundary, read }, kit }: Draft): number {
  const arrivals = boundary.inputs.map((input) => input.arrival);
  const tails = boundary.outputs.filter((_, bit) => read[bit]).map((output) => output.tail);
  const mean = (times: readonly number[]): number => {
    // Times far before the latest say nothing of the paths that matter.
    const latest = times.reduce((most, time) => Math.max(most, time), -Infinity);
    const floor = latest - 20 * kit.scale.delay;
    return times.reduce((total, time) => total + Math.max(time, floor), 0) / times.length;
  };
  return Math.max(timer.delay - mean(arrivals) - mean(tails), 2 * kit.scale.delay);
}
