import { COEFFICIENTS, doubled, intervalOf, SLOTS } from '../gates/arc-tables.js';
import { exponential } from './exponential.js';
import { DRIVER, type Network, pinOf, PORT } from './network.js';

/** Fields of each edge of a net. */
export const WEIGHT = 0;
export const SLEW = 1;
export const ARRIVAL = 2;
export const DELAY_PER_LOAD = 3;
export const SLEW_PER_LOAD = 4;
export const LOAD = 5;
export const NET_FIELDS = 6;

/** Fields of each edge of a pin: the weight of the paths onward, its growth with slew, and what passed-on slew costs. */
export const ONWARD = 0;
export const ONWARD_PER_SLEW = 1;
export const COST_PER_SLEW = 2;
export const PIN_FIELDS = 3;

/** Weights are doubles, so the longest path may span only so many time constants. */
const WIDEST_SPAN = 700;

/**
 * Timing in which every path counts. A path weighs exp(delay / tau), and tau ln Z, with Z the weight of all paths, is
 * a smooth bound on the longest. The weight into a net times the weight onward from a pin is that pin's share of Z,
 * so a local edit can be priced without timing the rest again.
 */
export class SmoothTimer {
  tau = 1;
  /** The longest path, as of the last full update. */
  delay = 0;
  /** tau ln Z, likewise. */
  smoothDelay = 0;
  /** Z: 1 after a full update, and then an estimate that edits keep up. */
  total = 1;
  order: number[] = [];
  nets = new Float64Array(2 * NET_FIELDS);
  pins = new Float64Array(2 * PIN_FIELDS);
  /** By gate: a driver's arrival, or a port's tail. */
  readonly offsets = new Map<number, number>();
  private readonly shares = new Float64Array(2 * SLOTS);

  constructor(private readonly network: Network) {}

  arrival(net: number): number {
    return Math.max(this.nets[2 * net * NET_FIELDS + ARRIVAL], this.nets[(2 * net + 1) * NET_FIELDS + ARRIVAL]);
  }

  slew(net: number): number {
    return Math.max(this.nets[2 * net * NET_FIELDS + SLEW], this.nets[(2 * net + 1) * NET_FIELDS + SLEW]);
  }

  /** The mean over both edges. */
  weightInto(net: number): number {
    return (this.nets[2 * net * NET_FIELDS + WEIGHT] + this.nets[(2 * net + 1) * NET_FIELDS + WEIGHT]) / 2;
  }

  weightOnward(pin: number): number {
    return this.pins[2 * pin * PIN_FIELDS + ONWARD] + this.pins[(2 * pin + 1) * PIN_FIELDS + ONWARD];
  }

  /** The share of Z that passes through a pin. */
  criticality(pin: number): number {
    const net = this.network.pins[pin];
    return (
      this.nets[2 * net * NET_FIELDS + WEIGHT] * this.pins[2 * pin * PIN_FIELDS + ONWARD] +
      this.nets[(2 * net + 1) * NET_FIELDS + WEIGHT] * this.pins[(2 * pin + 1) * PIN_FIELDS + ONWARD]
    );
  }

  /** Times everything, and scales the weights so that Z is 1. */
  update(tau: number): void {
    const { network } = this;
    this.reserve();
    this.order = network.topologicalOrder();
    let expected;
    do {
      expected = this.delay;
      this.tau = Math.max(tau, expected / WIDEST_SPAN);
      this.forwardAll(expected / 2);
    } while (Math.abs(this.delay - expected) > 100 * this.tau);

    const ports = this.order.filter((gate) => network.owners[gate] === PORT);
    let total = 0;
    for (const port of ports) {
      const weight = this.weightOf(this.offsets.get(port)! - expected / 2);
      for (let edge = 0; edge < 2; edge++) this.pins.set([weight, 0, 0], (2 * pinOf(port, 0) + edge) * PIN_FIELDS);
      total += this.criticality(pinOf(port, 0));
    }
    for (const port of ports) {
      for (let edge = 0; edge < 2; edge++) this.pins[(2 * pinOf(port, 0) + edge) * PIN_FIELDS + ONWARD] /= total;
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
    const { program, numbers } = network.library.tables;
    const rate = 1 / this.tau;
    const slewBreaks = program[type.program];
    const slewCells = program[type.program + 1];
    let at = type.program + 3;
    for (let edges = program[type.program + 2]; edges > 0; edges--) {
      const net = network.pins[pinOf(gate, program[at])];
      const edge = program[at + 1];
      const load = network.loads[3 * net + edge];
      const arcs = program[at + 4];
      let row = program[at + 3] + intervalOf(numbers, program[at + 2], load) * arcs * slewCells * COEFFICIENTS;
      let weight = 0;
      let weightPerLoad = 0;
      let worstSlew = 0;
      let slewPerLoad = 0;
      let arrival = -Infinity;
      at += 5;
      for (let arc = 0; arc < arcs; arc++, at++, row += slewCells * COEFFICIENTS) {
        const from = (2 * network.pins[pinOf(gate, program[at] >> 1)] + (program[at] & 1)) * NET_FIELDS;
        const slew = nets[from + SLEW];
        const k = row + intervalOf(numbers, slewBreaks, slew) * COEFFICIENTS;
        const delayPerLoad = numbers[k + 2] + numbers[k + 3] * slew;
        const delay = numbers[k] + numbers[k + 1] * slew + delayPerLoad * load;
        const slope = numbers[k + 6] + numbers[k + 7] * slew;
        const outSlew = numbers[k + 4] + numbers[k + 5] * slew + slope * load;
        const part = nets[from + WEIGHT] * exponential(delay * rate);
        weight += part;
        weightPerLoad += part * delayPerLoad;
        arrival = Math.max(arrival, nets[from + ARRIVAL] + delay);
        if (outSlew > worstSlew) {
          worstSlew = outSlew;
          slewPerLoad = slope;
        }
      }
      const to = (2 * net + edge) * NET_FIELDS;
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
    const type = this.network.types[gate];
    if (type.outputCount === 0) return;
    const { program } = this.network.library.tables;
    this.pins.fill(0, 2 * PIN_FIELDS * pinOf(gate, 0), 2 * PIN_FIELDS * pinOf(gate + 1, 0));
    const first = type.program + 3;
    const second = first + 5 + program[first + 4];
    if (type.outputCount === 2) {
      const third = second + 5 + program[second + 4];
      this.backwardEdge(gate, third + 5 + program[third + 4]);
      this.backwardEdge(gate, third);
    }
    this.backwardEdge(gate, second);
    this.backwardEdge(gate, first);
  }

  private backwardEdge(gate: number, start: number): void {
    const { nets, pins, network, shares } = this;
    const { program, numbers } = network.library.tables;
    const slewBreaks = program[network.types[gate].program];
    const slewCells = program[network.types[gate].program + 1];
    const own = pinOf(gate, program[start]);
    const edge = program[start + 1];
    const net = network.pins[own];
    const to = (2 * net + edge) * NET_FIELDS;
    // The output pin itself is a sink where the cell times one output from the other.
    let onward = pins[(2 * own + edge) * PIN_FIELDS + ONWARD];
    let onwardPerSlew = pins[(2 * own + edge) * PIN_FIELDS + ONWARD_PER_SLEW];
    let costPerSlew = pins[(2 * own + edge) * PIN_FIELDS + COST_PER_SLEW];
    for (const sink of network.sinks[net]) {
      const at = (2 * sink + edge) * PIN_FIELDS;
      onward += pins[at + ONWARD];
      onwardPerSlew += pins[at + ONWARD_PER_SLEW];
      costPerSlew += pins[at + COST_PER_SLEW];
    }
    costPerSlew += nets[to + WEIGHT] * onwardPerSlew;

    const rate = 1 / this.tau;
    const load = network.loads[3 * net + edge];
    const arcs = program[start + 4];
    let row = program[start + 3] + intervalOf(numbers, program[start + 2], load) * arcs * slewCells * COEFFICIENTS;
    let allShares = 1e-300;
    for (let arc = 0; arc < arcs; arc++, row += slewCells * COEFFICIENTS) {
      const source = program[start + 5 + arc];
      const slew = nets[(2 * network.pins[pinOf(gate, source >> 1)] + (source & 1)) * NET_FIELDS + SLEW];
      const k = row + intervalOf(numbers, slewBreaks, slew) * COEFFICIENTS;
      const delayPerSlew = numbers[k + 1] + numbers[k + 3] * load;
      const part = onward * exponential((numbers[k] + numbers[k + 2] * load + delayPerSlew * slew) * rate);
      const at = (2 * pinOf(gate, 0) + source) * PIN_FIELDS;
      pins[at + ONWARD] += part;
      pins[at + ONWARD_PER_SLEW] += part * delayPerSlew * rate;
      // Only the worst slew goes on, but an arc that is nearly the worst must not be free to get worse.
      const slewPerSlew = numbers[k + 5] + numbers[k + 7] * load;
      const outSlew = numbers[k + 4] + numbers[k + 6] * load + slewPerSlew * slew;
      const share = exponential(16 * (outSlew / (nets[to + SLEW] + 1e-9) - 1));
      allShares += share;
      shares[arc] = share * Math.max(0, slewPerSlew);
    }
    for (let arc = 0; arc < arcs; arc++) {
      const at = (2 * pinOf(gate, 0) + program[start + 5 + arc]) * PIN_FIELDS;
      pins[at + COST_PER_SLEW] += (costPerSlew * shares[arc]) / allShares;
    }
  }

  private forwardAll(shift: number): void {
    const { network } = this;
    this.delay = -Infinity;
    for (const gate of this.order) {
      if (network.owners[gate] === DRIVER) {
        const arrival = this.offsets.get(gate)!;
        for (let edge = 0; edge < 2; edge++) {
          this.nets.set([this.weightOf(arrival - shift), 0, arrival], (2 * network.input(gate, 0) + edge) * NET_FIELDS);
        }
      } else if (network.owners[gate] === PORT) {
        this.delay = Math.max(this.delay, this.arrival(network.input(gate, 0)) + this.offsets.get(gate)!);
      }
      this.forward(gate);
    }
  }

  private weightOf(time: number): number {
    return Math.exp(Math.max(time / this.tau, -0.6 * WIDEST_SPAN));
  }
}
