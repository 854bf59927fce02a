// The exact timer: OpenSTA's model for lumped loads. Each net has a load, an arrival and a slew for each edge. The
// arrival is the latest over all arcs, and the slew is the worst over all arcs, whichever of them is the latest.
// Flip-flops have an ideal clock, and as in OpenSTA no path goes on through their asynchronous pins.
import type { Cell, Pin, Technology, TimingArc } from '../formats/liberty/library.js';
import { setupTime } from '../formats/liberty/lookup.js';
import { OPEN, type GateNetlist, type Instance, type Net } from '../netlist/netlist.js';
import type { Boundary, InputCondition, RegisterCondition } from './boundary.js';
import { drive, EDGES, forEachArcDelay, isClockArc, type Edge } from './delay-calculation.js';
import { wiresOf } from './wires.js';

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

const NO_END: PathEnd = { net: OPEN, edge: 'rise', time: -Infinity };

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
  readonly captures: readonly Capture[];
  /** The longest path to an output or a flip-flop, tails included: the shortest period. 0 if there is none. */
  readonly delay: number;
  readonly criticalPath: readonly PathStep[];
  readonly violations: readonly Violation[];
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

export function timeNetlist(netlist: GateNetlist, technology: Technology, boundary: Boundary): Timing {
  const timer = new Timer(netlist, technology, boundary);
  const { arrival, slew, load } = timer;
  const outputEnds = netlist.outputs.map((net, bit) => timer.endAt(net, () => boundary.outputs[bit].tail));
  const captures = timer.captures();
  const worst = [...outputEnds, ...captures].reduce((a, b) => (b.time > a.time ? b : a), NO_END);
  return {
    arrival,
    slew,
    load,
    outputArrivals: netlist.outputs.map((net) => timer.endAt(net, () => 0).time),
    captures,
    delay: worst === NO_END ? 0 : worst.time,
    criticalPath: worst === NO_END ? [] : timer.pathTo(worst),
    violations: timer.violations(),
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

interface Cause {
  readonly instance: number;
  readonly from: string;
  readonly to: string;
  /** `OPEN` for a clock. */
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
  /** By the index of the instance. */
  private readonly registers = new Map<number, RegisterCondition>();
  private readonly sinks: Uint32Array;
  private readonly maxTransition: Float64Array;
  private readonly maxCapacitance: Float64Array;

  constructor(
    netlist: GateNetlist,
    private readonly technology: Technology,
    boundary: Boundary,
  ) {
    netlist.instances.forEach(({ cell }, index) => {
      if (cellNamed(cell, technology).kind !== 'flip-flop') return;
      this.registers.set(index, boundary.registers?.[this.registers.size] ?? { launch: 0, tail: 0 });
    });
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

  endAt(net: Net | '0' | '1', tailOf: (edge: Edge) => number): PathEnd {
    if (typeof net !== 'number') return NO_END;
    const [rise, fall] = EDGES.map((edge) => ({ net, edge, time: this.arrival[edge][net] + tailOf(edge) }));
    return rise.time >= fall.time ? rise : fall;
  }

  captures(): Capture[] {
    return [...this.registers].flatMap(([instance, { tail }]) => {
      const { cell, inputs } = this.netlist.instances[instance];
      return cellNamed(cell, this.technology).inputs.flatMap((input, pin) => {
        if (!input.setups?.length) return [];
        const tailOf = (edge: Edge): number => setupTime(input, edge, this.slew[edge][inputs[pin]]) + tail;
        return { ...this.endAt(inputs[pin], tailOf), instance, pin };
      });
    });
  }

  pathTo(end: PathEnd): PathStep[] {
    const steps: PathStep[] = [];
    let at: Pick<Cause, 'net' | 'edge'> | undefined = end;
    while (at) {
      const { net, edge }: Pick<Cause, 'net' | 'edge'> = at;
      const cause: Cause | undefined = this.causes[edge][net];
      const [arrival, slew, load] = [this.arrival, this.slew, this.load].map((figures) => figures[edge][net]);
      steps.push({ ...cause, net: net < this.firstOpenNet ? net : OPEN, edge, arrival, slew, load });
      at = cause?.net === OPEN ? undefined : cause;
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
    const isLoad = (at: number, pin: number): boolean => {
      const cell = this.registers.has(at) ? cellNamed(instances[at].cell, this.technology) : undefined;
      return !cell || !isClockPin(cell, cell.inputs[pin]);
    };
    for (const [at, instance] of instances.entries()) {
      const cell = cellNamed(instance.cell, this.technology);
      instance.inputs.forEach((net, index) => {
        if (!isLoad(at, index)) return;
        this.addPin(net, cell.inputs[index]);
        this.sinks[net]++;
      });
      instance.outputs.forEach((net, index) => {
        this.addPin(net, cell.outputs[index]);
        this.maxCapacitance[net] = cell.outputs[index].maxCapacitance ?? Infinity;
      });
    }
    wiresOf(this.netlist, this.technology, isLoad).forEach((wire, net) => this.addLoad(net, wire));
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
    const register = this.registers.get(index);
    cell.outputs.forEach((pin, output) => {
      const net = instance.outputs[output];
      const sources = pin.arcs.map((arc) => {
        if (!register || cell.outputs.some(({ name }) => name === arc.from)) return arcSource(arc, cell, instance);
        return isClockArc(arc) ? OPEN : undefined;
      });
      const conditions = {
        load: (edge: Edge) => this.load[edge][net],
        slew: (arc: number, cause: Edge) => {
          const source = sources[arc];
          return source === undefined ? undefined : source === OPEN ? 0 : this.slew[cause][source];
        },
      };
      forEachArcDelay(pin, conditions, (arc, cause, edge, delay, slew) => {
        const source = sources[arc]!;
        this.slew[edge][net] = Math.max(this.slew[edge][net], slew);
        const arrival = (source === OPEN ? register!.launch : this.arrival[cause][source]) + delay;
        if (arrival <= this.arrival[edge][net]) return;
        this.arrival[edge][net] = arrival;
        this.causes[edge][net] = { instance: index, from: pin.arcs[arc].from, to: pin.name, net: source, edge: cause };
      });
    });
  }
}
