// Delay calculation: loads, slews and the delay of every arc of the graph. A sum that is built counts with its gates,
// and one that is not with its estimate.

import type { GateNetlist } from '../../netlist/netlist.js';
import { drive, type Edge, EDGES, forEachArcDelay, isClockArc } from '../delay-calculation.js';
import { arcSource, cellNamed, connectOpenOutputs } from '../block.js';
import type { Technology, TimingArc } from '../../formats/liberty/library.js';
import { setupTime } from '../../formats/liberty/lookup.js';
import { addTo } from '../../support/groups.js';
import { Arcs, type Vertex, vertexOf } from './arcs.js';
import type { EstimatedSource } from './cell-model.js';
import { type LiveArcs, propagateConstants } from './constants.js';
import type { Endpoint, TimingContext, TimingGraph, TimingNode, Placement, PathTerminal, PortSource } from './graph.js';
import type { PathClass } from './path-classes.js';
import { fanoutDelay, type SumEstimate } from '../estimates/word-delays.js';
import { type Driver, UNBUFFERED_PINS, type TypicalGate } from '../typical-gate.js';
import { wiresOf } from '../wires.js';

/** A site's gates, or its estimate and the factor by which it is taken to be slower than that. */
export type SumState = { readonly netlist: GateNetlist } | { readonly estimate: SumEstimate; readonly stretch: number };

/** The load of a sum on an input before it is built, in pins. */
const SUM_INPUT_PINS = 3;
const NO_PIN = { riseCapacitance: 0, fallCapacitance: 0 };

/** Where paths of one class start or end, and the time that they have used by then, or still need. */
export interface Seed {
  readonly vertex: Vertex;
  readonly time: number;
  readonly end?: Endpoint;
}

export type Seeds = ReadonlyMap<PathClass, readonly Seed[]>;

/** From a latch's data pin to an output, while it is open. */
export interface LatchArc {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly delay: number;
  /** Of the paths that its opening edge launches. */
  readonly pathClass: PathClass;
}

export class Delays {
  readonly arcs = new Arcs();
  readonly starts = new Map<PathClass, Seed[]>();
  readonly ends = new Map<PathClass, Seed[]>();
  readonly latchArcs = new Map<Endpoint, LatchArc[]>();
  /** By vertex. The nets inside built sums come after the graph's nodes. */
  readonly loads: number[] = [];
  /** The same, less what buffers that are not there yet will take off the driver. */
  readonly drivenLoads: number[];
  /** By node. */
  readonly drivers: (Driver | undefined)[] = [];
  /** What each placement loads each of its inputs with, by vertex as if its inputs were nodes. */
  readonly ownLoads: number[][] = [];
  private readonly technology: Technology;
  private readonly typicalGate: TypicalGate;
  readonly slews: number[] = [];
  private readonly sumsReading = new Map<TimingNode, number>();
  private readonly done: Uint8Array;
  private readonly liveArcs: ReadonlyMap<TimingNode, LiveArcs>;
  /** For each placement that is built, the node of each of its nets. */
  private readonly gates: ({ netlist: GateNetlist; nodeOf: (net: number) => TimingNode } | undefined)[] = [];

  constructor(
    private readonly graph: TimingGraph,
    private readonly states: readonly SumState[],
    private readonly context: TimingContext,
  ) {
    ({ technology: this.technology, typicalGate: this.typicalGate } = context);
    this.liveArcs = propagateConstants(graph, context.technology.library);
    this.done = new Uint8Array(graph.nodes.length);
    for (const { load, source } of graph.nodes) {
      this.addNode(load.rise, load.fall);
      if (source.kind === 'exact') this.addPin(this.loads.length / 2 - 1, source.driver.pin, 0);
    }
    // Backwards, since an input that is also an output passes its load on to the sum before.
    for (const node of graph.order.toReversed()) {
      const { source } = graph.nodes[node];
      if (source.kind === 'sum') this.loadSum(source.placement);
    }
    this.drivenLoads = [...this.loads];
    for (const node of graph.order) {
      this.timeNode(node);
      this.done[node] = 1;
    }
    for (const end of graph.ends) this.timeEnd(end);
  }

  /** When a net's later edge would arrive if its driver had no load, as a boundary states it. */
  unloadedArrival(node: TimingNode, arrivals: Float64Array): number {
    const { pin } = this.drivers[node] ?? this.typicalGate.driver;
    const unloaded = (edge: Edge, vertex = vertexOf(node, edge)): number =>
      arrivals[vertex] - drive(pin, edge, this.drivenLoads[vertex]).delay;
    return Math.max(unloaded('rise'), unloaded('fall'));
  }

  private timeEnd(end: Endpoint): void {
    const { node, pathClass, time, pin, estimated, latchOutputs } = end;
    for (const edge of end.edge ? [end.edge] : EDGES) {
      const vertex = vertexOf(node, edge);
      const setup = pin ? setupTime(pin, edge, this.slews[vertex], pathClass.clock?.transition.early) : 0;
      const buffers = estimated ? this.graph.nodes[node].fanoutDelay : 0;
      addTo(this.ends, pathClass, { vertex, time: time + setup / this.graph.derate + buffers, end });
    }
    for (const output of latchOutputs ?? []) {
      const [driver, { starts }] = [this.drivers[output], this.graph.nodes[output]];
      if (!driver || !starts) continue;
      const conditions = {
        load: (edge: Edge) => this.loads[vertexOf(output, edge)],
        slew: (arc: number, cause: Edge) =>
          driver.pin.arcs[arc].from === pin!.name ? this.slews[vertexOf(node, cause)] : undefined,
      };
      forEachArcDelay(driver.pin, conditions, (_, cause, edge, delay) => {
        const [from, to] = [vertexOf(node, cause), vertexOf(output, edge)];
        addTo(this.latchArcs, end, { from, to, delay, pathClass: starts[0].pathClass });
      });
    }
  }

  private loadSum(index: number): void {
    const { site, inputs, outputs } = this.graph.placements[index];
    const state = this.states[site];
    const before = inputs.flatMap((node) => EDGES.map((edge) => this.loads[vertexOf(node, edge)]));
    const first = this.loads.length / 2;
    if ('netlist' in state) {
      const netlist = connectOpenOutputs(state.netlist);
      const nodeOf = (net: number): TimingNode => inputs[net] ?? first + net - inputs.length;
      for (let net = inputs.length; net < netlist.netCount; net++) this.addNode(0, 0);
      wiresOf(netlist, this.technology).forEach((wire, net) => this.addPin(nodeOf(net), NO_PIN, wire));
      for (const instance of netlist.instances) {
        const cell = cellNamed(instance.cell, this.technology);
        instance.inputs.forEach((net, pin) => this.addPin(nodeOf(net), cell.inputs[pin], 0));
        instance.outputs.forEach((net, pin) => this.addPin(nodeOf(net), cell.outputs[pin], 0));
      }
      netlist.outputs.forEach((net, bit) => {
        if (typeof net !== 'number' || outputs[bit] === undefined) return;
        for (const edge of EDGES) this.loads[vertexOf(nodeOf(net), edge)] += this.loads[vertexOf(outputs[bit], edge)];
      });
      this.gates[index] = { netlist, nodeOf };
    } else {
      const load = SUM_INPUT_PINS * this.typicalGate.pinLoad;
      for (const node of inputs) this.addPin(node, NO_PIN, load);
    }
    for (const node of inputs) this.sumsReading.set(node, (this.sumsReading.get(node) ?? 0) + 1);
    this.ownLoads[index] = before.map((load, at) => this.loads[vertexOf(inputs[at >> 1], EDGES[at & 1])] - load);
  }

  private timeNode(node: TimingNode): void {
    const { source, starts = [] } = this.graph.nodes[node];
    if (source.kind === 'exact') {
      const sourceOf = ({ from }: TimingArc) => source.from[source.pins.indexOf(from)];
      this.timePin(node, source.driver, sourceOf, starts, this.context.gateShare);
    } else if (source.kind === 'estimated') {
      const share = source.from.length > 0 ? (this.context.estimateShare ?? 1) : 1;
      this.timeEstimate(node, { ...source, delay: share * source.delay }, starts);
    } else if (source.kind === 'sum') this.timeSum(node, source.placement);
    else if (source.kind === 'result') this.timeResult(node, source.from[0], source.placement, source.bit);
    else if (source.given?.level === undefined) {
      for (const edge of EDGES) this.launch(node, edge, starts, this.drivePort(node, edge, source));
    }
  }

  /** As `driveNet`, with what the constraints say of the driver's input, or of the slew where there is no driver. */
  private drivePort(node: TimingNode, edge: Edge, { driver, given }: PortSource): number {
    if (!given?.transition) return this.driveNet(node, edge, driver);
    const [vertex, { arcs }, from] = [vertexOf(node, edge), driver.pin, given.driver?.from];
    this.drivers[node] = driver;
    this.slews[vertex] = given.driver ? 0 : (given.transition[edge] ?? 0);
    if (!given.driver) return 0;
    const slew = (arc: number, cause: Edge) =>
      (from ?? arcs[arc].from) === arcs[arc].from ? given.transition![cause] : undefined;
    const [loaded, unloaded] = [this.loads[vertex], 0].map((load) => {
      const delays: number[] = [];
      forEachArcDelay(driver.pin, { load: () => load, slew }, (_arc, _cause, to, delay, given) => {
        if (to !== edge) return;
        delays.push(delay);
        this.slews[vertex] = Math.max(this.slews[vertex], given);
      });
      return delays;
    });
    return Math.max(0, ...loaded.map((delay, arc) => delay - unloaded[arc]));
  }

  private timePin(
    node: TimingNode,
    driver: Driver,
    sourceOf: (arc: TimingArc) => TimingNode | undefined,
    starts: readonly PathTerminal[],
    share = 1,
  ): void {
    const { arcs } = (this.drivers[node] = driver).pin;
    const live = this.liveArcs.get(node);
    const isBuffered = this.context.buffered && (this.sumsReading.get(node) ?? 0) > 1;
    const buffers = isBuffered ? Math.max(...EDGES.map((edge) => this.assumeBuffers(vertexOf(node, edge)))) : 0;
    const conditions = {
      load: (edge: Edge) => this.drivenLoads[vertexOf(node, edge)],
      slew: (arc: number, cause: Edge) => {
        if (isClockArc(arcs[arc])) return starts[0]?.pathClass.clock?.transition.late ?? 0;
        const source = sourceOf(arcs[arc]);
        return this.isTimed(source) && (!live || live[arc]) ? this.slews[vertexOf(source, cause)] : undefined;
      },
    };
    forEachArcDelay(driver.pin, conditions, (arc, cause, edge, delay, slew) => {
      const to = vertexOf(node, edge);
      this.slews[to] = Math.max(this.slews[to], slew);
      if (isClockArc(arcs[arc])) this.launch(node, edge, starts, delay + buffers);
      else if (live?.[arc] !== (cause === edge ? 'negative' : 'positive')) {
        this.arcs.add(vertexOf(sourceOf(arcs[arc])!, cause), to, share * delay + buffers);
      }
    });
  }

  /** Takes an excess of load off a driver, and gives the delay of the buffers that will bear it. */
  private assumeBuffers(vertex: Vertex): number {
    const { pinLoad, fo4 } = this.typicalGate;
    const excess = Math.max(1, this.loads[vertex] / (UNBUFFERED_PINS * pinLoad));
    this.drivenLoads[vertex] /= excess;
    return fanoutDelay(4 * excess) * fo4;
  }

  private timeEstimate(
    node: TimingNode,
    { driver, from, delay }: EstimatedSource<TimingNode>,
    starts: readonly PathTerminal[],
  ): void {
    const loaded = EDGES.map((edge) => {
      const buffers = this.assumeBuffers(vertexOf(node, edge));
      const total = delay + (driver ? this.driveNet(node, edge, driver) : 0) + buffers;
      this.launch(node, edge, starts, total);
      return total;
    });
    for (const source of from) this.join(source, node, Math.max(...loaded) + this.graph.nodes[source].fanoutDelay);
    this.mirror(node);
  }

  private timeSum(node: TimingNode, index: number): void {
    const { site, inputs }: Placement = this.graph.placements[index];
    const [state, gates] = [this.states[site], this.gates[index]];
    if ('estimate' in state) {
      const scale = state.stretch * this.typicalGate.fo4;
      inputs.forEach((input, bit) => this.join(input, node, -scale * state.estimate.headStart[bit]));
      return this.mirror(node);
    }
    for (const instance of gates!.netlist.instances) {
      const cell = cellNamed(instance.cell, this.technology);
      cell.outputs.forEach((pin, output) => {
        const sourceOf = (arc: TimingArc) => gates!.nodeOf(arcSource(arc, cell, instance));
        this.timePin(gates!.nodeOf(instance.outputs[output]), { cell: cell.name, pin }, sourceOf, []);
      });
    }
  }

  private timeResult(node: TimingNode, sum: TimingNode, index: number, bit: number): void {
    const [state, gates] = [this.states[this.graph.placements[index].site], this.gates[index]];
    const { driver, fo4 } = this.typicalGate;
    if ('estimate' in state) {
      const delay = state.stretch * fo4 * state.estimate.toOutput[bit];
      return this.timeEstimate(node, { kind: 'estimated', driver, from: [sum], delay }, []);
    }
    const net = gates!.netlist.outputs[bit];
    const inside = typeof net === 'number' && this.isTimed(sum) ? gates!.nodeOf(net) : undefined;
    if (!this.isTimed(inside)) return;
    this.drivers[node] = this.drivers[inside];
    for (const edge of EDGES) {
      const [from, to] = [vertexOf(inside, edge), vertexOf(node, edge)];
      this.slews[to] = this.slews[from];
      this.arcs.add(from, to, 0);
    }
  }

  /** Gives the delay that the net's load adds to a driver with an ideal input. */
  private driveNet(node: TimingNode, edge: Edge, driver: Driver): number {
    const { delay, slew } = drive(driver.pin, edge, this.drivenLoads[vertexOf(node, edge)]);
    this.drivers[node] = driver;
    this.slews[vertexOf(node, edge)] = slew;
    return delay;
  }

  /** An estimate does not tell edges apart: both lead to the node's rise, which `mirror` copies to its fall. */
  private join(source: TimingNode, node: TimingNode, delay: number): void {
    if (this.isTimed(source))
      for (const edge of EDGES) this.arcs.add(vertexOf(source, edge), vertexOf(node, 'rise'), delay);
  }

  private mirror(node: TimingNode): void {
    this.arcs.add(vertexOf(node, 'rise'), vertexOf(node, 'fall'), 0);
  }

  private launch(node: TimingNode, edge: Edge, starts: readonly PathTerminal[], delay: number): void {
    for (const { pathClass, time, edge: only = edge } of starts) {
      if (only === edge) addTo(this.starts, pathClass, { vertex: vertexOf(node, edge), time: time + delay });
    }
  }

  /** False where a loop is cut. */
  private isTimed(node: TimingNode | undefined): node is TimingNode {
    return node !== undefined && this.done[node] !== 0;
  }

  private addNode(rise: number, fall: number): void {
    this.loads.push(rise, fall);
    this.slews.push(0, 0);
  }

  private addPin(node: TimingNode, pin: { riseCapacitance: number; fallCapacitance: number }, wire: number): void {
    this.loads[vertexOf(node, 'rise')] += pin.riseCapacitance + wire;
    this.loads[vertexOf(node, 'fall')] += pin.fallCapacitance + wire;
  }
}
