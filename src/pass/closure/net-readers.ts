// The pins that read a net of a mapped design, and the modules that the net runs through.

import type { Design } from '../../design/design.js';
import { type Bit, isNet, type Module, type ModuleCell } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import type { Technology } from '../../formats/liberty/library.js';
import { least } from '../../support/extremes.js';
import { addTo } from '../../support/groups.js';

export interface ModuleNet {
  readonly module: Module;
  readonly net: number;
}

/** An input of a library cell, or of an instance with all that reads it inside. */
export interface Reader {
  readonly cell: number;
  readonly pin: string;
  readonly bit: number;
  /** In fF, wires included. */
  readonly load: number;
  readonly sinks: number;
  readonly maxTransition: number;
}

/** Of the design as it is when this is made. */
export class NetReaders {
  private readonly known = new Map<Module, Map<number, Reader[]>>();
  private readonly instances = new Map<string, { module: Module; cell: ModuleCell }[]>();

  constructor(
    private readonly design: Design,
    private readonly technology: Technology,
  ) {
    for (const module of design.modules.values()) {
      for (const id of module.cells.ids()) {
        const type = module.cells.typeAt(id);
        if (this.moduleNamed(type)) addTo(this.instances, type, { module, cell: module.cells.at(id) });
      }
    }
  }

  /** Pads and black boxes are left out: a buffer before one might change what it does. */
  of({ module, net }: ModuleNet): Reader[] {
    const known = this.known.get(module) ?? this.known.set(module, new Map()).get(module)!;
    if (known.has(net)) return known.get(net)!;
    const readers = module.cells.on(net).flatMap((id) => {
      const { type, connections } = module.cells.at(id);
      return placesOf(connections, net).flatMap(({ pin, bit }) => {
        const input = this.inputOf(type, pin, bit);
        return input ? { ...input, cell: id, pin, bit } : [];
      });
    });
    return known.set(net, readers).get(net)!;
  }

  /** The net itself, and its parts in the modules above and below. */
  partsOf(start: ModuleNet): ModuleNet[] {
    const parts = new Map<string, ModuleNet>();
    const reach = (module: Module, net: Bit | undefined): void => {
      if (net !== undefined && isNet(net)) parts.set(`${net} ${module.name}`, { module, net });
    };
    reach(start.module, start.net);
    for (const { module, net } of parts.values()) {
      for (const { cell, pin, bit } of this.of({ module, net })) {
        const inner = this.moduleNamed(module.cells.typeAt(cell));
        if (inner) reach(inner, inner.ports.find(({ name }) => name === pin)!.bits[bit]);
      }
      const outputs = module.ports.filter(({ direction }) => direction === 'output');
      for (const { pin, bit } of placesOf(
        outputs.map(({ name, bits }) => [name, bits]),
        net,
      )) {
        for (const above of this.instances.get(module.name) ?? [])
          reach(above.module, above.cell.connections.get(pin)?.[bit]);
      }
    }
    return [...parts.values()];
  }

  private inputOf(type: string, pin: string, bit: number): Omit<Reader, 'cell' | 'pin' | 'bit'> | undefined {
    const module = this.moduleNamed(type);
    if (module) {
      const port = module.ports.find(({ name, direction }) => name === pin && direction === 'input');
      const net = port?.bits[bit] ?? 'x';
      const inside = isNet(net) ? this.of({ module, net }) : [];
      if (inside.length === 0) return undefined;
      const total = (figure: 'load' | 'sinks'): number => inside.reduce((sum, reader) => sum + reader[figure], 0);
      return {
        load: total('load'),
        sinks: total('sinks'),
        maxTransition: least(inside.map((each) => each.maxTransition)),
      };
    }
    const cell = this.technology.library.cells.get(type);
    const port = cell?.ports.find(({ name, kind }) => name === pin && kind === 'input');
    const input = port && cell!.inputs.find(({ name }) => name === pin || name === `${pin}[${port.offset + bit}]`);
    if (!input || cell!.unfit === 'pad') return undefined;
    const load = Math.max(input.riseCapacitance, input.fallCapacitance) + this.technology.wireCapacitance;
    return { load, sinks: 1, maxTransition: input.maxTransition ?? Infinity };
  }

  private moduleNamed(type: string): Module | undefined {
    const module = this.design.modules.get(type);
    return module && !isBox(module) && !this.technology.library.cells.has(type) ? module : undefined;
  }
}

function placesOf(vectors: Iterable<readonly [string, readonly Bit[]]>, net: number): { pin: string; bit: number }[] {
  return [...vectors].flatMap(([pin, bits]) => bits.flatMap((each, bit) => (each === net ? { pin, bit } : [])));
}
