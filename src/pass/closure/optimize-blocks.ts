// Runs the optimiser on blocks, on worker threads and through the disk cache. Neither is trusted: every result is proved.

import { availableParallelism } from 'node:os';
import type { Technology } from '../../formats/liberty/library.js';
import { canOptimize } from '../../mapping/optimize.js';
import { keyOfTechnology } from '../../mapping/technology-key.js';
import { WorkerPool } from '../../mapping/workers/pool.js';
import type { Optimization, OptimizationResult } from '../../mapping/workers/tasks.js';
import { proveEquivalent } from '../../proof/equivalence.js';
import { cacheEntry } from '../../support/cache.js';
import { CLOSURE } from './parameters.js';

export interface ThreadOptions {
  readonly jobs: number;
  readonly signal?: AbortSignal;
}

export const threadsOf = ({ jobs = availableParallelism(), signal }: Partial<ThreadOptions>): ThreadOptions => ({
  jobs,
  signal,
});

/** `problem` says why the result could not be proved. */
export type ProvedResult = OptimizationResult & { readonly problem?: string };

const OPTIMIZER_CODE = ['mapping/workers/tasks', 'formats/liberty'];

export async function optimizeBlocks(
  tasks: readonly Optimization[],
  technology: Technology,
  { jobs, signal }: ThreadOptions,
): Promise<ProvedResult[]> {
  const visitsOf = ({ netlist, sweeps }: Optimization): number => netlist.instances.length * sweeps;
  const visits = tasks.reduce((total, task) => total + visitsOf(task), 0);
  const isWorthThreads = tasks.length > 1 && visits > CLOSURE.regions.leastVisitsForThreads;
  const pool = new WorkerPool(technology, isWorthThreads ? jobs : 1, signal);
  const conditions = keyOfTechnology(technology);
  const optimize = async (task: Optimization): Promise<ProvedResult> => {
    const entry = cacheEntry<OptimizationResult>('closure', conditions + JSON.stringify(task), OPTIMIZER_CODE);
    const found = entry.read()?.value;
    if (found && isSound(found, task, technology)) return found;
    const result = await pool.run('optimize', task);
    const problem = proveEquivalent(task.netlist, result.netlist, result.ties, technology.library);
    if (problem === undefined) entry.write(result);
    return { ...result, problem };
  };
  // The longest start first, so that no thread is left to finish one alone.
  const pending = new Map(tasks.toSorted((a, b) => visitsOf(b) - visitsOf(a)).map((task) => [task, optimize(task)]));
  try {
    return await Promise.all(tasks.map((task) => pending.get(task)!));
  } finally {
    pool.close();
  }
}

/** An entry may hold anything at all, so whatever it makes the checker throw counts against it. */
function isSound(found: OptimizationResult, { netlist: given }: Optimization, technology: Technology): boolean {
  try {
    const { netlist, origins, ties, delay, areaWeight } = found;
    const present = new Set(given.instances.map(({ cell }) => cell));
    const allowed = new Set([...technology.usable, ...technology.flipFlops].map(({ name }) => name));
    return (
      [delay, areaWeight].every((figure) => typeof figure === 'number') &&
      netlist.instances.every(
        ({ cell }, at) =>
          given.instances[origins[at]] && canOptimize(cell, technology) && (allowed.has(cell) || present.has(cell)),
      ) &&
      proveEquivalent(given, netlist, ties, technology.library) === undefined
    );
  } catch {
    return false;
  }
}
