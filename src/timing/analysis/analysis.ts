// The timing of a graph at one corner. After an edit, only the nodes that were touched are worked out again, and those
// after them for as long as something changes.

import { NONE } from '../graph/cell-model.js';
import { withRoom } from '../graph/columns.js';
import type { TimingGraph, TimingNode } from '../graph/graph.js';
import { Order } from '../graph/order.js';
import { Arrivals } from './arrivals.js';
import { type DelayConditions, Delays } from './delays.js';
import { Required } from './required.js';
import type { PathRules } from './rules.js';
import { WorstEnds } from './worst-ends.js';

/** Time is borrowed through at most this many latches in a row. */
const MAX_LATCHES_IN_A_ROW = 64;

export class Analysis {
  delays!: Delays;
  arrivals!: Arrivals;
  ends!: WorstEnds;
  private lastRequired?: Required;
  private readonly order: Order;
  private revision?: number;
  /** By node. */
  private isStale = new Uint8Array(0);

  constructor(
    readonly graph: TimingGraph,
    readonly rules: PathRules,
    private readonly conditions: DelayConditions,
  ) {
    this.order = new Order(graph);
  }

  /** Brings every figure up to the graph's present state. */
  update(): this {
    const { graph } = this;
    this.rules.update();
    if (this.revision === graph.revision) return this;
    this.isStale = withRoom(this.isStale, graph.nodeCount);
    const startsOver =
      this.revision === undefined || graph.hasFeedback || graph.revision - this.revision > graph.nodeCount / 2;
    const touched = startsOver ? undefined : graph.touchedSince(this.revision!);
    const order = touched && this.order.from(touched);
    // Putting them in order may have shown a loop.
    if (order && !graph.hasFeedback) this.updateAfter(touched, order);
    else this.updateAll();
    this.revision = graph.revision;
    return this;
  }

  /** `scale` is as in `budgetAt`. */
  required(scale?: number): Required {
    if (!this.lastRequired || this.lastRequired.scale !== scale) {
      this.lastRequired = new Required(this.graph, this.order, this.delays, this.arrivalsAt(scale), scale);
    }
    return this.lastRequired;
  }

  /** Only what latches lend depends on the factor on all periods. */
  arrivalsAt(scale = 1): Arrivals {
    return scale === 1 || !this.graph.hasLatches ? this.arrivals : this.propagate(this.order.all(), scale);
  }

  private updateAll(): void {
    const order = this.order.all();
    this.delays = new Delays(this.graph, this.rules, this.conditions);
    this.delays.prepare();
    // The slew at a latch's data pin may be known only after that of its output.
    for (let pass = this.graph.hasLatches ? 2 : 1; pass > 0; pass--) for (const node of order) this.delays.update(node);
    this.arrivals = this.propagate(order, 1);
    this.ends = new WorstEnds(this.graph, this.arrivals);
    this.lastRequired = undefined;
  }

  private updateAfter(touched: ReadonlySet<TimingNode>, order: readonly TimingNode[]): void {
    this.delays.prepare(touched);
    this.arrivals.prepare();
    for (const node of touched) this.isStale[node] = 1;
    this.sweep(order, (node) => {
      this.lastRequired?.forget(node);
      this.ends.forget(node);
      const hasNewSlew = this.delays.update(node);
      return this.arrivals.update(node) || hasNewSlew || touched.has(node);
    });
  }

  private propagate(order: readonly TimingNode[], scale: number): Arrivals {
    const { graph } = this;
    const arrivals = new Arrivals(graph, this.rules, this.delays, scale);
    arrivals.prepare();
    for (const node of order) arrivals.update(node);
    const isLatch = (pin: number): boolean => pin !== NONE && graph.modelOf(graph.instanceOf(pin))!.isLatch;
    const latched = graph.hasLatches ? order.filter((node) => isLatch(graph.driverOf(node))) : [];
    for (let round = 0, grows = latched.length > 0; grows && round < MAX_LATCHES_IN_A_ROW; round++) {
      for (const node of latched) this.isStale[node] = 1;
      grows = this.sweep(order, (node) => arrivals.update(node));
    }
    return arrivals;
  }

  /** Works out the stale nodes, and makes those stale that follow one that has changed. Says whether any has. */
  private sweep(order: readonly TimingNode[], workOut: (node: TimingNode) => boolean): boolean {
    const { isStale } = this;
    const markStale = (next: TimingNode): unknown => (isStale[next] = 1);
    let hasChanged = false;
    for (const node of order) {
      if (!isStale[node]) continue;
      isStale[node] = 0;
      if (!workOut(node)) continue;
      hasChanged = true;
      this.graph.forEachFanout(node, markStale);
    }
    return hasChanged;
  }
}
