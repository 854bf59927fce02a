import {
  type Circuit,
  isConstant,
  type Literal,
  literalOf,
  not,
  type Signal,
  signalOf,
} from '../arithmetic/circuit.js';
import type { ArrayPlace } from '../netlist/netlist.js';
import type { Boundary, OutputCondition } from '../timing/boundary.js';
import { Random } from '../support/random.js';
import { costsEnergy } from './energy/energy-technology.js';
import { EnergyTimer } from './energy/energy-timer.js';
import { EnergyWindow } from './energy/energy-window.js';
import { FIRST_OUTPUT, SLOTS } from './gates/arc-tables.js';
import type { GateType } from './gates/gate-types.js';
import type { MappingTarget } from './target.js';
import { type LiveMacro, MacroGraph } from './macro-graph.js';
import { BUFFER, DRIVER, gateOf, Network, NO_LITERAL, PORT } from './network/network.js';
import { SmoothTimer } from './network/smooth-timer.js';
import { Window } from './network/window.js';
import { NetworkWires } from './network/wires.js';
import { placeMacros } from './places.js';
import type { Snapshot } from './snapshot.js';
import { TUNING } from './tuning.js';
import { Tally } from './statistics.js';
import { Attention } from './attention.js';
import { FLOAT_ZERO } from './quick.js';

/** What a circuit is mapped for. */
export interface MappingConditions {
  readonly boundary: Boundary;
  readonly read: readonly boolean[];
  /** Decides the recipes to start from. */
  readonly areaWeight: number;
  /** The signals across which no logic is merged. By default those that enter and leave the circuit's adders. */
  readonly barriers?: ReadonlySet<Signal>;
  /** By macro. By default they follow from the circuit. */
  readonly places?: readonly (ArrayPlace | undefined)[];
}

/** A circuit while it is being mapped: its macros, their gates, and their timing. It is a correct netlist throughout. */
export class Draft {
  readonly graph: MacroGraph;
  readonly network: Network;
  readonly timer: SmoothTimer;
  /** The timer again, if the technology is priced by energy. */
  readonly simulation?: EnergyTimer;
  readonly window: Window;
  readonly random: Random;
  readonly attention: Attention;
  readonly inputNets: number[];
  /** By output bit, the port's gate; none for a constant or an unread bit. */
  readonly ports: (number | undefined)[];
  /** The macros that were given their usual recipe here, and so need every visit. */
  readonly newMacros = new Set<LiveMacro>();
  /** For the literals of a signal that starts with a tree, the net that feeds its leaves. */
  private readonly trunks = new Map<Literal, number>();
  private areaPrice = FLOAT_ZERO;
  private heat = FLOAT_ZERO;
  private spareUpdates = 0;

  /** Macros that `start` has no gates for get their usual recipe. */
  constructor(
    readonly target: MappingTarget,
    circuit: Circuit,
    readonly setting: MappingConditions,
    seed: number,
    start?: Snapshot,
    readonly tally = new Tally(),
  ) {
    this.graph = new MacroGraph(circuit, setting.read);
    this.network = new Network(target.library, circuit.signalCount, circuit.macros.length);
    const { technology } = target.library;
    const wires = technology.wires && new NetworkWires(this.network, setting.places ?? placeMacros(circuit));
    this.network.wires = wires;
    this.simulation = costsEnergy(technology)
      ? new EnergyTimer(this.network, technology, setting.boundary, target.scale.delay, seed)
      : undefined;
    this.timer = this.simulation ?? new SmoothTimer(this.network);
    this.window = this.simulation
      ? new EnergyWindow(this.network, this.simulation, tally, target.scale.area, wires)
      : new Window(this.network, this.timer, tally, wires);
    this.random = new Random(seed);
    this.attention = new Attention(this.network, this.timer, this.window.pricer, this.random);
    this.inputNets = setting.boundary.inputs.map((_, input) => this.addInput(input));
    const restored = start ? this.restore(start) : [];
    if (!start) this.inputNets.forEach((_, input) => this.spread(input + 1));
    const wanted = new Map(circuit.outputs.map((literal) => [signalOf(literal), literal]));
    for (const macro of start?.complete ? [] : this.graph.order) {
      if (this.network.members[macro.index].length === 0) this.addMacro(macro, wanted);
    }
    this.ports = circuit.outputs.map((literal, bit) => {
      if (!setting.read[bit] || isConstant(literal)) return undefined;
      return this.addPort(
        start?.complete ? restored[start.outputs[bit]] : this.netFor(literal),
        setting.boundary.outputs[bit],
      );
    });
    for (const nets of this.network.taps) for (const net of [...nets]) if (nets.includes(net)) this.network.prune(net);
  }

  /** The net on which a signal's macro, or an input's driver, puts it. */
  rootOf(signal: Signal): number {
    const { network } = this;
    for (const net of network.taps[signal]) if (network.ownerAt(network.drivers[net]) !== BUFFER) return net;
    return -1;
  }

  /** Starts a tree of inverters on each gate or input that a restored netlist leaves with very many sinks. */
  spreadWideNets(): void {
    const { network, timer } = this;
    const { treeFanout, leafFanout } = TUNING.start;
    const feed = (net: number, pins: readonly number[], levels: number): void => {
      if (levels === 0) return pins.forEach((pin) => network.move(pin, net));
      const size = Math.ceil(pins.length / Math.ceil((pins.length / leafFanout) ** (1 / levels)));
      for (let first = 0; first < pins.length; first += size) {
        const branch = this.addInverter(net, Math.min(size, leafFanout));
        feed(branch, pins.slice(first, first + size), levels - 1);
      }
    };
    for (const net of [...network.sinks.keys()]) {
      const pins = network.sinks[net].filter((pin) => timer.offsets.get(gateOf(pin)) !== -Infinity);
      if (pins.length < treeFanout || network.ownerAt(network.drivers[net]) === BUFFER) continue;
      feed(net, pins, pins.length > leafFanout ** 2 ? 4 : 2);
    }
  }

  /** A random allowance, for annealing. */
  allowance(): number {
    if (this.heat === 0) return 0;
    return -this.heat * this.target.scale.area * this.window.pricer.areaPrice * Math.log(this.random.fraction());
  }

  /** `areaWorth` is the delay that a unit of area is worth, and `heat` the annealing noise in gate areas. */
  beginSweep(areaWorth: number, heat: number, mostUpdates: number = TUNING.timing.mostUpdates): void {
    const { pricer } = this.window;
    pricer.rate = 1 / this.timer.tau;
    pricer.areaPrice = this.areaPrice = areaWorth * pricer.rate;
    pricer.violationPrice = 1 + TUNING.timing.violationAreas * pricer.areaPrice * this.target.scale.area;
    this.heat = this.simulation ? TUNING.energy.heatShare * heat : heat;
    this.spareUpdates = mostUpdates;
  }

  updateTiming(): void {
    this.timer.update(this.timer.tau);
    this.window.pricer.areaPrice = this.areaPrice;
    this.tally.lap('timing');
  }

  /** Z falls as a sweep goes on. Unless the price of area fell with it, the later gates would all seem uncritical. */
  keepPace(): void {
    const { total } = this.timer;
    if (!(total > 0.5 && total < 2) && this.spareUpdates-- > 0) this.updateTiming();
    else this.window.pricer.areaPrice = this.areaPrice * (total > 0.5 ? Math.min(total, 2) : 0.5);
  }

  private addInput(input: number): number {
    const { arrival, driver, ...outside } = this.setting.boundary.inputs[input];
    const type = this.target.library.driver(driver.cell, driver.pin);
    const net = this.network.addNet(literalOf(input + 1));
    this.timer.offsets.set(this.addGate(type, DRIVER, [this.network.addNet(NO_LITERAL)], [net]), arrival);
    if (outside.load > 0) this.addPort(net, { ...outside, tail: -Infinity });
    return net;
  }

  private addPort(net: number, { load, sinks, maxTransition, tail }: OutputCondition): number {
    const gate = this.addGate(this.target.library.port(load, sinks, maxTransition), PORT, [net], []);
    this.timer.offsets.set(gate, tail);
    return gate;
  }

  addGate(type: GateType, owner: number, inputs: readonly number[], outputs: readonly number[]): number {
    const nets = new Int32Array(SLOTS);
    nets.set(inputs);
    nets.set(outputs, FIRST_OUTPUT);
    return this.network.addGate(type, owner, nets);
  }

  private restore({ gates, literals }: Snapshot): number[] {
    const nets = literals.map((literal, net) => this.inputNets[net] ?? this.network.addNet(literal));
    const local = (list: readonly number[]): number[] => list.map((net) => nets[net]);
    for (const { type, owner, inputs, outputs } of gates) {
      this.addGate(this.target.library.types[type], owner, local(inputs), local(outputs));
    }
    return nets;
  }

  private addMacro(macro: LiveMacro, wanted: ReadonlyMap<Signal, Literal>): void {
    const { network, target } = this;
    const count = macro.inputs.length;
    this.newMacros.add(macro);
    const best = target.usualRecipes(macro.kind, this.setting.areaWeight).find(({ polarity }) => {
      const fed = macro.inputs.every((literal, at) => this.tapOf(literal ^ ((polarity >> at) & 1)) !== undefined);
      const suits = (signal: Signal, at: number): boolean =>
        !wanted.has(signal) || (wanted.get(signal)! & 1) === ((polarity >> (count + at)) & 1);
      return fed && macro.outputs.every(suits);
    });
    const { polarity, gates, outputs } = best!;
    const nets = macro.inputs.map((literal, at) => this.leafOf(literal ^ ((polarity >> at) & 1)));
    for (const gate of gates) {
      const type = target.library.types[gate.type];
      const driven = type.truths.map(() => network.addNet(NO_LITERAL));
      const inputs = gate.inputs.map((net) => nets[net]);
      this.addGate(type, macro.index, inputs, driven);
      nets.push(...driven);
    }
    macro.outputs.forEach((signal, at) => {
      network.setLiteral(nets[outputs[at]], literalOf(signal) ^ ((polarity >> (count + at)) & 1));
      this.spread(signal);
    });
  }

  /** The newest net that carries a literal, which for a wide signal is a buffered one. */
  private tapOf(literal: Literal): number | undefined {
    return this.network.taps[signalOf(literal)].findLast((net) => this.network.literals[net] === literal);
  }

  /** The same, from a new leaf of the signal's tree once the last is full. */
  private leafOf(literal: Literal): number {
    const [net, trunk] = [this.tapOf(literal)!, this.trunks.get(not(literal))];
    const isFull = net === this.trunks.get(literal) || this.network.sinks[net].length >= TUNING.start.leafFanout;
    return trunk !== undefined && isFull ? this.addInverter(trunk, TUNING.start.leafFanout) : net;
  }

  netFor(literal: Literal): number {
    return this.tapOf(literal) ?? this.addInverter(this.tapOf(not(literal))!, 1);
  }

  private spread(signal: Signal): void {
    const sinks = this.graph.fanouts[signal];
    if (sinks < TUNING.start.wideFanout) return;
    const load = sinks < TUNING.start.treeFanout ? sinks / 2 : sinks / 6;
    const first = this.addInverter(this.rootOf(signal), load);
    const trunks = [first, this.addInverter(first, load)];
    if (sinks >= TUNING.start.treeFanout) for (const net of trunks) this.trunks.set(this.network.literals[net], net);
  }

  private addInverter(input: number, sinks: number): number {
    const { library, scale } = this.target;
    const type = library.inverters.find(({ loads }) => 4 * loads[0] >= sinks * scale.load) ?? library.inverters.at(-1)!;
    const net = this.network.addNet(not(this.network.literals[input]));
    this.addGate(type, BUFFER, [input], [net]);
    return net;
  }
}
