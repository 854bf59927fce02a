// Finds the sums of a design, and gives each choice of fusion its goal and its estimated arrivals.

import type { Situation } from '../datapath/choose.js';
import { type Extraction, type ExtractOptions, extractSums } from '../datapath/extract.js';
import type { Site } from '../datapath/site.js';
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

/** A sum that has this many times the time of a fast one can have about its least area. */
const AT_EASE = 2.5;

/** A second array shows for sure in the area, while longer wires eat into the little time that it may seem to save. */
const LEAST_AREA_WEIGHT = 0.3;

export function findSums(design: Design, technology: Technology, options: ExtractOptions & TimingOptions): Extraction {
  const situate = (largest: readonly Site[]): (Situation | undefined)[] => {
    const { sites } = withoutLoops(design, { sites: largest, skipped: [] }, technology.library);
    const { constraints } = loadConstraints(options, design, technology.library);
    const timing = new DesignTiming(design, sites, technology, constraints);
    const timed = timing.time({ netlists: [], maxDelays: sites.map(({ settings }) => settings.maxDelay) });
    const { fo4 } = timing.setting.typicalGate;
    const places = new Map(sites.map((site, index) => [site, timed[index].surroundings]));
    return largest.map((site) =>
      site.sum.datapath && places.has(site)
        ? situationOf(site, places.get(site)!, fo4, limitsPaths(constraints))
        : undefined,
    );
  };
  return withoutLoops(design, extractSums(design, options, situate), technology.library);
}

function situationOf(
  { sum, settings }: Site,
  { boundary, limit }: Surroundings,
  fo4: number,
  isClocked: boolean,
): Situation {
  // Registers will move, so the times at the sum's edge say nothing.
  const scale = settings.retime ? 0 : 1 / fo4;
  const arrivals = boundary.inputs.map(({ arrival }) => arrival * scale);
  const tails = boundary.outputs.map(({ tail }) => tail * scale);
  const goal = settings.goal ?? (isClocked ? 'area' : 'balanced');
  let { areaWeight } = GOAL_WEIGHTS[goal];
  if (settings.retime) areaWeight = Math.min(areaWeight, GOAL_WEIGHTS.balanced.areaWeight);
  else if (limit !== undefined) {
    // Under a limit, time is dear while a fast sum barely meets it, and worth ever less with more to spare.
    const fast = greatest(
      estimateCost(sum, arrivals).arrivals.map((time, bit) => (sum.read[bit] ? time + tails[bit] : 1)),
    );
    const ease = Math.max(0, Math.min(1, ((limit * scale) / fast - 1) / (AT_EASE - 1)));
    areaWeight = Math.min(areaWeight, GOAL_WEIGHTS.delay.areaWeight * 100 ** ease);
  }
  areaWeight = Math.max(areaWeight, LEAST_AREA_WEIGHT);
  return {
    arrivals,
    tails,
    meritOf: (delay, area) => (Math.log(delay) + areaWeight * Math.log(area)) / Math.max(1, areaWeight),
  };
}
