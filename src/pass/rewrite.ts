// Rewrites a design's arithmetic, and gives each choice of rewrite its goal, its limit and its estimated arrivals.

import type { Situation } from '../datapath/choose.js';
import type { ExtractOptions } from '../datapath/extract.js';
import { rewriteDesign, type RewrittenDesign } from '../datapath/rewrites/rewrite.js';
import type { Site } from '../datapath/site.js';
import type { Design } from '../design/design.js';
import type { Technology } from '../formats/liberty/library.js';
import type { TimingOptions } from '../formats/sdc/load.js';
import { GOAL_WEIGHTS } from '../mapping/objective.js';
import type { LogOptions } from '../support/log.js';
import { typicalGateOf } from '../timing/typical-gate.js';
import { LEAST_AREA_WEIGHT, type Standing, standingsOf } from './find-sums.js';
import { withoutLoops } from './loops.js';
import type { AttemptOptions } from './schedule.js';

/**
 * How the logarithm of the area grows as a limit tightens: by `atEstimate` where the limit is the estimated delay, and
 * with this power of their ratio. From `reach` on the limit is missed, and delay counts `lateWeight` times as much.
 */
const UNDER_A_LIMIT = { atEstimate: 0.15, power: 4, reach: 1.2, lateWeight: 6 };
const AFTER_A_MISS = 1.4;

/** Closure's later attempts ask for the fastest sums, or the smallest within a path, and so choose anew. */
type RewriteOptions = ExtractOptions & TimingOptions & LogOptions & Pick<AttemptOptions, 'fastest' | 'longestPath'>;

export function rewriteArithmetic(given: Design, technology: Technology, options: RewriteOptions): RewrittenDesign {
  return rewriteDesign(given, options, (design, choices) => {
    const { fo4 } = typicalGateOf(technology);
    const gates = choices.map(({ asOneGate }) => asOneGate);
    const loopless = new Set(withoutLoops(design, { sites: gates, skipped: [] }, technology.library).sites);
    const sites = choices.flatMap(({ site, asOneGate }) => (loopless.has(asOneGate) ? [site] : []));
    const standings = new Map(standingsOf(design, sites, technology, options).map((each, at) => [sites[at], each]));
    return choices.map(({ site }) => standings.get(site) && situationOf(site, standings.get(site)!, options, fo4));
  });
}

function situationOf(
  { settings }: Site,
  standing: Standing,
  { fastest, longestPath }: RewriteOptions,
  fo4: number,
): Situation {
  const { arrivals, tails } = standing;
  const [goal, limit] =
    longestPath === undefined ? [standing.goal, standing.limit] : (['area', longestPath / fo4] as const);
  const most = settings.retime ? GOAL_WEIGHTS.balanced.areaWeight : Infinity;
  const usual = Math.max(Math.min(GOAL_WEIGHTS[goal].areaWeight, most), LEAST_AREA_WEIGHT);
  const { atEstimate, power, reach, lateWeight } = UNDER_A_LIMIT;
  const meritOf = (delay: number, area: number): number => {
    const unlimited = (Math.log(delay) + usual * Math.log(area)) / Math.max(1, usual);
    if (limit === undefined) return unlimited;
    // Once the limit has been missed, the estimates have shown themselves too hopeful.
    const ratio = ((fastest ? AFTER_A_MISS : 1) * delay) / Math.max(limit, 1);
    return unlimited + atEstimate * Math.min(ratio, reach) ** power + lateWeight * Math.log(Math.max(1, ratio / reach));
  };
  return { arrivals, tails, meritOf };
}
