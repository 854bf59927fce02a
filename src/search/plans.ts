// How much work each effort stands for. Small sums get more candidates and sweeps, as they cost little and vary more.
import type { Effort } from '../sum/choices.js';
import { P } from '../mapping/tuning.js';
import type { Step } from './trial.js';

export interface Round {
  /** How many of the best go into this round. */
  readonly entrants: number;
  /** Each entrant in turn takes the next of these ways; with too few entrants, the best takes several. */
  readonly ways: readonly (readonly Step[])[];
}

export interface Plan {
  /** Variants of each family that are estimated. */
  readonly variants: number;
  readonly rounds: readonly Round[];
}

/** Macros times sweeps. */
const WORK: Record<Effort, number> = { low: 0, normal: 10_000, high: 100_000 };

export function planOf(effort: Effort, macros: number): Plan {
  const scaled = (least: number, most: number, share: number): number =>
    Math.max(least, Math.min(most, Math.round((share * WORK[effort]) / Math.max(1, macros))));
  const screening: Step = { sweeps: 3, from: 1, to: 0.35, heat: 0 };
  const finish = (sweeps: number, refit: Step['refit']): Step[] => [
    { sweeps, from: 0.6, to: 0.3, heat: P.heat ?? 0.3, steered: true, refit },
    { sweeps: P.n2 ?? sweeps, from: 0.35, to: 0.07, heat: P.heat2 ?? 0.2, steered: true, last: true },
  ];
  if (effort === 'low') {
    return {
      variants: 3,
      rounds: [
        { entrants: 2, ways: [[{ ...screening, sweeps: 2 }]] },
        { entrants: 1, ways: [finish(3, { moves: 60, loading: 0.6 })] },
      ],
    };
  }
  const isHigh = effort === 'high';
  const sweeps = scaled(isHigh ? 24 : 8, isHigh ? 60 : 20, 0.6);
  const moves = isHigh ? 1500 : 400;
  const refits = [
    { moves, loading: 0.5 },
    { moves, loading: 0.8, thrift: 2 },
    { moves, loading: 0.3 },
    { moves, loading: 0.5, thrift: 0.5 },
  ];
  const settling: Step = { sweeps: 4, from: 0.7, to: 0.3, heat: 0.1, refit: { moves: 100, loading: 0.6 } };
  return {
    variants: 20,
    rounds: [
      { entrants: 2 * scaled(isHigh ? 6 : 2, isHigh ? 12 : 5, 0.2), ways: [[screening]] },
      { entrants: 2 * scaled(isHigh ? 2 : 1, isHigh ? 3 : 2, 0.06), ways: [[settling]] },
      { entrants: isHigh ? 2 : 1, ways: refits.slice(0, isHigh ? 4 : 2).map((refit) => finish(sweeps, refit)) },
    ],
  };
}
