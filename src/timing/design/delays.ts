// Delay calculation: loads, slews and the delay of every arc of the graph. A sum that is built counts with its gates,
// and one that is not with its estimate.

import type { GateNetlist } from '../../netlist/netlist.js';
import { arcSource, causingEdges, cellNamed, connectOpenOutputs, drive, type Edge, EDGES } from '../timer.js';
import type { Technology } from '../../formats/liberty/library.js';
import { lookup, setupTime } from '../../formats/liberty/lookup.js';
import { addTo } from '../../support/groups.js';
import { Arcs, type Vertex, vertexOf } from './arcs.js';
import type { EstimatedSource } from './cell-model.js';
import type { TimingGraph, TimingNode, Placement, PathTerminal } from './graph.js';
import type { PathClass } from './path-classes.js';
import { fanoutDelay, type SumEstimate } from './word-delays.js';
import { type Driver, UNBUFFERED_PINS, type TypicalGate } from '../typical-gate.js';

/** A site's gates, or its estimate and the factor by which it is taken to be slower than that. */
export type SumState = { readonly netlist: GateNetlist } | { readonly estimate: SumEstimate; readonly stretch: number };

/** The load of a sum on an input before it is built, in pins. */
const SUM_INPUT_PINS = 3;

type Seeds = Map<PathClass, [Vertex, number][]>;

export class Delays {
  readonly arcs = new Arcs();
  readonly starts: Seeds = new Map();
  readonly ends: Seeds = new Map();
  /** By vertex. The nets inside built sums come after the graph's nodes. */
  readonly loads: number[] = [];
  /** The same, less what buffers that are not there yet will take off the driver. */
  readonly drivenLoads: number[];
  /** By node. */
  readonly drivers: (Driver | undefined)[] = [];
  /** What each placement loads each of its inputs with, by vertex as if its inputs were nodes. */
  readonly ownLoads: number[][] = [];
  private readonly slews: number[] = [];
  private readonly done: Uint8Array;
  /** For each placement that is built, the node of each of its nets. */
  private readonly gates: ({ netlist: GateNetlist; nodeOf: (net: number) => TimingNode } | undefined)[] = [];

  constructor(
    private readonly graph: TimingGraph,
    private readonly states: readonly SumState[],
    private readonly technology: Technology,
    private readonly typicalGate: TypicalGate,
  ) {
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
    for (const { node, pathClass, time, pin, estimated } of graph.ends) {
      for (const edge of EDGES) {
        const slew = this.slews[vertexOf(node, edge)];
        const setup = pin ? setupTime(pin, edge, slew, pathClass.clock?.transition) : 0;
        const buffers = estimated ? graph.nodes[node].fanoutDelay : 0;
        seed(this.ends, node, edge, { pathClass, time: time + setup + buffers });
      }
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
      for (const instance of netlist.instances) {
        const cell = cellNamed(instance.cell, this.technology);
        instance.inputs.forEach((net, pin) =>
          this.addPin(nodeOf(net), cell.inputs[pin], this.technology.wireCapacitance),
        );
        instance.outputs.forEach((net, pin) => this.addPin(nodeOf(net), cell.outputs[pin], 0));
      }
      netlist.outputs.forEach((net, bit) => {
        if (typeof net !== 'number' || outputs[bit] === undefined) return;
        for (const edge of EDGES) this.loads[vertexOf(nodeOf(net), edge)] += this.loads[vertexOf(outputs[bit], edge)];
      });
      this.gates[index] = { netlist, nodeOf };
    } else {
      const load = SUM_INPUT_PINS * this.typicalGate.pinLoad;
      for (const node of inputs) this.addPin(node, { riseCapacitance: load, fallCapacitance: load }, 0);
    }
    this.ownLoads[index] = before.map((load, at) => this.loads[vertexOf(inputs[at >> 1], EDGES[at & 1])] - load);
  }

  private timeNode(node: TimingNode): void {
    const { source, starts = [] } = this.graph.nodes[node];
    if (source.kind === 'exact') this.timePin(node, source.driver, source.from, starts);
    else if (source.kind === 'estimated') this.timeEstimate(node, source, starts);
    else if (source.kind === 'sum') this.timeSum(node, source.placement);
    else if (source.kind === 'result') this.timeResult(node, source.from[0], source.placement, source.bit);
    else for (const edge of EDGES) this.launch(node, edge, starts, this.driveNet(node, edge, source.driver));
  }

  private timePin(
    node: TimingNode,
    driver: Driver,
    from: readonly (TimingNode | undefined)[],
    starts: readonly PathTerminal[],
  ): void {
    this.drivers[node] = driver;
    driver.pin.arcs.forEach((arc, index) => {
      const source = from[index];
      for (const edge of EDGES) {
        const [tables, to] = [arc[edge], vertexOf(node, edge)];
        if (!tables) continue;
        const through = (slew: number): number => {
          this.slews[to] = Math.max(this.slews[to], lookup(tables.slew, slew, this.loads[to]));
          return lookup(tables.delay, slew, this.loads[to]);
        };
        if (arc.sense.endsWith('clock')) {
          this.launch(node, edge, starts, through(starts[0]?.pathClass.clock?.transition ?? 0));
        } else if (this.isTimed(source)) {
          for (const cause of causingEdges(arc, edge)) {
            this.arcs.add(vertexOf(source, cause), to, through(this.slews[vertexOf(source, cause)]));
          }
        }
      }
    });
  }

  private timeEstimate(
    node: TimingNode,
    { driver, from, delay }: EstimatedSource<TimingNode>,
    starts: readonly PathTerminal[],
  ): void {
    const { pinLoad, fo4 } = this.typicalGate;
    const loaded = EDGES.map((edge) => {
      const vertex = vertexOf(node, edge);
      const excess = Math.max(1, this.loads[vertex] / (UNBUFFERED_PINS * pinLoad));
      this.drivenLoads[vertex] /= excess;
      const total = delay + (driver ? this.driveNet(node, edge, driver) : 0) + fanoutDelay(4 * excess) * fo4;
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
        const from = pin.arcs.map((arc) => gates!.nodeOf(arcSource(arc, cell, instance)));
        this.timePin(gates!.nodeOf(instance.outputs[output]), { cell: cell.name, pin }, from, []);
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
    for (const { pathClass, time } of starts) seed(this.starts, node, edge, { pathClass, time: time + delay });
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

function seed(seeds: Seeds, node: TimingNode, edge: Edge, { pathClass, time }: PathTerminal): void {
  addTo(seeds, pathClass, [vertexOf(node, edge), time]);
}
