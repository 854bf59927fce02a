import { type Aim, LEAST_THRIFT } from '../mapping/refine.js';
import type { Choices, Goal } from '../sum/choices.js';

export const DELAY_THRIFT = 0.08;
const THRIFTS: Record<Goal, number> = { delay: DELAY_THRIFT, balanced: 1, area: 200 };

/** The delay of a mapped result grows about as this power of the thrift. */
const DELAY_BY_THRIFT = 0.15;
/** From this thrift on the adder starts to ripple, and delay grows by this power instead. */
const RIPPLING = { thrift: 4, power: 0.4 };

export const aimOf = ({ goal, maxDelay }: Choices): Aim => ({ thrift: THRIFTS[goal], maxDelay });

/** The thrift that should stretch a result's delay by a factor, given the thrift that it was made with. */
export function stretchedThrift(thrift: number, stretch: number, aim: Aim): number {
  const powerAt = (ratio: number): number => (ratio < 1 ? DELAY_BY_THRIFT : RIPPLING.power);
  const ratio = thrift / RIPPLING.thrift;
  const delay = ratio ** powerAt(ratio) * Math.max(0.7, stretch);
  const stretched = RIPPLING.thrift * delay ** (1 / powerAt(delay));
  return Math.min(aim.thrift, Math.max(LEAST_THRIFT, stretched));
}
