// Runs the optimiser on the gates of one module, proves what it made, and edits the design to match.

import type { Design } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import type { Technology } from '../../formats/liberty/library.js';
import { type Constraints, shortestPeriod } from '../../formats/sdc/constraints.js';
import { GOAL_WEIGHTS } from '../../mapping/objective.js';
import { optimizeNetlist } from '../../mapping/optimize.js';
import type { Net } from '../../netlist/netlist.js';
import { proveEquivalent } from '../../proof/equivalence.js';
import { timeNetlist } from '../../timing/block.js';
import type { Timer } from '../../timing/timer.js';
import { editOf } from './block-edit.js';
import { blockOf } from './block.js';
import type { Demands } from './merit.js';
import { CLOSURE } from './parameters.js';
import { withSumLimits } from './sum-limits.js';
import type { SumRules } from './sum-rules.js';

interface TimedNetlist {
  readonly design: Design;
  readonly timer: Timer;
  readonly modules: readonly Module[];
  readonly conditions: {
    readonly technology: Technology;
    readonly constraints: Constraints;
    readonly sums: SumRules;
    readonly isFixed: (module: Module, cell: number) => boolean;
  };
}

export interface OptimizerRun extends Demands {
  readonly sweeps: number;
  /** Under a limit: the weight of area to start from. */
  readonly areaWeight: number;
}

/** Gives the weight of area that the run ended on, or why its result was left out. */
export function optimizeModule(
  { design, timer, modules, conditions }: TimedNetlist,
  module: Module,
  run: OptimizerRun,
): { areaWeight?: number; problem?: string } {
  const { technology, constraints, sums, isFixed } = conditions;
  const { uncritical, mostCorrections } = CLOSURE.optimizing;
  const missed = (): number =>
    typeof run.limit === 'number' ? timer.period - run.limit : run.limit ? -(timer.slack ?? 0) : 0;
  const { period } = timer;
  const missedElsewhere = modules.length > 1 ? Math.max(0, missed()) : 0;
  let { areaWeight } = run;

  // A path that leaves the block and enters it again has its slack spent twice, which the design's timing then shows.
  for (let correction = 0, margin = 0; correction <= mostCorrections; correction++) {
    const block = blockOf(module, technology, isFixed);
    const { netlist, nets } = block;
    if (netlist.instances.length === 0) return {};
    const surroundings = timer.surroundingsOf({
      module,
      cells: netlist.instances.map(({ origin }) => origin),
      inputs: nets.slice(0, netlist.inputCount),
      outputs: netlist.outputs.map((net) => nets[net as Net]),
    });
    let [weights, limit] = [run.weights, run.limit === 'constraints' ? surroundings.limit : run.limit];
    const isOneOfSeveral = limit === undefined && modules.length > 1;
    if (isOneOfSeveral && timeNetlist(netlist, technology, surroundings.boundary).delay < uncritical * period) {
      [weights, limit] = [{ ...GOAL_WEIGHTS.area, energyShare: weights.energyShare }, uncritical * period];
    }
    const limited = withSumLimits(block, { ...surroundings, limit }, period, technology, sums);
    const maxDelay = limited.limit === undefined ? undefined : limited.limit - margin;
    const boundary = { ...limited.boundary, workload: { period: shortestPeriod(constraints) } };

    const after = optimizeNetlist(netlist, boundary, { ...weights, maxDelay }, technology, { ...run, areaWeight });
    ({ areaWeight } = after);
    if (after.netlist !== netlist) {
      const problem = proveEquivalent(netlist, after.netlist, after.ties, technology.library);
      if (problem !== undefined) return { problem };
      design.apply(new Map([[module.name, editOf(block, after, technology)]]));
    }
    const unforeseen = missed() - missedElsewhere;
    if (after.timing.delay > (maxDelay ?? -Infinity) || unforeseen <= 0) break;
    margin += unforeseen + (maxDelay! - after.timing.delay) + 1e-4 * period;
  }
  return { areaWeight };
}
