// What the report says of registers.

import type { Wire } from '../../design/module.js';
import type { ModuleBits } from '../../design/module-bits.js';
import { OPERAND_REGISTER } from '../../proof/registers/product.js';
import { groupBy } from '../../support/groups.js';
import type { RetimingFigures } from '../report/report.js';

const DECLARES_REGISTER = 'register_for_mulsmith';

/** The registers that drive these nets, by their wires: `p` for a whole one, else as `p[7:0]`. */
export function namesOf(bits: ModuleBits, nets: readonly number[]): string[] {
  const own = nets.filter((net) => !cellOf(bits, net).startsWith(OPERAND_REGISTER));
  const named = own.map((net) => ({ net, wire: wireOf(bits, net) }));
  return groupBy(named, ({ net, wire }) => wire?.name ?? cellOf(bits, net)).flatMap((alike) => {
    const [{ wire, net }, members] = [alike[0], new Set(alike.map(({ net }) => net))];
    if (!wire) return cellOf(bits, net);
    const isIn = wire.bits.map((bit) => members.has(bit as number));
    if (wire.bits.every((bit, place) => isIn[place] || typeof bit === 'string')) return wire.name;
    const index = (place: number): number => wire.offset + (wire.upto ? isIn.length - 1 - place : place);
    return isIn.flatMap((isMember, low) => {
      if (!isMember || isIn[low - 1]) return [];
      const high = [...isIn, false].indexOf(false, low) - 1;
      return `${wire.name}[${index(high)}${high > low ? `:${index(low)}` : ''}]`;
    });
  });
}

export function stayedOf(bits: ModuleBits, reasons: Iterable<readonly [number, string]>): RetimingFigures['stayed'] {
  return groupBy([...reasons], ([, reason]) => reason).flatMap((alike) =>
    namesOf(
      bits,
      alike.map(([net]) => net),
    ).map((register) => ({ register, reason: alike[0][1] })),
  );
}

const cellOf = (bits: ModuleBits, net: number): string => bits.module.cells.nameAt(bits.driverOf(net)!.cell);

/**
 * Of the user's wires on a net, the one that declares the register. A netlist that was not prepared by prepare.ys does
 * not say which, so other signs follow: the same instance, the most of its bits, the fewest others, and no port.
 */
function wireOf(bits: ModuleBits, net: number): Wire | undefined {
  const { cell } = bits.driverOf(net)!;
  const scope = /^\$flatten(.*\.)\$/.exec(cellOf(bits, net))?.[1].replaceAll('\\', '') ?? '';
  const rankOf = ({ name, attributes, bits: all }: Wire): number[] => {
    const own = new Set(all.filter((bit) => bits.driverOf(bit)?.cell === cell)).size;
    const isPort = bits.module.ports.some((port) => port.name === name);
    return [+!attributes.has(DECLARES_REGISTER), +!name.startsWith(scope), -own, all.length, +isPort, name.length];
  };
  const wires = bits.wiresOn(net).filter(({ name }) => !name.startsWith('$'));
  const ranked = wires.map((wire) => ({ wire, rank: rankOf(wire) }));
  return ranked.sort((a, b) => a.rank.map((key, at) => key - b.rank[at]).find(Boolean) ?? 0)[0]?.wire;
}
