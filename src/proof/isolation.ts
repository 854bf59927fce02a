// The proof of operand isolation. While the enable is on, the gated operands are the operands. While it is off, the
// result may be anything, so every way from it must end at a register or a multiplexer that ignores it then.

import { type Bit, isNet, type Module, type ModuleCell } from '../design/module.js';
import { isSet } from '../design/values.js';
import type { Enable } from './certificate.js';
import { isPortOrKept } from './port-or-kept.js';

const ENABLED_REGISTER = /^\$(dffe|adffe|aldffe|sdffe|sdffce|dffsre)$/;
/** They hold no state, and have one output, Y. */
const COMBINATIONAL =
  /^\$(not|pos|neg|and|or|xor|xnor|(reduce|logic)_\w+|s?sh[lr]|lt|le|eq|ne|ge|gt|add|sub|mul|p?mux|macc|macc_v2)$/;
/** A longer walk is given up. */
const MOST_CELLS = 2000;

/** The enable without which a cell ignores a bit of one of its ports, if there is one. */
export function enableOf({ type, connections, parameters }: ModuleCell, port: string, bit: number): Enable | undefined {
  const on = (net: Bit | undefined, active: boolean): Enable | undefined =>
    net !== undefined && isNet(net) ? { net, active } : undefined;
  const selects = connections.get('S') ?? [];
  // Of the registers, only $sdffce has its reset under the enable.
  const isData = port === 'D' ? ENABLED_REGISTER.test(type) : port === 'SRST' && type === '$sdffce';
  if (isData) return on(connections.get('EN')?.[0], isSet(parameters, 'EN_POLARITY'));
  if (type === '$mux' && (port === 'A' || port === 'B')) return on(selects[0], port === 'B');
  if (type === '$pmux' && port === 'B') return on(selects[Math.floor(bit / connections.get('A')!.length)], true);
  return undefined;
}

/**
 * Walks on from the `results` of the cells named `own`, and stops at each pin whose enable `stops` accepts. Gives the
 * nets that it has reached, or undefined if it came to a port, a kept wire, or a cell that is not plain logic.
 */
export function netsReached(
  module: Module,
  own: ReadonlySet<string>,
  results: readonly number[],
  stops: (enable: Enable) => boolean,
): Set<number> | undefined {
  const { cells } = module;
  const [reached, decoded, passed] = [new Set(results), new Map<number, ModuleCell>(), new Set<ModuleCell>()];
  for (const net of reached) {
    if (isPortOrKept(module, net)) return undefined;
    for (const index of cells.on(net)) {
      const cell = decoded.get(index) ?? decoded.set(index, cells.at(index)).get(index)!;
      // A result that comes back to its own cells would change what the others are computed from.
      if (own.has(cell.name) && !results.includes(net)) return undefined;
      if (own.has(cell.name) || passed.has(cell)) continue;
      const isRead = [...cell.connections].some(([port, bits]) =>
        bits.some((bit, place) => {
          if (bit !== net) return false;
          const enable = enableOf(cell, port, place);
          return enable === undefined || !stops(enable);
        }),
      );
      if (!isRead) continue;
      if (!COMBINATIONAL.test(cell.type) || passed.add(cell).size > MOST_CELLS) return undefined;
      for (const output of cell.connections.get('Y') ?? []) if (isNet(output)) reached.add(output);
    }
  }
  return reached;
}

/** Whether no port, register or instance can tell what the results are while the enable is off. */
export function isIgnoredWithout(
  { net, active }: Enable,
  module: Module,
  cells: readonly ModuleCell[],
  results: readonly number[],
): boolean {
  const own = new Set(cells.map(({ name }) => name));
  const reached = netsReached(module, own, results, (enable) => enable.net === net && enable.active === active);
  return reached !== undefined && !reached.has(net);
}
