// Optimises the regions of one module, and edits the design to match. Copies of a region are optimised once, for the
// worst of their surroundings. Only those that are clearly later than the rest get a netlist of their own.

import type { Design } from '../../design/design.js';
import type { Bit, Module } from '../../design/module.js';
import type { Technology } from '../../formats/liberty/library.js';
import { type Constraints, shortestPeriod } from '../../formats/sdc/constraints.js';
import { GOAL_WEIGHTS } from '../../mapping/objective.js';
import type { Optimization, OptimizationResult } from '../../mapping/workers/tasks.js';
import type { GateNetlist, Net } from '../../netlist/netlist.js';
import { greatest, least, leastBy } from '../../support/extremes.js';
import { areaOf, timeNetlist } from '../../timing/block.js';
import { type Boundary, type Surroundings, worseBoundary } from '../../timing/boundary.js';
import type { Timer } from '../../timing/timer.js';
import { withCoarseLoads } from '../rounding.js';
import { editOf } from './block-edit.js';
import { type CellTest, type ModuleBlock, movableGates } from './block.js';
import { apartByLateness } from './late-instances.js';
import type { Demands } from './merit.js';
import { optimizeBlocks, type ProvedResult, type ThreadOptions } from './optimize-blocks.js';
import { CLOSURE } from './parameters.js';
import { type Copies, type Region, regionsOf } from './regions.js';
import { withSumLimits } from './sum-limits.js';
import type { SumRules } from './sum-rules.js';

export interface ModuleConditions {
  readonly technology: Technology;
  readonly constraints: Constraints;
  readonly sums: SumRules;
  /** Whether a cell must stay as it is, besides those that `movableGates` knows. */
  readonly isFixed: CellTest;
  readonly threads: ThreadOptions;
}

export interface OptimizerRun extends Demands {
  /** For a region that stands so many times in the module. */
  readonly workFor: (copies: number) => Pick<Optimization, 'sweeps' | 'isShort'>;
  /** Under a limit: the weight of area to start from. */
  readonly areaWeight: number;
  /** Whether the design has other modules, whose paths may be the late ones. */
  readonly isOneOfSeveral: boolean;
}

interface PlannedTask {
  readonly copies: Copies;
  readonly task: Optimization;
  /** Of the worst path through them, as they are. */
  readonly delay: number;
  readonly isLate: boolean;
}

export class ModuleOptimizer {
  /** Why results were left out. */
  readonly problems: string[] = [];
  /** The weight of area that the module's largest region ended on. */
  areaWeight?: number;
  /** By how much a region has missed the limit that it was given, at most. */
  knownMiss = 0;
  /** Nets that the edit of one region has joined to others, since the module was last cut into regions. */
  private readonly aliases = new Map<number, Bit>();

  constructor(
    private readonly design: Design,
    private readonly timer: Timer,
    private readonly module: Module,
    private readonly conditions: ModuleConditions,
    private readonly run: OptimizerRun,
  ) {}

  /** With a `margin`, in ns, only the regions that are late are optimised, for that much less than their limit. */
  async optimize(margin = 0): Promise<void> {
    const { technology, isFixed } = this.conditions;
    const regions = regionsOf(this.module, movableGates(this.module, technology, isFixed));
    this.aliases.clear();
    const isOneOfSeveral = this.run.isOneOfSeveral || regions.flatMap(({ copies }) => copies).length > 1;
    const areaWeight = this.areaWeight ?? this.run.areaWeight;
    const tasksOf = (some: readonly Region[]): PlannedTask[] =>
      some.flatMap(({ copies }) => this.tasksFor(copies, margin, areaWeight, isOneOfSeveral));
    const isDue = ({ isLate }: PlannedTask): boolean => isLate || margin === 0;

    const feeders = regions.filter(({ feedsOthers }) => feedsOthers);
    const feedersArea = feeders
      .flatMap(({ copies }) => copies)
      .reduce((total, { netlist }) => total + areaOf(netlist, technology), 0);
    // A tree may feed other feeders. Side by side, both would spend the same slack.
    for (const some of [feeders.filter(({ isTree }) => isTree), feeders.filter(({ isTree }) => !isTree)]) {
      await this.runTasks(
        tasksOf(some)
          .filter(isDue)
          .map((each) => this.asFeeder(each, feedersArea)),
      );
    }

    const others = tasksOf(regions.filter(({ feedsOthers }) => !feedsOthers)).filter(isDue);
    const results = await this.runTasks(others);
    const largest = leastBy(
      [...others.keys()],
      (at) => -others[at].copies.length * others[at].task.netlist.instances.length,
    );
    if (largest !== undefined) this.areaWeight = results[largest].areaWeight;
    this.knownMiss = greatest(
      results.map(({ delay }, at) => delay - (others[at].task.objective.maxDelay ?? Infinity) - margin),
    );
  }

  private async runTasks(planned: readonly PlannedTask[]): Promise<ProvedResult[]> {
    const { technology, threads } = this.conditions;
    const results = await optimizeBlocks(
      planned.map(({ task }) => task),
      technology,
      threads,
    );
    results.forEach((result, at) => {
      if (result.problem !== undefined) this.problems.push(result.problem);
      else for (const block of planned[at].copies) this.apply(block, result);
    });
    return results;
  }

  private tasksFor(all: Copies, margin: number, areaWeight: number, isOneOfSeveral: boolean): PlannedTask[] {
    const { technology, constraints, sums } = this.conditions;
    const [{ period }, { netlist }] = [this.timer, all[0]];
    const timed = all.map((block) => {
      const surroundings = this.surroundingsOf(block);
      return { block, ...surroundings, delay: timeNetlist(netlist, technology, surroundings.boundary).delay };
    });
    return apartByLateness(timed, ({ delay }) => delay, CLOSURE.regions.clearlyLater * period).map((alike) => {
      const worst = alike.map(({ boundary }) => boundary).reduce((a, b) => worseBoundary(a, b));
      const delay = greatest(alike.map((each) => each.delay));
      let { weights } = this.run;
      let limit = this.run.limit === 'constraints' ? alike[0].limit : this.run.limit;
      if (limit === undefined && isOneOfSeveral && delay < CLOSURE.optimizing.uncritical * period) {
        weights = { ...GOAL_WEIGHTS.area, energyShare: weights.energyShare };
        limit = CLOSURE.optimizing.uncritical * period;
      }
      let held = worst;
      if (isOneOfSeveral && limit !== undefined) {
        if (delay < CLOSURE.regions.uncritical * limit) held = withCoarseLoads(held, technology);
        held = withSlackLeftToReaders(netlist, held, limit, technology);
      }
      const limited = alike.map(({ block }) =>
        withSumLimits(block, { boundary: held, limit }, period, technology, sums),
      );
      const tightest = least(limited.map((each) => each.limit ?? Infinity));
      const boundary = [...new Set(limited.map((each) => each.boundary))].reduce((a, b) => worseBoundary(a, b));
      const maxDelay = tightest === Infinity ? undefined : tightest - margin;
      const task = {
        netlist,
        boundary: { ...boundary, workload: { period: shortestPeriod(constraints) } },
        objective: { ...weights, maxDelay },
        ...this.run.workFor(alike.length),
        areaWeight,
      };
      return { copies: alike.map(({ block }) => block), task, delay, isLate: delay > (limit ?? Infinity) };
    });
  }

  /**
   * Regions that feed others delay all their paths, for a small part of the area. Where those paths are critical, that
   * area has the price that it has in the whole design: the slack is worth more to the others.
   */
  private asFeeder(planned: PlannedTask, feedersArea: number): PlannedTask {
    const { task, delay } = planned;
    const { objective } = task;
    const uncritical = CLOSURE.regions.uncritical * (objective.maxDelay ?? this.timer.period);
    if (delay < uncritical) return { ...planned, task: { ...task, objective: { ...objective, maxDelay: uncritical } } };
    const designWeight = Math.min(task.areaWeight, this.run.weights.areaWeight, CLOSURE.optimizing.heavierArea);
    const areaWeight = (designWeight * feedersArea) / this.timer.area;
    const sweeps = CLOSURE.regions.feederSweeps * task.sweeps;
    return { ...planned, task: { ...task, objective: { ...objective, areaWeight, maxDelay: undefined }, sweeps } };
  }

  private surroundingsOf(block: ModuleBlock): Surroundings {
    const { module, netlist, cells, nets } = this.asItIsNow(block);
    const [inputs, outputs] = [nets.slice(0, netlist.inputCount), netlist.outputs.map((net) => nets[net as Net])];
    return this.timer.surroundingsOf({ module, cells, inputs, outputs });
  }

  private apply(block: ModuleBlock, result: OptimizationResult): void {
    const edit = editOf(this.asItIsNow(block), result, this.conditions.technology);
    if (edit.removedCells.size + edit.addedCells.length + edit.aliases.size === 0) return;
    this.design.apply(new Map([[this.module.name, edit]]));
    for (const [net, bit] of edit.aliases) this.aliases.set(net, bit);
  }

  private asItIsNow(block: ModuleBlock): ModuleBlock {
    const resolved = (net: number): number => (this.aliases.has(net) ? resolved(this.aliases.get(net) as number) : net);
    return this.aliases.size === 0 ? block : { ...block, nets: block.nets.map(resolved) };
  }
}

/** Where most of a path lies beyond an output, the logic there spends its slack, so the output may come no later. */
function withSlackLeftToReaders(
  netlist: GateNetlist,
  boundary: Boundary,
  limit: number,
  technology: Technology,
): Boundary {
  if (!boundary.outputs.some(({ tail }) => tail > limit / 2)) return boundary;
  const { outputArrivals } = timeNetlist(netlist, technology, boundary);
  const outputs = boundary.outputs.map((output, at) => {
    const unspent = limit * (1 - CLOSURE.rebuilding.margin) - outputArrivals[at];
    return output.tail > limit / 2 && unspent < Infinity ? { ...output, tail: Math.max(output.tail, unspent) } : output;
  });
  return { ...boundary, outputs };
}
