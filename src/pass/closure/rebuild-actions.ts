// The actions that build the sums again. Each command says which of these plans it can carry out.

import type { Action, Candidate, Progress } from './loop.js';
import { meets } from './merit.js';
import { CLOSURE } from './parameters.js';

export type Plan = keyof typeof PLANS;

export interface Rebuild<C> {
  /** Whether the plan could gain anything over the best candidate. By default it could. */
  applies?(best: C): boolean;
  build(best: C): Promise<C>;
}

/** In the order in which they are tried. `when` is what the best candidate does with the demands. */
const PLANS = {
  /** A clock that seemed out of reach, and was met, may be met with less area. */
  usual: { name: 'build the sums for the clock', when: 'met', most: 1 },
  noIsolation: { name: 'build the sums without operand isolation', when: 'missed', most: 1 },
  repair: { name: 'build the late sums again', when: 'missed', most: CLOSURE.rebuilding.mostRepairs },
  fastest: { name: 'build the fastest sums', when: 'missed', most: 1 },
  asWritten: { name: 'leave doubtful arithmetic as it is written', when: 'either', most: 1 },
  unretimed: { name: 'leave the registers where they stand', when: 'either', most: 1 },
  smallest: { name: 'build the smallest sums that are as fast as ABC', when: 'missed', most: 1 },
  abc: { name: 'leave the sums to ABC', when: 'missed', most: 1 },
} as const;

export function rebuildActions<C extends Candidate>(offered: Partial<Record<Plan, Rebuild<C>>>): Action<C>[] {
  return Object.entries(PLANS).flatMap(([plan, { name, when, most }]) => {
    const rebuild = offered[plan as Plan];
    if (!rebuild) return [];
    const targetIn = ({ best, demands, stepsOf }: Progress<C>): C | undefined => {
      const steps = stepsOf(name);
      // A plan is repeated only on a better candidate than it last started from.
      const isOpen = steps.length < most && steps.at(-1)?.target !== best;
      const state = meets(best.measured, demands) ? 'met' : 'missed';
      const isDue = isOpen && (when === state || when === 'either') && (rebuild.applies?.(best) ?? true);
      return isDue ? best : undefined;
    };
    return { name, targetIn, run: rebuild.build };
  });
}
