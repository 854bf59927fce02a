// What `synth` needs to know of the netlists that Yosys gives it.

import type { Library } from '../formats/liberty/library.js';
import { cellTypes, type Design } from '../design/design.js';
import { isNet } from '../design/module.js';
import { integerOf, isBox } from '../design/values.js';
import { InputError } from '../support/errors.js';

/** The types in use that act on a chip whether or not an output is read: pads, diodes, and all that has an inout. */
export function boxesThatStay(design: Design, library: Library): Set<string> {
  const stays = (type: string): boolean => {
    const [module, cell] = [design.modules.get(type), library.cells.get(type)];
    if (!module || !isBox(module)) return false;
    const hasInout = module.ports.some(({ direction }) => direction === 'inout');
    return hasInout || cell?.outputs.length === 0 || cell?.unfit === 'pad';
  };
  return new Set([...cellTypes(design)].filter(stays));
}

export function refuseUnmapped(design: Design): void {
  const type = [...cellTypes(design)].find((name) => !design.modules.has(name));
  if (type === undefined) return;
  const remedy = 'Describe that part with gates and registers, or instantiate a cell for it.';
  throw new InputError('unmapped-cell', `the design has a ${type}, for which Yosys has no gates.`, remedy);
}

/** Of the elaborated design. A memory that is only read becomes logic, and keeps its contents. */
export function droppedInitialValues({ modules }: Design): string[] {
  const isGiven = (value: unknown): boolean => /[01]/.test(String(value));
  const names = [...modules.values()].flatMap(({ wires, cells }) => [
    ...[...wires].filter(({ attributes }) => isGiven(attributes.get('init'))),
    ...[...cells].filter(({ parameters }) => integerOf(parameters.get('WR_PORTS')) && isGiven(parameters.get('INIT'))),
  ]);
  if (names.length === 0) return [];
  const named = `${(names.find(({ name }) => name[0] !== '$') ?? names[0]).name}${names.length > 1 ? ` and ${names.length - 1} more` : ''}`;
  return [`Cells have no initial value, so those of ${named} are dropped. Use a reset where one matters.`];
}

export function untiedConstants({ modules }: Design): string[] {
  let count = 0;
  for (const { cells } of modules.values()) {
    for (const { connections } of cells) count += [...connections.values()].flat().filter((bit) => !isNet(bit)).length;
  }
  if (count === 0) return [];
  return [
    `The library lacks a tie cell, so ${count} pins are wired to a constant, for the back end to tie to a supply.`,
  ];
}
