// Loads, slews and the delay of every arc, at one corner. As in OpenSTA, a net's slew is the worst over its arcs,
// whichever of them is the latest.

import type { Technology } from '../../formats/liberty/library.js';
import { lookup } from '../../formats/liberty/lookup.js';
import { type Derates, NO_DERATES } from '../../formats/sdc/constraints.js';
import { causeOf, edgeOf, EDGES, FALL, RISE, TRANSITION_COUNT } from '../delay-calculation.js';
import { fanoutDelay } from '../estimates/word-delays.js';
import { type Arc, type CellModel, NONE, type PinModel, WIRE } from '../graph/cell-model.js';
import { withRoom } from '../graph/columns.js';
import type { GraphInstance, GraphPin, TimingGraph, TimingNode } from '../graph/graph.js';
import { type TypicalGate, UNBUFFERED_PINS } from '../typical-gate.js';
import { NetSpan } from '../wires.js';
import type { PathRules } from './rules.js';

export interface DelayConditions {
  readonly technology: Technology;
  /** Needed where anything is estimated. */
  readonly typicalGate?: TypicalGate;
  readonly derates?: Derates;
  /** At another corner than the graph's own: an instance's model there. */
  modelAt?(model: CellModel): CellModel;
  /** The share of its delay that an instance is taken to need, launches aside. */
  shareOf?(instance: GraphInstance): number;
  /** Whether a net of the library's cells will get buffers. Those of estimates always do. */
  getsBuffers?(node: TimingNode): boolean;
}

/** What some pins of a net amount to. Capacitances are in fF, wires included. */
export interface NetLoad {
  rise: number;
  fall: number;
  sinks: number;
  unmappedSinks: number;
  maxTransition: number;
  maxCapacitance: number;
}

/** Later synthesis buffers a net with more unmapped sinks than this. */
const UNBUFFERED_SINKS = 4;

export class Delays {
  readonly derates: Derates;
  // By instance: where the delays of its arcs start. By pin: its model under the constants.
  private offsets = new Int32Array(0);
  private readonly pinModels: PinModel[] = [];
  private arcDelays = new Float64Array(0);
  private used = 0;
  // By node, and the first two by edge.
  private loads = new Float64Array(0);
  private slews = new Float64Array(0);
  private fanoutDelays = new Float64Array(0);
  /** By bidirectional pin and edge: the slew that the other drivers of its net give. */
  private readonly othersSlews = new Map<GraphPin, number[]>();
  private readonly wholeLoads = new Map<TimingNode, NetLoad>();
  private readonly pinSlews = new Float64Array(2);

  constructor(
    private readonly graph: TimingGraph,
    private readonly rules: PathRules,
    readonly conditions: DelayConditions,
  ) {
    this.derates = conditions.derates ?? NO_DERATES;
  }

  /** Under the constants, at this corner. */
  pinModel(pin: GraphPin): PinModel {
    return this.pinModels[pin];
  }

  /** `pin` is any of the arc's instance. Minus infinity for a transition that it does not carry. */
  delay(pin: GraphPin, arc: Arc, transition: number): number {
    return this.arcDelays[this.offsets[this.graph.instanceOf(pin)] + TRANSITION_COUNT * arc.index + transition];
  }

  slew(node: TimingNode, edge: number): number {
    return this.slews[2 * node + edge];
  }

  slewAt(pin: GraphPin, edge: number): number {
    const others = this.othersSlews.size > 0 ? this.othersSlews.get(pin) : undefined;
    return others ? others[edge] : this.slews[2 * this.graph.nodeOf(pin) + edge];
  }

  /** Less what buffers that are not there yet will take off the driver. */
  load(node: TimingNode, edge: number): number {
    return this.loads[2 * node + edge];
  }

  /** What unmapped sinks lose in buffers that are not there yet. */
  fanoutDelay(node: TimingNode): number {
    return this.fanoutDelays[node];
  }

  /** Makes room for what the graph has gained, and takes the models of the instances on some nodes, or on all. */
  prepare(touched?: Iterable<TimingNode>): void {
    const { graph } = this;
    this.wholeLoads.clear();
    // An array that is filled out of order would become a dictionary.
    while (this.pinModels.length < graph.pinCount) this.pinModels.push(WIRE.pins[0]);
    this.offsets = withRoom(this.offsets, graph.instanceLimit, NONE);
    for (const node of touched ?? []) for (const pin of graph.pinsOn(node)) this.takeModel(graph.instanceOf(pin));
    for (let instance = 0; !touched && instance < graph.instanceLimit; instance++) this.takeModel(instance);
    this.arcDelays = withRoom(this.arcDelays, this.used);
    this.loads = withRoom(this.loads, 2 * graph.nodeCount);
    this.slews = withRoom(this.slews, 2 * graph.nodeCount);
    this.fanoutDelays = withRoom(this.fanoutDelays, graph.nodeCount);
  }

  /** As `measure`, for a caller that may ask again and again about a net of many sinks. */
  wholeLoad(node: TimingNode): NetLoad {
    return this.wholeLoads.get(node) ?? this.wholeLoads.set(node, this.measure(node)).get(node)!;
  }

  /** Some pins of a node, or all, with those behind their wires. */
  measure(node: TimingNode, pins: readonly GraphPin[] = this.graph.pinsOn(node)): NetLoad {
    const { graph } = this;
    const { technology, typicalGate } = this.conditions;
    const load = { rise: 0, fall: 0, sinks: 0, unmappedSinks: 0, maxTransition: Infinity, maxCapacitance: Infinity };
    const given = graph.givenWires[node];
    let wire = given ?? 0;
    let span: NetSpan | undefined;
    for (const pin of pins) {
      const instance = graph.instanceOf(pin);
      const model = this.pinModel(pin);
      addLoad(load, model.riseLoad, model.fallLoad, model.sinks, model.maxTransition);
      load.maxCapacitance = Math.min(load.maxCapacitance, model.maxCapacitance);
      if (model.reads === 'unmapped') load.unmappedSinks++;
      if (given === undefined) {
        if (model.reads === 'library') wire += technology.wireCapacitance;
        if (graph.placeOf(instance)) (span ??= new NetSpan()).add(graph.placeOf(instance), model.sinks);
      }
      if (model.isOutput || graph.modelOf(instance) !== WIRE || graph.cuts.has(pin)) continue;
      const behind = this.measure(graph.nodeOf(graph.beside(pin, 1)));
      addLoad(load, behind.rise, behind.fall, behind.sinks, behind.maxTransition);
    }
    wire +=
      (span?.excess(technology) ?? 0) + Math.min(load.unmappedSinks, UNBUFFERED_SINKS) * (typicalGate?.pinLoad ?? 0);
    addLoad(load, wire, wire, 0, Infinity);
    return load;
  }

  /** Works out a node's load, its slew and the arcs into it. Says whether its slew has changed. */
  update(node: TimingNode): boolean {
    const { graph, pinSlews } = this;
    const buffers = this.updateLoad(node);
    let rise = 0;
    let fall = 0;
    let isShared = false;
    for (let pin = graph.firstPin(node); pin !== NONE && this.pinModel(pin).isOutput; pin = graph.nextPin(pin)) {
      this.timePin(pin, node, buffers);
      rise = Math.max(rise, pinSlews[RISE]);
      fall = Math.max(fall, pinSlews[FALL]);
      isShared ||= this.pinModel(pin).isBidirectional;
    }
    const hasChanged = rise !== this.slews[2 * node + RISE] || fall !== this.slews[2 * node + FALL];
    this.slews[2 * node + RISE] = rise;
    this.slews[2 * node + FALL] = fall;
    if (isShared) this.separateDrivers(node, buffers);
    return hasChanged || isShared;
  }

  private takeModel(instance: GraphInstance): void {
    const own = this.graph.modelOf(instance);
    if (!own) return;
    const model = this.rules.constants.restrict(instance, this.conditions.modelAt?.(own) ?? own);
    const first = this.graph.pinOf(instance, 0);
    for (let slot = 0; slot < model.pins.length; slot++) this.pinModels[first + slot] = model.pins[slot];
    if (this.offsets[instance] !== NONE) return;
    this.offsets[instance] = this.used;
    this.used += TRANSITION_COUNT * model.arcs.length;
  }

  /** Gives the delay of the buffers that are taken to bear an excess of load. */
  private updateLoad(node: TimingNode): number {
    const { typicalGate, getsBuffers } = this.conditions;
    const { rise, fall, unmappedSinks } = this.measure(node);
    const driver = this.graph.driverOf(node);
    const kind = driver === NONE ? undefined : this.graph.modelOf(this.graph.instanceOf(driver))!.kind;
    const isBuffered = kind === 'estimate' || kind === 'box' || (kind === 'library' && getsBuffers?.(node));
    const excess = isBuffered ? Math.max(1, Math.max(rise, fall) / (UNBUFFERED_PINS * typicalGate!.pinLoad)) : 1;
    this.loads[2 * node + RISE] = rise / excess;
    this.loads[2 * node + FALL] = fall / excess;
    this.fanoutDelays[node] = unmappedSinks > 0 ? fanoutDelay(unmappedSinks) * typicalGate!.fo4 : 0;
    return excess > 1 ? fanoutDelay(4 * excess) * typicalGate!.fo4 : 0;
  }

  /** Leaves in `pinSlews` the slews that this driver gives. */
  private timePin(pin: GraphPin, node: TimingNode, buffers: number): void {
    const { graph, arcDelays, pinSlews } = this;
    const instance = graph.instanceOf(pin);
    const { kind } = graph.modelOf(instance)!;
    const { arcs, drive } = this.pinModels[pin];
    const driven = drive && EDGES.map((edge, index) => drive(edge, this.loads[2 * node + index]));
    const derate = kind === 'port' ? this.derates.net : this.derates.cell;
    pinSlews[RISE] = driven ? driven[RISE].slew : 0;
    pinSlews[FALL] = driven ? driven[FALL].slew : 0;
    for (const arc of arcs) {
      const at = this.offsets[instance] + TRANSITION_COUNT * arc.index;
      const from = pin - arc.to + arc.from;
      const isLaunch = arc.role === 'launch';
      for (let transition = 0; transition < TRANSITION_COUNT; transition++) arcDelays[at + transition] = -Infinity;
      if (arc.transitions === 0 || (!isLaunch && graph.cuts.size > 0 && graph.cuts.has(from))) continue;

      const share = isLaunch ? 1 : (this.conditions.shareOf?.(instance) ?? 1);
      const clockSlew = isLaunch && arc.from !== NONE ? this.rules.clockSlewAt(from) : 0;
      for (const { transition, delay, slew } of arc.cases) {
        const edge = edgeOf(transition);
        const input = isLaunch ? clockSlew : this.slewAt(from, causeOf(transition));
        const load = this.loads[2 * node + edge];
        pinSlews[edge] = Math.max(pinSlews[edge], lookup(slew, input, load));
        if (!(arc.transitions & (1 << transition))) continue;
        arcDelays[at + transition] = Math.max(
          arcDelays[at + transition],
          derate * (share * lookup(delay, input, load) + buffers),
        );
      }
      if (arc.sources.length > 0) continue;

      // An estimate does not tell the edges of its logic apart.
      const waits = kind === 'estimate' && !isLaunch ? this.fanoutDelays[graph.nodeOf(from)] : 0;
      for (let transition = 0; transition < TRANSITION_COUNT; transition++) {
        if (!(arc.transitions & (1 << transition))) continue;
        const edge = edgeOf(transition);
        const loaded = !driven ? 0 : isLaunch ? driven[edge].delay : Math.max(driven[RISE].delay, driven[FALL].delay);
        arcDelays[at + transition] = derate * (share * arc.delay + loaded + waits + buffers);
        if (kind === 'wire') pinSlews[edge] = this.slewAt(from, edge);
      }
    }
  }

  /** A bidirectional pin reads only the slew that the other drivers of its net give. */
  private separateDrivers(node: TimingNode, buffers: number): void {
    const drivers = this.graph.pinsOn(node).filter((pin) => this.pinModel(pin).isOutput);
    const slews = drivers.map((pin) => {
      this.timePin(pin, node, buffers);
      return [...this.pinSlews];
    });
    drivers.forEach((pin, own) => {
      if (!this.pinModel(pin).isBidirectional) return;
      const worst = (edge: number): number =>
        slews.reduce((most, each, at) => (at === own ? most : Math.max(most, each[edge])), 0);
      this.othersSlews.set(pin, [worst(RISE), worst(FALL)]);
    });
  }
}

function addLoad(load: NetLoad, rise: number, fall: number, sinks: number, maxTransition: number): void {
  load.rise += rise;
  load.fall += fall;
  load.sinks += sinks;
  load.maxTransition = Math.min(load.maxTransition, maxTransition);
}
