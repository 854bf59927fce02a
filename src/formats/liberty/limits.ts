// Design limits that nothing can meet. Some macros' libraries state them in the wrong unit, and an optimiser that
// obeyed would trade everything else for coming a little nearer.

import { addTo } from '../../support/groups.js';
import type { Cell, Library, OutputPin, Pin } from './library.js';
import { lookup } from './lookup.js';

export interface MeetableLibrary {
  readonly library: Library;
  /** By cell: what was passed over, for a design that has the cell. */
  readonly limitWarnings: ReadonlyMap<string, string>;
}

/** The library without the limits on macros' and pads' pins that no `usable` cell can meet. */
export function withMeetableLimits(library: Library, usable: readonly Cell[], wire: number): MeetableLibrary {
  const loadOf = (pin: Pin): number => Math.max(pin.riseCapacitance, pin.fallCapacitance) + wire;
  const lightest = Math.min(...usable.flatMap(({ inputs }) => inputs.map(loadOf)));
  const drivers = usable.flatMap(({ outputs }) => outputs);
  const sharpestEdges = new Map<number, number>();
  const sharpestEdge = (load: number): number => {
    if (!sharpestEdges.has(load)) sharpestEdges.set(load, Math.min(...drivers.map((pin) => slewOf(pin, load))));
    return sharpestEdges.get(load)!;
  };

  const [cells, limitWarnings] = [new Map(library.cells), new Map<string, string>()];
  for (const cell of library.cells.values()) {
    if (cell.flipFlop || !cell.unfit) continue;
    const dropped = new Map<string, string[]>();
    const meetable = (pin: Pin, name: string, unit: string, limit: number | undefined, least: () => number) => {
      if (limit === undefined || limit >= least()) return limit;
      addTo(dropped, `${name} of ${Number(limit.toPrecision(3))} ${unit}`, pin.name);
      return undefined;
    };
    const inputs = cell.inputs.map((pin) => ({
      ...pin,
      maxTransition: meetable(pin, 'max_transition', 'ns', pin.maxTransition, () => sharpestEdge(loadOf(pin))),
    }));
    const outputs = cell.outputs.map((pin) => ({
      ...pin,
      maxTransition: meetable(pin, 'max_transition', 'ns', pin.maxTransition, () => slewOf(pin, lightest)),
      maxCapacitance: meetable(pin, 'max_capacitance', 'fF', pin.maxCapacitance, () => lightest),
    }));
    if (dropped.size === 0) continue;
    cells.set(cell.name, { ...cell, inputs, outputs });
    const limits = [...dropped].map(([limit, [pin, ...others]]) => {
      return `the ${limit} on pin ${cell.name}/${pin}${others.length > 0 ? ` and ${others.length} more` : ''}`;
    });
    limitWarnings.set(cell.name, `No cell can meet ${limits.join(', or ')}, so that limit is passed over.`);
  }
  return { library: limitWarnings.size > 0 ? { ...library, cells } : library, limitWarnings };
}

/** The pin's slowest edge under a load, after the sharpest input edge that its tables have. */
function slewOf({ arcs }: OutputPin, load: number): number {
  const tables = arcs.flatMap(({ rise, fall }) => [rise, fall].flatMap((edge) => edge?.slew ?? []));
  return Math.max(0, ...tables.map((table) => lookup(table, table.slews[0], load)));
}
