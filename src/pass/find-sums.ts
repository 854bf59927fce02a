// Finds the sums of a design, and gives each choice of fusion its goal and its estimated arrivals.

import type { Situation } from '../datapath/choose.js';
import { type Extraction, type ExtractOptions, extractSums } from '../datapath/extract.js';
import type { Site } from '../datapath/site.js';
import type { Goal } from '../arithmetic/sum/choices.js';
import { estimateCost } from '../arithmetic/sum/estimate.js';
import type { Technology } from '../formats/liberty/library.js';
import { limitsPaths } from '../formats/sdc/constraints.js';
import { loadConstraints, type TimingOptions } from '../formats/sdc/load.js';
import type { Design } from '../design/design.js';
import { GOAL_WEIGHTS } from '../mapping/objective.js';
import { greatest } from '../support/extremes.js';
import type { Surroundings } from '../timing/boundary.js';
import { DesignTiming } from '../timing/sums/design-timing.js';
import { withoutLoops } from './loops.js';

/** Under a limit of this many times its fastest delay, a sum can have about its least area. */
const RELAXED_LIMIT_RATIO = 2.5;

/** Area always counts this much: a second array surely costs area, and its longer wires cancel a small gain in delay. */
export const LEAST_AREA_WEIGHT = 0.3;

const RELAXED_AREA_WEIGHT = 2;

/** A site's goal and its timing in the design, in FO4. */
export interface SiteTiming extends Pick<Situation, 'arrivals' | 'tails'> {
  readonly limit?: number;
  readonly goal: Goal;
}

export function findSums(design: Design, technology: Technology, options: ExtractOptions & TimingOptions): Extraction {
  const situate = (largest: readonly Site[]): (Situation | undefined)[] =>
    siteTimingsOf(design, largest, technology, options).map((siteTiming, at) =>
      siteTiming && largest[at].sum.datapath ? situationOf(largest[at], siteTiming) : undefined,
    );
  return withoutLoops(design, extractSums(design, options, situate), technology.library);
}

/** By estimate. A site that lies on a loop has none. */
export function siteTimingsOf(
  design: Design,
  given: readonly Site[],
  technology: Technology,
  options: TimingOptions,
): (SiteTiming | undefined)[] {
  const { sites } = withoutLoops(design, { sites: given, skipped: [] }, technology.library);
  const { constraints } = loadConstraints(options, design, technology.library);
  const timing = new DesignTiming(design, sites, technology, constraints);
  const timed = timing.time({ netlists: [], maxDelays: sites.map(({ settings }) => settings.maxDelay) });
  const siteTimingOf = ({ settings }: Site, { boundary, limit }: Surroundings): SiteTiming => {
    // Registers will move, so the times at the sum's edge say nothing.
    const scale = settings.retime ? 0 : 1 / timing.setting.typicalGate.fo4;
    return {
      arrivals: boundary.inputs.map(({ arrival }) => arrival * scale),
      tails: boundary.outputs.map(({ tail }) => tail * scale),
      limit: limit === undefined || settings.retime ? undefined : limit * scale,
      goal: settings.goal ?? (limitsPaths(constraints) ? 'area' : 'balanced'),
    };
  };
  const siteTimings = new Map(sites.map((site, index) => [site, siteTimingOf(site, timed[index].surroundings)]));
  return given.map((site) => siteTimings.get(site));
}

function situationOf({ sum, settings }: Site, { arrivals, tails, limit, goal }: SiteTiming): Situation {
  let { areaWeight } = GOAL_WEIGHTS[goal];
  if (settings.retime) areaWeight = Math.min(areaWeight, GOAL_WEIGHTS.balanced.areaWeight);
  else if (limit !== undefined) {
    // Under a limit, area weighs less when slack is small.
    const fast = greatest(
      estimateCost(sum, arrivals).arrivals.map((time, bit) => (sum.read[bit] ? time + tails[bit] : 1)),
    );
    const relaxation = Math.max(0, Math.min(1, (limit / fast - 1) / (RELAXED_LIMIT_RATIO - 1)));
    areaWeight = Math.min(areaWeight, GOAL_WEIGHTS.delay.areaWeight * 100 ** relaxation);
  }
  areaWeight = Math.max(areaWeight, LEAST_AREA_WEIGHT);
  return {
    arrivals,
    tails,
    isRelaxed: areaWeight > RELAXED_AREA_WEIGHT,
    meritOf: (delay, area) => (Math.log(delay) + areaWeight * Math.log(area)) / Math.max(1, areaWeight),
  };
}
