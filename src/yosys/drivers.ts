// Who drives the nets of a module that is not mapped yet.

import type { Design, Edits } from '../design/design.js';
import { declaredIndex, isNet, type Bit, type Module, type ModuleCell, NO_EDIT, type Wire } from '../design/module.js';
import { isBox } from '../design/values.js';
import { InputError } from '../support/errors.js';
import { addTo } from '../support/groups.js';

/** A bit of the output of one of Yosys's own cells. */
export interface DrivingBit {
  readonly index: number;
  readonly port: string;
  readonly place: number;
}

/** Holds the place of a driver, so that Yosys leaves a net alone. It is Yosys's cell for a signal that may be anything. */
export const FLOATING = '$anyseq';

export class ModuleDrivers {
  readonly cells: readonly ModuleCell[];
  readonly logic = new Map<number, DrivingBit[]>();
  /** The nets that something outside the module's logic may drive: ports, and pins of instances. */
  readonly external = new Set<Bit>();
  /** The nets on outputs, and on inputs of instances. */
  readonly leaving = new Set<Bit>();

  constructor(
    readonly module: Module,
    { modules }: Design,
  ) {
    this.cells = [...module.cells];
    for (const { direction, bits } of module.ports) {
      for (const bit of bits) (direction === 'output' ? this.leaving : this.external).add(bit);
    }
    this.cells.forEach(({ type, connections, directions }, index) => {
      for (const [port, bits] of connections) {
        const isInput = directions.get(port) === 'input';
        if (modules.has(type)) for (const bit of bits) (isInput ? this.leaving : this.external).add(bit);
        else if (!isInput) bits.forEach((bit, place) => isNet(bit) && addTo(this.logic, bit, { index, port, place }));
      }
    });
  }

  isDriven(bit: Bit): boolean {
    return isNet(bit) ? this.logic.has(bit) || this.external.has(bit) : bit !== 'z';
  }

  conflictOn(net: number): InputError {
    const { name, wires } = this.module;
    const named = wires.on(net).map((index) => wires.at(index));
    const wire = named.find((wire) => !wire.name.startsWith('$')) ?? named[0];
    return new InputError(
      'conflicting-drivers',
      `${nameOfBit(wire, wire.bits.indexOf(net))} has several drivers that are always on.`,
      "Drive it from one place, or let each driver give 'z in turn.",
      { within: `module ${name}` },
    );
  }

  joinedPorts(nets: readonly Bit[]): InputError {
    const { name, ports } = this.module;
    const joined = ports.filter(
      ({ direction, bits }) => direction !== 'output' && bits.some((bit) => nets.includes(bit)),
    );
    return new InputError(
      'joined-ports',
      `bits of ${joined.map((port) => port.name).join(' and ')} are joined, and the outside may drive each of them.`,
      'No gate passes a signal both ways. Make them one port, declare the driven one an output, or instantiate a cell.',
      { within: `module ${name}` },
    );
  }
}

/** `place` counts from the least significant bit. */
export function nameOfBit(wire: Wire, place: number): string {
  return wire.bits.length > 1 ? `${wire.name}[${declaredIndex(wire, place)}]` : wire.name;
}

export function driversOf(design: Design): ModuleDrivers[] {
  return [...design.modules.values()]
    .filter((module) => !isBox(module))
    .map((module) => new ModuleDrivers(module, design));
}

/** Instances may share a net, as three-state cells and parallel buffers do. Logic and the outside may not. */
export function refuseConflicts(drivers: ModuleDrivers): void {
  const alwaysOnCount = (net: number): number =>
    drivers.logic.get(net)?.filter(({ index }) => drivers.cells[index].type !== '$_TBUF_').length ?? 0;
  const [inputs, inouts] = [new Set<number>(), new Set<number>()];
  for (const { direction, bits } of drivers.module.ports.filter(({ direction }) => direction !== 'output')) {
    const seen = direction === 'input' ? inputs : inouts;
    for (const net of bits.filter(isNet)) {
      if (seen.has(net) && alwaysOnCount(net) === 0) throw drivers.joinedPorts([net]);
      seen.add(net);
    }
  }
  for (const net of drivers.logic.keys())
    if (alwaysOnCount(net) + Number(inputs.has(net)) > 1) throw drivers.conflictOn(net);
}

/** `edits`, and a `FLOATING` cell on each output and instance's pin that has no driver, which Yosys would tie low. */
export function withFloatingNetsMarked(design: Design, edits: Edits): Edits {
  const marked = new Map(edits);
  for (const drivers of driversOf(design)) {
    const nets = [...drivers.leaving].filter((bit) => isNet(bit) && !drivers.isDriven(bit));
    const marks = nets.map((net) => yosysCell(`$mulsmith$floating$${net}`, FLOATING, { Y: net }, { WIDTH: '1' }));
    const edit = edits.get(drivers.module.name) ?? NO_EDIT;
    if (marks.length > 0) marked.set(drivers.module.name, { ...edit, addedCells: [...edit.addedCells, ...marks] });
  }
  return marked;
}

/** One of Yosys's cells with one-bit ports. */
export function yosysCell(name: string, type: string, pins: Record<string, Bit>, parameters = {}): ModuleCell {
  return {
    name,
    type,
    parameters: new Map(Object.entries(parameters)),
    attributes: new Map(),
    connections: new Map(Object.entries(pins).map(([pin, bit]) => [pin, [bit]])),
    directions: new Map(Object.keys(pins).map((pin) => [pin, /^[YQ]$/.test(pin) ? 'output' : 'input'])),
  };
}
