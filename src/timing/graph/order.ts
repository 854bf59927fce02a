// Puts nodes after those that they depend on, by Kahn's method, and cuts the loops that it meets.

import { withRoom } from './columns.js';
import type { GraphPin, TimingGraph, TimingNode } from './graph.js';

export class Order {
  /** By node, during a call: 1 plus the number of its arcs whose starts are not placed yet. Otherwise 0. */
  private waiting = new Int32Array(0);

  constructor(private readonly graph: TimingGraph) {}

  /** Loops are cut anew, so that the cuts do not depend on what was edited. */
  all(): TimingNode[] {
    this.graph.cuts.clear();
    return this.from(Array.from({ length: this.graph.nodeCount }, (_, node) => node));
  }

  /** The seeds and all that follows them, up to the nodes that `isWanted` refuses. */
  from(seeds: Iterable<TimingNode>, isWanted: (node: TimingNode) => boolean = () => true): TimingNode[] {
    const { graph } = this;
    const waiting = (this.waiting = withRoom(this.waiting, graph.nodeCount));
    const cone: TimingNode[] = [];
    const enter = (node: TimingNode): boolean => {
      if (waiting[node] === 0 && isWanted(node)) {
        cone.push(node);
        waiting[node] = 1;
      }
      return waiting[node] > 0;
    };
    const count = (next: TimingNode): void => {
      if (enter(next)) waiting[next]++;
    };
    for (const seed of seeds) enter(seed);
    for (const node of cone) graph.forEachFanout(node, count);

    const order = cone.filter((node) => waiting[node] === 1);
    const release = (next: TimingNode): void => {
      if (waiting[next] > 1 && --waiting[next] === 1) order.push(next);
    };
    for (let placed = 0, stuck = 0; placed < cone.length;) {
      if (placed < order.length) graph.forEachFanout(order[placed++], release);
      else if (waiting[cone[stuck]] === 1) stuck++;
      else {
        const cut = this.pinOnLoopBefore(cone[stuck]);
        graph.cuts.add(cut);
        graph.hasLoops = true;
        for (const { to } of graph.pinModel(cut).fanout) release(graph.nodeOf(graph.beside(cut, to)));
      }
    }
    for (const node of cone) waiting[node] = 0;
    return order;
  }

  /** Every node that still waits has another before it, so that walking back must come round. */
  private pinOnLoopBefore(start: TimingNode): GraphPin {
    const passed = new Set<TimingNode>();
    let [node, last] = [start, 0];
    while (!passed.has(node)) {
      passed.add(node);
      this.graph.forEachFanin(node, (previous, pin) => {
        if (this.waiting[previous] > 1) [node, last] = [previous, pin];
      });
    }
    return last;
  }
}
