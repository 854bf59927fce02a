// The one loop above the search. It takes the first action of a table that is due, until none is. An action either makes
// a new candidate, or edits one in place: such an edit is kept if it improves the merit, and undone if not.

import { leastBy } from '../../support/extremes.js';
import { inStage } from '../../support/stages.js';
import { type Demands, type Measurements, merit } from './merit.js';

export interface Candidate {
  /** Of its present state. */
  readonly measured: Measurements;
  /** Of a candidate that can be edited: gives the function that returns it to its present state. */
  checkpoint?(): () => void;
}

export interface Step<C> {
  readonly action: string;
  readonly target: C;
  /** The target's measurements before the action, and those of its outcome, whether that was kept or not. */
  readonly before: Measurements;
  readonly after: Measurements;
  readonly isUndone: boolean;
}

export interface Progress<C> {
  readonly demands: Demands;
  /** The oldest first. */
  readonly candidates: readonly C[];
  readonly best: C;
  /** The steps that took an action so far: on one candidate, or on any. */
  stepsOf(action: string, target?: C): Step<C>[];
}

export interface Action<C> {
  /** For the log, and for `stepsOf`. */
  readonly name: string;
  /** The candidate on which it is due, if any. */
  targetIn(progress: Progress<C>): C | undefined;
  /** Gives a new candidate, or the target if it has edited that. */
  run(target: C, progress: Progress<C>): Promise<C>;
}

/** The best candidate, once no action is due. */
export async function close<C extends Candidate>(
  first: C,
  demands: Demands,
  actions: readonly Action<C>[],
  log?: (line: string) => void,
): Promise<C> {
  const candidates = [first];
  const steps: Step<C>[] = [];
  const stepsOf = (action: string, target?: C): Step<C>[] =>
    steps.filter((step) => step.action === action && step.target === (target ?? step.target));
  for (;;) {
    const best = leastBy(candidates, ({ measured }) => merit(measured, demands))!;
    const progress = { demands, candidates, best, stepsOf };
    const due = firstDue(actions, progress);
    if (!due) return best;

    const { action, target } = due;
    const [before, undo, began] = [target.measured, target.checkpoint?.(), performance.now()];
    const outcome = await inStage(action.name, () => action.run(target, progress));
    const after = inStage('measuring', () => outcome.measured);
    const isUndone = outcome === target && merit(after, demands) >= merit(before, demands);
    if (isUndone) undo!();
    if (outcome !== target) candidates.push(outcome);
    steps.push({ action: action.name, target, before, after, isUndone });
    const seconds = ((performance.now() - began) / 1000).toFixed(1);
    log?.(`closure: ${action.name}: ${describe(after)}${isUndone ? ', undone' : ''}, in ${seconds} s`);
  }
}

function firstDue<C>(
  actions: readonly Action<C>[],
  progress: Progress<C>,
): { action: Action<C>; target: C } | undefined {
  for (const action of actions) {
    const target = action.targetIn(progress);
    if (target) return { action, target };
  }
  return undefined;
}

function describe({ period, area, violations }: Measurements): string {
  return `${period.toFixed(3)} ns, area ${area.toFixed(1)}${violations > 0 ? `, ${violations} over a limit` : ''}`;
}
