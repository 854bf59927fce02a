// A cell of a module as a model, and what each of the model's pins is connected to.

import type { Cell, Library } from '../../formats/liberty/library.js';
import { bitNames } from '../../formats/sdc/constraints.js';
import type { Bit, Module, ModuleCell } from '../../design/module.js';
import type { ArrayPlace } from '../../netlist/netlist.js';
import { placeIn } from '../../netlist/place-attribute.js';
import { isYosysType, modelUnmappedCell } from '../estimates/unmapped.js';
import { WordContext } from '../estimates/word-context.js';
import type { CellModel } from '../graph/cell-model.js';
import { libraryModel } from '../graph/library-model.js';
import { boxModel } from '../graph/port-models.js';
import type { Hierarchy } from '../hierarchy.js';
import type { TypicalGate } from '../typical-gate.js';

export interface BoundCell {
  readonly model: CellModel;
  /** By slot. Undefined for a pin that is open, or inside the cell. */
  readonly bits: readonly (Bit | undefined)[];
  readonly place?: ArrayPlace;
}

export class CellBinder {
  /** An estimate depends on the cell's neighbours too. */
  hasEstimated = false;
  private readonly words = new Map<Module, WordContext>();
  /** By slot: the library spells a macro's buses out, as `d[3]`, where the netlist has one port `d`. */
  private readonly busBits = new Map<Cell, ({ bus: string; bit: number } | undefined)[]>();

  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly library: Library,
    private readonly typicalGate: TypicalGate,
  ) {}

  bind(module: Module, id: number): BoundCell {
    const cell = module.cells.at(id);
    const known = this.library.cells.get(cell.type);
    if (known) return this.bindLibraryCell(cell, known);
    if (!isYosysType(cell.type)) return this.bindBlackBox(cell);
    this.hasEstimated = true;
    const words = this.words.get(module) ?? this.words.set(module, new WordContext(module)).get(module)!;
    return modelUnmappedCell(cell, id, words, this.typicalGate);
  }

  private bindLibraryCell({ connections, attributes }: ModuleCell, cell: Cell): BoundCell {
    const model = libraryModel(cell);
    const inBuses = this.busBits.get(cell) ?? this.busBits.set(cell, busBitsOf(cell, model)).get(cell)!;
    const bits = model.pins.map(
      ({ name }, slot) =>
        connections.get(name)?.[0] ?? (inBuses[slot] && connections.get(inBuses[slot].bus)?.[inBuses[slot].bit]),
    );
    return { model, bits, place: placeIn(attributes) };
  }

  private bindBlackBox({ type, connections, directions }: ModuleCell): BoundCell {
    const pins = [...connections].flatMap(([port, bits]) => {
      const declared = this.hierarchy.portOf(type, port);
      const direction = directions.get(port) ?? declared?.direction;
      return bitNames({ offset: 0, upto: false, ...declared, name: port, bits }).map((name) => ({ name, direction }));
    });
    return { model: boxModel(type, pins, this.typicalGate.driver), bits: [...connections.values()].flat() };
  }
}

function busBitsOf({ ports }: Cell, { pins }: CellModel): ({ bus: string; bit: number } | undefined)[] {
  return pins.map(({ name }) => {
    const [, bus, index] = /^(.*)\[(\d+)\]$/.exec(name) ?? [];
    const port = ports.find((each) => each.name === bus);
    return port && { bus, bit: port.upto ? port.offset + port.width - 1 - Number(index) : Number(index) - port.offset };
  });
}
