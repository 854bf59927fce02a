// A module cut open at its ports, registers, three-state buffers and instances. What those give is an input of the
// graph, known by its name, and what they take is a sink, so that two netlists can be compared sink by sink.

import type { Control } from '../../formats/liberty/library.js';
import type { NetlistCell, NetlistModule } from '../../formats/verilog/read.js';
import { isNet, type Bit } from '../../design/module.js';
import type { Logic } from '../graph.js';
import { demand } from '../unproved.js';
import { addTo } from '../../support/groups.js';
import { AIG_FALSE, AIG_TRUE, type Aig, type AigLiteral } from './aig.js';
import type { BoxRole, CellRole, ThreeStateRole, GateRole, RegisterRole } from './cell-roles.js';

interface Driver {
  readonly name: string;
  /** Whether it may let go of the net. */
  readonly floats?: boolean;
  /** Nothing is known of an instance, so its outputs may share a net with any driver. */
  readonly isInstance?: boolean;
  readonly inverted?: boolean;
  /** Of a gate. Any other driver is an input of the graph. */
  readonly gate?: { readonly logic: Logic; readonly inputs: readonly Bit[] };
}

/** A cell that is matched by name. */
export interface Element {
  /** Its kind, or for an instance its type, parameters and pins. */
  readonly description: string;
  /** By pin or role. Undefined where the value comes round a loop. */
  readonly sinks: ReadonlyMap<string, () => AigLiteral | undefined>;
}

const IN_PROGRESS = -1;

const isAlwaysOn = ({ floats, isInstance }: Driver): boolean => !floats && !isInstance;

export class CutLogic {
  readonly elements = new Map<string, Element>();
  /** The bits of outputs and inouts, by name. */
  readonly portBits = new Map<string, Bit>();
  private readonly drivers = new Map<number, Driver[]>();
  private readonly literals = new Map<number, AigLiteral | undefined>();

  constructor(
    private readonly aig: Aig,
    private readonly module: NetlistModule,
    roleOf: (cell: NetlistCell) => CellRole | undefined,
  ) {
    for (const { name, direction, bits, offset, upto } of module.ports) {
      bits.forEach((bit, place) => {
        const index = offset + (upto ? bits.length - 1 - place : place);
        // As in Verilog, a scalar that is named like a bit of a bus is escaped.
        const label = `port ${name.includes('[') ? `\\${name} ` : name}${bits.length > 1 ? `[${index}]` : ''}`;
        if (direction !== 'input') this.portBits.set(label, bit);
        if (direction !== 'output' && isNet(bit)) this.drive(bit, { name: label, floats: direction === 'inout' });
      });
    }
    for (const cell of module.cells) {
      const role = roleOf(cell);
      demand(role !== undefined, `${cell.name} is a ${cell.type}, which is neither a cell nor a module`);
      if (role.kind === 'gate') this.addGate(cell, role);
      else if (role.kind === 'instance') this.addInstance(cell, role);
      else if (role.kind === 'three-state buffer') this.addBuffer(cell, role);
      else this.addRegister(cell, role);
    }
  }

  /** Whether nothing always drives the net. A buffer would turn its z into x. */
  mayFloat(bit: Bit): boolean {
    return isNet(bit) ? (this.drivers.get(bit) ?? []).every(({ floats }) => floats) : bit === 'z';
  }

  /** The drivers of a net that has several which are always on, if there is one. */
  findShort(): string[] | undefined {
    for (const drivers of this.drivers.values()) {
      const alwaysOn = drivers.filter(isAlwaysOn);
      if (alwaysOn.length > 1) return alwaysOn.map(({ name }) => name);
    }
    return undefined;
  }

  /** Undefined if the value comes round a loop. The walk keeps its own stack, as logic may be very deep. */
  literalOf(bit: Bit): AigLiteral | undefined {
    const { literals } = this;
    const known = (input: Bit): AigLiteral | undefined => {
      if (isNet(input)) return literals.get(input) === IN_PROGRESS ? undefined : literals.get(input);
      return input === '0' ? AIG_FALSE : input === '1' ? AIG_TRUE : this.inputFor([]);
    };
    for (const stack = isNet(bit) && !literals.has(bit) ? [bit] : []; stack.length > 0;) {
      const net = stack.at(-1)!;
      const drivers = this.decidingDrivers(net);
      const gate = drivers.length === 1 ? drivers[0].gate : undefined;
      literals.set(net, IN_PROGRESS);
      const waiting = gate?.inputs.find((input): input is number => isNet(input) && !literals.has(input));
      if (waiting !== undefined) {
        stack.push(waiting);
        continue;
      }
      const inputs = gate?.inputs.map(known) ?? [];
      if (inputs.includes(undefined)) literals.set(net, undefined);
      else literals.set(net, gate ? this.aig.gate(gate.logic, inputs as AigLiteral[]) : this.inputFor(drivers));
      stack.pop();
    }
    return known(bit);
  }

  /** A net's value is that of its one driver that is always on. Otherwise it is an input, named after its drivers. */
  private decidingDrivers(net: number): readonly Driver[] {
    const drivers = this.drivers.get(net) ?? [];
    const alwaysOn = drivers.length > 1 ? drivers.filter(isAlwaysOn) : drivers;
    return alwaysOn.length === 1 ? alwaysOn : drivers;
  }

  private inputFor(drivers: readonly Driver[]): AigLiteral {
    const names = drivers.map(({ name }) => name).sort();
    return this.aig.input([this.module.name, ...names].join('\n')) ^ Number(drivers[0]?.inverted ?? false);
  }

  private drive(bit: Bit, driver: Driver): void {
    if (isNet(bit)) addTo(this.drivers, bit, driver);
    else demand(bit === 'z' || bit === 'x', `${driver.name} drives a constant`);
  }

  /** Reads one-bit pins. The cell must have no others than these. */
  private pinsOf({ name, type, connections }: NetlistCell, isPin: (pin: string) => boolean): (pin: string) => Bit {
    for (const [pin, bits] of connections)
      demand(isPin(pin) && bits.length <= 1, `pin ${pin} of ${name} does not fit ${type}`);
    return (pin) => connections.get(pin)?.[0] ?? 'z';
  }

  private addGate(cell: NetlistCell, role: GateRole): void {
    const bitAt = this.pinsOf(cell, (pin) => role.outputs.has(pin) || role.inputs.includes(pin));
    const inputs = role.inputs.map(bitAt);
    for (const [pin, logic] of role.outputs) this.drive(bitAt(pin), { name: cell.name, gate: { logic, inputs } });
  }

  /** True while the control acts, which an absent one never does. */
  private sinkOf(bitAt: (pin: string) => Bit, control?: Control): () => AigLiteral | undefined {
    return () => {
      const literal = control ? this.literalOf(bitAt(control.pin)) : AIG_FALSE;
      return literal !== undefined && control?.activeHigh === false ? literal ^ 1 : literal;
    };
  }

  private addRegister(cell: NetlistCell, { kind, register }: RegisterRole): void {
    const { clock, enable, set, reset, outputs } = register;
    const data = { pin: register.data, activeHigh: true };
    const bitAt = this.pinsOf(cell, (name) =>
      [clock, data, enable, set, reset, ...outputs].some((pin) => pin?.pin === name),
    );
    const name = `${kind} ${cell.name}`;
    for (const { pin, inverted } of outputs) this.drive(bitAt(pin), { name, inverted });
    const next = (): AigLiteral | undefined => {
      const [value, isEnabled] = [this.sinkOf(bitAt, data)(), enable ? this.sinkOf(bitAt, enable)() : AIG_TRUE];
      if (value === undefined || isEnabled === undefined) return undefined;
      return this.aig.choose(isEnabled, value, this.inputFor([{ name }]));
    };
    const controls = Object.entries({ clock, set, reset }).map(
      ([role, pin]) => [role, this.sinkOf(bitAt, pin)] as const,
    );
    this.elements.set(cell.name, { description: kind, sinks: new Map([['data', next], ...controls]) });
  }

  private addBuffer(cell: NetlistCell, { kind, data, enable, output }: ThreeStateRole): void {
    const bitAt = this.pinsOf(cell, (pin) => [data.pin, enable.pin, output].includes(pin));
    this.drive(bitAt(output), { name: `${kind} ${cell.name}`, floats: true });
    const sinks = Object.entries({ data, enable }).map(([role, pin]) => [role, this.sinkOf(bitAt, pin)] as const);
    const net = ['net', () => this.literalOf(bitAt(output))] as const;
    this.elements.set(cell.name, { description: kind, sinks: new Map([...sinks, net]) });
  }

  private addInstance({ name, type, parameters, connections }: NetlistCell, { pins }: BoxRole): void {
    const sinks = new Map<string, () => AigLiteral | undefined>();
    for (const [pin, bits] of connections) {
      const kind = pins.get(pin);
      demand(kind !== undefined, `pin ${pin} of ${name} does not fit ${type}`);
      bits.forEach((bit, place) => {
        const label = `pin ${pin}${bits.length > 1 ? `[${place}]` : ''}`;
        // An output is a sink too, which shows what else drives its net.
        sinks.set(label, () => this.literalOf(bit));
        if (kind === 'input' || kind === 'supply' || !isNet(bit)) return;
        this.drive(bit, { name: `${label} of ${name}`, floats: kind !== 'output', isInstance: true });
      });
    }
    const values = [...parameters].map(([parameter, value]) => `${parameter}=${value}`);
    this.elements.set(name, { description: `${type}(${[...values, ...sinks.keys()].sort().join(', ')})`, sinks });
  }
}
