// What timing knows of one cell, in the terms of its own module.

import type { Cell, OutputPin, Pin } from '../../formats/liberty/library.js';
import { type Bit, isNet, type ModuleCell } from '../../design/module.js';
import type { ArrayPlace } from '../../netlist/netlist.js';
import { placeIn } from '../../netlist/place-attribute.js';
import { addTo } from '../../support/groups.js';
import { isClockArc } from '../delay-calculation.js';
import type { Driver } from '../typical-gate.js';

/** A net of the module, or if negative a point inside the cell. */
export type CellPoint = number;

export interface ClockPin {
  readonly net?: number;
  readonly fallingEdge: boolean;
  /** Its name in the library, on a launching cell. */
  readonly name?: string;
}

/** An output of a library cell. */
export interface ExactSource<At = CellPoint> {
  readonly kind: 'exact';
  readonly driver: Driver;
  /** The pins from which signals pass to it. A combinational cell's inputs come first, in their order. */
  readonly pins: readonly string[];
  /** What each of those pins is connected to: a point, or else perhaps a constant. */
  readonly from: readonly (At | undefined)[];
  readonly tied?: readonly (boolean | undefined)[];
  readonly clock?: ClockPin;
}

/** Comes `delay` after the latest of `from`, or after its clock, plus what its load costs the driver. */
export interface EstimatedSource<At = CellPoint> {
  readonly kind: 'estimated';
  /** Absent inside a cell, where there is no load. */
  readonly driver?: Driver;
  readonly from: readonly At[];
  readonly delay: number;
  readonly clock?: ClockPin;
}

/** Where a path ends: `delay` and the pin's setup time before the clock's edge. */
export interface PathEndCheck {
  readonly net: number;
  readonly clock: ClockPin;
  readonly delay: number;
  readonly pin?: Pin;
  /** The register's outputs that store this net, by which constraints name it. */
  readonly stored: readonly Bit[];
  /** Whether the pin is a latch's data pin, whose `clock` is the edge that closes the latch. */
  readonly transparent?: boolean;
  /** Whether it is a set or reset pin that acts at once. */
  readonly isAsync?: boolean;
}

export class CellModel {
  readonly sources = new Map<CellPoint, ExactSource | EstimatedSource>();
  /** The library pins on each net that the cell reads; undefined for a pin that is not mapped yet. */
  readonly sinks = new Map<number, (Pin | undefined)[]>();
  readonly checks: PathEndCheck[] = [];
  place?: ArrayPlace;
  private innerPoints = 0;

  /** `blackBox` is the type of a cell of which nothing is known. */
  constructor(readonly blackBox?: string) {}

  read(bits: readonly Bit[], pin?: Pin): void {
    for (const net of bits.filter(isNet)) addTo(this.sinks, net, pin);
  }

  innerPoint(): CellPoint {
    return -++this.innerPoints;
  }
}

export function modelLibraryCell({ connections, attributes }: ModuleCell, cell: Cell): CellModel {
  const { buses, outputs, clockPin } = layoutOf(cell);
  const model = new CellModel();
  model.place = placeIn(attributes);
  const bitAt = (pin: string): Bit | undefined => {
    const inBus = connections.has(pin) ? undefined : buses.get(pin);
    return connections.get(inBus?.bus ?? pin)?.[inBus?.bit ?? 0];
  };
  const netAt = (pin: string): number | undefined => {
    const bit = bitAt(pin);
    return typeof bit === 'number' ? bit : undefined;
  };
  const points = cell.outputs.map(({ name }) => netAt(name) ?? model.innerPoint());

  outputs.forEach(({ driver, pins, clock }, output) => {
    const from = pins.map((pin) => netAt(pin) ?? points[cell.outputs.findIndex(({ name }) => name === pin)]);
    const tied = from.includes(undefined!) ? pins.map((pin) => LEVELS.get(bitAt(pin))) : undefined;
    const launch = clock && { net: netAt(clock.pin), fallingEdge: clock.fallingEdge, name: clock.pin };
    model.sources.set(points[output], { kind: 'exact', driver, pins, from, tied, clock: launch });
  });
  for (const pin of cell.inputs) {
    const net = netAt(pin.name);
    if (net === undefined) continue;
    addTo(model.sinks, net, pin);
    if (!pin.setups?.length) continue;
    const [{ clock, fallingEdge }] = pin.setups;
    const transparent = cell.kind === 'latch' && clockPin !== undefined && hasArcFrom(cell.outputs, pin.name);
    const stored = points.filter((point) => point >= 0);
    const isAsync = cell.flipFlop?.reset?.pin === pin.name || cell.flipFlop?.set?.pin === pin.name;
    model.checks.push({ net, clock: { net: netAt(clock), fallingEdge }, delay: 0, pin, stored, transparent, isAsync });
  }
  return model;
}

const LEVELS = new Map<Bit | undefined, boolean>([
  ['0', false],
  ['1', true],
]);

/** What all instances of a library cell have in common. */
interface Layout {
  /** The library spells a macro's buses out, as `d[3]`, where the netlist has one port `d`. */
  readonly buses: ReadonlyMap<string, { bus: string; bit: number }>;
  readonly outputs: readonly {
    readonly driver: Driver;
    readonly pins: readonly string[];
    readonly clock?: { readonly pin: string; readonly fallingEdge: boolean };
  }[];
  readonly clockPin?: string;
}

const layouts = new WeakMap<Cell, Layout>();

function layoutOf(cell: Cell): Layout {
  if (layouts.has(cell)) return layouts.get(cell)!;
  const clockPin = cell.outputs.flatMap(({ arcs }) => arcs).find(isClockArc)?.from;
  // No path goes on through a register's data or reset pin. A clock gate has state too, but no arc from a clock edge.
  const stores = clockPin !== undefined && (cell.kind === 'flip-flop' || cell.kind === 'latch');
  const isOutput = (pin: string): boolean => cell.outputs.some(({ name }) => name === pin);
  const outputs = cell.outputs.map((pin) => {
    const inputs = pin.truth === undefined ? [] : cell.inputs.map(({ name }) => name);
    const passing = pin.arcs.filter((arc) => !isClockArc(arc) && (!stores || isOutput(arc.from)));
    const clock = pin.arcs.find(isClockArc);
    return {
      driver: { cell: cell.name, pin },
      pins: [...new Set([...inputs, ...passing.map(({ from }) => from)])],
      clock: clock && { pin: clock.from, fallingEdge: clock.sense === 'falling-clock' },
    };
  });
  return layouts.set(cell, { buses: busesOf(cell), outputs, clockPin }).get(cell)!;
}

function hasArcFrom(outputs: readonly OutputPin[], pin: string): boolean {
  return outputs.some(({ arcs }) => arcs.some(({ from }) => from === pin));
}

function busesOf({ inputs, outputs }: Cell): Layout['buses'] {
  const pins = [...inputs, ...outputs].flatMap(({ name }) => {
    const [, bus, index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    return bus === undefined ? [] : [{ name, bus, index: Number(index) }];
  });
  const lowest = new Map<string, number>();
  for (const { bus, index } of pins) lowest.set(bus, Math.min(index, lowest.get(bus) ?? index));
  return new Map(pins.map(({ name, bus, index }) => [name, { bus, bit: index - lowest.get(bus)! }]));
}
