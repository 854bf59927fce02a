import type { GateNetlist, Net } from '../netlist/netlist.js';
import type { Library } from '../formats/liberty/library.js';
import type { Sum } from '../arithmetic/sum/sum.js';
import { type DrivingPin, type Failure, proveBlock } from './block.js';
import type { ReferenceLiteral, Reference } from './certificate.js';
import { specifySum } from './datapath.js';
import { expressionOfSum } from './expression.js';

/** Proves cells that are in no design against a sum. Undefined if they are proved. */
export function proveNetlist(
  sum: Sum,
  netlist: GateNetlist,
  library: Library,
  reference: Reference,
  ties: ReadonlyMap<Net, ReferenceLiteral>,
): Failure | undefined {
  if (reference.truncations && !sum.faithful) return { problem: 'bits are dropped from a sum that must be exact' };
  const drivers = new Map<Net, DrivingPin>();
  for (const [index, { cell: type, inputs, outputs }] of netlist.instances.entries()) {
    const name = `${index} (${type})`;
    const cell = library.cells.get(type);
    if (cell?.inputs.length !== inputs.length || cell.outputs.length < outputs.length) {
      return { problem: `cell ${name} does not fit the library` };
    }
    for (const [pin, net] of outputs.entries()) {
      if (net < 0) continue;
      if (net < sum.inputCount || drivers.has(net)) return { problem: `cell ${name} drives a net that has a driver` };
      drivers.set(net, { name, cell, pin: cell.outputs[pin], inputs });
    }
  }
  const block = {
    goal: sum.datapath ? specifySum(sum) : { expression: expressionOfSum(sum), width: sum.read.lastIndexOf(true) + 1 },
    inputs: Array.from({ length: sum.inputCount }, (_, net) => net),
    outputs: sum.read.flatMap((isRead, bit) => (isRead ? [[bit, netlist.outputs[bit]] as const] : [])),
    drivers,
  };
  return proveBlock(block, reference, (net) => ties.get(net));
}
