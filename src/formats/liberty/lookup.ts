import type { Pin, Table } from './library.js';

const NO_CHECKS = [] as const;

/** Bilinear interpolation, and beyond the table extrapolation from its outermost segment, as OpenSTA does. */
export function lookup({ slews, loads, values }: Table, slew: number, load: number): number {
  const row = segmentOf(slews, slew);
  const column = segmentOf(loads, load);
  const at = row * loads.length + column;
  const right = loads.length > 1 ? 1 : 0;
  const across = right && (load - loads[column]) / (loads[column + 1] - loads[column]);
  const near = values[at] + across * (values[at + right] - values[at]);
  if (slews.length === 1) return near;
  const below = at + loads.length;
  const far = values[below] + across * (values[below + right] - values[below]);
  return near + ((slew - slews[row]) / (slews[row + 1] - slews[row])) * (far - near);
}

/** How long before the clock's edge an edge at a register's pin must arrive. 0 if the library does not say. */
export function setupTime(pin: Pin, edge: 'rise' | 'fall', dataSlew: number, clockSlew: number = 0): number {
  // The optimiser asks this of every register in every update, so nothing is allocated.
  let longest = -Infinity;
  for (const check of pin.setups ?? NO_CHECKS) {
    const table = check.kind === 'non-sequential' ? undefined : check[edge];
    if (table) longest = Math.max(longest, lookup(table, dataSlew, clockSlew));
  }
  return longest === -Infinity ? 0 : longest;
}

function segmentOf(axis: readonly number[], value: number): number {
  let segment = 0;
  while (segment < axis.length - 2 && value >= axis[segment + 1]) segment++;
  return segment;
}
