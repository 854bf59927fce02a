// Which cycle each cell of a pipeline may work in. A latency of N has cycles 0 .. N, with a register between two.
import type { Net } from '../netlist/netlist.js';

/** A net's rise is twice the net, and its fall one more. */
export type Transition = number;

const netOf = (transition: Transition): Net => transition >> 1;
export const transitionsOf = (net: Net): [Transition, Transition] => [2 * net, 2 * net + 1];

export interface DelayArc {
  readonly from: Transition;
  readonly to: Transition;
  readonly delay: number;
  /** The time from the clock edge to `to`, if `from` comes out of a register. */
  readonly launched: number;
}

export interface DelayNode {
  readonly inputs: readonly Net[];
  readonly outputs: readonly Net[];
  /** Those that start at one of its outputs come after those that end there. */
  readonly arcs: readonly DelayArc[];
}

/** A netlist's delays as fixed numbers, in ns. Times count from the start of a cycle. */
export interface DelayGraph {
  /** In topological order. */
  readonly nodes: readonly DelayNode[];
  readonly netCount: number;
  /** The first nets: the cycle in which each comes, and when its rise and its fall do. */
  readonly inputs: readonly { readonly cycle: number; readonly arrival: readonly number[] }[];
  readonly outputs: readonly { readonly net: Net; readonly cycle: number; readonly tail: number }[];
  /** How long before the clock edge a net must settle, for a register to take it. */
  readonly setup: number;
  readonly latency: number;
  /** The cycles that may hold logic. */
  readonly firstCycle: number;
  readonly lastCycle: number;
}

/** The cycle of each node. */
export type CycleSchedule = readonly number[];

/** Where a path starts that comes from an input. */
export const FROM_INPUT = -1;

/** Arrivals within each node's own cycle, kept as nodes are placed in topological order. */
export class CycleTimer {
  private readonly arrival: Float64Array;
  private readonly cycleOfNet: Int32Array;
  /** The node in which the latest path to each transition starts. */
  private readonly origin: Int32Array;
  /** By net: the first cycle in which it is an output, and its tail there. */
  private readonly due: Float64Array;
  private readonly tails: Float64Array;

  constructor(private readonly graph: DelayGraph) {
    const { netCount, inputs, outputs } = graph;
    this.arrival = new Float64Array(2 * netCount);
    this.arrival.set(inputs.flatMap(({ arrival }) => arrival));
    this.cycleOfNet = new Int32Array(netCount);
    this.cycleOfNet.set(inputs.map(({ cycle }) => cycle));
    this.origin = new Int32Array(2 * netCount).fill(FROM_INPUT);
    this.due = new Float64Array(netCount).fill(Infinity);
    this.tails = new Float64Array(netCount).fill(-Infinity);
    for (const { net, cycle } of outputs) this.due[net] = Math.min(this.due[net], cycle);
    for (const { net, cycle, tail } of outputs)
      if (cycle === this.due[net]) this.tails[net] = Math.max(this.tails[net], tail);
  }

  firstCycleOf(node: number): number {
    return Math.max(this.graph.firstCycle, ...this.graph.nodes[node].inputs.map((net) => this.cycleOfNet[net]));
  }

  lastCycleOf(node: number): number {
    return Math.min(this.graph.lastCycle, ...this.graph.nodes[node].outputs.map((net) => this.due[net]));
  }

  /** The least time that must follow a net that is made in this cycle. */
  tailOf(net: Net, cycle: number): number {
    return Math.max(cycle < this.graph.latency ? this.graph.setup : 0, cycle === this.due[net] ? this.tails[net] : 0);
  }

  /** Gives the period that the node needs in that cycle, and the node where that path starts. */
  place(node: number, cycle: number): { period: number; origin: number } {
    const { arcs, outputs } = this.graph.nodes[node];
    for (const net of outputs) {
      this.arrival.fill(-Infinity, 2 * net, 2 * net + 2);
      this.cycleOfNet[net] = cycle;
    }
    const worst = { period: 0, origin: node };
    for (const { from, to, delay, launched } of arcs) {
      // A register's delay counts even where the net has none, so that a longer path is never the faster one.
      const fresh = cycle > 0 ? launched : -Infinity;
      const chained = this.cycleOfNet[netOf(from)] === cycle ? this.arrival[from] + delay : -Infinity;
      if (Math.max(fresh, chained) <= this.arrival[to]) continue;
      this.arrival[to] = Math.max(fresh, chained);
      this.origin[to] = chained > fresh ? this.origin[from] : node;
      const period = this.arrival[to] + this.tailOf(netOf(to), cycle);
      if (period > worst.period) Object.assign(worst, { period, origin: this.origin[to] });
    }
    return worst;
  }
}

/** Every node as early as the period allows, if the period can be met at all. */
export function earliestSchedule(graph: DelayGraph, period: number): CycleSchedule | undefined {
  const timer = new CycleTimer(graph);
  const schedule: number[] = [];
  for (let node = 0; node < graph.nodes.length; node++) {
    const last = timer.lastCycleOf(node);
    let cycle = timer.firstCycleOf(node);
    while (cycle <= last && timer.place(node, cycle).period > period) cycle++;
    if (cycle > last) return undefined;
    schedule.push(cycle);
  }
  return schedule;
}

/** Every node as late as the period allows, and never before `earliest`. */
export function latestSchedule(graph: DelayGraph, period: number, earliest: CycleSchedule): CycleSchedule {
  const { nodes, netCount, lastCycle } = graph;
  const timer = new CycleTimer(graph);
  const firstReader = new Int32Array(netCount).fill(lastCycle);
  /** By transition: the longest way on to the end of the cycle `firstReader`. */
  const remaining = new Float64Array(2 * netCount);
  const schedule = new Array<number>(nodes.length);

  for (let node = nodes.length - 1; node >= 0; node--) {
    const { inputs, outputs, arcs } = nodes[node];
    const tails = (cycle: number): Map<Transition, number> => {
      const tail = new Map<Transition, number>();
      for (const { to } of arcs) {
        const onward = firstReader[netOf(to)] === cycle ? remaining[to] : 0;
        tail.set(to, Math.max(onward, timer.tailOf(netOf(to), cycle)));
      }
      for (const { from, to, delay } of arcs.toReversed()) {
        tail.set(from, Math.max(tail.get(from) ?? -Infinity, delay + tail.get(to)!));
      }
      return tail;
    };

    let cycle = Math.min(...outputs.map((net) => firstReader[net]), timer.lastCycleOf(node));
    let tail = tails(cycle);
    while (cycle > earliest[node] && arcs.some(({ to, launched }) => launched + tail.get(to)! > period)) {
      tail = tails(--cycle);
    }
    schedule[node] = cycle;

    for (const net of inputs) {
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

export function periodOf(graph: DelayGraph, schedule: CycleSchedule): number {
  const timer = new CycleTimer(graph);
  return schedule.reduce((most, cycle, node) => Math.max(most, timer.place(node, cycle).period), 0);
}

export function registersOf({ nodes, inputs, outputs }: DelayGraph, schedule: CycleSchedule): number {
  const made = inputs.map(({ cycle }) => cycle);
  const lastRead = new Map<Net, number>();
  const read = (net: Net, cycle: number) => lastRead.set(net, Math.max(cycle, lastRead.get(net) ?? 0));
  nodes.forEach((node, index) => {
    for (const net of node.inputs) read(net, schedule[index]);
    for (const net of node.outputs) made[net] = schedule[index];
  });
  for (const { net, cycle } of outputs) read(net, cycle);
  return [...lastRead].reduce((total, [net, cycle]) => total + cycle - made[net], 0);
}

/** The shortest period that any schedule meets, to a hundredth of a percent. */
export function shortestRetimedPeriod(graph: DelayGraph): number {
  let [missed, met] = [0, periodOf(graph, earliestSchedule(graph, Infinity)!)];
  while (met - missed > 1e-4 * met) {
    const period = (met + missed) / 2;
    if (earliestSchedule(graph, period)) met = period;
    else missed = period;
  }
  return met;
}
