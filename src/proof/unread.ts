// Bits that nothing depends on. A whole product is often stored or selected, and only its upper bits are read after that.

import { type Bit, isNet, type Module, type ModuleCell } from '../design/module.js';
import { isSet } from '../design/values.js';
import { isPortOrKept } from './port-or-kept.js';

const REGISTER = /^\$(ff|dffe?|adffe?|aldffe?|sdffc?e?|dffsre?)$/;
const BITWISE = /^\$(not|pos|and|or|xor|xnor)$/;

/** The net, and all that registers, selects and bitwise gates make of it. Undefined if anything else reads one of those. */
export function unreadFrom(module: Module, start: number): Set<number> | undefined {
  const reached = new Set([start]);
  for (const net of reached) {
    if (isPortOrKept(module, net)) return undefined;
    for (const cell of module.cells.on(net).map((index) => module.cells.at(index))) {
      for (const [port, bits] of cell.connections) {
        const results = bits.flatMap((bit, place) => (bit === net ? [passedOn(cell, port, place)] : []));
        if (results.includes(undefined)) return undefined;
        for (const result of results.flat()) if (isNet(result!)) reached.add(result);
      }
    }
  }
  return reached;
}

/** Says for each of the lowest bits of a cell's result, up to the first that is read, which nets it reaches. */
export function unreadLowResult(module: Module, { connections }: ModuleCell): Set<number>[] {
  const low: Set<number>[] = [];
  for (const bit of connections.get('Y') ?? []) {
    const reached = isNet(bit) ? unreadFrom(module, bit) : undefined;
    if (!reached) break;
    low.push(reached);
  }
  return low;
}

/** The bits of a cell's result that one bit of a port can change. Undefined if the cell does more with it. */
function passedOn({ type, connections, attributes }: ModuleCell, port: string, place: number): Bit[] | undefined {
  const isRegister = REGISTER.test(type);
  const output = isRegister ? 'Q' : 'Y';
  if (port === output && /^\$[a-z_0-9]+$/.test(type)) return [];
  const result = connections.get(output) ?? [];
  if (isSet(attributes, 'keep')) return undefined;
  if (isRegister) return port === 'D' ? result.slice(place, place + 1) : undefined;
  if (port !== 'A' && port !== 'B') return undefined;
  if (type === '$mux' || type === '$pmux') return [result[place % result.length]];
  // An operand's top bit may be extended.
  const isTop = place === connections.get(port)!.length - 1;
  return BITWISE.test(type) ? result.slice(place, isTop ? undefined : place + 1) : undefined;
}
