// Which cycle each cell of a pipeline may work in. A latency of N has cycles 0 .. N, with a register between two.
import type { GateNetlist, Net } from '../netlist/netlist.js';

/** A net's rise is twice the net, and its fall one more. */
export type Transition = number;

export const netOf = (transition: Transition): Net => transition >> 1;
export const transitionsOf = (net: Net): [Transition, Transition] => [2 * net, 2 * net + 1];

export interface DelayArc {
  readonly from: Transition;
  readonly to: Transition;
  readonly delay: number;
  /** The time from the clock edge to `to`, if `from` comes out of a register. */
  readonly launched: number;
}

/** A netlist's delays as fixed numbers, in ns, and what a register would add at each place. */
export interface DelayGraph {
  readonly netlist: GateNetlist;
  /** By instance. Arcs from one of its outputs to another come last. */
  readonly arcs: readonly (readonly DelayArc[])[];
  /** By transition of an input. */
  readonly inputArrival: readonly number[];
  /** By transition: how long before the clock edge it must come, for a register to take it. */
  readonly setup: readonly number[];
}

export interface Depth {
  /** Registers on every path. */
  readonly latency: number;
  /** The first of them sit at the inputs, so that cycle 0 has no logic. */
  readonly registerInputs: boolean;
  /** The last of them sit at the outputs. */
  readonly registerOutputs: boolean;
}

/** The cycle of each instance. */
export type CycleSchedule = readonly number[];

export const firstCycle = (depth: Depth): number => (depth.registerInputs ? 1 : 0);
export const lastCycle = (depth: Depth): number => depth.latency - (depth.registerOutputs ? 1 : 0);

/** Arrivals within each instance's own cycle, kept as instances are placed in topological order. */
export class CycleTimer {
  private readonly arrival: Float64Array;
  private readonly cycleOfNet: Int32Array;
  /** The instance in which the latest path to each transition starts. */
  private readonly origin: Int32Array;

  constructor(
    private readonly graph: DelayGraph,
    private readonly depth: Depth,
  ) {
    const { netCount } = graph.netlist;
    this.arrival = new Float64Array(2 * netCount);
    this.arrival.set(graph.inputArrival);
    this.cycleOfNet = new Int32Array(netCount);
    this.origin = new Int32Array(2 * netCount);
  }

  cycleOfInputs(instance: number): number {
    return Math.max(...this.graph.netlist.instances[instance].inputs.map((net) => this.cycleOfNet[net]));
  }

  /** Gives the period that the instance needs in that cycle, and the instance where that path starts. */
  place(instance: number, cycle: number): { period: number; origin: number } {
    const arcs = this.graph.arcs[instance];
    for (const { to } of arcs) {
      this.arrival[to] = -Infinity;
      this.cycleOfNet[netOf(to)] = cycle;
    }
    const worst = { period: 0, origin: instance };
    for (const { from, to, delay, launched } of arcs) {
      // A register's delay counts even where the net has none, so that a longer path is never the faster one.
      const fresh = cycle > 0 ? launched : -Infinity;
      const chained = this.cycleOfNet[netOf(from)] === cycle ? this.arrival[from] + delay : -Infinity;
      if (Math.max(fresh, chained) <= this.arrival[to]) continue;
      this.arrival[to] = Math.max(fresh, chained);
      this.origin[to] = chained > fresh ? this.origin[from] : instance;
      const period = this.arrival[to] + (cycle < this.depth.latency ? this.graph.setup[to] : 0);
      if (period > worst.period) Object.assign(worst, { period, origin: this.origin[to] });
    }
    return worst;
  }
}

/** Every instance as early as the period allows, if the period can be met at all. */
export function earliestSchedule(graph: DelayGraph, depth: Depth, period: number): CycleSchedule | undefined {
  const timer = new CycleTimer(graph, depth);
  const schedule: number[] = [];
  for (let instance = 0; instance < graph.arcs.length; instance++) {
    let cycle = Math.max(firstCycle(depth), timer.cycleOfInputs(instance));
    while (cycle <= lastCycle(depth) && timer.place(instance, cycle).period > period) cycle++;
    if (cycle > lastCycle(depth)) return undefined;
    schedule.push(cycle);
  }
  return schedule;
}

/** Every instance as late as the period allows, and never before `earliest`. */
export function latestSchedule(
  graph: DelayGraph,
  depth: Depth,
  period: number,
  earliest: CycleSchedule,
): CycleSchedule {
  const { instances, netCount } = graph.netlist;
  const firstReader = new Int32Array(netCount).fill(lastCycle(depth));
  /** By transition: the longest way on to the end of the cycle `firstReader`. */
  const remaining = new Float64Array(2 * netCount);
  const schedule = new Array<number>(instances.length);

  for (let instance = instances.length - 1; instance >= 0; instance--) {
    const arcs = graph.arcs[instance];
    const tails = (cycle: number): Map<Transition, number> => {
      const tail = new Map<Transition, number>();
      for (const { to } of arcs) {
        const onward = firstReader[netOf(to)] === cycle ? remaining[to] : 0;
        tail.set(to, Math.max(onward, cycle < depth.latency ? graph.setup[to] : 0));
      }
      for (const { from, to, delay } of arcs.toReversed()) {
        tail.set(from, Math.max(tail.get(from) ?? -Infinity, delay + tail.get(to)!));
      }
      return tail;
    };

    let cycle = Math.min(...arcs.map(({ to }) => firstReader[netOf(to)]), lastCycle(depth));
    let tail = tails(cycle);
    while (cycle > earliest[instance] && arcs.some(({ to, launched }) => launched + tail.get(to)! > period)) {
      tail = tails(--cycle);
    }
    schedule[instance] = cycle;

    for (const net of instances[instance].inputs) {
      if (cycle > firstReader[net]) continue;
      for (const transition of transitionsOf(net)) {
        const others = cycle === firstReader[net] ? remaining[transition] : 0;
        remaining[transition] = Math.max(others, tail.get(transition) ?? 0);
      }
      firstReader[net] = cycle;
    }
  }
  return schedule;
}

/** The shortest period that any schedule meets, to a hundredth of a percent. */
export function shortestPeriod(graph: DelayGraph, depth: Depth): number {
  const timer = new CycleTimer(graph, depth);
  let met = graph.arcs.reduce((most, _, index) => Math.max(most, timer.place(index, firstCycle(depth)).period), 0);
  let missed = 0;
  while (met - missed > 1e-4 * met) {
    const period = (met + missed) / 2;
    if (earliestSchedule(graph, depth, period)) met = period;
    else missed = period;
  }
  return met;
}
