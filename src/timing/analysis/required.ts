// When the paths at a node must be there. This is worked out on demand, backwards from their ends, and kept until
// something after the node changes.

import { causeOf, edgeOf, FALL, RISE, TRANSITION_COUNT } from '../delay-calculation.js';
import { NONE } from '../graph/cell-model.js';
import { withRoom } from '../graph/columns.js';
import type { GraphInstance, GraphPin, TimingGraph, TimingNode } from '../graph/graph.js';
import type { Order } from '../graph/order.js';
import type { Arrivals, Entry } from './arrivals.js';
import type { Delays } from './delays.js';
import { budgetAt, type PathClass } from './rules.js';

/** One class of paths at a node, by edge. False paths do not count. */
export interface ClassTimes {
  readonly pathClass: PathClass;
  readonly arrival: readonly number[];
  /** Infinite where nothing limits them. */
  readonly required: readonly number[];
  /** The longest time from here to an end. Minus infinity where there is none. */
  readonly tail: readonly number[];
}

/** Of the worst paths through a node. */
export interface NodeTimes {
  arrival: number;
  longest: number;
  slack: number;
}

export class Required {
  /** By node. The nodes after one that is known are known too. */
  private isKnown = new Uint8Array(0);
  // By entry and edge.
  private required = new Float64Array(0);
  private tails = new Float64Array(0);

  /** `scale` is as in `budgetAt`. */
  constructor(
    private readonly graph: TimingGraph,
    private readonly order: Order,
    private readonly delays: Delays,
    readonly arrivals: Arrivals,
    readonly scale?: number,
  ) {}

  forget(node: TimingNode): void {
    const pending = [node];
    const forgetOne = (earlier: TimingNode): void => {
      if (this.isKnown[earlier]) pending.push(earlier);
      this.isKnown[earlier] = 0;
    };
    this.isKnown[node] = 0;
    while (pending.length > 0) this.graph.forEachFanin(pending.pop()!, forgetOne);
  }

  /** With `counts`, only the paths that go on into those instances. */
  classesAt(node: TimingNode, counts?: (instance: GraphInstance) => boolean): ClassTimes[] {
    this.settle([node]);
    if (counts) this.workOut(node, counts);
    const found = this.arrivals.entriesAt(node).map((entry) => ({
      pathClass: this.arrivals.classOf(entry),
      arrival: [this.arrivals.time(entry, RISE), this.arrivals.time(entry, FALL)],
      required: [this.required[2 * entry + RISE], this.required[2 * entry + FALL]],
      tail: [this.tails[2 * entry + RISE], this.tails[2 * entry + FALL]],
    }));
    if (counts) this.workOut(node);
    return found;
  }

  /** Makes `worst` no better than the paths through a node. */
  worsen(worst: NodeTimes, node: TimingNode): NodeTimes {
    if (!this.isKnown[node]) this.settle([node]);
    for (let at = 2 * this.arrivals.first(node); at < 2 * this.arrivals.end(node); at++) {
      const arrival = this.arrivals.time(at >> 1, at & 1);
      if (this.tails[at] === -Infinity) continue;
      worst.arrival = Math.max(worst.arrival, arrival);
      worst.longest = Math.max(worst.longest, arrival + this.tails[at]);
      worst.slack = Math.min(worst.slack, this.required[at] - arrival);
    }
    return worst;
  }

  /** Asking about many nodes is quicker after this. */
  settle(nodes: readonly TimingNode[]): void {
    if (nodes.every((node) => this.isKnown[node])) return;
    const isKnown = (this.isKnown = withRoom(this.isKnown, this.graph.nodeCount));
    this.required = withRoom(this.required, 2 * this.arrivals.entryCount);
    this.tails = withRoom(this.tails, 2 * this.arrivals.entryCount);
    for (const each of this.order.from(nodes, (next) => !isKnown[next]).reverse()) {
      isKnown[each] = 1;
      this.workOut(each);
    }
  }

  private workOut(node: TimingNode, counts?: (instance: GraphInstance) => boolean): void {
    const { graph, arrivals } = this;
    const first = arrivals.first(node);
    const end = arrivals.end(node);
    for (let at = 2 * first; at < 2 * end; at++) {
      this.required[at] = Infinity;
      this.tails[at] = -Infinity;
    }
    for (let pin = graph.firstPin(node); first < end && pin !== NONE; pin = graph.nextPin(pin)) {
      if (counts && !counts(graph.instanceOf(pin))) continue;
      for (const { entry, edge, allowance, tail } of arrivals.endsAt(pin)) {
        this.tighten(2 * entry + edge, budgetAt(allowance, this.scale) - tail, tail);
      }
      for (let entry = first; entry < end; entry++) if (arrivals.reaches(entry, pin)) this.followArcs(pin, entry);
    }
  }

  private followArcs(pin: GraphPin, entry: Entry): void {
    for (const arc of this.delays.pinModel(pin).fanout) {
      // The graph's order does not know that a constant holds a latch open.
      if (arc.role === 'latch') this.settle([this.graph.nodeOf(this.graph.beside(pin, arc.to))]);
      const next = this.arrivals.after(this.arrivals.classOf(entry), this.graph.beside(pin, arc.to));
      for (let transition = 0; next !== NONE && transition < TRANSITION_COUNT; transition++) {
        const delay = this.delays.delay(pin, arc, transition);
        const later = 2 * next + edgeOf(transition);
        if (delay > -Infinity)
          this.tighten(2 * entry + causeOf(transition), this.required[later] - delay, this.tails[later] + delay);
      }
    }
  }

  private tighten(at: number, required: number, tail: number): void {
    if (required < this.required[at]) this.required[at] = required;
    if (tail > this.tails[at]) this.tails[at] = tail;
  }
}

export const noPath = (): NodeTimes => ({ arrival: -Infinity, longest: -Infinity, slack: Infinity });
