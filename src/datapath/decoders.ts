// Selects that are decoded from a few bits, as those of a `case` are. A datapath is steered by those bits themselves:
// it then knows which selects exclude each other, and its multiplexers form a tree and not a chain.

import { isNet } from '../design/module.js';
import { isSelectType } from './cells/logic-cells.js';
import type { Unit, Units } from './units.js';

/** The proof doubles with each bit of a code, and with each select of a `$pmux` that has no code. */
const MOST_CODE_BITS = 4;
const MOST_DEPTH = 4;

export interface Codes {
  /** Registers and ports, or cells of a kind that no datapath takes in. */
  readonly nets: ReadonlySet<number>;
  /** The cell that drives each net between those and the selects. It stays in the design. */
  readonly decoders: ReadonlyMap<number, Unit>;
}

/** The codes that save these units more than they cost. */
export function codesOf(members: readonly Unit[], units: Units): Codes {
  const operands = new Set(members.flatMap((unit) => (unit.cell && unit.root.result.length > 1 ? unit.operands : [])));
  let groups: Codes[][] = [];
  for (const net of operands) {
    const cone = units.driving(net) && coneOf(net, units, MOST_DEPTH);
    if (!cone || cone.nets.size < 2) continue;
    const related = groups.filter((group) => group.some(({ nets }) => [...nets].some((bit) => cone.nets.has(bit))));
    groups = [...groups.filter((group) => !related.includes(group)), [...related.flat(), cone]];
  }
  const pays = (group: readonly Codes[]): boolean => {
    const [selects, bits] = [group.length, union(group).nets.size];
    return selects > 1 && bits <= MOST_CODE_BITS && (2 ** bits <= 2 * (selects + 1) || selects > MOST_CODE_BITS);
  };
  return union(groups.filter(pays).flat());
}

/** Why a cell has too many selects, if it has. */
export function selectRefusal(unit: Unit, units: Units): string | undefined {
  const selects = unit.cell?.connections.get('S')?.filter(isNet) ?? [];
  if (selects.length <= MOST_CODE_BITS) return undefined;
  const { nets, decoders } = codesOf([unit], units);
  if (selects.every((net) => nets.has(net) || decoders.has(net))) return undefined;
  return `it has over ${MOST_CODE_BITS} selects, and they are not decoded from ${MOST_CODE_BITS} bits of registers or ports`;
}

function coneOf(net: number, units: Units, depth: number): Codes | undefined {
  const unit = units.driving(net);
  if (!unit) return { nets: new Set([net]), decoders: new Map() };
  const { cell, root, operands } = unit;
  if (!cell || isSelectType(cell.type) || root.refusal || root.result.length > 1) return undefined;
  if (depth === 0 || operands.length > 2 ** MOST_CODE_BITS) return undefined;
  const cones = operands.map((operand) => coneOf(operand, units, depth - 1));
  if (!cones.every((cone) => cone !== undefined)) return undefined;
  const whole = union([...cones, { nets: new Set(), decoders: new Map([[net, unit]]) }]);
  return whole.nets.size <= MOST_CODE_BITS ? whole : undefined;
}

const union = (all: readonly Codes[]): Codes => ({
  nets: new Set(all.flatMap(({ nets }) => [...nets])),
  decoders: new Map(all.flatMap(({ decoders }) => [...decoders])),
});
