// The worst path of a graph, by several measures. Each node's worst is kept, so that an edit costs only its own ends.

import { leastBy } from '../../support/extremes.js';
import { NONE } from '../graph/cell-model.js';
import type { TimingGraph, TimingNode } from '../graph/graph.js';
import type { Arrivals, PathEnd } from './arrivals.js';

/** The less, the worse. Infinite for a path that a measure says nothing about. */
const MEASURES = {
  slack: ({ allowance, arrival, tail }: PathEnd) => allowance.budget - arrival - tail,
  budget: ({ allowance }: PathEnd) => allowance.budget,
  length: ({ arrival, tail }: PathEnd) => -(arrival + tail),
  scale: (end: PathEnd): number => (end.allowance.edges > 0 ? -scaleNeeded(end) : Infinity),
  scaleBesideLatches: (end: PathEnd): number => (end.terminal.check?.kind === 'latch' ? Infinity : MEASURES.scale(end)),
};

export type Measure = keyof typeof MEASURES;

/** The factor on all periods at which a path is just in time. */
export const scaleNeeded = ({ allowance, arrival, tail }: PathEnd): number =>
  (arrival + tail - allowance.margin) / allowance.edges;

export class WorstEnds {
  private readonly byNode = new Map<TimingNode, Record<Measure, number>>();
  /** The nodes to measure again. Undefined before the first `worst`, which measures all. */
  private stale?: TimingNode[];

  constructor(
    private readonly graph: TimingGraph,
    private readonly arrivals: Arrivals,
  ) {}

  forget(node: TimingNode): void {
    this.stale?.push(node);
  }

  worst(measure: Measure): PathEnd | undefined {
    for (const node of this.stale ?? []) this.measure(node);
    for (let node = 0; !this.stale && node < this.graph.nodeCount; node++) this.measure(node);
    this.stale = [];
    let [worst, least] = [NONE, Infinity];
    this.byNode.forEach((measures, node) => {
      if (measures[measure] < least) [worst, least] = [node, measures[measure]];
    });
    return worst === NONE ? undefined : leastBy(this.endsOn(worst), MEASURES[measure]);
  }

  private measure(node: TimingNode): void {
    const ends = this.endsOn(node);
    if (ends.length === 0) return void this.byNode.delete(node);
    const least = (measure: Measure): number =>
      ends.reduce((lowest, end) => Math.min(lowest, MEASURES[measure](end)), Infinity);
    this.byNode.set(node, {
      slack: least('slack'),
      budget: least('budget'),
      length: least('length'),
      scale: least('scale'),
      scaleBesideLatches: least('scaleBesideLatches'),
    });
  }

  private endsOn(node: TimingNode): PathEnd[] {
    const ends: PathEnd[] = [];
    for (let pin = this.graph.firstPin(node); pin !== NONE; pin = this.graph.nextPin(pin)) {
      for (const end of this.arrivals.endsAt(pin)) ends.push(end);
    }
    return ends;
  }
}
