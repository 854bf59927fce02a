// What the optimiser minimises: ln(delay) + areaWeight x ln(cost). The cost is the area, or a weighted geometric mean
// of area and energy. Every goal's weights stand here, and nowhere else.
import type { Choices, Goal } from '../arithmetic/sum/choices.js';

export interface Objective {
  /** How many percent of delay one percent of cost is worth. A limit can only lower it. */
  readonly areaWeight: number;
  /** The part of ln(cost) that is ln(energy), from 0 to 1. The rest is ln(area). */
  readonly energyShare: number;
  /** In ns. Missing it is worse than any cost. */
  readonly maxDelay?: number;
}

export const GOAL_WEIGHTS: Readonly<Record<Goal, Objective>> = {
  delay: { areaWeight: 0.11, energyShare: 0 },
  balanced: { areaWeight: 1, energyShare: 0 },
  area: { areaWeight: 200, energyShare: 0 },
  power: { areaWeight: 200, energyShare: 1 },
};

/** The lowest that a missed limit drives the area weight. */
export const LEAST_AREA_WEIGHT = 0.02;

export const objectiveOf = ({ goal, maxDelay }: Pick<Choices, 'goal' | 'maxDelay'>): Objective => ({
  ...GOAL_WEIGHTS[goal],
  maxDelay,
});

/** What a netlist is judged by. */
export interface Measures {
  /** The longest path, its boundary included. */
  readonly delay: number;
  /** The part of the delay that the netlist can change. */
  readonly span: number;
  readonly area: number;
  /** Of one operation. It counts only if the objective has an `energyShare`. */
  readonly energy?: number;
}

/** The objective over its area weight, so in units of ln(cost). Lower is better. */
export function meritOf({ span, area, energy = area }: Omit<Measures, 'delay'>, objective: Objective): number {
  const { areaWeight, energyShare } = objective;
  const cost = (1 - energyShare) * Math.log(area + 1e-9) + energyShare * Math.log(energy + 1e-9);
  return cost + Math.log(span) / areaWeight;
}

/** The same, but a netlist that misses the limit ranks behind all that meet it, and by its delay alone. */
export function finalMerit(measures: Measures, objective: Objective): number {
  return measures.delay > (objective.maxDelay ?? Infinity) ? 1e6 + measures.delay : meritOf(measures, objective);
}

/** To add to a merit. A first net over a slew, load or fan-out limit weighs like twice the cost, and each further one less. */
export const violationPenalty = (count: number): number => Math.log1p(count);

/** The delay of a mapped result grows about as this power of the area weight. */
const DELAY_BY_AREA_WEIGHT = 0.15;
/** From this area weight on the adder starts to ripple, and delay grows by this power instead. */
const RIPPLING = { areaWeight: 4, power: 0.4 };

/** The area weight that should stretch a result's delay by a factor, given the area weight that it was made with. */
export function stretchedAreaWeight(areaWeight: number, stretch: number, objective: Objective): number {
  const powerAt = (ratio: number): number => (ratio < 1 ? DELAY_BY_AREA_WEIGHT : RIPPLING.power);
  const ratio = areaWeight / RIPPLING.areaWeight;
  const delay = ratio ** powerAt(ratio) * Math.max(0.7, stretch);
  const stretched = RIPPLING.areaWeight * delay ** (1 / powerAt(delay));
  return Math.min(objective.areaWeight, Math.max(LEAST_AREA_WEIGHT, stretched));
}
