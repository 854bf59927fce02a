// From the pass's result to a finished netlist: the other logic is mapped in several ways, each is optimised a
// little and measured, and the best is optimised further.

import type { Effort } from '../../arithmetic/sum/choices.js';
import { shortestPeriod } from '../../formats/sdc/constraints.js';
import { leakageSurcharge } from '../../mapping/gates/gate-types.js';
import { GOAL_WEIGHTS, LEAST_AREA_WEIGHT, type Measures, meritOf, type Objective } from '../../mapping/objective.js';
import type { GateNetlist } from '../../netlist/netlist.js';
import { groupBy } from '../../support/groups.js';
import { estimateEnergy } from '../../timing/power/energy.js';
import { cellNamed, portBoundary } from '../../timing/block.js';
import type { LoweredDesign } from '../../yosys/lowering/lower.js';
import { type ClosureConditions, improve, type Improved, type Improvement, unimproved } from './improve.js';
import { LOWERINGS, type NamedLowering } from './lowerings.js';

/** What a finished design is held to. */
export interface Demands extends Pick<Improvement, 'weights' | 'limit'> {
  readonly maxArea?: number;
  /** By what share the sums miss limits of their own. */
  readonly overrun?: (timed: Improved['timed']) => number;
}

export interface Finishing {
  readonly lower: (lowering: NamedLowering) => Promise<LoweredDesign>;
  readonly conditions: ClosureConditions;
  /** Whether the other logic has adders or comparators. */
  readonly hasCarries: boolean;
  readonly effort: Effort;
  /** Under a limit: the area weight to steer from. */
  readonly areaWeightFor: (state: Improved) => number;
  readonly log?: (line: string) => void;
}

export interface Finished extends Improved {
  readonly lowering: NamedLowering;
}

/** Sweeps for each lowering and for the best, and how many visits to gates either may take in a large design. */
const WORK: Readonly<Record<Effort, { screening: number; finishing: number; lowerings: number; visits: number }>> = {
  low: { screening: 4, finishing: 0, lowerings: 1, visits: 50_000 },
  normal: { screening: 8, finishing: 40, lowerings: 3, visits: 160_000 },
  high: { screening: 20, finishing: 120, lowerings: 4, visits: 1_000_000 },
};
const LEAST_SWEEPS = 2;
/** Deep logic takes many sweeps, so a run that gains this share of the period or area is followed by another. */
const WORTH_GOING_ON = 0.05;
const MOST_RUNS = 3;
/** A fresh netlist that is late by no more than this share is steered for its limit at once. */
const STEERABLE = 0.05;
/** With a smaller share of the cells, the other logic is mapped in one way only. */
const WORTH_CHOOSING = 0.01;
/** A netlist that is too large is given this much more weight on area, and then all. */
const FIRMER = 4;
const MISSED = 1e6;

/** Lower is better. A design that falls short of the demands ranks behind all that meet them, by how far. */
export function meritOfDesign(state: Improved, { weights, limit, maxArea, overrun }: Demands): number {
  const { timed } = state;
  const excess = Math.max(lateness(timed, limit), timed.area / (maxArea ?? Infinity) - 1, overrun?.(timed) ?? 0);
  return excess > 0 ? MISSED + excess : meritOf(measuresOf(state, weights), weights);
}

export const meets = (state: Improved, demands: Demands): boolean => meritOfDesign(state, demands) < MISSED;

/** Leakier cells count for more than their area, as they do in the optimiser. */
function measuresOf({ timed, modules, conditions }: Improved, { energyShare }: Objective): Omit<Measures, 'delay'> {
  const { technology } = conditions;
  const instances = modules.flatMap(({ netlist }) => netlist.instances);
  const surcharges = groupBy(instances, ({ cell }) => cell).map((alike) => {
    const cell = cellNamed(alike[0].cell, technology);
    const twins = cell.kind === 'flip-flop' ? technology.flipFlops : technology.usable;
    return alike.length * cell.area * (leakageSurcharge(cell, twins) - 1);
  });
  const energy =
    energyShare > 0 ? modules.reduce((total, { netlist }) => total + energyOf(netlist, conditions), 0) : undefined;
  return { span: timed.period + 1e-9, area: surcharges.reduce((total, each) => total + each, timed.area), energy };
}

const energies = new WeakMap<GateNetlist, number>();

/** Of one cycle, with random values at the ports and registers. */
function energyOf(netlist: GateNetlist, { technology, constraints }: ClosureConditions): number {
  if (!energies.has(netlist)) {
    const ports = portBoundary(technology, netlist.inputCount, netlist.outputs.length);
    const boundary = { ...ports, workload: { period: shortestPeriod(constraints) } };
    energies.set(netlist, estimateEnergy(netlist, technology, boundary).energy.totalFj);
  }
  return energies.get(netlist)!;
}

/** As a share of the time that is allowed. */
function lateness({ period, slack = Infinity }: Improved['timed'], limit: Demands['limit']): number {
  if (limit !== 'constraints') return period / (limit ?? Infinity) - 1;
  return slack === Infinity ? -1 : -slack / Math.max(period + slack, period / 100, 1e-9);
}

/** `lowerings` has the likeliest first. */
export async function finish(
  lowerings: readonly NamedLowering[],
  demands: Demands,
  finishing: Finishing,
): Promise<Finished> {
  const work = WORK[finishing.effort];
  const screen = async (lowering: NamedLowering): Promise<Finished> => {
    const start = { ...unimproved(await finishing.lower(lowering), finishing.conditions), lowering };
    if (lateness(start.timed, demands.limit) <= STEERABLE) return optimized(start, demands, work.screening, finishing);
    // ABC leaves much time to be had for nothing. Steering for the limit at once would buy it with area.
    const areaWeight = Math.min(demands.weights.areaWeight, FIRMER, finishing.areaWeightFor(start));
    return optimized(start, { weights: { ...demands.weights, areaWeight } }, work.screening, finishing);
  };
  const distinct = lowerings.filter(
    ({ abcScript }, at) => finishing.hasCarries || lowerings.findIndex((each) => each.abcScript === abcScript) === at,
  );
  const screened = [await screen(distinct[0])];
  for (const lowering of mayChoose(screened[0], work) ? distinct.slice(1, work.lowerings) : []) {
    screened.push(await screen(lowering));
  }
  const likeliest = screened.reduce((a, b) => (promiseOf(b, demands) < promiseOf(a, demands) ? b : a));
  const first = polish(likeliest, demands, finishing);
  const safest = distinct.find(({ isSlow }) => !isSlow);
  if (lateness(first.timed, demands.limit) <= 0 || !first.lowering.isSlow || !safest) return first;
  const start = screened.find(({ lowering }) => lowering === safest) ?? (await screen(safest));
  const second = polish(start, demands, finishing);
  return meritOfDesign(second, demands) < meritOfDesign(first, demands) ? second : first;
}

/**
 * The netlist of the goal `delay`, made faster still if it misses the demands, or smaller if it meets them. Until it
 * meets a clock it knows nothing of that clock, so all the clocks that it misses give the same netlist.
 */
export async function finishFastest(demands: Demands, finishing: Finishing): Promise<Finished> {
  let best = await finish(LOWERINGS.delay, { weights: GOAL_WEIGHTS.delay }, finishing);
  if (!meets(best, demands)) {
    const { screening, finishing: sweeps } = WORK[finishing.effort];
    const weights = { ...GOAL_WEIGHTS.delay, areaWeight: LEAST_AREA_WEIGHT };
    const pushed = optimized(best, { weights }, Math.max(screening, sweeps / 2), finishing);
    if (meritOfDesign(pushed, demands) < meritOfDesign(best, demands)) best = pushed;
  }
  return meets(best, demands) ? polish(best, demands, finishing) : best;
}

/** Goes on from a finished design. The result is no worse by the demands. */
function polish(start: Finished, demands: Demands, finishing: Finishing): Finished {
  const { screening, finishing: sweeps } = WORK[finishing.effort];
  let [best, state] = [start, start];
  const goOn = (weights: Objective, count: number): void => {
    state = optimized(state, { ...demands, weights }, count, finishing);
    if (meritOfDesign(state, demands) < meritOfDesign(best, demands)) best = state;
  };
  for (let run = 0; run < MOST_RUNS && (sweeps > 0 || !meets(state, demands)); run++) {
    const before = state.timed;
    goOn(demands.weights, sweeps || screening);
    if (Math.min(state.timed.period / before.period, state.timed.area / before.area) > 1 - WORTH_GOING_ON) break;
  }
  for (const areaWeight of [FIRMER * demands.weights.areaWeight, GOAL_WEIGHTS.area.areaWeight]) {
    if (state.timed.area > (demands.maxArea ?? Infinity)) goOn({ ...demands.weights, areaWeight }, screening);
  }
  return best;
}

function optimized(start: Finished, demands: Demands, wanted: number, finishing: Finishing): Finished {
  const began = performance.now();
  const sweeps = Math.min(wanted, Math.max(LEAST_SWEEPS, Math.floor(WORK[finishing.effort].visits / gatesOf(start))));
  const areaWeight = start.last ? undefined : finishing.areaWeightFor(start);
  const result = improve(start, { ...demands, sweeps, areaWeight });
  const describe = ({ timed: { period, area } }: Improved): string =>
    `${period.toFixed(3)} ns, area ${area.toFixed(1)}`;
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  finishing.log?.(
    `closure, ${start.lowering.name} logic: ${sweeps} sweeps from ${describe(start)} to ${describe(result)}, in ${seconds} s`,
  );
  return { ...result, lowering: start.lowering };
}

/** As `meritOfDesign`, but a half optimised design may still trade time for area, at the rate of its area weight. */
function promiseOf(state: Improved, demands: Demands): number {
  const { timed, modules } = state;
  const { weights, limit, maxArea = Infinity } = demands;
  const rate = Math.min(weights.areaWeight, ...modules.map(({ areaWeight = Infinity }) => areaWeight));
  const late = lateness(timed, limit);
  const shortfall = Math.max(0, Math.log(timed.area / maxArea), demands.overrun?.(timed) ?? 0);
  const worth = late > 0 ? 1 / Math.max(0.05, rate) : 1 / Math.max(1, rate) - 1 / weights.areaWeight;
  const owed = limit === undefined ? 0 : Math.log1p(Math.max(-0.1, late)) * (late > 0 ? worth : Math.max(0, worth));
  return meritOf(measuresOf(state, weights), weights) + owed + FIRMER * shortfall;
}

const gatesOf = ({ modules }: Improved): number =>
  modules.reduce((total, { netlist }) => total + netlist.instances.length, 1);

function mayChoose(state: Improved, work: (typeof WORK)[Effort]): boolean {
  const { library } = state.conditions.technology;
  const others = state.modules.flatMap(({ block: { module, netlist } }) =>
    netlist.instances.filter(
      ({ cell, origin }) =>
        library.cells.get(cell)!.kind === 'combinational' && module.cells.nameAt(origin).startsWith('$'),
    ),
  );
  const gates = gatesOf(state);
  return others.length > WORTH_CHOOSING * gates && gates * work.screening * work.lowerings <= work.visits / 2;
}
