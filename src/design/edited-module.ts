import { EditedCells, EditedWires } from './edited-entries.js';
import {
  type Bit,
  isNet,
  type Module,
  type ModuleCell,
  type ModuleEdit,
  type Port,
  type Values,
  type Wire,
} from './module.js';

/** An edit that has been applied. */
export interface AppliedEdit {
  /** The ids of the cells that it removed, added or connected to other nets. */
  readonly touchedCells: readonly number[];
  undo(): void;
}

/** A module of a `Design`. Edit it through the design, which keeps the history. */
export class EditedModule implements Module {
  readonly attributes: Values;
  readonly memories?: unknown;
  readonly cells: EditedCells;
  readonly wires: EditedWires;
  ports: readonly Port[];
  netLimit: number;
  private readonly edits: ModuleEdit[] = [];

  constructor(
    readonly original: Module,
    readonly name = original.name,
  ) {
    ({ attributes: this.attributes, memories: this.memories } = original);
    ({ ports: this.ports, netLimit: this.netLimit } = original);
    this.cells = new EditedCells(original.cells);
    this.wires = new EditedWires(original.wires);
  }

  get isEdited(): boolean {
    return this.edits.length > 0 || this.name !== this.original.name;
  }

  apply(edit: ModuleEdit): AppliedEdit {
    const { cells, wires, ports, netLimit } = this;
    const { removedCells, addedCells, addedWires, aliases } = edit;
    const undos: (() => void)[] = [];
    const touchedCells: number[] = [];
    const setCell = (id: number, cell?: ModuleCell): void => {
      undos.push(cells.set(id, cell));
      touchedCells.push(id);
    };
    for (const id of removedCells) setCell(id);
    for (const cell of addedCells) setCell(cells.idLimit, cell);
    for (const wire of addedWires) undos.push(wires.set(wires.idLimit, wire));
    for (const { bits } of addedWires) this.reserve(bits);
    for (const { connections } of addedCells) for (const bits of connections.values()) this.reserve(bits);

    const rewired = (bits: readonly Bit[]): Bit[] => bits.map((bit) => aliases.get(bit as number) ?? bit);
    const withBitsRewired = <T extends { bits: readonly Bit[] }>(entry: T): T => ({
      ...entry,
      bits: rewired(entry.bits),
    });
    for (const id of new Set([...aliases.keys()].flatMap((net) => cells.on(net)))) {
      const cell = cells.at(id);
      setCell(id, { ...cell, connections: new Map([...cell.connections].map(([pin, bits]) => [pin, rewired(bits)])) });
    }
    for (const id of new Set([...aliases.keys()].flatMap((net) => wires.on(net)))) {
      undos.push(wires.set(id, withBitsRewired(wires.at(id))));
    }
    if (ports.some(({ bits }) => bits.some((bit) => aliases.has(bit as number))))
      this.ports = ports.map(withBitsRewired);
    this.edits.push(edit);

    const undo = (): void => {
      for (const undoOne of undos.toReversed()) undoOne();
      [this.ports, this.netLimit] = [ports, netLimit];
      this.edits.pop();
    };
    return { touchedCells, undo };
  }

  /** All its edits as one edit of `original`. */
  changes(): ModuleEdit {
    const firstAdded = this.original.cells.idLimit;
    const removed = this.edits.flatMap(({ removedCells }) => [...removedCells]);
    const aliases = new Map<number, Bit>();
    for (const { aliases: later } of this.edits.filter((edit) => edit.aliases.size > 0)) {
      for (const [net, bit] of aliases) aliases.set(net, later.get(bit as number) ?? bit);
      for (const [net, bit] of later) aliases.set(net, bit);
    }
    const joined = new Set([...aliases].flat());
    // A generated wire whose cells a later edit has taken away says nothing.
    const isNeeded = ({ name, bits }: Wire): boolean =>
      !name.startsWith('$') || bits.some((bit) => joined.has(bit) || (isNet(bit) && this.cells.on(bit).length > 0));
    return {
      removedCells: new Set(removed.filter((id) => id < firstAdded)),
      addedCells: this.edits.flatMap(({ addedCells }) => addedCells).filter((_, at) => this.cells.has(firstAdded + at)),
      addedWires: this.edits.flatMap(({ addedWires }) => addedWires).filter(isNeeded),
      aliases,
    };
  }

  copy(name = this.name): EditedModule {
    const copy = new EditedModule(this.original, name);
    for (const edit of this.edits) copy.apply(edit);
    return copy;
  }

  private reserve(bits: readonly Bit[]): void {
    for (const bit of bits) if (isNet(bit) && bit >= this.netLimit) this.netLimit = bit + 1;
  }
}
