// The work that can go to another thread. Each task is a pure function of plain data, so any thread gives the same result.

import type { Technology } from '../../formats/liberty/library.js';
import type { GateNetlist, Instance } from '../../netlist/netlist.js';
import type { Boundary } from '../../timing/boundary.js';
import type { Objective } from '../objective.js';
import { type OptimizedNetlist, optimizeNetlist, type OptimizeOptions } from '../optimize.js';
import { runTrial } from '../search/trial.js';

export interface Optimization extends Required<Pick<OptimizeOptions, 'sweeps' | 'isShort' | 'areaWeight'>> {
  readonly netlist: GateNetlist;
  readonly boundary: Boundary;
  readonly objective: Objective;
}

export type OptimizationResult = Pick<OptimizedNetlist<Instance>, 'netlist' | 'ties' | 'origins' | 'areaWeight'> & {
  readonly delay: number;
};

function optimize(
  { netlist: given, boundary, objective, ...options }: Optimization,
  technology: Technology,
): OptimizationResult {
  const { netlist, ties, origins, areaWeight, timing } = optimizeNetlist(
    given,
    boundary,
    objective,
    technology,
    options,
  );
  return { netlist, ties, origins, areaWeight, delay: timing.delay };
}

const TASKS = { trial: runTrial, optimize };

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;

export interface Task {
  readonly name: TaskName;
  readonly input: unknown;
}

export function runTask({ name, input }: Task, technology: Technology): unknown {
  return TASKS[name](input as never, technology);
}
