// A module with attributes for the pass is held back from flattening until after it. The constants that its instances get are put
// inside it here, or its sums would be built for operands that never change.

import type { Design } from '../design/design.js';
import { type Bit, isNet, type Module, type ModuleEdit, NO_EDIT } from '../design/module.js';
import { instancesByModule, type ModuleInstance, withVariants } from '../design/variants.js';
import { groupBy } from '../support/groups.js';
import { isHeld } from './prepare.js';

/** Instances with other constants than the first get a module of their own. */
export function withConstantsInHeldModules(given: Design): Design {
  const held = [...given.modules.values()].filter(isHeld);
  let left = held.map(({ name }) => name);
  let design = given;
  // A module comes after those that hold it, which may hand their constants on.
  while (left.length > 0) {
    const instances = instancesByModule(design);
    const name = left.find((each) => !instances.get(each)?.some(({ parent }) => left.includes(parent.name))) ?? left[0];
    const module = design.modules.get(name)!;
    const groups = groupBy(instances.get(name) ?? [], (instance) => JSON.stringify([...constantsOf(module, instance)]));
    const constants = groups.map(([instance]) => constantsOf(module, instance));
    left = left.filter((other) => other !== name);
    if (constants.every(({ size }) => size === 0)) continue;
    const { design: varied, variants } = withVariants(design, groups.slice(1));
    design = varied.apply(new Map([name, ...variants].map((variant, at) => [variant, tied(module, constants[at])])));
  }
  return design;
}

/** By the net inside the module. */
function constantsOf({ ports }: Module, { parent, cell }: ModuleInstance): Map<Bit, Bit> {
  const { connections } = parent.cells.at(cell);
  const pairs = ports.flatMap(({ name, direction, bits }) =>
    direction === 'input' ? bits.map((net, at) => [net, connections.get(name)?.[at] ?? 'x'] as const) : [],
  );
  return new Map(pairs.filter(([net, bit]) => isNet(net) && (bit === '0' || bit === '1')));
}

function tied({ cells }: Module, constants: ReadonlyMap<Bit, Bit>): ModuleEdit {
  const removedCells = new Set([...constants.keys()].flatMap((net) => cells.on(net as number)));
  const addedCells = [...removedCells].map((id) => {
    const cell = cells.at(id);
    const pins = [...cell.connections].map(([pin, bits]): [string, readonly Bit[]] => [
      pin,
      cell.directions.get(pin) === 'input' ? bits.map((bit) => constants.get(bit) ?? bit) : bits,
    ]);
    return { ...cell, connections: new Map(pins) };
  });
  return { ...NO_EDIT, removedCells, addedCells };
}
