// A design of library cells as a candidate of closure: edited in place, and followed by one timer.

import type { Design } from '../../design/design.js';
import { type Module, typesIn } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { instanceCounts } from '../../design/variants.js';
import { shortestPeriod } from '../../formats/sdc/constraints.js';
import { leakageSurcharge } from '../../mapping/gates/gate-types.js';
import { stretchedAreaWeight } from '../../mapping/objective.js';
import { groupBy } from '../../support/groups.js';
import { portBoundary } from '../../timing/block.js';
import { estimateEnergy } from '../../timing/power/energy.js';
import { Timer } from '../../timing/timer.js';
import { blockOf, movableGates } from './block.js';
import { bufferOverloadedNets } from './buffer-trees.js';
import type { Candidate } from './loop.js';
import type { Demands, Measurements } from './merit.js';
import { type ModuleConditions, ModuleOptimizer } from './optimize-module.js';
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

  /** The largest first. */
  get modules(): Module[] {
    const { library } = this.conditions.technology;
    const own = [...this.design.modules.values()].filter((module) => !isBox(module) && !library.cells.has(module.name));
    return own.sort((a, b) => b.cells.count - a.cells.count);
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

  /** Those over a limit, or with more than `mostSinks`. */
  bufferNets(mostSinks?: number): void {
    bufferOverloadedNets(this.timer, mostSinks);
  }

  /** Sizes, buffers and rewrites every module. A large design gets fewer sweeps than are wanted. */
  async optimize(aim: Demands, wantedSweeps: number): Promise<void> {
    const { design, timer, conditions, modules, affordableSweeps } = this;
    const [areaWeights, usual] = [new Map(this.areaWeights), this.areaWeight];
    const instances = instanceCounts(design);
    for (const module of modules) {
      const sweepsFor = (copies: number): number => {
        const pooled = Math.floor(affordableSweeps * copies * instances.get(module)!);
        return Math.min(wantedSweeps, Math.max(CLOSURE.optimizing.leastSweeps, pooled));
      };
      const run = {
        ...aim,
        sweepsFor,
        areaWeight: areaWeights.get(module) ?? usual,
        isOneOfSeveral: modules.length > 1,
      };
      const optimizer = new ModuleOptimizer(design, timer, module, conditions, run);
      await optimizer.optimize();
      if (optimizer.areaWeight !== undefined) areaWeights.set(module, optimizer.areaWeight);
      for (const problem of optimizer.problems) {
        this.warnings.add(`a change to the finished netlist is left out, as it could not be proved: ${problem}.`);
      }
    }
    this.areaWeights = areaWeights;
    this.bufferNets();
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
