// New parts of a netlist as text, laid out as Yosys lays them out.

import type { Bit, ModuleCell, Port, Values, Wire } from '../../design/module.js';

const quote = (text: string | number): string => JSON.stringify(text);

export const formatBits = (bits: readonly Bit[]): string => `[ ${bits.map(quote).join(', ')} ]`;

/** What comes before a member at this depth. The entries of a module's sections are at depth 4. */
export const lineAt = (depth: number): string => `\n${'  '.repeat(depth)}`;

/** A member at `depth` whose value is an object of the given members. */
export function formatObject(key: string, members: readonly string[], depth: number): string {
  return `${quote(key)}: {${members.map((member) => lineAt(depth + 1) + member).join(',')}${lineAt(depth)}}`;
}

export function formatValues(key: string, values: Values, depth: number): string {
  const members = [...values].map(([name, value]) => `${quote(name)}: ${quote(value)}`);
  return formatObject(key, members, depth);
}

const hideName = (name: string): string => `"hide_name": ${Number(name.startsWith('$'))}`;

function formatRange({ bits, offset, upto }: Port | Wire): string[] {
  return [`"bits": ${formatBits(bits)}`, ...(offset ? [`"offset": ${offset}`] : []), ...(upto ? ['"upto": 1'] : [])];
}

export function formatPort(port: Port): string {
  return formatObject(port.name, [`"direction": ${quote(port.direction)}`, ...formatRange(port)], 4);
}

export function formatWire(wire: Wire): string {
  const members = [hideName(wire.name), ...formatRange(wire), formatValues('attributes', wire.attributes, 5)];
  return formatObject(wire.name, members, 4);
}

export function formatCell(cell: ModuleCell): string {
  const connections = [...cell.connections].map(([port, bits]) => `${quote(port)}: ${formatBits(bits)}`);
  const members = [
    hideName(cell.name),
    `"type": ${quote(cell.type)}`,
    formatValues('parameters', cell.parameters, 5),
    formatValues('attributes', cell.attributes, 5),
    formatValues('port_directions', cell.directions, 5),
    formatObject('connections', connections, 5),
  ];
  return formatObject(cell.name, members, 4);
}
