// How much work each effort stands for. Small sums get more candidates and sweeps, as they cost little and vary more.
import type { Effort as EffortName, Goal } from '../../arithmetic/sum/choices.js';
import type { Sum } from '../../arithmetic/sum/sum.js';
import { TUNING } from '../tuning.js';
import type { Request } from './implementation.js';
import type { Refit, Step } from './trial.js';

export interface SearchPlan {
  /** Variants of each family that are estimated. */
  readonly variants: number;
  readonly mostRankingWeight: number;
  /** The likeliest architectures are mapped roughly, with an adder fitted to the arrivals that their trees really have. */
  readonly screen: { readonly entrants: number; readonly steps: readonly Step[] };
  /** Each of the best gets each of these final adders. The first is the one that it has, unless a limit moves it. */
  readonly adders: { readonly entrants: number; readonly refits: readonly Refit[]; readonly step: Step };
  /** The best of those are finished. */
  readonly finish: { readonly entrants: number; readonly steps: readonly Step[] };
  /** The share of its delay that a candidate is expected to lose by the sweeps that finish it. */
  readonly finishingGain: number;
  /** More sweeps for a finished netlist that misses its limit narrowly. */
  readonly polish: Step;
  /** Further tries while a limit is missed, or met with too much to spare. */
  readonly retries: number;
}

/** The adder's model is rough, so entrants differ in what they assume of fan-out and area. */
const REFITS: readonly Omit<Refit, 'moves'>[] = [
  { loading: 0.25 },
  { loading: 0.6, rival: 0 },
  { loading: 0.6, areaWeight: 2, margin: 0.04 },
  { loading: 0.1, areaWeight: 0.5, margin: -0.04 },
  { loading: 0.6, rival: 1 },
  { loading: 0.4 },
];

/** Finishing takes area out of a fast adder, but cannot take a level out of a slow one. */
const ONE_FASTEST = {
  adderAreaWeight: 0.35,
  sweeps: 1.25,
  macros: { heat: 0.35 },
  gates: { from: 1.1, to: 0.025, heat: 0.5 },
};

/** Which array is the coolest on recorded values cannot be foreseen, so this many more are tried. */
const RECORDED_ENTRANTS = 2;

/** Each count is the least and the most, and between them about `work` over the number of macros. */
type Count = readonly [least: number, most: number, work: number] | number;

interface Effort
  extends
    Readonly<Record<'variants' | 'screened' | 'settled' | 'adders' | 'finished' | 'macroSweeps' | 'gateSweeps', Count>>,
    Pick<Refit, 'moves' | 'rivals'> {
  readonly firstSweeps: number;
  readonly adderSweeps: number;
  /** The annealing noise of the finish. */
  readonly macroHeat: number;
  readonly gateHeat: number;
  readonly longerOverMacros?: number;
  readonly visits: number;
  /** The factor on the finish where area counts. */
  readonly forArea: number;
  readonly retries: number;
}

const USUAL_HEAT = { macroHeat: 0.8, gateHeat: 0.3 };

const EFFORTS: Readonly<Record<EffortName, Effort>> = {
  low: {
    variants: [1, 3, 2000],
    screened: [1, 2, 1000],
    settled: 1,
    adders: [1, 2, 1200],
    finished: 1,
    moves: 40,
    firstSweeps: 2,
    adderSweeps: 2,
    macroSweeps: [0, 1, 600],
    gateSweeps: [6, 10, 6000],
    ...USUAL_HEAT,
    visits: 0.25,
    forArea: 1,
    retries: 2,
  },
  normal: {
    variants: [4, 20, 6000],
    screened: [2, 8, 2000],
    settled: [1, 2, 400],
    adders: [2, 3, 1200],
    finished: [1, 3, 550],
    moves: 120,
    firstSweeps: 2,
    adderSweeps: 3,
    macroSweeps: [3, 6, 3000],
    gateSweeps: [18, 30, 14_000],
    ...USUAL_HEAT,
    visits: 0.35,
    forArea: 2,
    retries: 3,
  },
  high: {
    variants: 20,
    screened: [8, 20, 16_000],
    settled: [2, 4, 3000],
    adders: 6,
    finished: [4, 6, 4000],
    moves: 600,
    firstSweeps: 4,
    adderSweeps: 4,
    macroSweeps: [12, 24, 20_000],
    gateSweeps: [60, 120, 100_000],
    ...USUAL_HEAT,
    visits: 0.6,
    forArea: 1.5,
    retries: 4,
  },
};

/** What a goal changes in an effort. Where area counts, the sweeps undo less of the noise. */
const BY_GOAL: Readonly<Record<EffortName, Partial<Record<Goal, Partial<Effort>>>>> = {
  low: { balanced: { macroHeat: 0.2 } },
  normal: {
    // The fastest netlist of a large sum gains more from further sweeps than from a second array.
    delay: { screened: [1, 8, 2000], gateSweeps: [26, 44, 20_000] },
    balanced: { macroHeat: 0.2 },
    // The smallest netlist depends on the macros' polarities, which settle slowly.
    area: { macroHeat: 0.15, gateHeat: 0.15, longerOverMacros: 1.75 },
  },
  high: { balanced: { macroHeat: 0.2 } },
};

/** For the relatives of a sum that was searched in full. Closure then goes on with their gates, where it sees what they share. */
const BRIEF: Readonly<Record<EffortName, Effort>> = {
  low: { ...EFFORTS.low, screened: 1, adders: 1, macroSweeps: 0, gateSweeps: 4, retries: 1 },
  normal: {
    ...EFFORTS.normal,
    variants: 8,
    screened: 2,
    settled: 1,
    adders: 2,
    // Estimating all the others would take a quarter of the search.
    rivals: ['brent-kung', 'sklansky'],
    finished: 1,
    moves: 15,
    firstSweeps: 1,
    adderSweeps: 1,
    macroSweeps: 0,
    gateSweeps: 8,
    gateHeat: 0.2,
    retries: 1,
  },
  high: EFFORTS.normal,
};
/** A brief search cannot speed up an array that is too slow, so under a limit it ranks them at no more area weight. */
const BRIEF_RANKING_WEIGHT = 3;
/** The last sweep's tau. The goal `delay` ends on sharper timing. */
const FINAL_TAU = { usual: TUNING.steering.finalTau, delay: 0.04 };

function planFor({ sum, choices, boundary, role }: Request): SearchPlan {
  const macros = Math.max(1, sizeOf(sum));
  const whole = { ...EFFORTS[choices.effort], ...BY_GOAL[choices.effort][choices.goal] };
  const effort = role === 'relative' ? BRIEF[choices.effort] : whole;
  const count = (of: Count): number =>
    typeof of === 'number' ? of : Math.max(of[0], Math.min(of[1], Math.round(of[2] / macros)));
  const { moves, rivals, retries, longerOverMacros = 1 } = effort;
  // Delay is won on a few paths, and area at every gate, which takes more visits.
  const more = choices.goal === 'area' || choices.goal === 'balanced' ? effort.forArea : 1;
  const visits = more * effort.visits;
  const macroSweeps = Math.round(longerOverMacros * more * count(effort.macroSweeps));
  const macroStep = { sweeps: macroSweeps, from: 0.5, to: 0.3, heat: effort.macroHeat, visits: 1, steered: true };
  const gateStep = {
    sweeps: Math.round(Math.sqrt(more) * count(effort.gateSweeps)),
    from: 0.7,
    to: choices.goal === 'delay' ? FINAL_TAU.delay : FINAL_TAU.usual,
    heat: effort.gateHeat,
    visits,
    steered: true,
    last: true,
  };
  const lastStep = { ...gateStep, dualRail: choices.goal !== 'power' };
  const { unfinished, fullGain, fullSweeps } = TUNING.steering;
  // The finish of low effort is too short to add to the gain, and one for power spends its sweeps on energy.
  const gainsMore = choices.goal !== 'power' && choices.effort !== 'low';
  const addedGain = gainsMore ? (fullGain - unfinished) * Math.min(1, gateStep.sweeps / fullSweeps) : 0;
  const refits = REFITS.slice(0, count(effort.adders)).map((refit) => ({
    // A long finish speeds an adder up, and a regular one most, so under a limit it may start late.
    margin: -addedGain * (refit.rival === undefined ? 1 : 2),
    ...refit,
    moves,
    rivals,
  }));
  const adderStep = { sweeps: effort.adderSweeps, from: 0.6, to: 0.35, heat: 0.1, visits: 0.2 };
  const isBriefUnderLimit = role === 'relative' && choices.maxDelay !== undefined;
  return {
    variants: count(effort.variants),
    mostRankingWeight: isBriefUnderLimit ? BRIEF_RANKING_WEIGHT : Infinity,
    screen: {
      entrants:
        count(effort.screened) + (choices.goal === 'power' && boundary.workload?.traces ? RECORDED_ENTRANTS : 0),
      steps: [
        { sweeps: effort.firstSweeps, from: 1, to: 0.5, heat: 0 },
        // The next round fits the adder to the limit, and a brief search does so only once.
        ...(isBriefUnderLimit ? [] : [{ ...adderStep, refit: refits[0] }]),
      ],
    },
    adders: { entrants: count(effort.settled), refits, step: adderStep },
    finish: { entrants: count(effort.finished), steps: macroStep.sweeps > 0 ? [macroStep, lastStep] : [lastStep] },
    finishingGain: unfinished + addedGain,
    polish: { ...gateStep, from: 0.2 },
    retries,
  };
}

export function planOf(request: Request): SearchPlan {
  const plan = planFor(request);
  const { goal, effort } = request.choices;
  return goal === 'delay' && effort === 'normal' && request.role !== 'relative' && plan.finish.entrants === 1
    ? forOneFastest(plan)
    : plan;
}

/**
 * Where there is time to finish only one candidate, the fastest netlist gains most from that one: a fast adder from the
 * start, in place of a choice of adders, and a longer finish that goes from smoother timing to sharper.
 */
function forOneFastest(plan: SearchPlan): SearchPlan {
  const { screen, adders, finish } = plan;
  const refit = { ...adders.refits[0], areaWeight: ONE_FASTEST.adderAreaWeight };
  const steps = finish.steps.map((step) =>
    step.last
      ? { ...step, ...ONE_FASTEST.gates, sweeps: Math.round(ONE_FASTEST.sweeps * step.sweeps) }
      : { ...step, ...ONE_FASTEST.macros },
  );
  return {
    ...plan,
    screen: {
      entrants: Math.min(screen.entrants, 2),
      steps: screen.steps.map((step) => (step.refit ? { ...step, refit } : step)),
    },
    adders: { ...adders, refits: [refit] },
    finish: { ...finish, steps },
  };
}

/** About how many macros a sum takes. */
export function sizeOf({ terms, width }: Sum): number {
  const bits = terms.map(({ factors }) =>
    factors.reduce((product, factor) => product * Math.min(width, factor.bits.length), 1),
  );
  return 1.7 * bits.reduce((total, count) => total + count, 0) + 5 * width;
}
