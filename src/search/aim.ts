import type { Aim, Outcome } from '../mapping/refine.js';
import type { Choices, Goal } from '../sum/choices.js';

/** How many percent of delay one percent of area is worth. */
const THRIFTS: Record<Goal, number> = { delay: 0.08, balanced: 1, area: 200 };

export const aimOf = ({ goal, maxDelay }: Choices): Aim => ({ thrift: THRIFTS[goal], maxDelay });

/**
 * Lower is better. `outlook` is the share of its delay that a candidate should still lose; while there is any, a miss
 * of the limit counts as the area that it would take to make up, and afterwards as worse than any area.
 */
export function meritOf({ delay, span, area, thrift }: Outcome, aim: Aim, outlook: number): number {
  const size = Math.log(area + 1e-9);
  const free = size + Math.log(span) / aim.thrift;
  if (aim.maxDelay === undefined) return free;
  const miss = (delay - aim.maxDelay) / span - outlook;
  if (outlook === 0) return miss > 0 ? 1e6 + delay : free;
  const steered = 1 / thrift - 1 / aim.thrift;
  return free + (miss > 0 ? miss * (steered + 10 * miss) : miss * Math.min(steered, 2));
}
