import { type Literal, signalOf } from '../../arithmetic/circuit.js';
import type { ArrayPlace } from '../../netlist/netlist.js';
import { doubled, FIRST_OUTPUT, SLOTS } from '../gates/arc-tables.js';
import type { GateLibrary, GateType, Match } from '../gates/gate-types.js';
import { FLOAT_ZERO } from '../quick.js';

/** What a network asks of a wire model. */
export interface GateWires {
  /** By gate. */
  readonly places: readonly (ArrayPlace | undefined)[];
  /** For a new gate, before it is connected. */
  place(gate: number, owner: number, nets: ArrayLike<number>): void;
  /** Brings a net's load up to date with its sinks. */
  update(net: number): void;
}

/** A gate's owner is the macro that it implements, or one of these. */
export const BUFFER = -1;
export const DRIVER = -2;
export const PORT = -3;
export const UNUSED = -4;

/** On a net inside a recipe, which carries no signal of the circuit. */
export const NO_LITERAL = -1;

/** A pin is a gate's number times SLOTS, plus the slot. */
export const pinOf = (gate: number, slot: number): number => gate * SLOTS + slot;
export const gateOf = (pin: number): number => pin >> 3;

/**
 * The gates and nets that the optimiser edits. Drivers and output ports are gates too. A load is three numbers:
 * rising capacitance, falling capacitance and the count of sinks.
 */
export class Network {
  readonly types: GateType[] = [];
  readonly owners: number[] = [];
  /** The net on each pin. */
  pins = new Int32Array(SLOTS << 8);
  /** For each net: the pin that drives it (-1 behind a driver), the pins that it drives, its literal and its load. */
  readonly drivers: number[] = [];
  readonly sinks: number[][] = [];
  readonly literals: Literal[] = [];
  loads = new Float64Array(3 << 8);
  /** For each signal, the nets that carry it or its complement. */
  readonly taps: number[][];
  /** For each macro, its gates. */
  readonly members: number[][];
  cost = FLOAT_ZERO;
  /** Where the technology has a wire model. It is set before the first gate is added. */
  wires: GateWires | undefined = undefined;
  private readonly spareGates: number[] = [];
  private readonly spareNets: number[] = [];

  constructor(
    readonly library: GateLibrary,
    signalCount: number,
    macroCount: number,
  ) {
    this.taps = Array.from({ length: signalCount }, () => []);
    this.members = Array.from({ length: macroCount }, () => []);
  }

  input(gate: number, slot: number): number {
    return this.pins[pinOf(gate, slot)];
  }

  output(gate: number, index = 0): number {
    return this.pins[pinOf(gate, FIRST_OUTPUT + index)];
  }

  driverOf(net: number): number {
    return gateOf(this.drivers[net]);
  }

  ownerAt(pin: number): number {
    return this.owners[gateOf(pin)];
  }

  addNet(literal: Literal): number {
    const net = this.spareNets.pop() ?? this.drivers.length;
    if (3 * net >= this.loads.length) this.loads = doubled(this.loads);
    this.loads.fill(0, 3 * net, 3 * net + 3);
    this.drivers[net] = -1;
    this.sinks[net] ??= [];
    this.literals[net] = NO_LITERAL;
    this.setLiteral(net, literal);
    return net;
  }

  setLiteral(net: number, literal: Literal): void {
    if (this.literals[net] !== NO_LITERAL) removeFrom(this.taps[signalOf(this.literals[net])], net);
    this.literals[net] = literal;
    if (literal !== NO_LITERAL) (this.taps[signalOf(literal)] ??= []).push(net);
  }

  /** `nets` lists the gate's nets by slot. */
  addGate(type: GateType, owner: number, nets: ArrayLike<number>): number {
    const gate = this.spareGates.pop() ?? this.types.length;
    if (pinOf(gate, 0) >= this.pins.length) this.pins = doubled(this.pins);
    this.types[gate] = type;
    this.owners[gate] = owner;
    if (owner >= 0) (this.members[owner] ??= []).push(gate);
    this.wires?.place(gate, owner, nets);
    for (let slot = 0; slot < type.inputCount; slot++) this.connect(pinOf(gate, slot), nets[slot]);
    for (let slot = FIRST_OUTPUT; slot < FIRST_OUTPUT + type.outputCount; slot++) {
      this.pins[pinOf(gate, slot)] = nets[slot];
      this.drivers[nets[slot]] = pinOf(gate, slot);
    }
    this.cost += type.cost;
    return gate;
  }

  /** Its output nets go with it, so they must have no sinks left once the edit is complete. */
  removeGate(gate: number): void {
    const type = this.types[gate];
    for (let slot = 0; slot < type.inputCount; slot++) this.disconnect(pinOf(gate, slot));
    for (let index = 0; index < type.outputCount; index++) {
      this.setLiteral(this.output(gate, index), NO_LITERAL);
      this.spareNets.push(this.output(gate, index));
    }
    this.setOwner(gate, UNUSED);
    this.spareGates.push(gate);
    this.cost -= type.cost;
  }

  /** Removes a net's driver if nothing reads it, and so on upstream. */
  prune(net: number): void {
    const gate = this.driverOf(net);
    if (this.sinks[net].length > 0 || this.owners[gate] < BUFFER) return;
    const { inputCount, outputCount } = this.types[gate];
    if (outputCount > 1 && this.sinks[this.output(gate, 0)].length + this.sinks[this.output(gate, 1)].length > 0)
      return;
    this.removeGate(gate);
    for (let slot = 0; slot < inputCount; slot++) this.prune(this.input(gate, slot));
  }

  setOwner(gate: number, owner: number): void {
    if (this.owners[gate] >= 0) removeFrom(this.members[this.owners[gate]], gate);
    this.owners[gate] = owner;
    if (owner >= 0) (this.members[owner] ??= []).push(gate);
  }

  /** Gives a gate another type or pin order: slot i gets the net that slot `feeds[i]` had. */
  retype(gate: number, { type, feeds }: Match): void {
    const nets = feeds.map((slot) => this.input(gate, slot));
    feeds.forEach((_, slot) => this.disconnect(pinOf(gate, slot)));
    this.cost += type.cost - this.types[gate].cost;
    this.types[gate] = type;
    nets.forEach((net, slot) => this.connect(pinOf(gate, slot), net));
  }

  move(pin: number, net: number): void {
    this.disconnect(pin);
    this.connect(pin, net);
  }

  connect(pin: number, net: number): void {
    this.pins[pin] = net;
    this.sinks[net].push(pin);
    this.addLoad(pin, 1);
  }

  disconnect(pin: number): void {
    removeFrom(this.sinks[this.pins[pin]], pin);
    this.addLoad(pin, -1);
  }

  /** All gates, each after those that drive it. */
  topologicalOrder(): number[] {
    const waiting = new Int32Array(this.types.length);
    const order: number[] = [];
    this.owners.forEach((owner, gate) => {
      if (owner === DRIVER) order.push(gate);
      else waiting[gate] = this.types[gate].inputCount;
    });
    for (const gate of order) {
      for (let index = 0; index < this.types[gate].outputCount; index++) {
        for (const pin of this.sinks[this.output(gate, index)])
          if (--waiting[gateOf(pin)] === 0) order.push(gateOf(pin));
      }
    }
    return order;
  }

  private addLoad(pin: number, sign: number): void {
    const { loads } = this.types[gateOf(pin)];
    const from = 3 * (pin % SLOTS);
    const to = 3 * this.pins[pin];
    for (let part = 0; part < 3; part++) this.loads[to + part] += sign * loads[from + part];
    this.wires?.update(this.pins[pin]);
  }
}

/** Keeps the order of the rest, which for a macro's gates is topological. */
function removeFrom(list: number[], item: number): void {
  for (let at = list.indexOf(item) + 1; at < list.length; at++) list[at - 1] = list[at];
  list.pop();
}
