// What `synth` needs to know of the netlists that Yosys gives it.

import { isNet, type YosysDesign } from '../../formats/yosys/design.js';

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
