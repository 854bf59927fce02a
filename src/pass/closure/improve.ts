// Runs the optimiser on a lowered design, one module at a time, and times what comes of it.

import type { Technology } from '../../formats/liberty/library.js';
import { type Constraints, shortestPeriod } from '../../formats/sdc/constraints.js';
import type { Design, Edits } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { GOAL_WEIGHTS, type Objective } from '../../mapping/objective.js';
import { chainedTies, optimizeNetlist, type OptimizedNetlist } from '../../mapping/optimize.js';
import type { GateNetlist, Net } from '../../netlist/netlist.js';
import { proveEquivalent } from '../../proof/equivalence.js';
import type { Surroundings } from '../../timing/boundary.js';
import { timeDesign, type TimedDesign } from '../../timing/timer.js';
import { timeNetlist } from '../../timing/block.js';
import type { LoweredDesign } from '../../yosys/lowering/lower.js';
import { type ChangedBlock, editOf } from './block-edit.js';
import { blockOf, type CellInstance, type ModuleBlock } from './block.js';
import { withSumLimits } from './sum-limits.js';

export interface ClosureConditions {
  readonly technology: Technology;
  readonly constraints: Constraints;
  /** Whether the cell of this name must stay as it is. */
  readonly isFixed: (name: string) => boolean;
  /** The limit on the paths through the cell of this name, if its sum has one of its own. */
  readonly maxDelayOf: (name: string) => number | undefined;
}

/** A lowered design, and what the optimiser has made of it so far. */
export interface Improved {
  readonly lowered: LoweredDesign;
  readonly conditions: ClosureConditions;
  readonly modules: readonly ModuleState[];
  readonly edits: Edits;
  /** With the edits. */
  readonly design: Design;
  readonly timed: TimedDesign;
  /** The last run of the optimiser, and what it started from. */
  readonly last?: {
    readonly from: Improved;
    readonly before: GateNetlist;
    readonly after: OptimizedNetlist<CellInstance>;
  };
}

interface ModuleState extends ChangedBlock {
  readonly block: ModuleBlock;
  /** As long as no other module changes. */
  readonly surroundings?: Surroundings;
  readonly areaWeight?: number;
}

export interface Improvement {
  readonly weights: Objective;
  /** What the paths are held to: the constraints, a time in ns where there are none, or nothing. */
  readonly limit?: 'constraints' | number;
  readonly sweeps: number;
  /** Under a limit, the first time: the area weight to steer from. */
  readonly areaWeight?: number;
}

/** Each costs a timing of the whole design, so the smaller ones stay as ABC mapped them. */
const MOST_MODULES = 16;
/** Without a limit, a module whose paths are within this share of the longest is only made smaller. */
const UNCRITICAL = 0.95;
const MOST_CORRECTIONS = 2;

export function unimproved(lowered: LoweredDesign, conditions: ClosureConditions): Improved {
  const { design } = lowered;
  const { technology, constraints, isFixed } = conditions;
  const modules = [...design.modules.values()]
    .filter((module) => !isBox(module))
    .toSorted((a: Module, b: Module) => b.cells.count - a.cells.count)
    .slice(0, MOST_MODULES)
    .map((module) => blockOf(module, technology, isFixed))
    .filter(({ netlist }) => netlist.instances.length > 0)
    .map((block): ModuleState => ({
      block,
      netlist: block.netlist,
      ties: block.nets.map((_, net) => [net, net, false]),
    }));
  return { lowered, conditions, modules, edits: new Map(), design, timed: timeDesign(design, technology, constraints) };
}

export function improve(start: Improved, improvement: Improvement): Improved {
  return start.modules.reduce((state, _, at) => improveModule(state, at, improvement), start);
}

function improveModule(start: Improved, at: number, improvement: Improvement): Improved {
  const { conditions, modules } = start;
  const surroundings = modules[at].surroundings ?? surroundingsOf(start, modules[at].block);
  const { weights, limit: given } = improvement;
  const { period } = start.timed;
  let limit = given === 'constraints' ? surroundings.limit : given;
  let objective = weights;
  if (limit === undefined && modules.length > 1) {
    const { delay } = timeNetlist(modules[at].netlist, conditions.technology, surroundings.boundary);
    if (delay < UNCRITICAL * period)
      [objective, limit] = [{ ...GOAL_WEIGHTS.area, energyShare: weights.energyShare }, UNCRITICAL * period];
  }
  const { boundary, limit: maxDelay } = withSumLimits(
    modules[at].block,
    { ...surroundings, limit },
    period,
    conditions,
  );

  let state = start;
  // A path that leaves the block and enters it again has its slack spent twice, which the design's timing then shows.
  for (let correction = 0, margin = 0; correction <= MOST_CORRECTIONS; correction++) {
    const { netlist, areaWeight = improvement.areaWeight } = state.modules[at];
    const aim = { ...objective, maxDelay: maxDelay === undefined ? undefined : maxDelay - margin };
    const after = optimizeNetlist(
      netlist,
      { ...boundary, workload: { period: shortestPeriod(conditions.constraints) } },
      aim,
      conditions.technology,
      {
        sweeps: improvement.sweeps,
        areaWeight,
      },
    );
    state = withModule(state, at, after, surroundings);
    const missOf = ({ timed }: Improved): number =>
      typeof given === 'number' ? timed.period - given : given ? -(timed.slack ?? 0) : 0;
    const unforeseen = missOf(state) - Math.max(0, modules.length > 1 ? missOf(start) : 0);
    if (after.timing.delay > (aim.maxDelay ?? -Infinity) || unforeseen <= 0) break;
    margin += unforeseen + (aim.maxDelay! - after.timing.delay) + 1e-4 * period;
  }
  return state;
}

/** Timed with the other modules as they have become, and this one as it was lowered. */
function surroundingsOf(state: Improved, { module, netlist, nets }: ModuleBlock): Surroundings {
  const { technology, constraints } = state.conditions;
  const others = new Map([...state.edits].filter(([name]) => name !== module.name));
  const design = state.edits.has(module.name) ? edited(state.lowered.design, others) : state.design;
  const timed = design === state.design ? state.timed : timeDesign(design, technology, constraints);
  return timed.surroundingsOf({
    module: design.modules.get(module.name)!,
    cells: netlist.instances.map(({ origin }) => origin),
    inputs: nets.slice(0, netlist.inputCount),
    outputs: netlist.outputs.map((net) => nets[net as Net]),
  });
}

function withModule(
  from: Improved,
  at: number,
  after: OptimizedNetlist<CellInstance>,
  surroundings: Surroundings,
): Improved {
  const { technology, constraints } = from.conditions;
  const { block, netlist: before, ties } = from.modules[at];
  const { netlist, areaWeight } = after;
  const changed = { block, netlist, ties: chainedTies(after.ties, ties), surroundings, areaWeight };
  const modules = from.modules.map((other, index) => (index === at ? changed : { ...other, surroundings: undefined }));
  if (netlist === before) return { ...from, modules };
  const edits = new Map(from.edits).set(block.module.name, editOf(block, changed, technology));
  const design = edited(from.lowered.design, edits);
  const timed = timeDesign(design, technology, constraints);
  return { ...from, modules, edits, design, timed, last: { from, before, after } };
}

function edited(design: Design, edits: Edits): Design {
  if (edits.size === 0) return design;
  return design.copy().apply(edits);
}

/** The latest state up to which every run of the optimiser is proved, and why the next is not. */
export function provedPart(state: Improved): { state: Improved; problem?: string } {
  if (!state.last) return { state };
  const { from, before, after } = state.last;
  const earlier = provedPart(from);
  if (earlier.problem !== undefined) return earlier;
  const problem = proveEquivalent(before, after.netlist, after.ties, state.conditions.technology.library);
  return problem === undefined ? { state } : { state: from, problem };
}
