// Times a block of gates and flip-flops in its boundary. All flip-flops have one ideal clock.
import type { Cell, Pin, Technology, TimingArc } from '../formats/liberty/library.js';
import { OPEN, type GateNetlist, type Instance, type Net } from '../netlist/netlist.js';
import { leastBy } from '../support/extremes.js';
import { Analysis } from './analysis/analysis.js';
import type { PathEnd as GraphEnd } from './analysis/arrivals.js';
import { Constants } from './analysis/constants.js';
import { type Limit, limitsExceeded } from './analysis/limits.js';
import type { Allowance, EndTerminal, PathRules } from './analysis/rules.js';
import type { Boundary } from './boundary.js';
import { EDGES, FALL, isClockArc, RISE, type Edge } from './delay-calculation.js';
import { TimingGraph } from './graph/graph.js';
import { addNetlist, cellNamed } from './graph/netlist.js';
import { drivenBy, portModel } from './graph/port-models.js';
import { driverNamed } from './typical-gate.js';

export { cellNamed };

/** A figure for each edge of each net: `arrival.rise[net]`. */
export type PerEdge = Readonly<Record<Edge, Float64Array>>;

/** A net on the critical path. The first is an input, which has no instance, or a flip-flop's output. */
export interface PathStep {
  /** `OPEN` where the path runs through an unconnected output of a cell to another. */
  readonly net: Net;
  readonly edge: Edge;
  readonly arrival: number;
  readonly slew: number;
  readonly load: number;
  /** The index of the instance that drives the net, and the pins by which the path enters and leaves it. */
  readonly instance?: number;
  readonly from?: string;
  readonly to?: string;
}

/** The worse edge at the end of some paths, and their length with the tail or the setup time. */
export interface PathEnd {
  readonly net: Net;
  readonly edge: Edge;
  readonly time: number;
}

/** A path's end at a flip-flop: the index of its instance, and that of the pin among the cell's inputs. */
export interface Capture extends PathEnd {
  readonly instance: number;
  readonly pin: number;
}

const ONE_CLASS = {};
const UNLIMITED: Allowance = { budget: Infinity, edges: 1, margin: 0, period: 1, openFor: 0, skew: 0 };
const NO_ENDS: readonly EndTerminal[] = [];

export interface Violation extends Limit {
  readonly net: Net;
}

export interface Timing {
  readonly arrival: PerEdge;
  readonly slew: PerEdge;
  readonly load: PerEdge;
  /** The later edge of each output; -Infinity for a constant. */
  readonly outputArrivals: readonly number[];
  readonly captures: readonly Capture[];
  /** The longest path to an output or a flip-flop, tails included: the shortest period. 0 if there is none. */
  readonly delay: number;
  readonly criticalPath: readonly PathStep[];
  readonly violations: readonly Violation[];
}

export function areaOf({ instances }: Pick<GateNetlist, 'instances'>, technology: Pick<Technology, 'library'>): number {
  return instances.reduce((area, { cell }) => area + cellNamed(cell, technology).area, 0);
}

/** The surroundings of a block whose bits are all top-level ports. */
export function portBoundary(technology: Technology, inputCount: number, width: number): Boundary {
  const { driver, load, wireCapacitance } = technology;
  const input = { arrival: 0, driver: { cell: driver.name, pin: driver.outputs[0].name }, load: 0 };
  const output = { tail: 0, load: load + wireCapacitance };
  return {
    inputs: Array.from({ length: inputCount }, () => input),
    outputs: Array.from({ length: width }, () => output),
  };
}

export function timeNetlist(given: GateNetlist, technology: Technology, boundary: Boundary): Timing {
  // The nodes are numbered as the nets are, and the instances as the netlist's.
  const [netlist, graph] = [connectOpenOutputs(given), new TimingGraph()];
  const instances = addNetlist(graph, netlist, graph.addNodes(netlist.netCount), technology);
  const registers = instances.filter((instance) => graph.modelOf(instance)!.isRegister);
  const [launches, tails] = [new Map<number, number>(), new Map<number, number>()];
  registers.forEach((instance, index) => {
    launches.set(instance, boundary.registers?.[index]?.launch ?? 0);
    tails.set(instance, boundary.registers?.[index]?.tail ?? 0);
  });
  boundary.inputs.forEach(({ arrival, driver, load, sinks = 0, maxTransition = Infinity }, net) => {
    const pin = { ...drivenBy(driverNamed(driver, technology)), sinks, maxTransition };
    launches.set(graph.add(portModel('', 'input', load, pin), [net]), arrival);
  });
  const ports = netlist.outputs.flatMap((net, bit) => {
    if (typeof net !== 'number') return [];
    const { tail, load, sinks = 1, maxTransition = Infinity } = boundary.outputs[bit];
    const port = graph.add(portModel('', 'output', load, { sinks, maxTransition }), [net]);
    tails.set(port, tail);
    return graph.pinOf(port, 0);
  });

  const { arrivals, delays } = new Analysis(graph, blockRules(graph, launches, tails), { technology }).update();
  const perEdge = (figure: (net: Net, edge: number) => number): PerEdge => {
    const figures = { rise: new Float64Array(netlist.netCount), fall: new Float64Array(netlist.netCount) };
    for (let net = 0; net < netlist.netCount; net++) {
      figures.rise[net] = figure(net, RISE);
      figures.fall[net] = figure(net, FALL);
    }
    return figures;
  };
  const arrival = perEdge((net, edge) => arrivals.latest(net, edge));
  const latestOf = (ends: readonly GraphEnd[]): GraphEnd | undefined =>
    leastBy(ends, (end) => -(end.arrival + end.tail));
  const captured = registers.flatMap((instance) =>
    graph.modelOf(instance)!.pins.flatMap((_, slot) => latestOf(arrivals.endsAt(graph.pinOf(instance, slot))) ?? []),
  );
  const worst = latestOf([...ports.flatMap((pin) => arrivals.endsAt(pin)), ...captured]);
  const violations: Violation[] = [];
  for (let net = 0; net < given.netCount; net++) {
    for (const limit of limitsExceeded(delays, net, technology)) violations.push({ ...limit, net });
  }
  return {
    arrival,
    slew: perEdge((net, edge) => delays.slew(net, edge)),
    load: perEdge((net, edge) => delays.load(net, edge)),
    outputArrivals: netlist.outputs.map((net) =>
      typeof net === 'number' ? Math.max(arrival.rise[net], arrival.fall[net]) : -Infinity,
    ),
    captures: captured.map(({ pin, edge, arrival, tail }) => ({
      net: graph.nodeOf(pin),
      edge: EDGES[edge],
      time: arrival + tail,
      instance: graph.instanceOf(pin),
      pin: graph.slotOf(pin),
    })),
    delay: worst ? worst.arrival + worst.tail : 0,
    criticalPath: (worst ? arrivals.pathTo(worst) : []).map(({ node, edge, arrival, pin, arc }) => {
      const instance = graph.instanceOf(pin);
      const { pins } = graph.modelOf(instance)!;
      return {
        ...(instance < instances.length && { instance, from: pins[arc!.from]?.name, to: pins[arc!.to].name }),
        net: node < given.netCount ? node : OPEN,
        edge: EDGES[edge],
        arrival,
        slew: delays.slew(node, edge),
        load: delays.load(node, edge),
      };
    }),
    violations,
  };
}

/** All paths are of one class. Both maps are by instance. */
function blockRules(
  graph: TimingGraph,
  launches: ReadonlyMap<number, number>,
  tails: ReadonlyMap<number, number>,
): PathRules {
  const constants = new Constants(graph);
  return {
    constants,
    update: () => constants.update(),
    startsAt: (pin) => [{ pathClass: ONE_CLASS, time: launches.get(graph.instanceOf(pin))! }],
    clockSlewAt: () => 0,
    clockStartsAt: () => undefined,
    endsAt: (pin, checks) =>
      checks.length === 0
        ? NO_ENDS
        : checks
            .filter(({ kind }) => kind !== 'non-sequential')
            .map((check) => ({ pathClass: ONE_CLASS, time: tails.get(graph.instanceOf(pin))!, check, clockSlew: 0 })),
    classAt: (_, pathClass) => pathClass,
    allowance: () => UNLIMITED,
  };
}

/** Whether a pin of a register takes its clock. */
export function isClockPin({ outputs }: Cell, { name }: Pin): boolean {
  return outputs.some(({ arcs }) => arcs.some((arc) => isClockArc(arc) && arc.from === name));
}

/** An unconnected output gets a net of its own, past the netlist's, since an arc may start at it. */
export function connectOpenOutputs(netlist: GateNetlist): GateNetlist {
  let { netCount } = netlist;
  const instances = netlist.instances.map((instance) =>
    instance.outputs.includes(OPEN)
      ? { ...instance, outputs: instance.outputs.map((net) => (net === OPEN ? netCount++ : net)) }
      : instance,
  );
  return { ...netlist, netCount, instances };
}

/** The net at the pin where an arc starts. */
export function arcSource(arc: TimingArc, cell: Cell, instance: Instance): Net {
  const input = cell.inputs.findIndex(({ name }) => name === arc.from);
  return input >= 0
    ? instance.inputs[input]
    : instance.outputs[cell.outputs.findIndex(({ name }) => name === arc.from)];
}
