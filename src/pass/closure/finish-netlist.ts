// Closure on a netlist that another flow has mapped. Its sums cannot be built again, so only its gates change.

import type { Effort, Goal } from '../../arithmetic/sum/choices.js';
import type { Design } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import type { Technology } from '../../formats/liberty/library.js';
import { type Constraints, limitsPaths } from '../../formats/sdc/constraints.js';
import { GOAL_WEIGHTS } from '../../mapping/objective.js';
import { type LogOptions, logOf } from '../../support/log.js';
import type { BuiltSum } from '../finished-sums.js';
import { withDesignLimits } from '../schedule.js';
import { close } from './loop.js';
import { MappedNetlist } from './mapped-netlist.js';
import type { Demands } from './merit.js';
import { finishingActions, screeningActions } from './netlist-actions.js';
import { type ThreadOptions, threadsOf } from './optimize-blocks.js';
import { CLOSURE } from './parameters.js';
import { SumRules } from './sum-rules.js';

export interface FinishOptions extends LogOptions, Partial<ThreadOptions> {
  readonly goal?: Goal;
  readonly effort?: Effort;
  /** The pass's sums in the design, whose own goals and limits then hold. */
  readonly sums?: readonly BuiltSum[];
  /** Cells that must stay, besides those with `keep` or `mulsmith_instance`, and gates on clocks. */
  readonly isFixed?: (module: Module, cell: number) => boolean;
}

/** Given a clock and no goal, the least area that meets it. */
export function demandsOf(goal: Goal | undefined, constraints: Constraints): Demands {
  const isClocked = limitsPaths(constraints);
  const weights = GOAL_WEIGHTS[goal ?? (isClocked ? 'area' : 'balanced')];
  return { weights, limit: isClocked ? 'constraints' : undefined };
}

/** Edits `design` in place, each step with a proof. Registers, instances and ports keep their names. */
export function finishNetlist(
  design: Design,
  technology: Technology,
  constraints: Constraints,
  options: FinishOptions = {},
): Promise<MappedNetlist> {
  const { goal, effort = 'normal', isFixed } = options;
  const [demands, work, sums] = [demandsOf(goal, constraints), CLOSURE.work[effort], new SumRules(options.sums ?? [])];
  const isOfFixedSum = sums.fixedCells(goal);
  const netlist = new MappedNetlist(design, {
    technology: withDesignLimits(technology, constraints),
    isFixed: (module, cell) => isOfFixedSum(module, cell) || isFixed?.(module, cell) === true,
    threads: threadsOf(options),
    ...{ constraints, demands, work, sums },
  });
  const actions = [...screeningActions(work), ...finishingActions(work, ({ candidates }) => candidates)];
  return close(netlist, demands, actions, logOf(options));
}
