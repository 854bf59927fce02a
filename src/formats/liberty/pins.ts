// A cell's pins as a flat list, with buses and bundles spelt out bit by bit.
import { excerpt } from '../../support/printable.js';
import type { CellPort } from './library.js';
import type { LibertyGroup } from './syntax.js';

const MAX_PINS = 65_536;
const RANGE = /^(.*)\[(\d+):(\d+)\]$/;

/** A pin and the groups that describe it, innermost first: a bit inherits from its bus or bundle. */
export class PinSyntax {
  /** Of a bit of a bus or a bundle. Its position counts from the first bit that is declared. */
  bus?: { readonly name: string; readonly position: number; readonly width: number };

  constructor(
    readonly name: string,
    readonly groups: LibertyGroup[],
  ) {}

  get direction(): string | undefined {
    return this.holder('direction').text('direction');
  }

  /** The group whose attribute counts for this pin. */
  holder(attribute: string): LibertyGroup {
    return this.groups.find((group) => group.attributes.has(attribute)) ?? this.groups[0];
  }

  text(attribute: string): string | undefined {
    return this.holder(attribute).text(attribute);
  }

  number(attribute: string): number | undefined {
    return this.holder(attribute).number(attribute);
  }

  all(type: string): LibertyGroup[] {
    return this.groups.flatMap((group) => group.all(type));
  }
}

export function listPins(cell: LibertyGroup, library: LibertyGroup): PinSyntax[] {
  const pins = new Map<string, PinSyntax>();
  const describe = (names: readonly string[], group: LibertyGroup): void => {
    for (const name of names) {
      if (!pins.has(name)) pins.set(name, new PinSyntax(name, []));
      pins.get(name)!.groups.unshift(group);
    }
    if (pins.size > MAX_PINS) throw tooManyPins(group);
  };
  for (const group of cell.all('pin', 'bus', 'bundle')) {
    if (group.type !== 'pin') {
      const { bits, descends } =
        group.type === 'bus' ? busBits(group, cell, library) : { bits: group.words('members') };
      describe(bits, group);
      (descends ? bits.toReversed() : bits).forEach((name, position) => {
        pins.get(name)!.bus = { name: group.name, position, width: bits.length };
      });
    }
    for (const pin of group.type === 'pin' ? [group] : group.all('pin')) {
      const names = pin.names.flatMap((name) => name.split(/\s+/));
      for (const name of names) describe(name === group.name && pin !== group ? [] : spellOut(name, pin), pin);
    }
  }
  return [...pins.values()];
}

/** Pins named like `D[0]` form a bus. One whose bits differ in direction is `inout`. */
export function cellPortsOf(pins: readonly PinSyntax[], cell: LibertyGroup): CellPort[] {
  const ports = new Map<string, CellPort>();
  const add = ({ name: pin, bus }: PinSyntax, kind: CellPort['kind']): void => {
    const [, name = pin, index = 0] = /^(.+)\[(\d+)\]$/.exec(pin) ?? [];
    const known = ports.get(name) ?? { kind, offset: Number(index), width: 1 };
    const offset = Math.min(known.offset, Number(index));
    const width = Math.max(known.offset + known.width, Number(index) + 1) - offset;
    const upto =
      width > 1 && bus?.name === name && bus.position === Number(index) - offset && bus.position === width - 1;
    ports.set(name, { name, kind: known.kind === kind ? kind : 'inout', offset, width, ...(upto && { upto }) });
  };
  for (const pin of pins) {
    const direction = pin.direction as 'input' | 'output' | 'inout' | 'internal';
    if (direction === 'internal') continue;
    add(pin, direction === 'output' && pin.text('three_state') ? 'three-state' : direction);
  }
  for (const { name } of cell.all('pg_pin')) if (!ports.has(name)) add(new PinSyntax(name, []), 'supply');
  return [...ports.values()];
}

function busBits(bus: LibertyGroup, cell: LibertyGroup, library: LibertyGroup): { bits: string[]; descends?: boolean } {
  const typeName = bus.text('bus_type') ?? '';
  const type = [...cell.all('type'), ...library.all('type')].find(({ name }) => name === typeName);
  if (!type) throw bus.fault(`the bus type "${excerpt(typeName)}" is not defined.`);
  const from = type.number('bit_from') ?? 0;
  const to = type.number('bit_to') ?? (from > 0 ? 0 : (type.number('bit_width') ?? 1) - 1);
  return { bits: bitsOf(bus.name, from, to, bus), descends: from > to };
}

function spellOut(name: string, pin: LibertyGroup): string[] {
  const range = RANGE.exec(name);
  return range ? bitsOf(range[1], Number(range[2]), Number(range[3]), pin) : [name];
}

function bitsOf(name: string, from: number, to: number, group: LibertyGroup): string[] {
  const width = Math.abs(from - to) + 1;
  if (!(width <= MAX_PINS)) throw tooManyPins(group);
  return Array.from({ length: width }, (_, bit) => `${name}[${Math.min(from, to) + bit}]`);
}

function tooManyPins(group: LibertyGroup): Error {
  return group.fault(`the cell has more than ${MAX_PINS} pins.`);
}
