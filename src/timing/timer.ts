// Static timing of a whole design, by OpenSTA's rules. Cells that are not mapped yet count with their estimates.

import type { Technology } from '../formats/liberty/library.js';
import { type Constraints, NO_CONSTRAINTS } from '../formats/sdc/constraints.js';
import type { Design } from '../design/design.js';
import type { Module } from '../design/module.js';
import { leastBy } from '../support/extremes.js';
import { addTo } from '../support/groups.js';
import { typicalGateOf } from './typical-gate.js';
import type { Surroundings } from './boundary.js';
import { type CellGroup, CellGroups } from './design/cell-groups.js';
import { buildGraph } from './design/cones.js';
import { Delays } from './design/delays.js';
import type { TimingContext, TimingGraph } from './design/graph.js';
import type { Scope } from './hierarchy.js';
import { type NodeTimes, timeNodes } from './design/node-times.js';
import { PathClasses } from './design/path-classes.js';
import { type DesignPath, describePath } from './path-steps.js';
import { type LongestPath, Paths } from './design/paths.js';

export type { CellGroup };

export interface CornerTiming {
  readonly name: string;
  readonly period: number;
  readonly slack?: number;
}

/** A net that is over a limit of the library or the constraints, in the worst instance of its module. */
export interface LimitViolation {
  readonly limit: 'transition' | 'capacitance' | 'fanout';
  /** In ns, fF or sinks. */
  readonly value: number;
  readonly allowed: number;
  /** For users: the net's name from the top down, or else its driver's. */
  readonly name: string;
  /** Where its driver is: for an input of the design, the top module. */
  readonly module: Module;
  readonly net: number;
}

export interface InstanceSlack {
  /** The ids of the instance cells that lead to it, from the top down. */
  readonly path: readonly number[];
  /** Of the worst path through its own cells, as `slackAt` counts it. */
  readonly slack: number;
}

export interface TimedDesign {
  /** The other figures are those of the worst of these. */
  readonly corners: readonly CornerTiming[];
  /** Nets that carry an ideal clock have no limits. */
  violations(): LimitViolation[];
  instanceSlacks(module: Module): InstanceSlack[];
  /**
   * The shortest clock period, or the longest path where there is no register, in ns. Several clocks are taken to
   * speed up together, and this is the period of the one that then captures the worst path.
   */
  readonly period: number;
  /** Absent where the constraints limit no path. */
  readonly slack?: number;
  /** Of the library cells, in the library's unit. */
  readonly area: number;
  readonly cellCount: number;
  /** The one with the least slack, or else the one that sets the period. Absent if there is no path. */
  readonly path?: DesignPath;
  readonly warnings: readonly string[];
  /** What lies outside some cells, in the worst of their module's instances. */
  surroundingsOf(group: CellGroup): Surroundings;
  /** Of the worst path through a net. Where nothing limits paths, it is counted against the shortest period. */
  slackAt(module: Module, net: number): number;
  /** Of the cells that `memberOf` puts in each group. Where a group has several copies, the worst of them. */
  figuresBy<Group>(memberOf: Membership<Group>): Map<Group, GroupFigures>;
}

/** Copies are told apart by their instance of the module, and within one by `copy`. */
export type Membership<Group> = (module: Module, cell: number) => { group: Group; copy: string } | undefined;

/** Times are those of the worst paths through some cells, as in `NodeTimes`. */
export interface GroupFigures {
  arrival: number;
  longest: number;
  slack: number;
  area: number;
  cellCount: number;
}

/** Smaller differences of time are the noise of arithmetic, in ns. */
const NOISE = 1e-9;
/** With latches, the shortest period is found by this many steps of bisection. */
const BISECTIONS = 14;

/** Follows the edits and undoings of its design: every figure is that of the design's present state. */
export class Timer implements TimedDesign {
  private last?: { readonly revision: number; readonly timed: TimedDesign };

  constructor(
    private readonly design: Design,
    private readonly technology: Technology,
    private readonly constraints: Constraints = NO_CONSTRAINTS,
  ) {}

  get period(): TimedDesign['period'] {
    return this.timed.period;
  }

  get slack(): TimedDesign['slack'] {
    return this.timed.slack;
  }

  get area(): TimedDesign['area'] {
    return this.timed.area;
  }

  get cellCount(): TimedDesign['cellCount'] {
    return this.timed.cellCount;
  }

  get path(): TimedDesign['path'] {
    return this.timed.path;
  }

  get warnings(): TimedDesign['warnings'] {
    return this.timed.warnings;
  }

  get corners(): TimedDesign['corners'] {
    return this.timed.corners;
  }

  violations(): LimitViolation[] {
    return this.timed.violations();
  }

  instanceSlacks(module: Module): InstanceSlack[] {
    return this.timed.instanceSlacks(module);
  }

  surroundingsOf(group: CellGroup): Surroundings {
    return this.timed.surroundingsOf(group);
  }

  slackAt(module: Module, net: number): number {
    return this.timed.slackAt(module, net);
  }

  figuresBy<Group>(memberOf: Membership<Group>): Map<Group, GroupFigures> {
    return this.timed.figuresBy(memberOf);
  }

  private get timed(): TimedDesign {
    const { design, technology, constraints } = this;
    if (this.last?.revision !== design.revision) {
      this.last = { revision: design.revision, timed: timeDesign(design, technology, constraints) };
    }
    return this.last.timed;
  }
}

export function timeDesign(
  design: Design,
  technology: Technology,
  constraints: Constraints = NO_CONSTRAINTS,
): TimedDesign {
  const typicalGate = typicalGateOf(technology);
  const setting: TimingContext = { technology, typicalGate, classes: new PathClasses(constraints) };
  const graph = buildGraph(design, [], setting, 'all');
  const delays = new Delays(graph, [], setting);
  const paths = new Paths(delays, setting.classes);

  const asGiven = paths.seedsAt();
  const longest = paths.longest(asGiven);
  const isLimited = longest.some(({ allowance }) => allowance.budget < Infinity);
  const { scale, limiting } = shortestScale(paths, longest, delays.latchArcs.size > 0);
  const endpoints = isLimited ? asGiven : paths.seedsAt(scale);
  const pairs = endpoints === asGiven ? longest : paths.longest(endpoints);
  const budgetOf = ({ allowance: { budget, edges, margin } }: LongestPath): number =>
    isLimited ? budget : scale * edges + margin;
  const worst = isLimited ? leastBy(pairs, (pair) => budgetOf(pair) - pair.delay) : limiting;

  const budgets = { endpoints, pairs, budgetOf, isLimited };
  const scopes = new Map<Module, Scope[]>();
  for (const scope of graph.scopes) addTo(scopes, scope.module, scope);
  let groups: CellGroups | undefined;
  let times: NodeTimes | undefined;
  const nodeTimes = (): NodeTimes => (times ??= timeNodes(paths, budgets, graph.derate));
  const period = limiting
    ? scale * limiting.allowance.capture.period
    : (leastBy(pairs, ({ delay }) => -delay)?.delay ?? 0);
  const slack = isLimited ? (budgetOf(worst!) - worst!.delay) * graph.derate : undefined;
  const pathTo = ({ parent, cell }: Scope): number[] => (parent ? [...pathTo(parent), cell] : []);
  return {
    period,
    slack,
    corners: [{ name: technology.library.name, period, slack }],
    violations: () => violationsIn(graph, delays, technology),
    instanceSlacks: (module) => {
      const slacks = new Map(scopes.get(module)?.map((scope) => [scope, Infinity]));
      graph.nodes.forEach(({ owner }, node) => {
        if (owner?.scope.module === module)
          slacks.set(owner.scope, Math.min(slacks.get(owner.scope)!, nodeTimes().slack[node]));
      });
      return [...slacks].map(([scope, slack]) => ({ path: pathTo(scope), slack }));
    },
    ...totalsOf(graph, technology),
    path: worst && describePath(graph, delays, paths.forward(endpoints.starts.get(worst.from)!), worst),
    warnings: graph.warnings,
    surroundingsOf: (group) =>
      (groups ??= new CellGroups(graph, delays, paths, setting, budgets)).surroundingsOf(group),
    slackAt: (module, net) =>
      (scopes.get(module) ?? []).reduce(
        (least, scope) => Math.min(least, nodeTimes().slack[graph.nodeAt({ scope, net }) ?? -1] ?? Infinity),
        Infinity,
      ),
    figuresBy: (memberOf) => figuresBy(memberOf, graph, nodeTimes(), technology),
  };
}

/** The least factor on all periods at which every path that a clock limits is in time, and the path that needs it. */
function shortestScale(paths: Paths, longest: readonly LongestPath[], hasLatches: boolean) {
  const needs = ({ delay, allowance: { edges, margin } }: LongestPath): number => (delay - margin) / edges;
  const neediest = (all: readonly LongestPath[]) =>
    leastBy(
      all.filter(({ allowance }) => allowance.edges > 0),
      (pair) => -needs(pair),
    );
  let limiting = neediest(longest);
  if (!limiting || !hasLatches) return { scale: Math.max(0, limiting ? needs(limiting) : 1), limiting };

  // What a latch lends depends on the period, so no formula gives it.
  let [low, high] = [0, Infinity];
  for (let step = 0, scale = needs(limiting); step < BISECTIONS || (high === Infinity && step < 64); step++) {
    const pair = neediest(paths.longest(paths.seedsAt(scale)))!;
    if (needs(pair) > scale + NOISE) [low, limiting] = [scale, pair];
    else high = scale;
    scale = high === Infinity ? 2 * Math.max(scale, needs(pair)) : (low + high) / 2;
  }
  return { scale: high === Infinity ? low : high, limiting };
}

function violationsIn(graph: TimingGraph, delays: Delays, technology: Technology): LimitViolation[] {
  return graph.nodes.flatMap(({ owner, place, load: { sinks = 0, maxTransition = Infinity } }, node) => {
    const { scope, net } = owner ?? place;
    if (net < 0 || sinks === 0) return [];
    const pin = delays.drivers[node]?.pin;
    const worse = (figures: readonly number[]): number => Math.max(figures[2 * node], figures[2 * node + 1]);
    const slowest = Math.min(
      maxTransition,
      technology.maxTransition ?? Infinity,
      (owner && pin?.maxTransition) ?? Infinity,
    );
    const checks = [
      { limit: 'transition', value: worse(delays.slews), allowed: slowest },
      { limit: 'capacitance', value: worse(delays.loads), allowed: pin?.maxCapacitance ?? Infinity },
      { limit: 'fanout', value: sinks, allowed: technology.maxFanout ?? Infinity },
    ] as const;
    return checks
      .filter(({ value, allowed }) => value > allowed)
      .map((check) => ({
        ...check,
        name: graph.wireNameAt({ scope, net }) ?? `net ${net}`,
        module: scope.module,
        net,
      }));
  });
}

function totalsOf({ scopes }: TimingGraph, { library }: Technology): { area: number; cellCount: number } {
  const totals = { area: 0, cellCount: 0 };
  for (const { module, children } of scopes) {
    totals.cellCount += module.cells.count - children.size;
    for (const cell of module.cells.ids()) {
      totals.area += library.cells.get(module.cells.typeAt(cell))?.area ?? 0;
    }
  }
  return totals;
}

function figuresBy<Group>(
  memberOf: Membership<Group>,
  { scopes, nodes }: TimingGraph,
  times: NodeTimes,
  { library }: Technology,
): Map<Group, GroupFigures> {
  const groups = new Map<Group, GroupFigures>();
  const members = new Map<Module, (GroupFigures | undefined)[]>();
  for (const module of new Set(scopes.map((scope) => scope.module))) {
    const copies = new Map<string, { area: number; cellCount: number }>();
    const figuresOf = (_: unknown, cell: number): GroupFigures | undefined => {
      const { group, copy } = (module.cells.has(cell) && memberOf(module, cell)) || {};
      if (group === undefined) return undefined;
      const none = { arrival: -Infinity, longest: -Infinity, slack: Infinity, area: 0, cellCount: 0 };
      const figures = groups.get(group) ?? groups.set(group, none).get(group)!;
      const size = copies.get(copy!) ?? copies.set(copy!, { area: 0, cellCount: 0 }).get(copy!)!;
      size.area += library.cells.get(module.cells.typeAt(cell))?.area ?? 0;
      size.cellCount++;
      return size.area > figures.area ? Object.assign(figures, size) : figures;
    };
    members.set(module, Array.from({ length: module.cells.idLimit }, figuresOf));
  }
  nodes.forEach(({ owner }, node) => {
    const figures = owner && members.get(owner.scope.module)![owner.cell];
    if (!figures) return;
    figures.arrival = Math.max(figures.arrival, times.arrival[node]);
    figures.longest = Math.max(figures.longest, times.longest[node]);
    figures.slack = Math.min(figures.slack, times.slack[node]);
  });
  return groups;
}
