import {
  DELAY_TERMS,
  doubled,
  type GateTiming,
  type OutputEdge,
  rowAt,
  SLEW_TERMS,
  slopeByLoad,
  slopeBySlew,
  SLOTS,
  tileAt,
  valueAt,
} from '../gates/arc-tables.js';
import { exponential } from './exponential.js';
import { DRIVER, type Network, pinOf, PORT } from './network.js';
import { FLOAT_ZERO } from '../quick.js';

/** Fields of each edge of a net: the weight of the paths into it, and how its driver responds to the present load. */
export const WEIGHT = 0;
export const SLEW = 1;
const ARRIVAL = 2;
export const DELAY_PER_LOAD = 3;
export const SLEW_PER_LOAD = 4;
export const LOAD = 5;
const NET_FIELDS = 6;
/** Where an edge's fields start in `SmoothTimer.nets`. Edge 0 rises. */
export const netEdge = (net: number, edge: number): number => (2 * net + edge) * NET_FIELDS;

/** Fields of each edge of a pin: the weight of the paths onward, its growth with slew, and what passed-on slew costs. */
export const ONWARD = 0;
export const ONWARD_PER_SLEW = 1;
export const COST_PER_SLEW = 2;
const PIN_FIELDS = 3;
/** Where an edge's fields start in `SmoothTimer.pins`. */
export const pinEdge = (pin: number, edge: number): number => (2 * pin + edge) * PIN_FIELDS;

/** The setup time of a flip-flop's pin, by the edge that reaches it and that edge's slew. */
export type Setup = (edge: number, slew: number) => number;
const SLEW_STEP = 1e-4;

/** Weights are doubles, so the longest path may span only so many time constants. */
const WIDEST_SPAN = 700;

/**
 * Timing in which every path counts. A path weighs exp(delay / tau), and tau ln Z, with Z the weight of all paths, is
 * a smooth bound on the longest. The weight into a net times the weight onward from a pin is that pin's share of Z,
 * so a local edit can be priced without timing the rest again. This is log-sum-exp smoothing, computed as in the
 * forward-backward algorithm; the shares play the part of the multipliers in Chen, Chu and Wong, "Fast and Exact
 * Simultaneous Gate and Wire Sizing by Lagrangian Relaxation".
 */
export class SmoothTimer {
  tau = FLOAT_ZERO;
  /** The longest path, as of the last full update. */
  delay = FLOAT_ZERO;
  /** tau ln Z, likewise. */
  smoothDelay = FLOAT_ZERO;
  /** Z: 1 after a full update, and then an estimate that edits keep up. */
  total = FLOAT_ZERO;
  order: number[] = [];
  nets = new Float64Array(2 * NET_FIELDS);
  pins = new Float64Array(2 * PIN_FIELDS);
  /** By gate: a driver's arrival, or a port's tail. */
  readonly offsets = new Map<number, number>();
  /** By port that stands for a flip-flop's pin. It comes on top of the tail. */
  readonly setups = new Map<number, Setup>();
  /** The times that the weights must span: 0 to the delay, unless a path has more time, by a negative arrival or tail. */
  private earliest = FLOAT_ZERO;
  private latest = FLOAT_ZERO;
  private readonly shares = new Float64Array(2 * SLOTS);

  constructor(private readonly network: Network) {}

  arrival(net: number): number {
    return Math.max(this.nets[netEdge(net, 0) + ARRIVAL], this.nets[netEdge(net, 1) + ARRIVAL]);
  }

  slew(net: number): number {
    return Math.max(this.nets[netEdge(net, 0) + SLEW], this.nets[netEdge(net, 1) + SLEW]);
  }

  /** The mean over both edges. */
  weightInto(net: number): number {
    return (this.nets[netEdge(net, 0) + WEIGHT] + this.nets[netEdge(net, 1) + WEIGHT]) / 2;
  }

  weightOnward(pin: number): number {
    return this.pins[pinEdge(pin, 0) + ONWARD] + this.pins[pinEdge(pin, 1) + ONWARD];
  }

  /** The share of Z that passes through a pin. */
  criticality(pin: number): number {
    const net = this.network.pins[pin];
    return (
      this.nets[netEdge(net, 0) + WEIGHT] * this.pins[pinEdge(pin, 0) + ONWARD] +
      this.nets[netEdge(net, 1) + WEIGHT] * this.pins[pinEdge(pin, 1) + ONWARD]
    );
  }

  /** Times everything, and scales the weights so that Z is 1. */
  update(tau: number): void {
    const { network } = this;
    this.reserve();
    this.order = network.topologicalOrder();
    let expected, middle, drift;
    do {
      const { earliest, latest } = this;
      [expected, middle] = [this.delay, (earliest + latest) / 2];
      this.tau = Math.max(tau, (latest - earliest) / WIDEST_SPAN);
      this.forwardAll(middle);
      drift = Math.max(...[this.delay - expected, this.earliest - earliest, this.latest - latest].map(Math.abs));
    } while (drift > 100 * this.tau);

    const ports = this.order.filter((gate) => network.owners[gate] === PORT);
    let total = 0;
    for (const port of ports) {
      for (let edge = 0; edge < 2; edge++) {
        const at = pinEdge(pinOf(port, 0), edge);
        this.pins[at + ONWARD] = this.weightOf(
          this.offsets.get(port)! + this.setupAt(port, edge) - (expected - middle),
        );
        this.pins[at + COST_PER_SLEW] = 0;
      }
      total += this.criticality(pinOf(port, 0));
    }
    for (const port of ports) {
      for (let edge = 0; edge < 2; edge++) {
        const at = pinEdge(pinOf(port, 0), edge);
        const slope = (this.setupAt(port, edge, SLEW_STEP) - this.setupAt(port, edge)) / SLEW_STEP;
        this.pins[at + ONWARD_PER_SLEW] = ((this.pins[at + ONWARD] /= total) * slope) / this.tau;
      }
    }
    this.smoothDelay = expected + this.tau * Math.log(total);
    this.total = 1;
    for (let at = this.order.length - 1; at >= 0; at--) this.backward(this.order[at]);
  }

  /** Makes room for the gates and nets that have been added. */
  reserve(): void {
    while (this.nets.length < 2 * NET_FIELDS * this.network.drivers.length) this.nets = doubled(this.nets);
    while (this.pins.length < 2 * PIN_FIELDS * SLOTS * this.network.types.length) this.pins = doubled(this.pins);
  }

  /** Times a gate's outputs from its inputs and present loads. */
  forward(gate: number): void {
    const { nets, network } = this;
    const type = network.types[gate];
    if (type.outputCount === 0) return;
    const { numbers } = network.library.tables;
    const { edges, slewBreaks, rowLength } = type.timing;
    const rate = 1 / this.tau;
    for (let index = 0; index < edges.length; index++) {
      const output = edges[index];
      const { sources, edge } = output;
      const net = network.pins[pinOf(gate, output.slot)];
      const load = network.loads[3 * net + edge];
      let weight = 0;
      let weightPerLoad = 0;
      let worstSlew = 0;
      let slewPerLoad = 0;
      let arrival = -Infinity;
      for (let arc = 0, row = rowAt(numbers, output, rowLength, load); arc < sources.length; arc++, row += rowLength) {
        const from = netEdge(network.input(gate, sources[arc] >> 1), sources[arc] & 1);
        const slew = nets[from + SLEW];
        const tile = tileAt(numbers, row, slewBreaks, slew);
        const delay = valueAt(numbers, tile + DELAY_TERMS, slew, load);
        const outSlew = valueAt(numbers, tile + SLEW_TERMS, slew, load);
        const part = nets[from + WEIGHT] * exponential(delay * rate);
        weight += part;
        weightPerLoad += part * slopeByLoad(numbers, tile + DELAY_TERMS, slew);
        if (nets[from + ARRIVAL] + delay > arrival) arrival = nets[from + ARRIVAL] + delay;
        if (outSlew > worstSlew) {
          worstSlew = outSlew;
          slewPerLoad = slopeByLoad(numbers, tile + SLEW_TERMS, slew);
        }
      }
      const to = netEdge(net, edge);
      nets[to + WEIGHT] = weight;
      nets[to + SLEW] = worstSlew;
      nets[to + ARRIVAL] = arrival;
      nets[to + DELAY_PER_LOAD] = weight > 0 ? weightPerLoad / weight : 0;
      nets[to + SLEW_PER_LOAD] = slewPerLoad;
      nets[to + LOAD] = load;
    }
  }

  /** Works out what lies beyond each of a gate's pins from what lies beyond its sinks. */
  backward(gate: number): void {
    const { outputCount, timing } = this.network.types[gate];
    if (outputCount === 0) return;
    const { pins } = this;
    for (let at = pinEdge(pinOf(gate, 0), 0), end = pinEdge(pinOf(gate + 1, 0), 0); at < end; at++) pins[at] = 0;
    for (let index = timing.edges.length - 1; index >= 0; index--) this.backwardEdge(gate, timing, timing.edges[index]);
  }

  private backwardEdge(gate: number, { slewBreaks, rowLength }: GateTiming, output: OutputEdge): void {
    const { nets, pins, network, shares } = this;
    const { numbers } = network.library.tables;
    const { sources, edge } = output;
    const own = pinOf(gate, output.slot);
    const net = network.pins[own];
    const to = netEdge(net, edge);
    // The output pin itself is a sink where the cell times one output from the other.
    let onward = pins[pinEdge(own, edge) + ONWARD];
    let onwardPerSlew = pins[pinEdge(own, edge) + ONWARD_PER_SLEW];
    let costPerSlew = pins[pinEdge(own, edge) + COST_PER_SLEW];
    const sinks = network.sinks[net];
    for (let index = 0; index < sinks.length; index++) {
      const at = pinEdge(sinks[index], edge);
      onward += pins[at + ONWARD];
      onwardPerSlew += pins[at + ONWARD_PER_SLEW];
      costPerSlew += pins[at + COST_PER_SLEW];
    }
    costPerSlew += nets[to + WEIGHT] * onwardPerSlew;

    const rate = 1 / this.tau;
    const load = network.loads[3 * net + edge];
    const perWorstSlew = 1 / (nets[to + SLEW] + 1e-9);
    let allShares = 1e-300;
    for (let arc = 0, row = rowAt(numbers, output, rowLength, load); arc < sources.length; arc++, row += rowLength) {
      const slot = sources[arc] >> 1;
      const slew = nets[netEdge(network.input(gate, slot), sources[arc] & 1) + SLEW];
      const tile = tileAt(numbers, row, slewBreaks, slew);
      const part = onward * exponential(valueAt(numbers, tile + DELAY_TERMS, slew, load) * rate);
      const at = pinEdge(pinOf(gate, slot), sources[arc] & 1);
      pins[at + ONWARD] += part;
      pins[at + ONWARD_PER_SLEW] += part * slopeBySlew(numbers, tile + DELAY_TERMS, load) * rate;
      // Only the worst slew goes on, but an arc that is nearly the worst must not be free to get worse.
      const share = exponential(16 * (valueAt(numbers, tile + SLEW_TERMS, slew, load) * perWorstSlew - 1));
      allShares += share;
      shares[arc] = share * Math.max(0, slopeBySlew(numbers, tile + SLEW_TERMS, load));
    }
    for (let arc = 0; arc < sources.length; arc++) {
      const at = pinEdge(pinOf(gate, sources[arc] >> 1), sources[arc] & 1);
      pins[at + COST_PER_SLEW] += (costPerSlew * shares[arc]) / allShares;
    }
  }

  private forwardAll(shift: number): void {
    const { network } = this;
    let worst = -1;
    this.delay = this.latest = -Infinity;
    for (const gate of this.order) {
      if (network.owners[gate] === DRIVER) {
        const arrival = this.offsets.get(gate)!;
        for (let edge = 0; edge < 2; edge++) {
          this.nets.set([this.weightOf(arrival - shift), 0, arrival], netEdge(network.input(gate, 0), edge));
        }
      } else if (network.owners[gate] === PORT) {
        for (let edge = 0; edge < 2; edge++) {
          const arrival = this.nets[netEdge(network.input(gate, 0), edge) + ARRIVAL];
          const delay = arrival + this.setupAt(gate, edge) + this.offsets.get(gate)!;
          if (delay > this.delay) [this.delay, worst] = [delay, gate];
          this.latest = Math.max(this.latest, delay, arrival);
        }
      }
      this.forward(gate);
    }
    this.earliest = worst < 0 ? 0 : Math.min(0, this.startOf(worst));
  }

  /** When the path starts that comes to a gate by the latest input of each. */
  private startOf(gate: number): number {
    const { network } = this;
    while (network.owners[gate] !== DRIVER) {
      let latest = network.input(gate, 0);
      for (let slot = 1; slot < network.types[gate].inputCount; slot++) {
        if (this.arrival(network.input(gate, slot)) > this.arrival(latest)) latest = network.input(gate, slot);
      }
      gate = network.driverOf(latest);
    }
    return this.offsets.get(gate)!;
  }

  private setupAt(port: number, edge: number, extraSlew = 0): number {
    return this.setups.get(port)?.(edge, this.nets[netEdge(this.network.input(port, 0), edge) + SLEW] + extraSlew) ?? 0;
  }

  private weightOf(time: number): number {
    return Math.exp(Math.max(time / this.tau, -0.6 * WIDEST_SPAN));
  }
}
