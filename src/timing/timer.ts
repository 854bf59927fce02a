// The exact timer: OpenSTA's model for lumped loads. Each net has a load, an arrival and a slew for each edge. The
// arrival is the latest over all arcs, and the slew is the worst over all arcs, whichever of them is the latest.
import type { Cell, OutputPin, Pin, Technology, TimingArc } from '../formats/liberty/library.js';
import { lookup } from '../formats/liberty/lookup.js';
import type { Boundary, InputCondition } from './boundary.js';
import { OPEN, type GateNetlist, type Instance, type Net } from '../netlist/netlist.js';

export type Edge = 'rise' | 'fall';
export const EDGES: readonly Edge[] = ['rise', 'fall'];

/** A figure for each edge of each net: `arrival.rise[net]`. */
export type PerEdge = Readonly<Record<Edge, Float64Array>>;

/** A net on the critical path. The first is an input, and has no instance. */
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

export interface Violation {
  readonly limit: 'transition' | 'capacitance' | 'fanout';
  readonly net: Net;
  readonly value: number;
  readonly allowed: number;
}

export interface Timing {
  readonly arrival: PerEdge;
  readonly slew: PerEdge;
  readonly load: PerEdge;
  /** The later edge of each output; -Infinity for a constant. */
  readonly outputArrivals: readonly number[];
  /** The path delay: the greatest arrival plus tail. 0 if every output is constant. */
  readonly delay: number;
  readonly criticalPath: readonly PathStep[];
  readonly violations: readonly Violation[];
}

const CAUSES: Record<TimingArc['sense'], Record<Edge, readonly Edge[]>> = {
  positive: { rise: ['rise'], fall: ['fall'] },
  negative: { rise: ['fall'], fall: ['rise'] },
  'non-unate': { rise: EDGES, fall: EDGES },
  'rising-clock': { rise: ['rise'], fall: ['rise'] },
  'falling-clock': { rise: ['fall'], fall: ['fall'] },
};

/** The edges at an arc's start that lead to an edge at its end. */
export function causingEdges(arc: TimingArc, edge: Edge): readonly Edge[] {
  return CAUSES[arc.sense][edge];
}

export function cellNamed(name: string, { library }: Pick<Technology, 'library'>): Cell {
  const cell = library.cells.get(name);
  if (!cell) throw new Error(`The library ${library.name} has no cell ${name}.`);
  return cell;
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

/** What an ideal edge into a driver gives at its output: the delay that the load adds, and the slew. */
export function drive(driver: OutputPin, edge: Edge, load: number): { delay: number; slew: number } {
  const tables = driver.arcs.flatMap((arc) => arc[edge] ?? []);
  if (tables.length === 0) return { delay: 0, slew: 0 };
  return {
    delay: Math.max(...tables.map(({ delay }) => lookup(delay, 0, load) - lookup(delay, 0, 0))),
    slew: Math.max(0, ...tables.map(({ slew }) => lookup(slew, 0, load))),
  };
}

export function timeNetlist(netlist: GateNetlist, technology: Technology, boundary: Boundary): Timing {
  const timer = new Timer(netlist, technology, boundary);
  const { arrival, slew, load } = timer;
  const outputArrivals = netlist.outputs.map((net) =>
    typeof net === 'number' ? Math.max(arrival.rise[net], arrival.fall[net]) : -Infinity,
  );
  const ends = outputArrivals.map((time, bit) => time + boundary.outputs[bit].tail);
  const delay = ends.reduce((latest, end) => Math.max(latest, end), -Infinity);
  const criticalPath = delay === -Infinity ? [] : timer.pathTo(netlist.outputs[ends.indexOf(delay)] as Net);
  return {
    arrival,
    slew,
    load,
    outputArrivals,
    delay: delay === -Infinity ? 0 : delay,
    criticalPath,
    violations: timer.violations(),
  };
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

interface Cause {
  readonly instance: number;
  readonly from: string;
  readonly to: string;
  readonly net: Net;
  readonly edge: Edge;
}

class Timer {
  readonly arrival: PerEdge;
  readonly slew: PerEdge;
  readonly load: PerEdge;
  private readonly netlist: GateNetlist;
  private readonly firstOpenNet: Net;
  private readonly causes: Record<Edge, (Cause | undefined)[]>;
  private readonly sinks: Uint32Array;
  private readonly maxTransition: Float64Array;
  private readonly maxCapacitance: Float64Array;

  constructor(
    netlist: GateNetlist,
    private readonly technology: Technology,
    boundary: Boundary,
  ) {
    this.firstOpenNet = netlist.netCount;
    this.netlist = connectOpenOutputs(netlist);
    const { netCount, instances } = this.netlist;
    const filled = (value: number): Float64Array => new Float64Array(netCount).fill(value);
    this.arrival = { rise: filled(-Infinity), fall: filled(-Infinity) };
    this.slew = { rise: filled(0), fall: filled(0) };
    this.load = { rise: filled(0), fall: filled(0) };
    this.causes = { rise: new Array(netCount), fall: new Array(netCount) };
    this.sinks = new Uint32Array(netCount);
    this.maxTransition = filled(technology.maxTransition ?? Infinity);
    this.maxCapacitance = filled(Infinity);
    this.connect(boundary);
    boundary.inputs.forEach((input, net) => this.timeInput(input, net));
    instances.forEach((instance, index) => this.timeInstance(instance, index));
  }

  pathTo(end: Net): PathStep[] {
    const steps: PathStep[] = [];
    let at: Pick<Cause, 'net' | 'edge'> | undefined = {
      net: end,
      edge: this.arrival.rise[end] >= this.arrival.fall[end] ? 'rise' : 'fall',
    };
    while (at) {
      const { net, edge }: Pick<Cause, 'net' | 'edge'> = at;
      const cause: Cause | undefined = this.causes[edge][net];
      const [arrival, slew, load] = [this.arrival, this.slew, this.load].map((figures) => figures[edge][net]);
      steps.push({ ...cause, net: net < this.firstOpenNet ? net : OPEN, edge, arrival, slew, load });
      at = cause;
    }
    return steps.reverse();
  }

  violations(): Violation[] {
    const found: Violation[] = [];
    for (let net = 0; net < this.firstOpenNet; net++) {
      const check = (limit: Violation['limit'], value: number, allowed: number): void => {
        if (value > allowed) found.push({ limit, net, value, allowed });
      };
      check('transition', Math.max(this.slew.rise[net], this.slew.fall[net]), this.maxTransition[net]);
      check('capacitance', Math.max(this.load.rise[net], this.load.fall[net]), this.maxCapacitance[net]);
      check('fanout', this.sinks[net], this.technology.maxFanout ?? Infinity);
    }
    return found;
  }

  private connect(boundary: Boundary): void {
    const { instances, outputs } = this.netlist;
    for (const instance of instances) {
      const cell = cellNamed(instance.cell, this.technology);
      instance.inputs.forEach((net, index) => {
        this.addPin(net, cell.inputs[index]);
        this.addLoad(net, this.technology.wireCapacitance);
        this.sinks[net]++;
      });
      instance.outputs.forEach((net, index) => {
        this.addPin(net, cell.outputs[index]);
        this.maxCapacitance[net] = cell.outputs[index].maxCapacitance ?? Infinity;
      });
    }
    boundary.inputs.forEach(({ load }, net) => this.addLoad(net, load));
    outputs.forEach((net, bit) => {
      if (typeof net !== 'number') return;
      this.addLoad(net, boundary.outputs[bit].load);
      this.sinks[net]++;
    });
  }

  private addPin(net: Net, pin: Pin): void {
    this.addLoad(net, pin.riseCapacitance, pin.fallCapacitance);
    this.maxTransition[net] = Math.min(this.maxTransition[net], pin.maxTransition ?? Infinity);
  }

  private addLoad(net: Net, rise: number, fall: number = rise): void {
    this.load.rise[net] += rise;
    this.load.fall[net] += fall;
  }

  private timeInput({ arrival, driver }: InputCondition, net: Net): void {
    const pin = cellNamed(driver.cell, this.technology).outputs.find(({ name }) => name === driver.pin)!;
    this.maxCapacitance[net] = pin.maxCapacitance ?? Infinity;
    for (const edge of EDGES) {
      const { delay, slew } = drive(pin, edge, this.load[edge][net]);
      this.arrival[edge][net] = arrival + delay;
      this.slew[edge][net] = slew;
    }
  }

  private timeInstance(instance: Instance, index: number): void {
    const cell = cellNamed(instance.cell, this.technology);
    cell.outputs.forEach(({ name, arcs }, output) => {
      const net = instance.outputs[output];
      for (const arc of arcs) {
        const source = arcSource(arc, cell, instance);
        for (const edge of EDGES) {
          const tables = arc[edge];
          if (!tables) continue;
          const load = this.load[edge][net];
          for (const sourceEdge of causingEdges(arc, edge)) {
            const slew = this.slew[sourceEdge][source];
            this.slew[edge][net] = Math.max(this.slew[edge][net], lookup(tables.slew, slew, load));
            const arrival = this.arrival[sourceEdge][source] + lookup(tables.delay, slew, load);
            if (arrival <= this.arrival[edge][net]) continue;
            this.arrival[edge][net] = arrival;
            this.causes[edge][net] = { instance: index, from: arc.from, to: name, net: source, edge: sourceEdge };
          }
        }
      }
    });
  }
}
