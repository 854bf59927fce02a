import { type Bit, isNet, type Module, type ModuleCell, type ModuleEdit, NO_VALUES } from '../../design/module.js';

/** Collects the edit that turns a module into what the exported proof expects. */
export class SurroundingsEditor {
  private readonly removedCells = new Set<number>();
  private readonly addedCells: ModuleCell[] = [];
  private nextNet: number;

  constructor(private readonly module: Module) {
    this.nextNet = module.netLimit;
  }

  newNet(): number {
    return this.nextNet++;
  }

  isRemoved(id: number): boolean {
    return this.removedCells.has(id);
  }

  replace(ids: readonly number[], cell: ModuleCell): void {
    for (const id of ids) this.removedCells.add(id);
    this.addedCells.push(cell);
  }

  /** Logic that no longer matters may still read the cell, and then reads 0. */
  removeUnread(id: number): void {
    const { connections, directions } = this.module.cells.at(id);
    this.removedCells.add(id);
    if (directions.get('Q') === 'output') this.gate('$_BUF_', { A: '0' }, connections.get('Q')?.[0]);
  }

  invertIf(bit: Bit, inverts: boolean): Bit {
    if (!inverts) return bit;
    return isNet(bit) ? this.gate('$_NOT_', { A: bit }) : bit === '1' ? '0' : '1';
  }

  choose(select: Bit, high: Bit, low: Bit): Bit {
    return this.gate('$_MUX_', { A: low, B: high, S: select });
  }

  /** Gives a new net, whose complement drives this one. */
  invertInto(output: Bit): Bit {
    const input = this.newNet();
    this.gate('$_NOT_', { A: input }, output);
    return input;
  }

  finish(): ModuleEdit {
    return { removedCells: this.removedCells, addedCells: this.addedCells, addedWires: [], aliases: new Map() };
  }

  private gate(type: string, inputs: Record<string, Bit>, output: Bit = this.newNet()): Bit {
    this.addedCells.push({
      name: `$mulsmith$expected$${this.addedCells.length}`,
      type,
      parameters: NO_VALUES,
      attributes: NO_VALUES,
      connections: new Map(Object.entries({ ...inputs, Y: output }).map(([pin, bit]) => [pin, [bit]])),
      directions: new Map(),
    });
    return output;
  }
}
