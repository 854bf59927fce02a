// The instances of a design's modules, and how some of them get a module of their own.

import { groupBy } from '../support/groups.js';
import type { Design } from './design.js';
import { type Module, type ModuleEdit, NO_EDIT } from './module.js';

/** A cell that is an instance of a module. */
export interface ModuleInstance {
  readonly parent: Module;
  readonly cell: number;
}

/** By module name. */
export function instancesByModule({ modules }: Design): Map<string, ModuleInstance[]> {
  const all = [...modules.values()].flatMap((parent) =>
    parent.cells.ids().flatMap((cell) => (modules.has(parent.cells.typeAt(cell)) ? { parent, cell } : [])),
  );
  return new Map(groupBy(all, typeOf).map((instances) => [typeOf(instances[0]), instances]));
}

const typeOf = ({ parent, cell }: ModuleInstance): string => parent.cells.typeAt(cell);

/** A copy of the design in which each group of instances, all of one module, is of a new clone of that module. */
export function withVariants(
  design: Design,
  groups: readonly (readonly ModuleInstance[])[],
): { design: Design; variants: string[] } {
  const clones = new Map<string, Module>();
  for (const [first] of groups) {
    const clone = design.cloneOf(design.modules.get(typeOf(first))!, new Set(clones.keys()));
    clones.set(clone.name, clone);
  }
  const variants = [...clones.keys()];
  const retyped = groups.flatMap((group, at) => group.map((instance) => ({ ...instance, type: variants[at] })));
  const edits = groupBy(retyped, ({ parent }) => parent).map((own): [string, ModuleEdit] => [
    own[0].parent.name,
    {
      ...NO_EDIT,
      removedCells: new Set(own.map(({ cell }) => cell)),
      addedCells: own.map(({ parent, cell, type }) => ({ ...parent.cells.at(cell), type })),
    },
  ]);
  return { design: design.withModules([...clones.values()]).apply(new Map(edits)), variants };
}

/** How often each module stands in the flattened design. One that nothing instantiates stands once. */
export function instanceCounts(design: Design): Map<Module, number> {
  const [instances, counts] = [instancesByModule(design), new Map<Module, number>()];
  const countOf = (module: Module): number => {
    // The first entry ends the recursion in a module that contains itself.
    if (counts.has(module)) return counts.get(module)!;
    counts.set(module, 1);
    const count = instances.get(module.name)?.reduce((total, { parent }) => total + countOf(parent), 0) ?? 1;
    return counts.set(module, count).get(module)!;
  };
  for (const module of design.modules.values()) countOf(module);
  return counts;
}
