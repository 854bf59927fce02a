// The headline figures of an analysis: its slack, and the shortest period.

import type { Analysis } from './analysis.js';
import type { Arrivals, PathEnd } from './arrivals.js';
import { scaleNeeded, WorstEnds } from './worst-ends.js';

export interface Headline {
  readonly period: number;
  /** Absent where nothing limits any path. */
  readonly slack?: number;
  /** Where nothing does: the factor on all periods at which the slack is 0, against which paths are then counted. */
  readonly scale?: number;
  /** The time that boundaries count against: the least that any path has, or else the period. */
  readonly limit: number;
  /** The one with the least slack, or else the one that sets the period. */
  readonly worst?: { readonly end: PathEnd; readonly arrivals: Arrivals };
}

/** Smaller differences of a factor are the noise of arithmetic. */
const NOISE = 1e-9;
/** With latches, the shortest period is found by this many steps of bisection, after at most as many doublings. */
const BISECTIONS = 14;

export function headlineOf(analysis: Analysis): Headline {
  const { arrivals, ends } = analysis;
  const [tightest, longest] = [ends.worst('slack'), ends.worst('length')];
  const slack = tightest && tightest.allowance.budget - tightest.arrival - tightest.tail;
  const shortest = shortestScale(analysis);
  const period = shortest
    ? shortest.scale * shortest.end.allowance.period
    : longest
      ? longest.arrival + longest.tail
      : 0;
  if (tightest)
    return { period, slack, limit: ends.worst('budget')!.allowance.budget, worst: { end: tightest, arrivals } };
  return { period, scale: shortest?.scale ?? 1, limit: period, worst: shortest };
}

/** The least factor on all periods at which every path that a clock limits is in time, and the path that needs it. */
function shortestScale(analysis: Analysis): { scale: number; end: PathEnd; arrivals: Arrivals } | undefined {
  const end = analysis.ends.worst('scale');
  if (!end) return undefined;
  let limiting = { end, arrivals: analysis.arrivals };
  if (!analysis.graph.hasLatches) return { scale: Math.max(0, scaleNeeded(end)), ...limiting };

  const neediestAt = (scale: number): { end: PathEnd; arrivals: Arrivals } => {
    const arrivals = analysis.arrivalsAt(scale);
    return { end: new WorstEnds(analysis.graph, arrivals).worst('scale')!, arrivals };
  };
  // Most latches only gate clocks, and a path that passes none sets the period.
  const plain = analysis.ends.worst('scaleBesideLatches');
  const bound = plain && analysis.arrivals.pathTo(plain)[0].arc?.role !== 'latch' ? scaleNeeded(plain) : 0;
  if (bound > 0 && scaleNeeded(neediestAt(bound).end) <= bound + NOISE)
    return { ...limiting, scale: bound, end: plain! };

  // What a latch lends depends on the period, so no formula gives it.
  let [low, high, scale] = [0, Infinity, 1];
  for (let [doublings, halvings] = [0, 0]; doublings < BISECTIONS && halvings < BISECTIONS;) {
    const neediest = neediestAt(scale);
    if (scaleNeeded(neediest.end) > scale + NOISE) [low, limiting] = [scale, neediest];
    else high = scale;
    if (high === Infinity) doublings++;
    else if (low > 0 || scale < NOISE) halvings++;
    scale = high === Infinity ? 2 * scale : (low + high) / 2;
  }
  if (high < Infinity) return { scale: high, ...limiting };
  // A path that enters an open latch just as the next edge captures it is late at every period. Its miss is added.
  const { allowance, arrival, tail } = end;
  const miss = arrival + tail - allowance.edges - allowance.margin;
  return { scale: 1 + miss / allowance.period, end, arrivals: analysis.arrivals };
}
