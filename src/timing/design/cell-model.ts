// What timing knows of one cell, in the terms of its own module.

import type { Cell, Pin } from '../../formats/liberty/library.js';
import { type Bit, isNet, type ModuleCell } from '../../formats/yosys/design.js';
import { addTo } from '../../support/groups.js';
import type { Driver } from '../typical-gate.js';

/** A net of the module, or if negative a point inside the cell. */
export type CellPoint = number;

export interface ClockPin {
  readonly net?: number;
  readonly fallingEdge: boolean;
}

/** An output of a library cell. `from` has the start of each of its arcs that is timed from a net. */
export interface ExactSource<At = CellPoint> {
  readonly kind: 'exact';
  readonly driver: Driver;
  readonly from: readonly (At | undefined)[];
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
}

export class CellModel {
  readonly sources = new Map<CellPoint, ExactSource | EstimatedSource>();
  /** The library pins on each net that the cell reads; undefined for a pin that is not mapped yet. */
  readonly sinks = new Map<number, (Pin | undefined)[]>();
  readonly checks: PathEndCheck[] = [];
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

export function modelLibraryCell(instance: ModuleCell, cell: Cell): CellModel {
  const model = new CellModel();
  const bits = connectionsByPin(instance, cell);
  const netAt = (pin: string): number | undefined => [bits.get(pin) ?? 'x'].find(isNet);
  const outputs = new Map(cell.outputs.map(({ name }) => [name, netAt(name) ?? model.innerPoint()]));
  const arcs = cell.outputs.flatMap((pin) => pin.arcs);
  const clockArcs = arcs.filter(({ sense }) => sense.endsWith('clock'));
  const clockOf = (pin?: string): ClockPin => {
    const arc = clockArcs.find(({ from }) => from === pin) ?? clockArcs.at(0);
    return { net: netAt(pin ?? arc?.from ?? ''), fallingEdge: arc?.sense === 'falling-clock' };
  };
  // No path goes on through a register's data or reset pin.
  const stores = cell.kind === 'flip-flop' || cell.kind === 'latch';
  const passing = arcs.filter((arc) => !clockArcs.includes(arc) && (!stores || outputs.has(arc.from)));

  for (const pin of cell.outputs) {
    const clockArc = pin.arcs.find((arc) => clockArcs.includes(arc));
    model.sources.set(outputs.get(pin.name)!, {
      kind: 'exact',
      driver: { cell: cell.name, pin },
      from: pin.arcs.map((arc) => (passing.includes(arc) ? (outputs.get(arc.from) ?? netAt(arc.from)) : undefined)),
      clock: clockArc && clockOf(clockArc.from),
    });
  }
  const stored = [...outputs.values()].filter((point) => point >= 0);
  for (const pin of cell.inputs) {
    const net = netAt(pin.name);
    if (net === undefined) continue;
    model.read([net], pin);
    if (pin.setups?.length) model.checks.push({ net, clock: clockOf(pin.setups[0].clock), delay: 0, pin, stored });
  }
  return model;
}

/** The library spells a macro's buses out, as `d[3]`, where the netlist has one port `d`. */
function connectionsByPin({ connections }: ModuleCell, cell: Cell): Map<string, Bit | undefined> {
  const pins = [...cell.inputs, ...cell.outputs].map(({ name }) => {
    const [, bus = name, index = 0] = (!connections.has(name) && /^(.*)\[(\d+)\]$/.exec(name)) || [];
    return { name, bus, index: Number(index) };
  });
  const lowest = new Map<string, number>();
  for (const { bus, index } of pins) lowest.set(bus, Math.min(index, lowest.get(bus) ?? index));
  return new Map(pins.map(({ name, bus, index }) => [name, connections.get(bus)?.[index - lowest.get(bus)!]]));
}
