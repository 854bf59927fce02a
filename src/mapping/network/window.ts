import { FIRST_OUTPUT, SLOTS } from '../gates/arc-tables.js';
import { exponential } from './exponential.js';
import { BUFFER, gateOf, type Network, UNUSED } from './network.js';
import { MOST_PATCH_NETS, Patch } from './patch.js';
import { excess, PatchPricer, type SinkEdge, type SourceEdge, type WindowTerminal } from './patch-pricer.js';
import * as timing from './smooth-timer.js';
import type { Tally } from '../statistics.js';
import { empty, FLOAT_ZERO } from '../quick.js';
import type { NetworkWires } from './wires.js';

/**
 * Some gates or pins of the network, lifted out so that replacements can be priced. Every move opens a window, names
 * its sources and terminals, prices patches, and commits the best.
 */
export class Window {
  readonly pricer: PatchPricer;
  readonly patch = new Patch();
  /** The share by which a gate's price may differ from its type's cost. */
  readonly costDoubt: number = 0;
  private readonly gates: number[] = [];
  private readonly liftedPins: number[] = [];
  /** What belongs to the open window carries its stamp. */
  private stamp = 0;
  private present = FLOAT_ZERO;
  private creditsDrivers = false;
  private readonly gateStamps: number[] = [];
  private readonly sourceStamps: number[] = [];
  private readonly localNets: number[] = [];
  private readonly globalNets = new Int32Array(MOST_PATCH_NETS);
  private readonly slots = new Int32Array(SLOTS);

  constructor(
    private readonly network: Network,
    private readonly timer: timing.SmoothTimer,
    private readonly tally: Tally,
    private readonly wires?: NetworkWires,
  ) {
    this.pricer = new PatchPricer(network.library, wires);
  }

  /** With `creditsDrivers`, a source that nothing else reads costs its driver's area even if that is no buffer. */
  open(creditsDrivers = false): void {
    this.creditsDrivers = creditsDrivers;
    this.stamp++;
    empty(this.gates);
    empty(this.liftedPins);
    this.pricer.sourceCount = this.pricer.terminalCount = 0;
    while (this.gateStamps.length < this.network.types.length) this.gateStamps.push(0);
    while (this.sourceStamps.length < this.network.drivers.length) {
      this.sourceStamps.push(0);
      this.localNets.push(0);
    }
  }

  /** Gates are lifted in topological order, and before any source is named. */
  lift(gate: number): void {
    this.gates.push(gate);
    this.gateStamps[gate] = this.stamp;
  }

  holds(gate: number): boolean {
    return this.gateStamps[gate] === this.stamp;
  }

  /** Makes a terminal of some of a net's sinks, before that net is named as a source. */
  liftPins(pins: readonly number[]): number {
    const terminal = this.newTerminal(this.network.pins[pins[0]]);
    for (const pin of pins) {
      this.liftedPins.push(pin);
      terminal.pins.push(pin);
    }
    this.summarise(terminal, -1);
    return this.pricer.terminalCount - 1;
  }

  /** Makes a terminal of the sinks outside the window of a net that is driven inside it. */
  terminal(net: number): number {
    const terminal = this.newTerminal(net);
    for (const pin of this.network.sinks[net]) if (!this.holds(gateOf(pin))) terminal.pins.push(pin);
    this.summarise(terminal, -1);
    return this.pricer.terminalCount - 1;
  }

  isSource(net: number): boolean {
    return this.sourceStamps[net] === this.stamp;
  }

  /** The patch's number for a net that is driven outside the window. */
  source(net: number): number {
    if (this.isSource(net)) return this.localNets[net];
    const { network, pricer, liftedPins } = this;
    this.sourceStamps[net] = this.stamp;
    const source = pricer.sources[pricer.sourceCount];
    const { others } = source;
    source.net = others.net = net;
    empty(others.pins);
    for (const pin of network.sinks[net]) {
      if (!this.holds(gateOf(pin)) && (liftedPins.length === 0 || !liftedPins.includes(pin))) others.pins.push(pin);
    }
    this.summarise(others, network.drivers[net]);
    const driver = network.driverOf(net);
    const type = network.types[driver];
    others.slewLimit = Math.min(others.slewLimit, type.slewLimit);
    source.loadLimit = type.loadLimit;
    const dispensable = network.owners[driver] === BUFFER || (this.creditsDrivers && type.outputCount === 1);
    source.area = others.pins.length === 0 && dispensable ? type.cost : 0;
    const over =
      excess(others.rise.load, type.loadLimit) +
      excess(others.sinkCount, network.library.technology.maxFanout ?? Infinity);
    source.idleCost = this.unload(source.rise, others.rise, net, 0) + this.unload(source.fall, others.fall, net, 1);
    source.idleCost +=
      pricer.violationPrice * (over + excess(Math.max(source.rise.slew, source.fall.slew), others.slewLimit));
    return (this.localNets[net] = pricer.sourceCount++);
  }

  /** Names as sources all the nets that the lifted gates read from outside. */
  sourceInputs(): void {
    const { network } = this;
    for (const gate of this.gates) {
      for (let slot = 0; slot < network.types[gate].inputCount; slot++) {
        const net = network.input(gate, slot);
        if (!this.holds(network.driverOf(net))) this.source(net);
      }
    }
  }

  newPatch(): Patch {
    return this.patch.clear(this.pricer.sourceCount, this.pricer.terminalCount);
  }

  price(bound = Infinity): number {
    this.tally.priced++;
    return this.pricer.price(this.patch, bound);
  }

  /** The price of what is there now, which it leaves in the patch. */
  presentPrice(): number {
    const { network, localNets, pricer } = this;
    const patch = this.newPatch();
    for (const gate of this.gates) {
      const type = network.types[gate];
      const at = patch.addGate(type, network.owners[gate]);
      for (let slot = 0; slot < type.inputCount; slot++) patch.pins[at + slot] = localNets[network.input(gate, slot)];
      for (let index = 0; index < type.outputCount; index++) {
        const net = network.output(gate, index);
        patch.pins[at + FIRST_OUTPUT + index] = localNets[net] = patch.addNet(network.literals[net]);
      }
    }
    for (let index = 0; index < pricer.terminalCount; index++)
      patch.feeds[index] = localNets[pricer.terminals[index].net];
    return (this.present = this.price());
  }

  /** Puts the patch in the window's place, drops what nothing reads any more, and times the neighbourhood again. */
  commit(): void {
    const { network, pricer, patch, globalNets, slots, timer } = this;
    const [price, area] = [this.price(), network.cost];
    for (let index = 0; index < pricer.terminalCount; index++) {
      for (const pin of pricer.terminals[index].pins) network.disconnect(pin);
    }
    for (let at = this.gates.length - 1; at >= 0; at--) network.removeGate(this.gates[at]);
    for (let net = 0; net < patch.netCount; net++) {
      globalNets[net] = net < pricer.sourceCount ? pricer.sources[net].net : network.addNet(patch.literals[net]);
    }
    const added = this.gates;
    empty(added);
    for (let gate = 0; gate < patch.gateCount; gate++) {
      for (let slot = 0; slot < SLOTS; slot++) slots[slot] = globalNets[patch.pins[gate * SLOTS + slot]];
      added.push(network.addGate(patch.types[gate], patch.owners[gate], slots));
    }
    for (let index = 0; index < pricer.terminalCount; index++) {
      for (const pin of pricer.terminals[index].pins) network.connect(pin, globalNets[patch.feeds[index]]);
    }
    timer.reserve();
    for (let net = 0; net < pricer.sourceCount; net++) network.prune(globalNets[net]);
    this.account(price, network.cost - area);
    for (let net = 0; net < pricer.sourceCount; net++) {
      const driver = network.driverOf(globalNets[net]);
      if (network.owners[driver] !== UNUSED) timer.forward(driver);
    }
    for (const gate of added) timer.forward(gate);
    for (let at = added.length - 1; at >= 0; at--) timer.backward(added[at]);
  }

  /** Tells the timer how an edit of the window, at this price and change in area, has changed Z. */
  account(price: number, area: number): void {
    this.tally.edits++;
    this.timer.total += price - this.present - this.pricer.areaPrice * area;
  }

  private newTerminal(net: number): WindowTerminal {
    const terminal = this.pricer.terminals[this.pricer.terminalCount++];
    terminal.net = net;
    empty(terminal.pins);
    return terminal;
  }

  /** `driverPin`, unless negative, also counts: a cell may time one output from the other. */
  private summarise(terminal: WindowTerminal, driverPin: number): void {
    const { types } = this.network;
    const { pins, nets } = this.timer;
    const { rise, fall } = terminal;
    let riseLoad = 0;
    let fallLoad = 0;
    let sinkCount = 0;
    let leastLimit = 1e9;
    rise.onward = rise.growth = rise.costPerSlew = fall.onward = fall.growth = fall.costPerSlew = 0;
    for (let index = driverPin < 0 ? 0 : -1; index < terminal.pins.length; index++) {
      const pin = index < 0 ? driverPin : terminal.pins[index];
      const rising = timing.pinEdge(pin, 0);
      const falling = timing.pinEdge(pin, 1);
      rise.onward += pins[rising + timing.ONWARD];
      fall.onward += pins[falling + timing.ONWARD];
      rise.growth += pins[rising + timing.ONWARD_PER_SLEW];
      fall.growth += pins[falling + timing.ONWARD_PER_SLEW];
      rise.costPerSlew += pins[rising + timing.COST_PER_SLEW];
      fall.costPerSlew += pins[falling + timing.COST_PER_SLEW];
      if (index < 0) continue;
      const { loads, slewLimit } = types[gateOf(pin)];
      const at = 3 * (pin % SLOTS);
      riseLoad += loads[at];
      fallLoad += loads[at + 1];
      sinkCount += loads[at + 2];
      if (slewLimit < leastLimit) leastLimit = slewLimit;
    }
    terminal.sinkCount = sinkCount;
    terminal.slewLimit = leastLimit;
    rise.load = riseLoad;
    fall.load = fallLoad;
    this.wires?.summarise(terminal, driverPin >= 0);
    rise.growth = rise.onward > 0 ? rise.growth / rise.onward : 0;
    fall.growth = fall.onward > 0 ? fall.growth / fall.onward : 0;
    rise.slew = nets[timing.netEdge(terminal.net, 0) + timing.SLEW];
    fall.slew = nets[timing.netEdge(terminal.net, 1) + timing.SLEW];
  }

  /** Describes an edge as it would be with only the other sinks on it, and returns their cost then. */
  private unload(into: SourceEdge, others: SinkEdge, net: number, edge: number): number {
    const { nets } = this.timer;
    const at = timing.netEdge(net, edge);
    const change = others.load - nets[at + timing.LOAD];
    into.delayPerLoad = nets[at + timing.DELAY_PER_LOAD];
    into.slewPerLoad = nets[at + timing.SLEW_PER_LOAD];
    into.weight = nets[at + timing.WEIGHT] * exponential(into.delayPerLoad * change * this.pricer.rate);
    into.slew = nets[at + timing.SLEW] + into.slewPerLoad * change;
    return others.cost(into.weight, into.slew);
  }
}
