// Rewrites a design's arithmetic, and gives each choice of rewrite its goal, its limit and its estimated arrivals.

import type { Situation } from '../datapath/choose.js';
import type { Doubt } from '../datapath/rewrites/choice.js';
import { rewriteDesign, type RewriteOptions, type RewrittenDesign } from '../datapath/rewrites/rewrite.js';
import type { Design } from '../design/design.js';
import type { Technology } from '../formats/liberty/library.js';
import type { TimingOptions } from '../formats/sdc/load.js';
import { GOAL_WEIGHTS } from '../mapping/objective.js';
import { typicalGateOf } from '../timing/typical-gate.js';
import { LEAST_AREA_WEIGHT, type SiteTiming, siteTimingsOf } from './find-sums.js';
import { withoutLoops } from './loops.js';
import type { AttemptOptions } from './schedule.js';

/**
 * How the logarithm of the area grows as a limit tightens: by `atEstimate` where the limit is the estimated delay, and
 * with this power of their ratio. From `reach` on the limit is missed, and delay counts `lateWeight` times as much.
 */
const UNDER_A_LIMIT = { atEstimate: 0.15, power: 4, reach: 1.2, lateWeight: 6 };
/** Scales the estimated delay once an attempt has missed the limit, which shows the estimates to be too low. */
const AFTER_A_MISS = 1.4;

/** Closure's later attempts ask for the fastest sums, or the smallest within a path, and so choose anew. */
type Options = RewriteOptions & TimingOptions & Pick<AttemptOptions, 'fastest' | 'longestPath'>;

/** A larger design is not built a second time only for estimates that were close. */
const MOST_CELLS_BUILT_TWICE = 10_000;

/** The doubts about a finished netlist's rewrites that are worth another attempt without them. */
export function doubtsToSettle(
  doubts: readonly Doubt[],
  { slack = 0, cellCount }: { slack?: number; cellCount: number },
): Doubt[] {
  return doubts.filter((doubt) => (doubt === 'slower' ? slack < 0 : cellCount <= MOST_CELLS_BUILT_TWICE));
}

export function rewriteArithmetic(given: Design, technology: Technology, options: Options): RewrittenDesign {
  return rewriteDesign(given, options, (design, choices) => {
    const { fo4 } = typicalGateOf(technology);
    const gates = choices.map(({ asOneGate }) => asOneGate);
    const loopless = new Set(withoutLoops(design, { sites: gates, skipped: [] }, technology.library).sites);
    const sites = choices.flatMap(({ site, asOneGate }) => (loopless.has(asOneGate) ? [site] : []));
    const siteTimings = new Map(siteTimingsOf(design, sites, technology, options).map((each, at) => [sites[at], each]));
    return choices.map(({ site }) => siteTimings.get(site) && situationOf(siteTimings.get(site)!, options, fo4));
  });
}

function situationOf(siteTiming: SiteTiming, { fastest, longestPath }: Options, fo4: number): Situation {
  const { arrivals, tails } = siteTiming;
  const [goal, limit] =
    longestPath === undefined ? [siteTiming.goal, siteTiming.limit] : (['area', longestPath / fo4] as const);
  const areaWeight = Math.max(GOAL_WEIGHTS[goal].areaWeight, LEAST_AREA_WEIGHT);
  const { atEstimate, power, reach, lateWeight } = UNDER_A_LIMIT;
  const meritOf = (delay: number, area: number): number => {
    const unlimited = (Math.log(delay) + areaWeight * Math.log(area)) / Math.max(1, areaWeight);
    if (limit === undefined) return unlimited;
    const ratio = ((fastest ? AFTER_A_MISS : 1) * delay) / Math.max(limit, 1);
    return unlimited + atEstimate * Math.min(ratio, reach) ** power + lateWeight * Math.log(Math.max(1, ratio / reach));
  };
  return { arrivals, tails, meritOf };
}
