// The one design in memory: a hierarchy of modules that is edited in place. Every edit can be undone, and whoever keeps
// figures of the design, as the timer does, can ask what has changed since it last looked.

import { EditedModule } from './edited-module.js';
import { type Module, type ModuleEdit, typesIn } from './module.js';

/** By module name. */
export type Edits = ReadonlyMap<string, ModuleEdit>;

/** A state of a design that `undoTo` can return to, unless an earlier state has been restored since. */
export type Checkpoint = number & { readonly isCheckpoint: true };

export class Design {
  private readonly byName: Map<string, EditedModule>;
  private readonly undos: (() => void)[] = [];
  /** Of every edit and every undoing, in order. */
  private readonly touched: { readonly module: Module; readonly cells: readonly number[] }[] = [];

  /** `file` is for messages. `json` is the text that the modules were read from, which the writer patches. */
  constructor(
    readonly file: string,
    modules: Iterable<Module>,
    readonly json?: Uint8Array,
  ) {
    const own = [...modules].map((module) =>
      module instanceof EditedModule ? module.copy() : new EditedModule(module),
    );
    this.byName = new Map(own.map((module) => [module.name, module]));
  }

  /** A module stays the same object through all edits. Its `ports` is a new array whenever a port's net changes. */
  get modules(): ReadonlyMap<string, Module> {
    return this.byName;
  }

  /** Grows with every edit, and with every undoing. */
  get revision(): number {
    return this.touched.length;
  }

  apply(edits: Edits): this {
    for (const [name, edit] of edits) {
      const module = this.byName.get(name)!;
      const { touchedCells: cells, undo } = module.apply(edit);
      this.touched.push({ module, cells });
      this.undos.push(() => {
        undo();
        this.touched.push({ module, cells });
      });
    }
    return this;
  }

  checkpoint(): Checkpoint {
    return this.undos.length as Checkpoint;
  }

  undoTo(checkpoint: Checkpoint): void {
    while (this.undos.length > checkpoint) this.undos.pop()!();
  }

  /** The ids of the cells that have come, gone or changed since a revision. After an undoing, an id may be used anew. */
  touchedSince(revision: number): Map<Module, Set<number>> {
    const found = new Map<Module, Set<number>>();
    for (const { module, cells } of this.touched.slice(revision)) {
      const ids = found.get(module) ?? found.set(module, new Set()).get(module)!;
      for (const id of cells) ids.add(id);
    }
    return found;
  }

  /** A design to edit apart from this one. They share what was read, and cells and nets keep their numbers. */
  copy(): Design {
    return new Design(this.file, this.byName.values(), this.json);
  }

  /** A copy that has these modules too, each in the place of any of its name. */
  withModules(modules: readonly Module[]): Design {
    return new Design(this.file, [...this.byName.values(), ...modules], this.json);
  }

  /** For `withModules`: a module as it is now, under a name that the design does not have yet. */
  cloneOf({ name }: Module, taken: ReadonlySet<string> = new Set()): Module {
    for (let serial = 1; ; serial++) {
      const fresh = `${name}_mulsmith${serial}`;
      if (!this.byName.has(fresh) && !taken.has(fresh)) return this.byName.get(name)!.copy(fresh);
    }
  }

  /** For the writers: each module that is new or edited, what it was made from, and all its edits as one. */
  changes(): { name: string; original: Module; edit: ModuleEdit }[] {
    const edited = [...this.byName.values()].filter(({ isEdited }) => isEdited);
    return edited.map((module) => ({ name: module.name, original: module.original, edit: module.changes() }));
  }
}

export function cellTypes({ modules }: Design): Set<string> {
  return new Set([...modules.values()].flatMap(typesIn));
}

/** Edits of modules that may have been edited before, as edits of the modules that were read. */
export function editsSinceRead(modules: Iterable<Module>, edits: Edits): Edits {
  const edited = [...modules].filter((module) => module instanceof EditedModule && module.isEdited);
  const later = [...edits].filter(([name]) => edited.some((module) => module.name === name));
  const changes = new Design('', edited).apply(new Map(later)).changes();
  return new Map([...edits, ...changes.map(({ name, edit }) => [name, edit] as const)]);
}
