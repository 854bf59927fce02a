// Who drives and who reads each net of a module, down to single bits of registers and bitwise gates.

import { bitsOf, type GateBit, levelsOf, narrowed, type RegisterBit } from './bit-cells.js';
import type { Bit, Module, ModuleCell, ModuleEdit, Wire } from './module.js';
import { isNet } from './module.js';
import { isSet } from './values.js';

/** A cell by its index, and the bit of it that is meant if `bitsOf` reads the cell. */
export interface CellBit {
  readonly cell: number;
  readonly bit?: RegisterBit | GateBit;
}

interface Decoded {
  readonly cell: ModuleCell;
  readonly bits?: readonly (RegisterBit | GateBit)[];
}

export const inputsOf = (bit: RegisterBit | GateBit): readonly Bit[] =>
  'table' in bit ? bit.inputs : [bit.data, ...levelsOf(bit.control).map(({ net }) => net)];

export class ModuleBits {
  private readonly decoded = new Map<number, Decoded>();
  private readonly drivers = new Map<Bit, CellBit | undefined>();
  private readonly portNets: ReadonlySet<Bit>;

  constructor(readonly module: Module) {
    this.portNets = new Set(module.ports.flatMap(({ bits }) => bits));
  }

  cellAt(index: number): ModuleCell {
    return this.decode(index).cell;
  }

  /** Undefined unless just one cell is known to drive the net. */
  driverOf(net: Bit): CellBit | undefined {
    if (this.drivers.has(net)) return this.drivers.get(net);
    const drivers = (isNet(net) ? this.module.cells.on(net) : []).flatMap((index): CellBit[] => {
      const { cell, bits } = this.decode(index);
      if (bits) return bits.filter(({ output }) => output === net).map((bit) => ({ cell: index, bit }));
      return netsOn(cell, true).includes(net) ? [{ cell: index }] : [];
    });
    return this.drivers.set(net, drivers.length === 1 ? drivers[0] : undefined).get(net);
  }

  readersOf(net: number): CellBit[] {
    return this.module.cells.on(net).flatMap((index): CellBit[] => {
      const { cell, bits } = this.decode(index);
      if (bits) return bits.filter((bit) => inputsOf(bit).includes(net)).map((bit) => ({ cell: index, bit }));
      return netsOn(cell, false).includes(net) ? [{ cell: index }] : [];
    });
  }

  wiresOn(net: number): Wire[] {
    return this.module.wires.on(net).map((wire) => this.module.wires.at(wire));
  }

  isKept(net: number): boolean {
    return this.wiresOn(net).some(({ attributes }) => isSet(attributes, 'keep'));
  }

  /** Whether the net's value counts though no cell may read it. */
  isSeen(net: number): boolean {
    return this.portNets.has(net) || this.isKept(net);
  }

  hasInitialValue(net: number): boolean {
    return this.wiresOn(net).some(({ attributes, bits }) => {
      const value = attributes.get('init');
      return typeof value === 'string' ? /[01]/.test(value.at(-1 - bits.indexOf(net)) ?? '') : value !== undefined;
    });
  }

  /** Takes out whatever drives these nets. Of a register or a bitwise gate, the other bits stay under its name. */
  without(nets: ReadonlySet<number>): Pick<ModuleEdit, 'removedCells' | 'addedCells'> {
    const removedCells = new Set([...nets].map((net) => this.driverOf(net)!.cell));
    const addedCells = [...removedCells].flatMap((index) => {
      const { cell, bits = [] } = this.decode(index);
      const kept = bits.flatMap(({ output }, place) => (nets.has(output) ? [] : place));
      return kept.length > 0 ? narrowed(cell, kept) : [];
    });
    return { removedCells, addedCells };
  }

  private decode(index: number): Decoded {
    if (!this.decoded.has(index)) {
      const cell = this.module.cells.at(index);
      this.decoded.set(index, { cell, bits: bitsOf(cell) });
    }
    return this.decoded.get(index)!;
  }
}

/** A port whose direction is unknown counts as an input. */
export function netsOn({ connections, directions }: ModuleCell, outputs: boolean): Bit[] {
  return [...connections].flatMap(([port, bits]) => ((directions.get(port) === 'output') === outputs ? bits : []));
}
