// Yosys has nothing to do to the gates that the pass has added, and yet each of its commands would walk them all. So
// where they are many, it gets one black box in their place, and they come back into whatever it writes.

import { cellTypes, type Design, type Edits } from '../../design/design.js';
import {
  type Bit,
  type Direction,
  isNet,
  type Module,
  type ModuleCell,
  type ModuleEdit,
  NO_EDIT,
  NO_VALUES,
  type Wire,
} from '../../design/module.js';
import type { Library } from '../../formats/liberty/library.js';
import { blackBox } from '../../formats/yosys/rtlil.js';
import { isHeld } from '../prepare.js';

/** Fewer cost Yosys next to no time. */
const LEAST_GATES = 4000;

interface Box {
  /** It stands in the edit, on the nets that enter and leave the gates. */
  readonly cell: ModuleCell;
  readonly gates: readonly ModuleCell[];
  /** One for each net that only the gates are on. */
  readonly wires: readonly Wire[];
}

export class BoxedGates {
  /** The given ones, with boxes for gates. */
  readonly edits: Edits;
  /** By module. */
  private readonly boxes = new Map<string, Box>();

  constructor({ modules }: Design, edits: Edits, library: Library, leastGates = LEAST_GATES) {
    const boxed = new Map(edits);
    for (const [name, edit] of edits) {
      const module = modules.get(name)!;
      const gates = edit.addedCells.filter(({ type }) => library.cells.get(type)?.kind === 'combinational');
      // Flattening would move the box of a held module.
      if (gates.length < leastGates || isHeld(module)) continue;
      const box = boxOf(gates, edit, module, `mulsmith_gates${this.boxes.size}`);
      const inside = new Set<ModuleCell | Wire>([...box.gates, ...box.wires]);
      const addedCells = [...edit.addedCells.filter((cell) => !inside.has(cell)), box.cell];
      boxed.set(name, { ...edit, addedCells, addedWires: edit.addedWires.filter((wire) => !inside.has(wire)) });
      this.boxes.set(name, box);
    }
    this.edits = boxed;
  }

  /** The boxes' modules. */
  get rtlil(): string {
    const moduleOf = ({ cell: { type, directions } }: Box): string =>
      blackBox({ name: type, ports: [...directions].map(([name, kind]) => ({ name, kind, offset: 0, width: 1 })) });
    return [...this.boxes.values()].map(moduleOf).join('');
  }

  /** Edits a design that Yosys has made of `edits`. A box that nothing reads may be gone. */
  restoreIn(design: Design): Design {
    for (const [name, box] of this.boxes) {
      const module = design.modules.get(name);
      const id = module?.cells.ids().find((each) => module.cells.typeAt(each) === box.cell.type);
      if (id !== undefined) design.apply(new Map([[name, unboxing(box, module!, id)]]));
    }
    const types = cellTypes(design);
    const left = [...this.boxes.values()].find(({ cell }) => types.has(cell.type));
    if (left) throw new Error(`Yosys has moved or copied ${left.cell.type}`);
    return design;
  }
}

const bitsOf = ({ connections, directions }: ModuleCell, direction: Direction): Bit[] =>
  [...connections].flatMap(([pin, bits]) => (directions.get(pin) === direction ? bits : []));

function boxOf(gates: readonly ModuleCell[], edit: ModuleEdit, { netLimit }: Module, type: string): Box {
  const [inside, driven] = [new Set(gates), new Set(gates.flatMap((gate) => bitsOf(gate, 'output')))];
  const usedOutside = new Set<Bit>([
    ...edit.addedCells.flatMap((cell) => (inside.has(cell) ? [] : [...cell.connections.values()].flat())),
    ...edit.addedWires.flatMap(({ bits }) => (bits.length > 1 ? bits : [])),
    ...[...edit.aliases].flat(),
  ]);
  const isInner = (bit: Bit): boolean => isNet(bit) && bit >= netLimit && driven.has(bit) && !usedOutside.has(bit);
  const inputs = [...new Set(gates.flatMap((gate) => bitsOf(gate, 'input')))].filter((bit) => !driven.has(bit));
  const pins = [
    ...inputs.map((bit, at) => ({ name: `I${at}`, direction: 'input' as const, bit })),
    ...[...driven]
      .filter((bit) => !isInner(bit))
      .map((bit, at) => ({ name: `O${at}`, direction: 'output' as const, bit })),
  ];
  const cell = {
    name: `$${type}`,
    type,
    parameters: NO_VALUES,
    attributes: NO_VALUES,
    connections: new Map(pins.map(({ name, bit }) => [name, [bit]])),
    directions: new Map(pins.map(({ name, direction }) => [name, direction])),
  };
  return { cell, gates, wires: edit.addedWires.filter(({ bits }) => isInner(bits[0])) };
}

function unboxing({ cell, gates, wires }: Box, { cells, netLimit }: Module, id: number): ModuleEdit {
  const { connections } = cells.at(id);
  const images = new Map([...cell.connections].map(([pin, [bit]]) => [bit, connections.get(pin)![0]]));
  let nextNet = netLimit;
  const moved = (bits: readonly Bit[]): Bit[] =>
    bits.map((bit) => images.get(bit) ?? images.set(bit, nextNet++).get(bit)!);
  return {
    ...NO_EDIT,
    removedCells: new Set([id]),
    addedCells: gates.map((gate) => ({
      ...gate,
      connections: new Map([...gate.connections].map(([pin, bits]) => [pin, moved(bits)])),
    })),
    addedWires: wires.map((wire) => ({ ...wire, bits: moved(wire.bits) })),
  };
}
