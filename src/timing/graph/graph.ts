// The graph of pins. Wires have no delay of their own, so the pins of a net share one node, which holds their times.
// A pin that must differ from its net, because a constraint names it, gets a node of its own behind a `WIRE`.

import type { ArrayPlace } from '../../netlist/netlist.js';
import { type CellModel, NONE, type PinModel, type Slot, WIRE } from './cell-model.js';
import { withRoom } from './columns.js';

/** All three are numbered from 0, and a number is never used twice. */
export type TimingNode = number;
export type GraphInstance = number;
export type GraphPin = number;

export class TimingGraph {
  nodeCount = 0;
  pinCount = 0;
  removedCount = 0;
  /** Both stay true after the last one is gone. */
  hasLatches = false;
  hasLoops = false;
  /** The input pins at which loops are cut. */
  readonly cuts = new Set<GraphPin>();
  /** By node: the capacitance of its wire in fF, where that is given and not estimated from its pins. */
  readonly givenWires: (number | undefined)[] = [];

  // By instance.
  private readonly models: (CellModel | undefined)[] = [];
  private readonly places: (ArrayPlace | undefined)[] = [];
  private firstPins = new Int32Array(0);
  // By pin. The pins of a node form a ring, with the outputs first.
  private readonly pinModels: PinModel[] = [];
  private nodes = new Int32Array(0);
  private instances = new Int32Array(0);
  private nextPins = new Int32Array(0);
  private previousPins = new Int32Array(0);
  // By node.
  private heads = new Int32Array(0);
  private readonly wireSources = new Map<TimingNode, TimingNode>();
  /** The nodes whose figures may have changed, in order. Nothing is logged before somebody has asked. */
  private touched?: TimingNode[];

  /** Whether a time may depend on itself. Then no old one is trusted after an edit. */
  get hasFeedback(): boolean {
    return this.hasLatches || this.hasLoops;
  }

  /** Above every instance. */
  get instanceLimit(): number {
    return this.models.length;
  }

  /** Gives the first of them. */
  addNodes(count = 1): TimingNode {
    this.heads = withRoom(this.heads, this.nodeCount + count, NONE);
    return (this.nodeCount += count) - count;
  }

  /** `nodes` has one for each pin of the model. */
  add(model: CellModel, nodes: readonly TimingNode[], place?: ArrayPlace): GraphInstance {
    const instance = this.models.push(model) - 1;
    const first = this.pinCount;
    this.places.push(place);
    (this.firstPins = withRoom(this.firstPins, instance + 1))[instance] = first;
    this.reservePins((this.pinCount += nodes.length));
    for (let slot = 0; slot < nodes.length; slot++) {
      this.instances[first + slot] = instance;
      this.pinModels.push(model.pins[slot]);
      this.link(first + slot, nodes[slot], model.pins[slot].isOutput);
    }
    if (model === WIRE) this.wireSources.set(nodes[1], nodes[0]);
    this.hasLatches ||= model.isLatch;
    return instance;
  }

  remove(instance: GraphInstance): void {
    const [model, first] = [this.models[instance]!, this.firstPins[instance]];
    if (model === WIRE) this.wireSources.delete(this.nodes[first + 1]);
    model.pins.forEach((_, slot) => this.unlink(first + slot));
    this.models[instance] = this.places[instance] = undefined;
    this.removedCount++;
  }

  /** Undefined once it is removed. */
  modelOf(instance: GraphInstance): CellModel | undefined {
    return this.models[instance];
  }

  placeOf(instance: GraphInstance): ArrayPlace | undefined {
    return this.places[instance];
  }

  pinOf(instance: GraphInstance, slot: Slot): GraphPin {
    return this.firstPins[instance] + slot;
  }

  instanceOf(pin: GraphPin): GraphInstance {
    return this.instances[pin];
  }

  slotOf(pin: GraphPin): Slot {
    return pin - this.firstPins[this.instances[pin]];
  }

  /** Another pin of the same instance. */
  beside(pin: GraphPin, slot: Slot): GraphPin {
    return this.firstPins[this.instances[pin]] + slot;
  }

  pinModel(pin: GraphPin): PinModel {
    return this.pinModels[pin];
  }

  nodeOf(pin: GraphPin): TimingNode {
    return this.nodes[pin];
  }

  /** With `nextPin`, this walks a node's pins, the outputs first, until `NONE`. */
  firstPin(node: TimingNode): GraphPin {
    return this.heads[node];
  }

  nextPin(pin: GraphPin): GraphPin {
    const next = this.nextPins[pin];
    return next === this.heads[this.nodes[pin]] ? NONE : next;
  }

  pinsOn(node: TimingNode): GraphPin[] {
    const pins: GraphPin[] = [];
    for (let pin = this.heads[node]; pin !== NONE; pin = this.nextPin(pin)) pins.push(pin);
    return pins;
  }

  nodesOf(instance: GraphInstance): TimingNode[] {
    return this.models[instance]!.pins.map((_, slot) => this.nodes[this.firstPins[instance] + slot]);
  }

  /** The node of the same net that its driver is on. */
  rootOf(node: TimingNode): TimingNode {
    // Modules that only pass a net on can close a ring of wires.
    for (let steps = this.wireSources.size; steps > 0 && this.wireSources.has(node); steps--)
      node = this.wireSources.get(node)!;
    return node;
  }

  /** Of several, one that only drives. `NONE` if there is none. */
  driverOf(node: TimingNode): GraphPin {
    let found = NONE;
    for (let pin = this.heads[node]; pin !== NONE && this.pinModel(pin).isOutput; pin = this.nextPin(pin)) {
      if (!this.pinModel((found = pin)).isBidirectional) break;
    }
    return found;
  }

  /** Visits the nodes that a signal on this one goes on to at once, with the pin by which it leaves. */
  forEachFanout(node: TimingNode, visit: (next: TimingNode, pin: GraphPin) => void): void {
    for (let pin = this.heads[node]; pin !== NONE; pin = this.nextPin(pin)) {
      if (this.cuts.size > 0 && this.cuts.has(pin)) continue;
      for (const { from, to } of this.pinModels[pin].fanout) visit(this.nodes[pin - from + to], pin);
    }
  }

  forEachFanin(node: TimingNode, visit: (previous: TimingNode, pin: GraphPin) => void): void {
    for (let pin = this.heads[node]; pin !== NONE && this.pinModel(pin).isOutput; pin = this.nextPin(pin)) {
      for (const { role, from } of this.pinModel(pin).arcs) {
        if (role === 'launch' || role === 'latch' || this.cuts.has(this.beside(pin, from))) continue;
        visit(this.nodes[this.beside(pin, from)], this.beside(pin, from));
      }
    }
  }

  /** Grows with every change. */
  get revision(): number {
    return (this.touched ??= []).length;
  }

  touchedSince(revision: number): Set<TimingNode> {
    const nodes = new Set(this.touched!.slice(revision));
    // A load counts on every node back to the driver's.
    for (const node of nodes) if (this.wireSources.has(node)) nodes.add(this.wireSources.get(node)!);
    return nodes;
  }

  touch(node: TimingNode): void {
    this.touched?.push(node);
  }

  /** For a change that bears on every cell at a node. */
  touchAround(node: TimingNode): void {
    for (const pin of this.touched ? this.pinsOn(node) : []) {
      for (const other of this.nodesOf(this.instances[pin])) this.touch(other);
    }
  }

  private reservePins(count: number): void {
    if (count <= this.nodes.length) return;
    const columns = [this.nodes, this.instances, this.nextPins, this.previousPins];
    [this.nodes, this.instances, this.nextPins, this.previousPins] = columns.map((column) => withRoom(column, count));
  }

  private link(pin: GraphPin, node: TimingNode, isFirst: boolean): void {
    const head = this.heads[node];
    const next = head === NONE ? pin : head;
    const previous = head === NONE ? pin : this.previousPins[head];
    this.nodes[pin] = node;
    this.nextPins[pin] = next;
    this.previousPins[pin] = previous;
    this.nextPins[previous] = this.previousPins[next] = pin;
    if (isFirst || head === NONE) this.heads[node] = pin;
    this.touch(node);
  }

  private unlink(pin: GraphPin): void {
    const [node, next, previous] = [this.nodes[pin], this.nextPins[pin], this.previousPins[pin]];
    this.nextPins[previous] = next;
    this.previousPins[next] = previous;
    if (this.heads[node] === pin) this.heads[node] = next === pin ? NONE : next;
    this.touch(node);
  }
}
