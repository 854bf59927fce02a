// What timing knows of anything that has pins: a library cell, an estimate, a port, a black box or a plain wire.

import type { SetupCheck, TimingArc } from '../../formats/liberty/library.js';
import { type ArcCase, type Edge, FOLLOWING } from '../delay-calculation.js';
import type { Driver } from '../typical-gate.js';

/** The index of a pin among its model's. */
export type Slot = number;

/** Stands for a slot, a pin or a node that is not there. */
export const NONE = -1;

/** `enable` switches a three-state output, and so passes no clock. `latch` passes data while a latch is open. */
export type ArcRole = 'logic' | 'enable' | 'launch' | 'latch';

/** All the ways in which one pin acts on another in one role. */
export interface Arc {
  /** Among its model's arcs. */
  readonly index: number;
  readonly role: ArcRole;
  /** `NONE` for a launch that has no clock pin. */
  readonly from: Slot;
  readonly to: Slot;
  /** A bit for each `transitionOf` that it carries. None where constants switch it off. */
  readonly transitions: number;
  /** The library's arcs that it stands for, and their tables. */
  readonly sources: readonly TimingArc[];
  readonly cases: readonly ArcCase[];
  /** Without tables: its delay in ns, besides that of the pin's `drive`. */
  readonly delay: number;
  /** Of a launch: whether the clock's falling edge acts. */
  readonly fallingEdge: boolean;
  /** Of a latch: the launch by which it opens. Absent while a constant holds it open. */
  readonly opening?: Pick<Arc, 'from' | 'fallingEdge'>;
}

/** A path ends here, `delay` and the setup time before a clock's edge. */
export interface Check {
  /** At a latch, the edge is the one that closes it. */
  readonly kind: SetupCheck['kind'] | 'latch';
  readonly clock: Slot;
  readonly fallingEdge: boolean;
  readonly setups: readonly SetupCheck[];
  readonly delay: number;
}

/** How an output follows some pins, as truth tables over those. */
export interface PinLogic {
  readonly inputs: readonly Slot[];
  readonly truth?: bigint;
  readonly floats?: bigint;
}

export class PinModel {
  /** What it adds to its net, in fF. */
  riseLoad = 0;
  fallLoad = 0;
  maxTransition = Infinity;
  maxCapacitance = Infinity;
  /** How many sinks it counts as for a limit on fan-out. */
  sinks = 0;
  /** A library pin brings its share of wire. An unmapped one stands for a typical pin, and a net has buffers for many. */
  reads: 'library' | 'unmapped' | undefined = undefined;
  isOutput = false;
  /** It drives and reads, but does not hear itself. */
  isBidirectional = false;
  driver: Driver | undefined = undefined;
  /** Without tables: the delay that a load adds, and the slew. */
  drive: ((edge: Edge, load: number) => { delay: number; slew: number }) | undefined = undefined;
  logic: PinLogic | undefined = undefined;
  /** What constants make of an output. */
  level: boolean | undefined = undefined;
  /** At an unmapped register: the one output whose bit this pin belongs to. */
  stores: Slot = NONE;
  /** The arcs into it. */
  arcs: Arc[] = [];
  /** The arcs out of it on which a path goes on at once: no launches, and none that wait for a latch to open. */
  fanout: Arc[] = [];
  checks: Check[] = [];
  /** Whether it is among its model's `clockSlots`. */
  isClock = false;

  constructor(readonly name: string) {}
}

export type ModelKind = 'library' | 'estimate' | 'box' | 'port' | 'wire';

export class CellModel {
  readonly pins: PinModel[] = [];
  readonly arcs: Arc[] = [];
  /** The first pins, over which the library writes its conditions. */
  inputCount = 0;
  /** The pins whose clocks launch or capture paths. */
  readonly clockSlots: Slot[] = [];
  isRegister = false;
  isLatch = false;
  /** Whether an output is constant whatever the inputs are. */
  isTie = false;
  /** What users must be told of a design that has it. */
  readonly warnings: string[] = [];

  constructor(
    readonly kind: ModelKind,
    readonly type: string,
  ) {}

  addPin(name: string, properties: Partial<PinModel> = {}): Slot {
    return this.pins.push(Object.assign(new PinModel(name), properties)) - 1;
  }

  addArc(given: Pick<Arc, 'role' | 'from' | 'to' | 'transitions'> & Partial<Arc>): void {
    const { role, from, to, transitions, sources = [], cases = [], delay = 0, fallingEdge = false, opening } = given;
    const arc = { index: this.arcs.length, role, from, to, transitions, sources, cases, delay, fallingEdge, opening };
    this.arcs.push(arc);
    this.pins[to].arcs.push(arc);
    if (role !== 'launch' && !opening) this.pins[from].fanout.push(arc);
    if (role === 'launch' && from !== NONE) this.addClock(from);
    this.isRegister ||= role === 'launch' && this.kind !== 'port';
    this.isLatch ||= role === 'latch';
  }

  addCheck(
    slot: Slot,
    { kind = 'setup', clock = NONE, fallingEdge = false, setups = [], delay = 0 }: Partial<Check>,
  ): void {
    this.pins[slot].checks.push({ kind, clock, fallingEdge, setups, delay });
    this.isRegister ||= this.kind !== 'port';
    if (clock !== NONE && kind !== 'non-sequential') this.addClock(clock);
  }

  private addClock(slot: Slot): void {
    if (!this.clockSlots.includes(slot)) this.clockSlots.push(slot);
    this.pins[slot].isClock = true;
  }
}

/** Joins two nodes of one net: the signal passes unchanged, and the load of the second counts on the first. */
export const WIRE = new CellModel('wire', 'wire');
WIRE.addArc({
  role: 'logic',
  from: WIRE.addPin('from'),
  to: WIRE.addPin('to', { isOutput: true, logic: { inputs: [0], truth: 0b10n } }),
  transitions: FOLLOWING,
});

/** For a pin that is connected to a constant. */
export const TIES: Readonly<Record<'0' | '1', CellModel>> = { 0: tie(0n), 1: tie(1n) };

function tie(truth: bigint): CellModel {
  const model = new CellModel('wire', 'tie');
  model.addPin('', { isOutput: true, logic: { inputs: [], truth } });
  model.isTie = true;
  return model;
}
