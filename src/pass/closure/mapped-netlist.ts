// A design of library cells as a candidate of closure: edited in place, and followed by one timer.

import type { Design } from '../../design/design.js';
import { type Module, typesIn } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { instanceCounts } from '../../design/variants.js';
import { shortestPeriod } from '../../formats/sdc/constraints.js';
import { leakageSurcharge } from '../../mapping/gates/gate-types.js';
import { stretchedAreaWeight } from '../../mapping/objective.js';
import { groupBy } from '../../support/groups.js';
import { inStage } from '../../support/stages.js';
import { portBoundary } from '../../timing/block.js';
import { estimateEnergy } from '../../timing/power/energy.js';
import { Timer } from '../../timing/timer.js';
import { blockOf, movableGates } from './block.js';
import { bufferOverloadedNets, bufferWideNets } from './buffer-trees.js';
import type { Candidate } from './loop.js';
import type { Demands, Measurements } from './merit.js';
import { type ModuleConditions, ModuleOptimizer, type OptimizerRun } from './optimize-module.js';
import { CLOSURE, type ClosureWork } from './parameters.js';

export interface NetlistConditions extends ModuleConditions {
  readonly demands: Demands;
  readonly work: ClosureWork;
  /** The clock seems out of reach, so the netlist is made as fast as it can be until it meets it. */
  readonly chasesClock?: boolean;
  /** The clock's time over that of a balanced design, if that is known better than this netlist shows it. */
  readonly timeRatio?: number;
}

export class MappedNetlist implements Candidate {
  readonly timer: Timer;
  readonly chasesClock: boolean;
  /** About edits that were left out. */
  readonly warnings = new Set<string>();
  /** By module: the weight of area that its last run ended on. */
  private areaWeights: ReadonlyMap<Module, number> = new Map();
  private known?: { readonly revision: number; readonly measured: Measurements };

  constructor(
    readonly design: Design,
    readonly conditions: NetlistConditions,
  ) {
    this.timer = new Timer(design, conditions.technology, conditions.constraints);
    this.chasesClock = conditions.chasesClock ?? false;
    inStage('buffering wide nets', () => bufferWideNets(this.timer));
  }

  get measured(): Measurements {
    const { revision } = this.design;
    if (this.known?.revision !== revision) this.known = { revision, measured: this.measure() };
    return this.known.measured;
  }

  /** The weight of area at which the netlist should just meet its limit. */
  get areaWeight(): number {
    if (this.areaWeights.size > 0) return Math.min(...this.areaWeights.values());
    const { period, slack } = this.timer;
    const { timeRatio, demands } = this.conditions;
    return slack === undefined ? 1 : stretchedAreaWeight(1, timeRatio ?? (period + slack) / period, demands.weights);
  }

  /** Those with the most cells in all their instances first. */
  get modules(): Module[] {
    const { library } = this.conditions.technology;
    const own = [...this.design.modules.values()].filter((module) => !isBox(module) && !library.cells.has(module.name));
    const instances = instanceCounts(this.design);
    return own.sort((a, b) => b.cells.count * instances.get(b)! - a.cells.count * instances.get(a)!);
  }

  /** How many sweeps the design can afford, if each gate of each instance is visited. */
  get affordableSweeps(): number {
    return this.conditions.work.visits / Math.max(1, this.timer.cellCount);
  }

  checkpoint(): () => void {
    const [checkpoint, { measured, areaWeights }] = [this.design.checkpoint(), this];
    return () => {
      this.design.undoTo(checkpoint);
      this.areaWeights = areaWeights;
      this.known = { revision: this.design.revision, measured };
    };
  }

  /** Sizes, buffers and rewrites every module. A large design gets fewer sweeps than are wanted. */
  async optimize(aim: Demands, wantedSweeps: number, firstAreaWeight = this.areaWeight): Promise<void> {
    const { design, timer, conditions, modules } = this;
    const { leastSweeps, shortRun, mostCorrections } = CLOSURE.optimizing;
    const affordable = conditions.work.visits / modules.reduce((total, { cells }) => total + cells.count, 1);
    const workFor: OptimizerRun['workFor'] = (copies) => {
      const sweeps = Math.min(wantedSweeps, Math.max(leastSweeps, Math.floor(affordable * copies)));
      return { sweeps, isShort: sweeps < Math.min(wantedSweeps, shortRun) };
    };
    const optimizers = modules.map((module) => {
      const areaWeight = this.areaWeights.get(module) ?? firstAreaWeight;
      const run = { ...aim, workFor, areaWeight, isOneOfSeveral: modules.length > 1 };
      return new ModuleOptimizer(design, timer, module, conditions, run);
    });
    for (const optimizer of optimizers) await optimizer.optimize();

    // A path through two regions, or twice through one, has its slack spent twice. Only the design's timer shows that.
    // A near miss after too few sweeps is mended in the same way.
    const mendable = affordable < wantedSweeps ? CLOSURE.optimizing.nearlyInTime * timer.period : 0;
    const unforeseen = (): number => {
      if (aim.limit === undefined || optimizers.some(({ knownMiss }) => knownMiss > mendable)) return 0;
      return aim.limit === 'constraints' ? -(timer.slack ?? 0) : timer.period - aim.limit;
    };
    for (let correction = 0, margin = 0; correction < mostCorrections && unforeseen() > 0; correction++) {
      margin += unforeseen() + 1e-4 * timer.period;
      for (const optimizer of optimizers.toReversed()) if (unforeseen() > 0) await optimizer.optimize(margin);
    }

    this.areaWeights = new Map(
      optimizers.flatMap(({ areaWeight }, at) => (areaWeight ? [[modules[at], areaWeight]] : [])),
    );
    for (const problem of optimizers.flatMap(({ problems }) => problems)) {
      this.warnings.add(`a change to the finished netlist is left out, as it could not be proved: ${problem}.`);
    }
    bufferOverloadedNets(timer);
  }

  private measure(): Measurements {
    const { timer, conditions } = this;
    const { period, area } = timer;
    return {
      period,
      area,
      lateness: Math.max(latenessOf(timer, conditions.demands.limit), conditions.sums.latenessIn(timer)),
      cost: area + this.leakageSurcharge(),
      energy: conditions.demands.weights.energyShare > 0 ? this.energy() : undefined,
      violations: timer.violations().length,
    };
  }

  private leakageSurcharge(): number {
    const { library, flipFlops, usable } = this.conditions.technology;
    return groupBy(this.modules.flatMap(typesIn), (type) => type).reduce((total, alike) => {
      const cell = library.cells.get(alike[0]);
      const twins = cell?.kind === 'flip-flop' ? flipFlops : usable;
      return cell ? total + alike.length * cell.area * (leakageSurcharge(cell, twins) - 1) : total;
    }, 0);
  }

  /** Of one cycle, with random values at the ports and registers. */
  private energy(): number {
    const { technology, constraints, isFixed } = this.conditions;
    return this.modules.reduce((total, module) => {
      const { netlist } = blockOf(module, movableGates(module, technology, isFixed));
      const ports = portBoundary(technology, netlist.inputCount, netlist.outputs.length);
      const boundary = { ...ports, workload: { period: shortestPeriod(constraints) } };
      return netlist.instances.length > 0
        ? total + estimateEnergy(netlist, technology, boundary).energy.totalFj
        : total;
    }, 0);
  }
}

function latenessOf({ period, slack = Infinity }: Timer, limit: Demands['limit']): number {
  if (limit !== 'constraints') return period / (limit ?? Infinity) - 1;
  return slack === Infinity ? -1 : -slack / Math.max(period + slack, period / 100, 1e-9);
}
