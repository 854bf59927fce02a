// Decides the boundary and the delay limit of each sum, and the order in which chained sums are built: in rounds from
// the inputs on, so that each sees the real gates of those before it. The design is then timed with all the gates,
// and a sum whose surroundings turn out worse than it was told is built again.

import { limitsPaths } from '../formats/sdc/constraints.js';
import { loadConstraints, type TimingOptions } from '../formats/sdc/load.js';
import type { Site } from '../datapath/site.js';
import { timeNetlist } from '../timing/timer.js';
import type { Technology } from '../formats/liberty/library.js';
import type { YosysDesign } from '../formats/yosys/design.js';
import { choicesOf } from '../arithmetic/sum/settings.js';
import { greatest, type Surroundings } from '../timing/design/analysis.js';
import { DesignTiming, type SiteTiming } from '../timing/design/design-timing.js';
import { type Build, type Built, missesLimit, NOISE, requestsFor, type Wanted } from './requests.js';

export type { Build, TimingOptions };

/** A built sum, as timed in the finished design. */
export interface Scheduled extends Built, Pick<SiteTiming, 'arrival' | 'slack'> {
  readonly boundary: Surroundings['boundary'];
  /** For the report: why its goal is not the usual one. */
  readonly notes: readonly string[];
}

export interface Schedule {
  /** With the design limits that the constraints add. */
  readonly technology: Technology;
  /** One for each site. */
  readonly built: readonly Scheduled[];
  readonly warnings: readonly string[];
}

/** A longer chain is built several links at a time. */
const MAX_ROUNDS = 4;
const MAX_REPAIRS = 2;
/** A repair asks for this share more than it needs, since the new gates load their neighbours differently again. */
const REPAIR_MARGIN = 0.002;

const OFF_CRITICAL_NOTE = "made small, since it is far off the design's critical path";
const INFEASIBLE_NOTE = 'made fast, since its surroundings alone take more time than the limit';

export async function schedule(
  design: YosysDesign,
  sites: readonly Site[],
  given: Technology,
  options: TimingOptions,
  build: Build,
): Promise<Schedule> {
  const { constraints, warnings } = loadConstraints(options, design, given.library);
  const { maxFanout = given.maxFanout, maxTransition = given.maxTransition } = constraints;
  const technology = { ...given, maxFanout, maxTransition };
  if (sites.length === 0) return { technology, built: [], warnings };

  const clocked = limitsPaths(constraints);
  const isOpen = sites.map(({ settings }) => !clocked && !settings.goal && settings.maxDelay === undefined);
  const timing = new DesignTiming(design, sites, technology, constraints, isOpen.includes(true));
  const offCritical = isOpen.includes(true) ? timing.offCriticalLimits() : [];
  const isRelaxed = isOpen.map((open, site) => open && offCritical[site] !== undefined);
  const maxDelays = sites.map(({ settings }, site) => (isRelaxed[site] ? offCritical[site] : settings.maxDelay));
  const choices = sites.map(({ settings, sum }, site) => {
    const { goal = clocked || isRelaxed[site] ? 'area' : undefined } = settings;
    return choicesOf({ ...settings, goal, maxDelay: undefined }, sum);
  });

  const built = new Array<Built | undefined>(sites.length).fill(undefined);
  const timeDesign = (): SiteTiming[] =>
    timing.time({ netlists: built.map((each) => each?.implementation.netlist), maxDelays });
  const buildSites = async (wanted: readonly Wanted[]): Promise<void> => {
    const requests = requestsFor(wanted, timing.setting);
    const distinct = [...new Set(requests)];
    const results = new Map((await build(distinct, technology)).map((result, index) => [distinct[index], result]));
    wanted.forEach(({ site }, index) => {
      built[site] = { request: requests[index], implementation: results.get(requests[index])! };
    });
  };
  const want = (site: number, surroundings: Surroundings): Wanted => {
    return { site, sum: sites[site].sum, choices: choices[site], surroundings };
  };

  for (const round of roundsOf(timing.depths)) {
    const timed = timeDesign();
    await buildSites(round.map((site) => want(site, timed[site].surroundings)));
  }
  let timed = timeDesign();
  for (let repairs = 0; repairs < MAX_REPAIRS; repairs++) {
    const late = timed.flatMap((each, site) => {
      const surroundings = isRelaxed[site] ? undefined : repairOf(built[site]!, each, technology);
      return surroundings ? [want(site, surroundings)] : [];
    });
    if (late.length === 0) break;
    await buildSites(late);
    timed = timeDesign();
  }

  const scheduled = timed.map(({ arrival, slack, surroundings: { boundary } }, site): Scheduled => {
    const { request, implementation } = built[site]!;
    if (isRelaxed[site]) return { request, implementation, boundary, arrival, notes: [OFF_CRITICAL_NOTE] };
    const isInfeasible = slack !== undefined && request.choices.maxDelay === undefined;
    return { request, implementation, boundary, arrival, slack, notes: isInfeasible ? [INFEASIBLE_NOTE] : [] };
  });
  return { technology, built: scheduled, warnings: [...warnings, ...timing.warnings] };
}

/** The sites of each round. */
function roundsOf(depths: readonly number[]): number[][] {
  const levels = greatest(depths) + 1;
  const rounds = Array.from({ length: Math.min(levels, MAX_ROUNDS) }, (): number[] => []);
  depths.forEach((depth, site) => rounds[Math.floor((depth * rounds.length) / levels)].push(site));
  return rounds.filter((round) => round.length > 0);
}

/** New surroundings for a sum that met the limit that it was given, and yet is late in the design. */
function repairOf(
  built: Built,
  { surroundings: { boundary }, slack = 0 }: SiteTiming,
  technology: Technology,
): Surroundings | undefined {
  if (slack > -NOISE || built.request.choices.maxDelay === undefined || missesLimit(built, technology))
    return undefined;
  const { netlist } = built.implementation;
  // Measured from what the boundary makes of these gates, the limit is free of the boundary's own error.
  return { boundary, limit: (timeNetlist(netlist, technology, boundary).delay + slack) * (1 - REPAIR_MARGIN) };
}
