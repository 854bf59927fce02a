// Decides the boundary and the delay limit of each sum, and the order in which chained sums are built: in rounds from
// the inputs on, so that each sees the real gates of those before it. This is one attempt: closure decides on more.

import type { Traces } from '../formats/activity/dump.js';
import { limitsPaths, shortestPeriod, withDesignLimits } from '../formats/sdc/constraints.js';
import { loadConstraints, type TimingOptions } from '../formats/sdc/load.js';
import type { Site } from '../datapath/site.js';
import { timeNetlist } from '../timing/block.js';
import type { Technology } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import { choicesOf } from '../arithmetic/sum/settings.js';
import { greatest } from '../support/extremes.js';
import type { Surroundings } from '../timing/boundary.js';
import { DesignTiming, type SiteTiming } from '../timing/sums/design-timing.js';
import { withinBudget } from './budget.js';
import { CLOSURE } from './closure/parameters.js';
import { type Build, type Built, requestsFor, type Wanted } from './requests.js';

export type { Build, TimingOptions };
export { withDesignLimits };

/** A design, and sites in it. */
export interface SitesInDesign {
  readonly design: Design;
  readonly sites: readonly Site[];
}

export interface Surrounded extends SitesInDesign {
  /** The clock is out of reach there, so sums are built as `--goal delay` builds them without one. */
  readonly fastest?: boolean;
  /** The share of their delay that the gates around the sums are expected to keep. */
  readonly gateShare?: number;
}

/** A sum of an earlier attempt. It stays as it is, unless it is to become faster by `late` ns. */
export interface EarlierSum extends Built {
  readonly late: number;
}

/** What a host that has Yosys, or that tries more than once, adds. It is no part of the API. */
export interface AttemptOptions extends Pick<Surrounded, 'fastest'> {
  /** Gives the same sites amid really mapped logic. Without it, that logic is estimated. */
  readonly surround?: (given: SitesInDesign) => Promise<Surrounded>;
  /** Closure will buffer and size the finished netlist, and judge its limits. The pass then leaves that to it. */
  readonly isFinishedLater?: boolean;
  readonly earlier?: (site: Site) => EarlierSum | undefined;
  /** With no clock: sums that have no goal become the smallest that keep their paths within this time. */
  readonly longestPath?: number;
  /** For a sum that will be spread over several cycles: what it is built for, in the place of its surroundings. */
  readonly unrolled?: (site: Site) => Surroundings | undefined;
  /** In spite of `retime`, since another path sets the design's period. */
  readonly holdsRegisters?: boolean;
  /** By site: the recorded values of its inputs. */
  readonly traces?: readonly (Traces | undefined)[];
}

/** A built sum, as timed in the finished design. */
export interface Scheduled extends Built, Pick<SiteTiming, 'arrival' | 'slack' | 'isEstimated'> {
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

const OFF_CRITICAL_NOTE = "made small, since it is far off the design's critical path";
const WITHIN_NOTE = 'made the smallest that leaves the design no slower than ABC alone makes it';
const INFEASIBLE_NOTE = 'made fast, since its surroundings alone take more time than the limit';
const FASTEST_NOTE = 'made as fast as it can be, to come as near the clock as possible';

export async function schedule(
  design: Design,
  sites: readonly Site[],
  given: Technology,
  options: TimingOptions & AttemptOptions,
  build: Build,
): Promise<Schedule> {
  const { constraints, warnings } = loadConstraints(options, design, given.library);
  const technology = withDesignLimits(given, constraints);
  if (sites.length === 0) return { technology, built: [], warnings };

  const clocked = limitsPaths(constraints);
  const unrolled = sites.map((site) => options.unrolled?.(site));
  const isOpen = sites.map(
    ({ settings }, site) => !unrolled[site] && !clocked && !settings.goal && settings.maxDelay === undefined,
  );
  const around: Surrounded = (await options.surround?.({ design, sites })) ?? { design, sites };
  const [{ longestPath }, { fastest = options.fastest }] = [options, around];
  const timing = new DesignTiming(around.design, around.sites, technology, constraints, isOpen.includes(true), {
    buffered: around.design !== design,
    gateShare: around.gateShare,
  });
  const offCritical =
    longestPath === undefined && isOpen.includes(true) ? timing.offCriticalLimits() : sites.map(() => longestPath);
  const isRelaxed = isOpen.map((open, site) => open && offCritical[site] !== undefined);
  const maxDelays = sites.map(({ settings }, site) => (isRelaxed[site] ? offCritical[site] : settings.maxDelay));
  const choices = sites.map(({ settings, sum }, site) => {
    const { goal = clocked || isRelaxed[site] ? 'area' : undefined } = settings;
    return choicesOf({ ...settings, goal: fastest ? 'delay' : goal, maxDelay: undefined }, sum);
  });

  const earlier = sites.map((site) => options.earlier?.(site));
  const built: (Built | undefined)[] = [...earlier];
  const progress = () => ({ netlists: built.map((each) => each?.implementation.netlist), maxDelays });
  const budgeted = withinBudget(build, sites);
  const buildSites = async (wanted: readonly Wanted[]): Promise<void> => {
    const requests = requestsFor(wanted, timing.setting);
    const distinct = [...new Set(requests)];
    // A sum that is to become faster goes on from its earlier gates.
    const starts = new Map(wanted.map(({ site }, index) => [requests[index], earlier[site]?.implementation]));
    const resumed = distinct.map((request) => ({ ...request, start: fastest ? undefined : starts.get(request) }));
    const results = new Map((await budgeted(resumed, technology)).map((result, index) => [distinct[index], result]));
    wanted.forEach(({ site }, index) => {
      built[site] = { request: requests[index], implementation: results.get(requests[index])! };
    });
  };
  const want = (site: number, surroundings: Surroundings): Wanted => {
    return {
      site,
      sum: sites[site].sum,
      choices: choices[site],
      workload: { traces: options.traces?.[site], period: shortestPeriod(constraints) },
      surroundings: fastest ? { boundary: surroundings.boundary } : surroundings,
    };
  };

  let lastTimed: SiteTiming[] | undefined;
  for (const round of roundsOf(timing.depths)) {
    const due = round.filter((site) => !earlier[site] || earlier[site].late > 0);
    if (due.length === 0) continue;
    const [timed, sure] = [timing.time(progress()), timing.sureBoundaries(progress())];
    lastTimed = timed;
    await buildSites(
      due.map((site) => ({
        ...want(site, withTighterDelayLimit(unrolled[site] ?? timed[site].surroundings, earlier[site], technology)),
        sureBoundary: unrolled[site] ? undefined : sure[site],
      })),
    );
  }

  // Closure will time every gate of every instance, so that is not done here too.
  const figures =
    options.isFinishedLater && lastTimed
      ? lastTimed.map(({ surroundings }, site) => estimateAmid(surroundings, built[site]!, technology))
      : timing.time(progress());
  const scheduled = figures.map(({ arrival, slack, isEstimated, surroundings: { boundary } }, site): Scheduled => {
    const { request, implementation } = built[site]!;
    const relaxed = longestPath === undefined ? OFF_CRITICAL_NOTE : WITHIN_NOTE;
    if (isRelaxed[site]) return { request, implementation, boundary, arrival, isEstimated, notes: [relaxed] };
    const isInfeasible = slack !== undefined && request.choices.maxDelay === undefined;
    const notes = isInfeasible ? [fastest ? FASTEST_NOTE : INFEASIBLE_NOTE] : [];
    return { request, implementation, boundary, arrival, slack, isEstimated, notes };
  });
  return { technology, built: scheduled, warnings: [...warnings, ...timing.warnings] };
}

function estimateAmid(surroundings: Surroundings, { implementation }: Built, technology: Technology): SiteTiming {
  const { boundary, limit } = surroundings;
  const { delay, outputArrivals } = timeNetlist(implementation.netlist, technology, boundary);
  const slack = limit === undefined ? undefined : limit - delay;
  return { surroundings, arrival: Math.max(0, greatest(outputArrivals)), slack, isEstimated: true };
}

/** The sites of each round. */
function roundsOf(depths: readonly number[]): number[][] {
  const levels = greatest(depths) + 1;
  const rounds = Array.from({ length: Math.min(levels, MAX_ROUNDS) }, (): number[] => []);
  depths.forEach((depth, site) => rounds[Math.floor((depth * rounds.length) / levels)].push(site));
  return rounds.filter((round) => round.length > 0);
}

/** For a sum that is built again, a limit that is taken from its old gates, and so is free of the boundary's own error. */
function withTighterDelayLimit(
  surroundings: Surroundings,
  earlier: EarlierSum | undefined,
  technology: Technology,
): Surroundings {
  if (!earlier) return surroundings;
  const { boundary } = surroundings;
  const { delay } = timeNetlist(earlier.implementation.netlist, technology, boundary);
  return { boundary, limit: (delay - earlier.late) * (1 - CLOSURE.rebuilding.margin) };
}
