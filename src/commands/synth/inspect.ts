// What `synth` needs to know of the netlists that Yosys gives it.

import type { Technology } from '../../formats/liberty/library.js';
import { isNet, typesIn, type YosysDesign, type Module } from '../../formats/yosys/design.js';
import { isBox, isSet } from '../../formats/yosys/values.js';

/** The library cells under the top module. */
export function totalsOf({ modules }: YosysDesign, { library }: Technology): { cellCount: number; area: number } {
  const totals = { cellCount: 0, area: 0 };
  const visit = (module: Module): void => {
    for (const type of typesIn(module)) {
      const child = modules.get(type);
      if (child && !isBox(child)) visit(child);
      else {
        totals.cellCount++;
        totals.area += library.cells.get(type)?.area ?? 0;
      }
    }
  };
  [...modules.values()].filter(({ attributes }) => isSet(attributes, 'top')).forEach(visit);
  return totals;
}

export function untiedConstants({ modules }: YosysDesign): string[] {
  let count = 0;
  for (const { cells } of modules.values()) {
    for (const { connections } of cells) count += [...connections.values()].flat().filter((bit) => !isNet(bit)).length;
  }
  if (count === 0) return [];
  return [
    `The library lacks a tie cell, so ${count} pins are wired to a constant, for the back end to tie to a supply.`,
  ];
}
