import { EditedModule } from './edited-module.js';
import {
  type Cells,
  isNet,
  type Module,
  type ModuleCell,
  NO_EDIT,
  type Port,
  type Values,
  type Wire,
} from './module.js';

/** A module that no file holds yet. */
export interface NewModule {
  readonly name: string;
  readonly attributes: Values;
  readonly ports: readonly Port[];
  readonly cells: readonly ModuleCell[];
  readonly wires: readonly Wire[];
}

const missing = (): never => {
  throw new Error('An empty module has no such entry.');
};

const NO_ENTRIES: Cells & Module['wires'] = {
  count: 0,
  idLimit: 0,
  ids: () => [],
  has: () => false,
  on: () => [],
  at: missing,
  nameAt: missing,
  typeAt: missing,
  [Symbol.iterator]: () => [].values(),
};

/** For a `Design`: an empty module with these ports, to which an edit has added all the rest. */
export function createModule({ name, attributes, ports, cells, wires }: NewModule): Module {
  const netLimit = ports.flatMap(({ bits }) => bits.filter(isNet)).reduce((limit, net) => Math.max(limit, net + 1), 2);
  const module = new EditedModule({ name, attributes, ports, netLimit, cells: NO_ENTRIES, wires: NO_ENTRIES });
  module.apply({ ...NO_EDIT, addedCells: cells, addedWires: wires });
  return module;
}
