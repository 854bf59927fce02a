import { type Aim, LEAST_AREA_WEIGHT } from '../refine.js';
import type { Choices, Goal } from '../../arithmetic/sum/choices.js';

export const DELAY_AREA_WEIGHT = 0.08;
const AREA_WEIGHTS: Record<Goal, number> = { delay: DELAY_AREA_WEIGHT, balanced: 1, area: 200 };

/** The delay of a mapped result grows about as this power of the area weight. */
const DELAY_BY_AREA_WEIGHT = 0.15;
/** From this area weight on the adder starts to ripple, and delay grows by this power instead. */
const RIPPLING = { areaWeight: 4, power: 0.4 };

export const aimOf = ({ goal, maxDelay }: Choices): Aim => ({ areaWeight: AREA_WEIGHTS[goal], maxDelay });

/** The area weight that should stretch a result's delay by a factor, given the area weight that it was made with. */
export function stretchedAreaWeight(areaWeight: number, stretch: number, aim: Aim): number {
  const powerAt = (ratio: number): number => (ratio < 1 ? DELAY_BY_AREA_WEIGHT : RIPPLING.power);
  const ratio = areaWeight / RIPPLING.areaWeight;
  const delay = ratio ** powerAt(ratio) * Math.max(0.7, stretch);
  const stretched = RIPPLING.areaWeight * delay ** (1 / powerAt(delay));
  return Math.min(aim.areaWeight, Math.max(LEAST_AREA_WEIGHT, stretched));
}
