import type { Bit, ModuleCell } from '../../design/module.js';

export type NetlistCell = Pick<ModuleCell, 'name' | 'type' | 'parameters' | 'connections'>;

/** What cells have in common that differ only in their names and nets. */
interface CellForm extends Pick<NetlistCell, 'type' | 'parameters'> {
  readonly pins: readonly (readonly [name: string, width: number])[];
}

/** The cells of a module in flat lists, since a netlist may have half a million. */
export class CellStore implements Iterable<NetlistCell> {
  readonly typeCounts = new Map<string, number>();
  private readonly names: string[] = [];
  private readonly forms: CellForm[] = [];
  private readonly bits: Bit[] = [];
  private readonly latestForms = new Map<string, CellForm>();

  get count(): number {
    return this.names.length;
  }

  add({ name, type, parameters, connections }: NetlistCell): void {
    const pins: [string, number][] = [];
    for (const [pin, bits] of connections) {
      pins.push([pin, bits.length]);
      for (const bit of bits) this.bits.push(bit);
    }
    let form = this.latestForms.get(type);
    const isSame = form?.pins.every(([pin, width], at) => pins[at]?.[0] === pin && pins[at][1] === width);
    if (!isSame || form?.pins.length !== pins.length || form.parameters !== parameters) {
      this.latestForms.set(type, (form = { type, parameters, pins }));
    }
    this.names.push(name);
    this.forms.push(form);
    this.typeCounts.set(type, (this.typeCounts.get(type) ?? 0) + 1);
  }

  *[Symbol.iterator](): Iterator<NetlistCell> {
    let end = 0;
    for (const [index, { type, parameters, pins }] of this.forms.entries()) {
      const connections = new Map<string, Bit[]>();
      for (const [pin, width] of pins) connections.set(pin, this.bits.slice(end, (end += width)));
      yield { name: this.names[index], type, parameters, connections };
    }
  }
}
