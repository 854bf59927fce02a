import type { Choices, Goal } from '../arithmetic/sum/choices.js';
import type { Pipelined, Pipeliner } from './pipeliner.js';

/** A slightly longer target often saves many registers, and under the exact timer it may even be the faster. */
const STRETCHES = [1, 1.01, 1.02, 1.04, 1.07];
const BISECTIONS = 5;
/** The frozen delays can be this much too slow. */
const PESSIMISM = 1.3;
/** The least area alone would ask for no cut through the logic at all, so without a limit `area` weighs the period. */
const AREA_EXPONENTS: Record<Goal, number> = { delay: 0.1, balanced: 1, area: 1 };

/** The best pipeline for the goal among those that meet `maxDelay` as a clock period, or else the fastest. */
export function chooseCut(pipeliner: Pipeliner, { goal, maxDelay }: Choices): Pipelined {
  const limit = maxDelay ?? Infinity;
  const leastArea = goal === 'area' && maxDelay !== undefined;
  const cuts = leastArea ? bisect(pipeliner, limit) : [];
  const meets = ({ timed }: Pipelined): boolean => timed.period <= limit;
  if (!cuts.some(meets)) cuts.push(...STRETCHES.map((stretch) => pipeliner.cut(stretch * pipeliner.shortestPeriod)));
  if (!cuts.some(meets)) return cuts.sort((a, b) => a.timed.period - b.timed.period)[0];
  const cost = ({ area, timed }: Pipelined): number => (leastArea ? area : timed.period * area ** AREA_EXPONENTS[goal]);
  return cuts.filter(meets).sort((a, b) => cost(a) - cost(b))[0];
}

function bisect(pipeliner: Pipeliner, limit: number): Pipelined[] {
  const cuts: Pipelined[] = [];
  let [low, high] = [pipeliner.shortestPeriod, PESSIMISM * limit];
  while (cuts.length < BISECTIONS && low < high) {
    const target = (low + high) / 2;
    const cut = pipeliner.cut(target, limit);
    cuts.push(cut);
    if (cut.timed.period <= limit) low = target;
    else high = target;
  }
  return cuts;
}
