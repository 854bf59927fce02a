// Turns z into hardware before Yosys, which takes it for x almost everywhere, can optimise it away. Beside each
// multiplexer or register that may pass a z goes a twin that says whether it drives. A net that leaves the module's
// logic then gets one three-state buffer, or no driver if it is never driven; any other net gets the OR of its drivers.

import type { Technology } from '../formats/liberty/library.js';
import { isNet, type Bit, type ModuleCell, type ModuleEdit, type Wire, scalarWire } from '../design/module.js';
import { moduleCellOf } from '../netlist/module-cell.js';
import { addTo } from '../support/groups.js';
import { smallestBuffer } from './lowering/abc.js';
import { yosysCell, type DrivingBit, type ModuleDrivers } from './drivers.js';
import { isWiredGate } from './wired-nets.js';

const ASSIGNMENT = /^\$(_BUF_|buf)$/;
const THREE_STATE = /^\$(_TBUF_|tribuf)$/;
const MULTIPLEXER = /^\$(_MUX_|mux|pmux)$/;
const REGISTER = /^\$(a?dff|dlatch)$/;

/** `floating` are the constants that mean z. Undefined if there is nothing to change. */
export function resolveThreeState(
  drivers: ModuleDrivers,
  technology: Technology,
  floating: readonly Bit[],
): ModuleEdit | undefined {
  return new Resolver(drivers, technology, floating).resolve();
}

class Resolver {
  private readonly ports: ReadonlySet<Bit>;
  private readonly floats = new Set<DrivingBit>();
  private readonly enables = new Map<DrivingBit, Bit>();
  private readonly changed = new Map<number, ModuleCell>();
  private readonly added: ModuleCell[] = [];
  private readonly wires: Wire[] = [];

  constructor(
    private readonly drivers: ModuleDrivers,
    private readonly technology: Technology,
    private readonly floating: readonly Bit[],
  ) {
    this.ports = new Set(drivers.module.ports.flatMap(({ bits }) => bits));
  }

  resolve(): ModuleEdit | undefined {
    const { logic, external, cells, module } = this.drivers;
    this.findFloatingDrivers();
    for (const driver of this.floats) if (isWiredGate(cells[driver.index])) this.maskInputs(driver);
    const inouts = new Set(module.ports.flatMap(({ direction, bits }) => (direction === 'inout' ? bits : [])));
    for (const [net, all] of logic) {
      if (this.ports.has(net) && all.filter((driver) => !this.floats.has(driver)).length > 1)
        throw this.drivers.conflictOn(net);
      if (all.some((driver) => this.floats.has(driver))) {
        const leaves = this.ports.has(net) || external.has(net);
        if (leaves || all.length > 1 || THREE_STATE.test(cells[all[0].index].type)) this.rebuild(net, all, leaves);
      } else if (
        inouts.has(net) &&
        ASSIGNMENT.test(cells[all[0].index].type) &&
        this.ports.has(this.dataOf(all[0])[0])
      ) {
        this.bufferBetweenPorts(net, all[0]);
      }
    }
    if (this.changed.size === 0) return undefined;
    const addedCells = [...this.changed.values(), ...this.added];
    return { removedCells: new Set(this.changed.keys()), addedCells, addedWires: this.wires, aliases: new Map() };
  }

  /** The bits that a driver passes on as they are. Of a multiplexer: the default, then one for each select. */
  private dataOf({ index, place }: DrivingBit): Bit[] {
    const { type, connections } = this.drivers.cells[index];
    if (isWiredGate(this.drivers.cells[index]))
      return connections.has('B')
        ? [connections.get('A')![place], connections.get('B')![place]]
        : [...connections.get('A')!];
    if (REGISTER.test(type)) return [connections.get('D')![place]];
    if (ASSIGNMENT.test(type)) return [connections.get('A')![place]];
    if (!MULTIPLEXER.test(type)) return [];
    const [first, others] = [connections.get('A')!, connections.get('B')!];
    return [first[place], ...connections.get('S')!.map((_, select) => others[select * first.length + place])];
  }

  /** The drivers whose z reaches `reader` through a net. Logic that reads a bus or a port takes its level. */
  private sourcesOf(bit: Bit, reader: DrivingBit): readonly DrivingBit[] {
    const { logic, external } = this.drivers;
    if (!isNet(bit) || external.has(bit)) return [];
    const sources = logic.get(bit) ?? [];
    return this.isAssignment(reader) || (sources.length === 1 && !this.ports.has(bit)) ? sources : [];
  }

  private isAssignment({ index }: DrivingBit): boolean {
    const cell = this.drivers.cells[index];
    return ASSIGNMENT.test(cell.type) || isWiredGate(cell);
  }

  private isUndriven(bit: Bit, reader: DrivingBit): boolean {
    return this.isAssignment(reader) ? this.floating.includes(bit) || !this.drivers.isDriven(bit) : bit === 'z';
  }

  private findFloatingDrivers(): void {
    const readers = new Map<DrivingBit, DrivingBit[]>();
    for (const driver of [...this.drivers.logic.values()].flat()) {
      const data = this.dataOf(driver);
      const isSource = THREE_STATE.test(this.drivers.cells[driver.index].type);
      if (isSource || data.some((bit) => this.isUndriven(bit, driver))) this.floats.add(driver);
      for (const bit of data) for (const source of this.sourcesOf(bit, driver)) addTo(readers, source, driver);
    }
    for (const driver of this.floats) for (const reader of readers.get(driver) ?? []) this.floats.add(reader);
  }

  private rebuild(net: number, all: readonly DrivingBit[], leaves: boolean): void {
    const active = all
      .map((driver) => ({ enable: this.enableOf(driver), value: this.detach(driver) }))
      .filter(({ enable }) => enable !== '0');
    if (active.length === 0) return;
    const enables = active.map(({ enable }) => enable);
    // A driver that is always on can only be meant as a pull, so it gives way to the others.
    const idle = (): Bit => this.gate('$_NOT_', { A: this.or(['0', ...enables.filter((enable) => enable !== '1')]) });
    const gated = active.map(({ enable, value }) =>
      active.length > 1 ? this.gate('$_AND_', { A: enable === '1' ? idle() : enable, B: value }) : value,
    );
    if (leaves && !enables.includes('1')) this.gate('$_TBUF_', { A: this.or(gated), E: this.or(enables) }, net);
    else this.gate('$_BUF_', { A: this.or(gated) }, net);
  }

  /** As one net, the two would no longer say which drives the other. */
  private bufferBetweenPorts(net: number, driver: DrivingBit): void {
    const { library } = this.technology;
    const [source] = this.dataOf(driver);
    if (this.drivers.logic.get(source as number)?.some((other) => this.dataOf(other)[0] === net))
      throw this.drivers.joinedPorts([net, source]);
    const { name: cell } = smallestBuffer(this.technology);
    if (!library.cells.has(cell)) return;
    const instance = { cell, inputs: [this.detach(driver) as number], outputs: [net] };
    this.added.push(moduleCellOf(instance, library, `$mulsmith$port$${net}`, new Map(), (bit) => bit));
  }

  /** Takes a driver off its net, and gives what it would drive. */
  private detach({ index, port, place }: DrivingBit): Bit {
    const cell = this.changed.get(index) ?? this.drivers.cells[index];
    const net = this.newNet();
    const connections = new Map(cell.connections).set(port, cell.connections.get(port)!.with(place, net));
    this.changed.set(index, { ...cell, connections });
    return THREE_STATE.test(cell.type) ? cell.connections.get('A')![place] : net;
  }

  private enableOf(driver: DrivingBit): Bit {
    if (!this.floats.has(driver)) return '1';
    if (this.enables.has(driver)) return this.enables.get(driver)!;
    const { type, connections, parameters } = this.drivers.cells[driver.index];
    if (THREE_STATE.test(type)) return (connections.get('E') ?? connections.get('EN'))![0];
    // The net comes first, since a register may read itself.
    const net = this.newNet();
    this.enables.set(driver, net);
    const [first, ...others] = this.dataOf(driver).map((bit) => this.enableOfInput(bit, driver));
    if (REGISTER.test(type)) {
      const pins = Object.fromEntries([...connections].map(([pin, [bit]]) => [pin, bit]));
      const resetValue = String(parameters.get('ARST_VALUE')).at(-1 - driver.place);
      const reset = type === '$adff' ? { ARST_VALUE: resetValue === 'z' ? '0' : '1' } : {};
      this.added.push(
        yosysCell(
          this.nextName(),
          type,
          { ...pins, D: first, Q: net },
          { ...Object.fromEntries(parameters), ...reset, WIDTH: '1' },
        ),
      );
      return net;
    }
    const choose = (A: Bit, B: Bit, at: number): Bit =>
      A === B ? A : this.gate('$_MUX_', { A, B, S: connections.get('S')![at] });
    const chosen = isWiredGate(this.drivers.cells[driver.index])
      ? this.or([first, ...others])
      : others.reduce(choose, first);
    this.gate('$_BUF_', { A: chosen }, net);
    this.enables.set(driver, chosen);
    return chosen;
  }

  private enableOfInput(bit: Bit, reader: DrivingBit): Bit {
    if (this.isUndriven(bit, reader)) return '0';
    const sources = this.sourcesOf(bit, reader);
    return sources.length === 0 ? '1' : this.or(sources.map((source) => this.enableOf(source)));
  }

  /** A driver that is off has no say on a wired net: it counts as 1 in a `wand`, and as 0 in a `wor`. */
  private maskInputs(driver: DrivingBit): void {
    const { index, place } = driver;
    const cell = this.changed.get(index) ?? this.drivers.cells[index];
    const masked = this.dataOf(driver).map((bit) => {
      const enable = this.enableOfInput(bit, driver);
      const idle = cell.type.endsWith('and') ? '1' : '0';
      return enable === '1' ? bit : enable === '0' ? idle : this.gate('$_MUX_', { A: idle, B: bit, S: enable });
    });
    const connections = new Map(cell.connections);
    if (!connections.has('B')) connections.set('A', masked);
    else ['A', 'B'].forEach((port, at) => connections.set(port, connections.get(port)!.with(place, masked[at])));
    this.changed.set(index, { ...cell, connections });
  }

  private or(bits: readonly Bit[]): Bit {
    if (bits.includes('1')) return '1';
    return bits.reduce((A, B) => (A === '0' ? B : B === '0' ? A : this.gate('$_OR_', { A, B })));
  }

  private gate(type: string, inputs: Record<string, Bit>, output = this.newNet()): Bit {
    this.added.push(yosysCell(this.nextName(), type, { ...inputs, Y: output }));
    return output;
  }

  private nextName(): string {
    return `$mulsmith$three_state$${this.added.length}`;
  }

  private newNet(): number {
    const net = this.drivers.module.netLimit + this.wires.length;
    this.wires.push(scalarWire(`$mulsmith$three_state$n${net}`, net));
    return net;
  }
}
