// The tree of module instances, unfolded only where it is entered.

import type { Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import { type Bit, isNet, type Module, type Port } from '../design/module.js';
import { isBox, isSet } from '../design/values.js';
import { addTo } from '../support/groups.js';

/** One instance of a module. */
export interface Scope {
  readonly module: Module;
  readonly parent?: Scope;
  /** The instance's index among its parent's cells, and what its ports are connected to there. */
  readonly cell: number;
  readonly connections: ReadonlyMap<string, readonly Bit[]>;
  readonly children: Map<number, Scope>;
}

export interface PortBit {
  readonly port: Port;
  readonly bit: number;
}

interface Definition {
  /** The cells that are instances of other modules. */
  readonly instances: number[];
  readonly ports: ReadonlyMap<string, Port>;
  portsByNet?: Map<number, PortBit[]>;
}

export class Hierarchy {
  /** The modules that nothing instantiates. Each is timed as a design of its own. */
  readonly roots: readonly Scope[];
  private readonly definitions = new Map<Module, Definition>();
  /** Parents before children. A module that contains itself is absent, and counts as a black box. */
  private readonly ordered: ReadonlySet<Module>;

  constructor(
    private readonly design: Design,
    library: Library,
  ) {
    const modules = [...design.modules.values()].filter((module) => !isBox(module) && !library.cells.has(module.name));
    const uses = new Map(modules.map((module) => [module, 0]));
    for (const module of modules) {
      const instances: number[] = [];
      for (const cell of module.cells.ids()) {
        const child = this.moduleOf(module, cell);
        if (!child || !uses.has(child)) continue;
        instances.push(cell);
        uses.set(child, uses.get(child)! + 1);
      }
      this.definitions.set(module, { instances, ports: new Map(module.ports.map((port) => [port.name, port])) });
    }
    const tops = modules.filter((module) => uses.get(module) === 0);
    const ordered = new Set(tops);
    for (const module of ordered) {
      for (const child of this.submodules(module)) {
        if (uses.set(child, uses.get(child)! - 1).get(child) === 0) ordered.add(child);
      }
    }
    this.ordered = ordered;
    this.roots = [...tops, ...modules.filter((module) => !ordered.has(module))].map((module) => ({
      module,
      cell: -1,
      connections: new Map(),
      children: new Map(),
    }));
  }

  /** The roots that are marked as the top, or else all. */
  get tops(): readonly Scope[] {
    const marked = this.roots.filter(({ module }) => isSet(module.attributes, 'top'));
    return marked.length > 0 ? marked : this.roots;
  }

  /** The scope of a cell that is an instance of a module with contents. */
  child(parent: Scope, cell: number): Scope | undefined {
    const module = this.moduleOf(parent.module, cell);
    if (!module || !this.ordered.has(module)) return undefined;
    if (!parent.children.has(cell)) {
      const { connections } = parent.module.cells.at(cell);
      parent.children.set(cell, { module, parent, cell, connections, children: new Map() });
    }
    return parent.children.get(cell);
  }

  /** The port of a box or any other module. */
  portOf(type: string, name: string): Port | undefined {
    const module = this.design.modules.get(type);
    const definition = module && this.definitions.get(module);
    return definition ? definition.ports.get(name) : module?.ports.find((port) => port.name === name);
  }

  portsOn(module: Module, net: number): readonly PortBit[] {
    const definition = this.definitions.get(module);
    if (definition && !definition.portsByNet) {
      const byNet = (definition.portsByNet = new Map<number, PortBit[]>());
      for (const port of module.ports) {
        port.bits.forEach((each, bit) => isNet(each) && addTo(byNet, each, { port, bit }));
      }
    }
    return definition?.portsByNet!.get(net) ?? [];
  }

  /** The number of cells that a module has when it is flattened. */
  flatSize(top: Module): number {
    return this.totals((module) => module.cells.count).get(top) ?? top.cells.count;
  }

  /** The instances of some modules and of all that contain them, up to a number for each module. */
  instancesOf(wanted: ReadonlySet<Module>, most: (module: Module) => number): { scopes: Scope[]; cut: Set<Module> } {
    const within = this.totals((module) => Number(wanted.has(module)));
    const counts = new Map<Module, number>();
    const cut = new Set<Module>();
    const scopes = this.roots.filter(({ module }) => wanted.has(module) || within.get(module));
    for (const scope of scopes) {
      for (const cell of this.definitions.get(scope.module)!.instances) {
        const module = this.moduleOf(scope.module, cell)!;
        if (!within.get(module)) continue;
        const count = counts.get(module) ?? 0;
        if (count < most(module)) scopes.push(this.child(scope, cell)!);
        else cut.add(module);
        counts.set(module, count + 1);
      }
    }
    return { scopes, cut };
  }

  private totals(own: (module: Module) => number): Map<Module, number> {
    const totals = new Map<Module, number>();
    for (const module of [...this.ordered].reverse()) {
      totals.set(
        module,
        this.submodules(module).reduce((sum, child) => sum + (totals.get(child) ?? 0), own(module)),
      );
    }
    return totals;
  }

  private submodules(module: Module): Module[] {
    return this.definitions.get(module)!.instances.map((cell) => this.moduleOf(module, cell)!);
  }

  private moduleOf(parent: Module, cell: number): Module | undefined {
    return this.design.modules.get(parent.cells.typeAt(cell));
  }
}

/** The names of the instances down to a scope, each followed by a slash. */
export function instancePathOf(scope: Scope): string {
  let path = '';
  for (let at = scope; at.parent; at = at.parent) path = `${at.parent.module.cells.nameAt(at.cell)}/${path}`;
  return path;
}
