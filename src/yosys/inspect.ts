// What `synth` needs to know of the netlists that Yosys gives it.

import type { Library } from '../formats/liberty/library.js';
import { cellTypes, type Design } from '../design/design.js';
import { isNet, type Bit, type Module, type Value } from '../design/module.js';
import { integerOf, isBox, textOf } from '../design/values.js';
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

/** Of the design as it was read: Yosys later folds registers into memories. One that is only read keeps its contents. */
export function droppedInitialValues({ modules }: Design): string[] {
  const names = [...modules.values()].flatMap((module) => [
    ...initialisedRegisters(module),
    ...initialisedMemories(module),
  ]);
  if (names.length === 0) return [];
  const named = `${names.find((name) => name[0] !== '$') ?? names[0]}${names.length > 1 ? ` and ${names.length - 1} more` : ''}`;
  return [`Cells have no initial value, so those of ${named} are dropped. Use a reset where one matters.`];
}

const hasKnownBit = (value: Value | undefined): boolean => /[01]/.test(String(value));

function initialisedRegisters({ wires, cells }: Module): string[] {
  const isStored = (bit: Bit): boolean =>
    isNet(bit) && cells.on(bit).some((id) => cells.at(id).connections.get('Q')?.includes(bit));
  const names: string[] = [];
  for (const { name, bits, attributes } of wires)
    if (hasKnownBit(attributes.get('init')) && bits.some(isStored)) names.push(name);
  return names;
}

/** A memory is one cell, or a cell for each port and for its contents. */
function initialisedMemories({ cells }: Module): string[] {
  const [written, filled, registered] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const id of cells.ids().filter((id) => cells.typeAt(id).startsWith('$mem'))) {
    const { type, parameters } = cells.at(id);
    const name = textOf(parameters.get('MEMID'))!.replace(/^\\/, '');
    if (type.startsWith('$memwr') || integerOf(parameters.get('WR_PORTS'))) written.add(name);
    if (type.startsWith('$meminit') || hasKnownBit(parameters.get('INIT'))) filled.add(name);
    if (hasKnownBit(parameters.get('RD_INIT_VALUE') ?? parameters.get('INIT_VALUE'))) registered.add(name);
  }
  return [...new Set([...[...filled].filter((name) => written.has(name)), ...registered])];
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
