// Where a multiplexer before a register has constant bits, Yosys makes those a synchronous reset. Of the unsigned
// `acc <= first ? p : acc + p`, only the low bits then keep their multiplexer. The datapath takes the others back.

import { type Bit, isNet } from '../design/module.js';
import { integerOf, isSet } from '../design/values.js';
import { OUTSIDE } from './cells/operators.js';
import type { Units } from './units.js';

const MOST_DEPTH = 3;

export interface Reset {
  readonly value: boolean;
  /** The nets on the way from the select to the register, whose cells the proof reads. */
  readonly through: readonly number[];
}

/** If only a register reads a unit's net, and resets it whenever `select` is at this level. */
export function resetOf(net: number, select: Bit, level: boolean, units: Units): Reset | undefined {
  const { root } = units.driving(net)!;
  const readers = root.readers[root.result.indexOf(net)];
  if (readers.length !== 1 || readers[0] === OUTSIDE) return undefined;
  const { type, connections, parameters } = units.operators.module.cells.at(readers[0]);
  if (!/^\$sdff(c?e)?$/.test(type)) return undefined;
  if ([...connections].some(([port, bits]) => port !== 'D' && bits.includes(net))) return undefined;

  const pathTo = (forced: Bit | undefined, isHigh: boolean, depth: number): number[] | undefined => {
    if (forced === select) return isHigh === level ? [] : undefined;
    if (depth === 0 || forced === undefined || !isNet(forced)) return undefined;
    const cell = units.driving(forced)?.cell;
    if (cell?.connections.get('Y')?.[0] !== forced) return undefined;
    const inputs = cell.connections.get('A') ?? [];
    const inverts = /not$/.test(cell.type) && inputs.length === 1;
    if (!inverts && !(isHigh ? /^\$reduce_(or|bool)$/ : /^\$reduce_and$/).test(cell.type)) return undefined;
    const path = inputs.map((input) => pathTo(input, isHigh !== inverts, depth - 1)).find(Boolean);
    return path && [...path, forced];
  };
  const through = pathTo(connections.get('SRST')?.[0], isSet(parameters, 'SRST_POLARITY'), MOST_DEPTH);
  const values = integerOf(parameters.get('SRST_VALUE')) ?? 0n;
  return through && { through, value: ((values >> BigInt(connections.get('D')!.indexOf(net))) & 1n) === 1n };
}
