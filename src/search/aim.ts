import { type Aim, LEAST_THRIFT } from '../mapping/refine.js';
import type { Choices, Goal } from '../sum/choices.js';

export const DELAY_THRIFT = 0.08;
const THRIFTS: Record<Goal, number> = { delay: DELAY_THRIFT, balanced: 1, area: 200 };

/** The delay of a mapped result grows about as this power of the thrift. */
const DELAY_BY_THRIFT = 0.15;

export const aimOf = ({ goal, maxDelay }: Choices): Aim => ({ thrift: THRIFTS[goal], maxDelay });

/** The thrift that should stretch a result's delay by a factor, given the thrift that it was made with. */
export function stretchedThrift(thrift: number, stretch: number, aim: Aim): number {
  const stretched = thrift * Math.max(0.7, stretch) ** (1 / DELAY_BY_THRIFT);
  return Math.min(aim.thrift, Math.max(LEAST_THRIFT, stretched));
}
