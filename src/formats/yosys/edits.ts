// Edits, one after another. Nets keep their numbers throughout, and cells are told by their names.

import type { Bit, Module, ModuleEdit, YosysDesign } from './design.js';
import { parseYosysJson } from './read.js';
import { writeDesign } from './write.js';

/** By module name. */
export type Edits = ReadonlyMap<string, ModuleEdit>;

export const NO_EDIT: ModuleEdit = { removedCells: new Set(), addedCells: [], addedWires: [], aliases: new Map() };

export function applyEdits(design: YosysDesign, edits: Edits): YosysDesign {
  if (edits.size === 0) return design;
  return parseYosysJson(Buffer.concat([...writeDesign(design, edits)].map((chunk) => Buffer.from(chunk))), design.file);
}

/** The edits of `design` that do what both do. `between` is what the first make of it. */
export function composeEdits(design: YosysDesign, first: Edits, between: YosysDesign, second: Edits): Edits {
  return new Map(
    [...new Set([...first.keys(), ...second.keys()])].map((name) => {
      const [one, other] = [first.get(name) ?? NO_EDIT, second.get(name) ?? NO_EDIT];
      return [name, compose(design.modules.get(name)!, one, between.modules.get(name)!, other)];
    }),
  );
}

function compose({ cells }: Module, first: ModuleEdit, between: Module, second: ModuleEdit): ModuleEdit {
  const removed = new Set([...second.removedCells].map((index) => between.cells.nameAt(index)));
  const removedCells = new Set(first.removedCells);
  for (let index = 0; index < cells.count; index++) if (removed.has(cells.nameAt(index))) removedCells.add(index);
  const later = (bit: Bit): Bit => second.aliases.get(bit as number) ?? bit;
  return {
    removedCells,
    addedCells: [...first.addedCells.filter(({ name }) => !removed.has(name)), ...second.addedCells],
    addedWires: [...first.addedWires, ...second.addedWires],
    aliases: new Map([...[...first.aliases].map(([net, bit]) => [net, later(bit)] as const), ...second.aliases]),
  };
}
