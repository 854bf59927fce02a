// The tree of module instances, unfolded only where it is entered.

import type { Library } from '../formats/liberty/library.js';
import { bitNames } from '../formats/sdc/constraints.js';
import type { Design } from '../design/design.js';
import { type Bit, isNet, type Module, type ModuleCell, type Port } from '../design/module.js';
import { isBox, isSet } from '../design/values.js';
import { InputError } from '../support/errors.js';
import { addTo } from '../support/groups.js';

/** One instance of a module. */
export interface Scope {
  readonly module: Module;
  readonly parent?: Scope;
  /** The names of the instances down to it. */
  readonly path: readonly string[];
  /** The instance's index among its parent's cells, and what its ports are connected to there. */
  readonly cell: number;
  readonly connections: ReadonlyMap<string, readonly Bit[]>;
  readonly children: Map<number, Scope>;
}

export interface PortBit {
  readonly port: Port;
  readonly bit: number;
}

/** The part of a net that lies in one scope. */
export interface Segment {
  readonly scope: Scope;
  readonly net: number;
}

/** Where a net passes a port of the instance `inner`, and what it is on the other side. */
export interface Crossing {
  readonly inner: Scope;
  readonly at: PortBit;
  readonly scope: Scope;
  readonly bit: Bit | undefined;
}

interface Definition {
  /** The cells that are instances of other modules. Each is decoded once, when it is first needed. */
  readonly instances: Map<number, ModuleCell | undefined>;
  readonly ports: ReadonlyMap<string, Port>;
  portsByNet?: Map<number, PortBit[]>;
  instancePinsByNet?: Map<number, { cell: number; at: PortBit }[]>;
}

/** A hierarchy that doubles at every level could hold more instances than any memory. */
const MAX_SCOPES = 2 ** 20;

export class Hierarchy {
  /** The modules that nothing instantiates. Each is timed as a design of its own. */
  readonly roots: readonly Scope[];
  private readonly definitions = new Map<Module, Definition>();
  private readonly bitNames = new Map<Port, string[]>();
  /** Parents before children. A module that contains itself is absent, and counts as a black box. */
  private readonly ordered: ReadonlySet<Module>;

  constructor(
    private readonly design: Design,
    library: Library,
  ) {
    const modules = [...design.modules.values()].filter((module) => !isBox(module) && !library.cells.has(module.name));
    const uses = new Map(modules.map((module) => [module, 0]));
    for (const module of modules) {
      const instances = new Map<number, undefined>();
      for (const cell of module.cells.ids()) {
        const child = this.moduleOf(module, cell);
        if (!child || !uses.has(child)) continue;
        instances.set(cell, undefined);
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
    for (const [module, { instances }] of this.definitions) {
      for (const cell of instances.keys()) if (!ordered.has(this.moduleOf(module, cell)!)) instances.delete(cell);
    }
    this.roots = [...tops, ...modules.filter((module) => !ordered.has(module))].map((module) => ({
      module,
      path: [],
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
    if (!parent.children.has(cell) && this.isInstance(parent.module, cell)) {
      const { name, type, connections } = this.instanceCell(parent.module, cell);
      const module = this.design.modules.get(type)!;
      parent.children.set(cell, {
        module,
        parent,
        path: [...parent.path, name],
        cell,
        connections,
        children: new Map(),
      });
    }
    return parent.children.get(cell);
  }

  /** As the design was when this was made. */
  isInstance(module: Module, cell: number): boolean {
    return this.definitions.get(module)?.instances.has(cell) === true;
  }

  /** Every instance of every module, from some roots down. */
  scopesByModule(roots = this.tops): Map<Module, Scope[]> {
    const [scopes, byModule] = [[...roots], new Map<Module, Scope[]>()];
    for (const scope of scopes) {
      addTo(byModule, scope.module, scope);
      for (const cell of this.definitions.get(scope.module)!.instances.keys()) scopes.push(this.child(scope, cell)!);
      if (scopes.length > MAX_SCOPES) {
        const problem = `the design has more than ${MAX_SCOPES} instances of modules, which is too many to time.`;
        throw new InputError('too-many-instances', problem, 'Give one part of it at a time.', {
          file: this.design.file,
        });
      }
    }
    return byModule;
  }

  /** Whether a net is on a port of its module, or of an instance in it. */
  leavesModule(module: Module, net: number): boolean {
    return this.portsOn(module, net).length > 0 || this.instancePinsOf(module).has(net);
  }

  crossingsOf({ scope, net }: Segment): Crossing[] {
    const { module, parent, connections } = scope;
    const up = (parent ? this.portsOn(module, net) : []).map((at) => ({
      inner: scope,
      at,
      scope: parent!,
      bit: connections.get(at.port.name)?.[at.bit],
    }));
    const down = (this.instancePinsOf(module).get(net) ?? []).map(({ cell, at }) => {
      const inner = this.child(scope, cell)!;
      return { inner, at, scope: inner, bit: at.port.bits[at.bit] };
    });
    return [...up, ...down];
  }

  nameOf({ port, bit }: PortBit): string {
    return (this.bitNames.get(port) ?? this.bitNames.set(port, bitNames(port)).get(port)!)[bit];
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
      for (const cell of this.definitions.get(scope.module)!.instances.keys()) {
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
    return [...this.definitions.get(module)!.instances.keys()].map((cell) => this.moduleOf(module, cell)!);
  }

  private instanceCell(module: Module, cell: number): ModuleCell {
    const { instances } = this.definitions.get(module)!;
    return instances.get(cell) ?? instances.set(cell, module.cells.at(cell)).get(cell)!;
  }

  private instancePinsOf(module: Module): NonNullable<Definition['instancePinsByNet']> {
    const definition = this.definitions.get(module)!;
    if (definition.instancePinsByNet) return definition.instancePinsByNet;
    const byNet = (definition.instancePinsByNet = new Map());
    for (const cell of definition.instances.keys()) {
      const { type, connections } = this.instanceCell(module, cell);
      for (const [name, bits] of connections) {
        const port = this.portOf(type, name);
        bits.forEach(
          (net, bit) => port && isNet(net) && bit < port.bits.length && addTo(byNet, net, { cell, at: { port, bit } }),
        );
      }
    }
    return byNet;
  }

  private moduleOf(parent: Module, cell: number): Module | undefined {
    return this.design.modules.get(parent.cells.typeAt(cell));
  }
}
