// The checker's entry for the pass, which has its changes as an edit and need not compare two whole designs.

import type { Library } from '../formats/liberty/library.js';
import { type Bit, isNet, type Module, type ModuleEdit } from '../design/module.js';
import { isSet } from '../design/values.js';
import type { Claim } from './certificate.js';
import { type Change, netsDrivenBy, proveModule, type Verdict } from './module.js';
import { demand } from './unproved.js';

/** As `proveModule`, for the module that an edit will give. */
export function proveEdit(
  source: Module,
  edit: ModuleEdit,
  claims: readonly Claim[],
  library: Library,
): Iterable<Verdict> {
  const { removedCells, addedCells, aliases } = edit;
  const unclaimed = new Map([...removedCells].map((index) => [source.cells.nameAt(index), source.cells.at(index)]));
  const cellOf = (name: string) => {
    const cell = unclaimed.get(name);
    demand(cell !== undefined && unclaimed.delete(name), `cell ${name} is claimed twice, or is not removed`);
    return cell;
  };
  const replaced = new Map(claims.map((claim) => [claim, claim.cells.map(cellOf)]));
  demand(unclaimed.size === 0, 'a cell is removed without a claim');
  const freed = new Set(netsDrivenBy([...replaced.values()].flat()));
  for (const net of aliases.keys()) demand(freed.has(net), `net ${net} is rewired, but its driver stays`);

  const rewired = (bit: Bit): Bit => (isNet(bit) ? (aliases.get(bit) ?? bit) : bit);
  const portNets = new Set(source.ports.flatMap((port) => port.bits));
  const keptWires = new Map<number, boolean>();
  const isKept = (wire: number): boolean => {
    if (!keptWires.has(wire)) keptWires.set(wire, isSet(source.wires.at(wire).attributes, 'keep'));
    return keptWires.get(wire)!;
  };
  const isUsed = (net: number): boolean =>
    portNets.has(net) ||
    source.cells.on(net).some((cell) => !removedCells.has(cell)) ||
    source.wires.on(net).some(isKept);
  const change: Change = {
    added: addedCells.map((cell) => {
      if (aliases.size === 0) return cell;
      return { ...cell, connections: new Map([...cell.connections].map(([pin, bits]) => [pin, bits.map(rewired)])) };
    }),
    imagesOf: (net) => (!freed.has(net) || isUsed(net) ? [rewired(net)] : []),
    namesakeOf: rewired,
    isTaken: (net) => net < source.netLimit && !freed.has(net),
  };
  return proveModule(source, replaced, change, library);
}
