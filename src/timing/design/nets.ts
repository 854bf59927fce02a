// Follows a net through the hierarchy to its driver and its readers.

import { bitNames } from '../../formats/sdc/constraints.js';
import type { Site } from '../../datapath/site.js';
import type { Library } from '../../formats/liberty/library.js';
import { type Bit, isNet, type Module, type Port } from '../../design/module.js';
import { addTo } from '../../support/groups.js';
import { type CellModel, modelLibraryCell } from './cell-model.js';
import { type Hierarchy, instancePathOf, type PortBit, type Scope } from '../hierarchy.js';
import { isYosysType, modelBlackBox, modelUnmappedCell, outputsOf } from '../estimates/unmapped.js';
import { WordContext } from '../estimates/word-context.js';
import type { TypicalGate } from '../typical-gate.js';

/** The part of a net that lies in one scope. */
export interface Segment {
  readonly scope: Scope;
  readonly net: number;
}

/** Where a cell meets a net. */
export interface Contact extends Segment {
  readonly cell: number;
}

export interface TracedNet {
  readonly segments: readonly Segment[];
  /** The cells on it that are neither instances nor replaced by a sum. */
  readonly contacts: readonly Contact[];
  /** The bit of a sum's result that drives it. */
  readonly result?: { readonly scope: Scope; readonly site: number; readonly bit: number };
  readonly topPorts: readonly { readonly name: string; readonly direction: Port['direction'] }[];
}

/** Enough to decode each wide cell once, without holding a large design in memory. */
const MODELS_KEPT = 20_000;

interface ModuleIndex {
  readonly replaced: Set<number>;
  readonly results: Map<number, { site: number; bit: number }>;
  readonly models: Map<number, CellModel>;
  readonly words: WordContext;
  readonly instancePorts: Map<number, Map<number, { port: string; bit: number }[]>>;
}

export class Nets {
  private readonly indices = new Map<Module, ModuleIndex>();
  private readonly portNames = new Map<Port, string[]>();

  constructor(
    private readonly hierarchy: Hierarchy,
    sites: readonly Site[],
    private readonly library: Library,
    private readonly typicalGate: TypicalGate,
    private readonly keepsAllModels = false,
  ) {
    sites.forEach(({ module, cells, outputs, sum }, site) => {
      const { replaced, results } = this.indexOf(module);
      for (const cell of cells) replaced.add(cell);
      outputs.forEach((net, bit) => isNet(net) && sum.read[bit] && results.set(net, { site, bit }));
    });
  }

  trace(start: Segment): TracedNet {
    const segments: Segment[] = [start];
    // Most nets lie in one scope, and need no record of where they have been.
    let seen: Map<Scope, Set<number>> | undefined;
    const reach = (scope: Scope, net: Bit | undefined): void => {
      seen ??= new Map([[start.scope, new Set([start.net])]]);
      if (typeof net !== 'number' || seen.get(scope)?.has(net)) return;
      seen.set(scope, (seen.get(scope) ?? new Set<number>()).add(net));
      segments.push({ scope, net });
    };
    const contacts: Contact[] = [];
    const topPorts: TracedNet['topPorts'][number][] = [];
    let result: TracedNet['result'];

    for (const { scope, net } of segments) {
      const { replaced, results } = this.indexOf(scope.module);
      if (results.has(net)) result = { scope, ...results.get(net)! };
      for (const at of this.hierarchy.portsOn(scope.module, net)) {
        if (scope.parent) reach(scope.parent, scope.connections.get(at.port.name)?.[at.bit]);
        else topPorts.push({ name: this.nameOfPort(at), direction: at.port.direction });
      }
      for (const cell of scope.module.cells.on(net)) {
        const child = this.hierarchy.child(scope, cell);
        if (!child && !replaced.has(cell)) contacts.push({ scope, net, cell });
        for (const { port, bit } of child ? this.portsOfInstance(child, net) : []) {
          reach(child!, this.hierarchy.portOf(child!.module.name, port)?.bits[bit]);
        }
      }
    }
    return { segments, contacts, result, topPorts };
  }

  modelOf({ module }: Scope, cell: number): CellModel {
    const { models } = this.indexOf(module);
    if (!models.has(cell)) {
      if (models.size === MODELS_KEPT && !this.keepsAllModels) models.clear();
      models.set(cell, this.model(module, cell));
    }
    return models.get(cell)!;
  }

  isUnmapped({ scope, cell }: Contact): boolean {
    return isYosysType(scope.module.cells.typeAt(cell));
  }

  drives(contact: Contact): boolean {
    const { scope, cell, net } = contact;
    const isModelled = this.indexOf(scope.module).models.has(cell);
    // Decoding is much cheaper than modelling, and most cells on a net only read it.
    if (
      !isModelled &&
      this.isUnmapped(contact) &&
      !outputsOf(scope.module.cells.at(cell)).some((bits) => bits.includes(net))
    ) {
      return false;
    }
    return this.modelOf(scope, cell).sources.has(net);
  }

  /** What a constraint may call a register: its cell's name, or that of a wire that it drives. */
  namesOfRegister(scope: Scope, cell: number, stored: readonly Bit[]): string[] {
    const wires = stored.filter(isNet).flatMap((net) => this.wireNames({ scope, net }));
    const spellings = wires.flatMap((name) => {
      const [, bus, index = ''] = /^(.*?)(\[-?\d+\])?$/s.exec(name)!;
      return [name, bus, `${bus}_reg${index}`];
    });
    return [scope.module.cells.nameAt(cell), ...spellings].map((name) => instancePathOf(scope) + name);
  }

  fullWireName(segment: Segment): string | undefined {
    const [name] = segment.net < 0 ? [] : this.wireNames(segment);
    return name && instancePathOf(segment.scope) + name;
  }

  /** The names that the user gave a net in one scope. */
  private wireNames({ scope: { module }, net }: Segment): string[] {
    return module.wires
      .on(net)
      .filter((wire) => !module.wires.nameAt(wire).startsWith('$'))
      .map((wire) => module.wires.at(wire))
      .map((wire) => bitNames(wire)[wire.bits.indexOf(net)]);
  }

  private model(module: Module, index: number): CellModel {
    const cell = module.cells.at(index);
    const known = this.library.cells.get(cell.type);
    if (known) return modelLibraryCell(cell, known);
    if (isYosysType(cell.type)) return modelUnmappedCell(cell, index, this.indexOf(module).words, this.typicalGate);
    return modelBlackBox(cell, (port) => this.hierarchy.portOf(cell.type, port)?.direction, this.typicalGate);
  }

  private portsOfInstance({ parent, cell, connections }: Scope, net: number): { port: string; bit: number }[] {
    const { instancePorts } = this.indexOf(parent!.module);
    if (!instancePorts.has(cell)) {
      const byNet = new Map<number, { port: string; bit: number }[]>();
      for (const [port, bits] of connections) {
        bits.forEach((each, bit) => isNet(each) && addTo(byNet, each, { port, bit }));
      }
      instancePorts.set(cell, byNet);
    }
    return instancePorts.get(cell)!.get(net)!;
  }

  private nameOfPort({ port, bit }: PortBit): string {
    return this.portNames.set(port, this.portNames.get(port) ?? bitNames(port)).get(port)![bit];
  }

  private indexOf(module: Module): ModuleIndex {
    if (!this.indices.has(module)) {
      this.indices.set(module, {
        replaced: new Set(),
        results: new Map(),
        models: new Map(),
        words: new WordContext(module),
        instancePorts: new Map(),
      });
    }
    return this.indices.get(module)!;
  }
}
