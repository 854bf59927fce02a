// A module's cells or wires under edit. What was read stays untouched, and the edits lie over it.

import { type Bit, type Cells, type Entries, isNet, type ModuleCell, type Wire } from './module.js';

export abstract class EditedEntries<T extends { readonly name: string }> implements Entries<T> {
  count: number;
  idLimit: number;
  /** By id: the entries that differ from the original's. Undefined for one that was removed. */
  private readonly edited = new Map<number, T | undefined>();
  private readonly editedOnNet = new Map<number, Set<number>>();

  constructor(private readonly original: Entries<T>) {
    ({ count: this.count, idLimit: this.idLimit } = original);
  }

  protected abstract bitsOf(entry: T): readonly Bit[];

  ids(): number[] {
    const ids: number[] = [];
    for (let id = 0; id < this.idLimit; id++) if (this.has(id)) ids.push(id);
    return ids;
  }

  has(id: number): boolean {
    return this.edited.has(id) ? this.edited.get(id) !== undefined : this.original.has(id);
  }

  at(id: number): T {
    return this.edited.get(id) ?? this.original.at(id);
  }

  nameAt(id: number): string {
    return this.edited.get(id)?.name ?? this.original.nameAt(id);
  }

  on(net: number): number[] {
    if (this.edited.size === 0) return this.original.on(net);
    const untouched = this.original.on(net).filter((id) => !this.edited.has(id));
    return [...untouched, ...(this.editedOnNet.get(net) ?? [])].sort((a, b) => a - b);
  }

  *[Symbol.iterator](): Iterator<T> {
    for (const id of this.ids()) yield this.at(id);
  }

  /** Replaces or removes an entry, or adds one at `idLimit`. Gives the function that undoes that. */
  set(id: number, entry: T | undefined): () => void {
    const { count, idLimit } = this;
    const [wasEdited, before] = [this.edited.has(id), this.edited.get(id)];
    this.count += Number(entry !== undefined) - Number(this.has(id));
    this.idLimit = Math.max(idLimit, id + 1);
    this.store(id, entry);
    return () => {
      this.store(id, before);
      if (!wasEdited) this.edited.delete(id);
      [this.count, this.idLimit] = [count, idLimit];
    };
  }

  protected editedAt(id: number): T | undefined {
    return this.edited.get(id);
  }

  private store(id: number, entry: T | undefined): void {
    for (const net of this.netsOf(this.edited.get(id))) this.editedOnNet.get(net)!.delete(id);
    for (const net of this.netsOf(entry)) this.editedOnNet.set(net, (this.editedOnNet.get(net) ?? new Set()).add(id));
    this.edited.set(id, entry);
  }

  private netsOf(entry: T | undefined): number[] {
    return entry ? this.bitsOf(entry).filter(isNet) : [];
  }
}

export class EditedCells extends EditedEntries<ModuleCell> implements Cells {
  constructor(private readonly originalCells: Cells) {
    super(originalCells);
  }

  typeAt(id: number): string {
    return this.editedAt(id)?.type ?? this.originalCells.typeAt(id);
  }

  protected bitsOf({ connections }: ModuleCell): Bit[] {
    return [...connections.values()].flat();
  }
}

export class EditedWires extends EditedEntries<Wire> {
  protected bitsOf({ bits }: Wire): readonly Bit[] {
    return bits;
  }
}
