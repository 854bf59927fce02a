// Static timing of a whole design, by OpenSTA's rules. Cells that are not mapped yet count with their estimates.

import type { Technology } from '../formats/liberty/library.js';
import { type Constraints, NO_CONSTRAINTS, withDesignLimits } from '../formats/sdc/constraints.js';
import type { Design } from '../design/design.js';
import type { Module } from '../design/module.js';
import { least, leastBy } from '../support/extremes.js';
import { type Limit, limitsExceeded } from './analysis/limits.js';
import { type NodeTimes, noPath, type Required } from './analysis/required.js';
import type { Surroundings } from './boundary.js';
import { FALL, RISE } from './delay-calculation.js';
import { type CellGroup, GroupBoundary } from './design/surroundings.js';
import { type CornerAnalysis, WholeDesign } from './design/whole-design.js';
import { NONE } from './graph/cell-model.js';
import type { TimingNode } from './graph/graph.js';
import type { Scope } from './hierarchy.js';
import { describeSteps, type DesignPath, type DesignStep } from './path-steps.js';

export type { CellGroup };

export interface CornerTiming {
  readonly name: string;
  readonly period: number;
  readonly slack?: number;
}

/** A net that is over a limit of the library or the constraints, in the worst instance of its module. */
export interface LimitViolation extends Limit {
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

/** Copies are told apart by their instance of the module, and within one by `copy`. */
export type Membership<Group> = (module: Module, cell: number) => { group: Group; copy: string } | undefined;

/** Times are those of the worst paths through some cells, from the launching edge. */
export interface GroupFigures extends NodeTimes {
  area: number;
  cellCount: number;
  /** The path that gives `arrival`. Ask before the design is edited again. */
  latestPath(): DesignStep[];
}

/** Follows the edits and undoings of its design: every figure is that of the design's present state. */
export class Timer {
  private state?: WholeDesign;

  constructor(
    readonly design: Design,
    readonly technology: Technology,
    readonly constraints: Constraints = NO_CONSTRAINTS,
  ) {}

  /**
   * The shortest clock period, or the longest path where there is no register, in ns. Several clocks are taken to
   * speed up together, and this is the period of the one that then captures the worst path.
   */
  get period(): number {
    return this.current.worst.headline.period;
  }

  /** Absent where the constraints limit no path. */
  get slack(): number | undefined {
    return this.current.worst.headline.slack;
  }

  get corners(): CornerTiming[] {
    return this.current.corners.map(({ name, headline: { period, slack } }) => ({ name, period, slack }));
  }

  /** The name of the corner that `period`, `slack` and `path` are of. */
  get worstCorner(): string {
    return this.current.worst.name;
  }

  /** Of the library cells, in the library's unit. */
  get area(): number {
    return this.current.totals.area;
  }

  get cellCount(): number {
    return this.current.totals.cellCount;
  }

  /** The one with the least slack, or else the one that sets the period. Absent if there is no path. */
  get path(): DesignPath | undefined {
    const { flat, worst } = this.current;
    const { end, arrivals } = worst.headline.worst ?? {};
    return end && { steps: describeSteps(flat, arrivals!.pathTo(end), end), clock: end.allowance.clockName };
  }

  get warnings(): string[] {
    const { flat, rules } = this.current;
    return [...rules.warnings, ...flat.warnings()];
  }

  /** At the corner where each is worst. */
  violations(): LimitViolation[] {
    const analyses = this.current.corners.map(({ analysis }) => analysis);
    const limits = withDesignLimits(this.technology, this.constraints);
    return this.netsOver((node) => analyses.flatMap(({ delays }) => limitsExceeded(delays, node, limits)));
  }

  /** Those with more sinks than are allowed. This needs no timing. */
  wideNets(allowed: number): LimitViolation[] {
    const { graph } = this.current.flat;
    const sinks = new Int32Array(graph.nodeCount);
    for (let node = 0; node < graph.nodeCount; node++) {
      for (let pin = graph.firstPin(node); pin !== NONE; pin = graph.nextPin(pin)) {
        sinks[graph.rootOf(node)] += graph.pinModel(pin).sinks;
      }
    }
    return this.netsOver((node) => (sinks[node] > allowed ? [{ limit: 'fanout', value: sinks[node], allowed }] : []));
  }

  /** Constants and ideal clocks have no limits. */
  private netsOver(limitsAt: (node: TimingNode) => readonly Limit[]): LimitViolation[] {
    const { flat, rules } = this.current;
    const worst = new Map<string, LimitViolation>();
    for (let node = 0; node < flat.graph.nodeCount; node++) {
      const driver = flat.graph.driverOf(node);
      if (driver === NONE || flat.graph.rootOf(node) !== node) continue;
      if (rules.constants.has(node) || rules.network.ideal.has(node)) continue;
      for (const limit of limitsAt(node)) {
        const [segment] = flat.segmentsOf(node);
        if (!segment) continue;
        const { scope, net } = segment;
        const key = `${limit.limit} ${net} ${scope.module.name}`;
        if (overloadOf(limit) <= overloadOf(worst.get(key))) continue;
        const [step] = describeSteps(flat, [{ node, pin: driver, edge: RISE, arrival: 0 }]);
        worst.set(key, { ...limit, name: step.wire ?? `${step.name}/${step.cell?.pin}`, module: scope.module, net });
      }
    }
    return [...worst.values()];
  }

  /** What lies outside some cells, in the worst of their module's instances, at the corner of the technology's library. */
  surroundingsOf(group: CellGroup): Surroundings {
    const { flat, rules, own } = this.current;
    const { analysis, headline } = own;
    const boundary = new GroupBoundary(flat, analysis, headline, rules.network.ideal, group).worstOf(
      this.scopesOf(group.module),
    );
    return {
      boundary,
      limit: headline.slack === undefined ? undefined : headline.limit / analysis.delays.derates.cell,
    };
  }

  /** Of the worst path through a net. Where nothing limits paths, it is counted against the shortest period. */
  slackAt(module: Module, net: number): number {
    const { flat } = this.current;
    return this.slackOf(this.scopesOf(module).flatMap((scope) => flat.find(scope, net) ?? []));
  }

  instanceSlacks(module: Module): InstanceSlack[] {
    const pathTo = ({ parent, cell }: Scope): number[] => (parent ? [...pathTo(parent), cell] : []);
    const cells = module.cells.ids();
    this.settleAll();
    return this.scopesOf(module).map((scope) => ({
      path: pathTo(scope),
      slack: this.slackOf(cells.flatMap((cell) => this.outputsOf(scope, cell))),
    }));
  }

  /** Of the cells that `memberOf` puts in each group, at the worst corner. Of a group with several copies, the worst. */
  figuresBy<Group>(memberOf: Membership<Group>): Map<Group, GroupFigures> {
    const { scopes, worst } = this.current;
    const groups = new Map<Group, GroupFigures>();
    const latest = new Map<Group, TimingNode>();
    const required = requiredAt(worst);
    for (const [module, own] of scopes) {
      const copies = new Map<string, { area: number; cellCount: number }>();
      for (const cell of module.cells.ids()) {
        const { group, copy } = memberOf(module, cell) ?? {};
        if (group === undefined) continue;
        const latestPath = (): DesignStep[] =>
          latest.has(group) ? this.latestPathTo(latest.get(group)!, required) : [];
        const figures =
          groups.get(group) ?? groups.set(group, { ...noPath(), area: 0, cellCount: 0, latestPath }).get(group)!;
        const size = copies.get(copy!) ?? copies.set(copy!, { area: 0, cellCount: 0 }).get(copy!)!;
        size.area += this.technology.library.cells.get(module.cells.typeAt(cell))?.area ?? 0;
        size.cellCount++;
        if (size.area > figures.area) Object.assign(figures, size);
        for (const node of own.flatMap((scope) => this.outputsOf(scope, cell))) {
          const before = figures.arrival;
          required.worsen(figures, node);
          if (figures.arrival > before) latest.set(group, node);
        }
      }
    }
    return groups;
  }

  private latestPathTo(node: TimingNode, required: Required): DesignStep[] {
    const { flat } = this.current;
    const timed = required
      .classesAt(node)
      .flatMap(({ arrival, tail }, index) =>
        [RISE, FALL].flatMap((edge) =>
          tail[edge] > -Infinity ? { entry: required.arrivals.first(node) + index, edge, time: arrival[edge] } : [],
        ),
      );
    return describeSteps(
      flat,
      required.arrivals.pathTo({ ...leastBy(timed, ({ time }) => -time)!, pin: flat.graph.firstPin(node) }),
    );
  }

  /** Without a limit, each corner has a period of its own, and only the longest matters. */
  private get required(): Required[] {
    const { corners, worst } = this.current;
    return (worst.headline.slack === undefined ? [worst] : corners).map(requiredAt);
  }

  private settleAll(): void {
    const nodes = Array.from({ length: this.current.flat.graph.nodeCount }, (_, node) => node);
    for (const each of this.required) each.settle(nodes);
  }

  private slackOf(nodes: readonly TimingNode[]): number {
    return least(this.required.map((each) => nodes.reduce((times, node) => each.worsen(times, node), noPath()).slack));
  }

  private outputsOf(scope: Scope, cell: number): TimingNode[] {
    const { flat } = this.current;
    const instance = flat.instanceAt(scope, cell);
    if (instance === undefined) return [];
    const { graph } = flat;
    const nodes: TimingNode[] = [];
    graph.modelOf(instance)!.pins.forEach(({ isOutput }, slot) => {
      if (isOutput) nodes.push(graph.nodeOf(graph.pinOf(instance, slot)));
    });
    return nodes;
  }

  private scopesOf(module: Module): readonly Scope[] {
    return this.current.scopes.get(module) ?? [];
  }

  private get current(): WholeDesign {
    if (!this.state?.follow()) {
      // The old graph is let go before the new one is built.
      this.state = undefined;
      this.state = new WholeDesign(this.design, this.technology, this.constraints);
    }
    return this.state;
  }
}

const overloadOf = (limit?: Limit): number => (limit ? limit.value / limit.allowed : 0);

const requiredAt = ({ analysis, headline }: CornerAnalysis): Required => analysis.required(headline.scale);
