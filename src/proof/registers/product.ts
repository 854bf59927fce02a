// Moves registers from behind a product to its operands, so that the product can be fused with the sum that it feeds.
// This is one retiming step over one cell. The registers must reset to zero, which a zero operand gives too.

import { hasReset, levelsOf, registerCells } from '../../formats/yosys/bit-cells.js';
import { type Bit, isNet, type Module, type ModuleCell, type ModuleEdit } from '../../formats/yosys/design.js';
import { ModuleBits, netsOn } from '../../formats/yosys/module-bits.js';
import { indicesOf } from '../compare.js';
import { demand } from '../unproved.js';
import type { MovedRegisters } from './claims.js';
import { freedNets, netsOfRegisters, SourceRegisters } from './source.js';

/** Starts the names of the new registers and of their wires. */
export const OPERAND_REGISTER = '$mulsmith$operands$';

/** Whether zeros in the operands' registers make the product zero. */
export const hasZeroProduct = ({ connections }: ModuleCell): boolean =>
  ['A', 'B'].some((port) => connections.get(port)!.every((bit) => isNet(bit) || bit === '0'));

/** The edit that makes the claimed moves. Throws `Unproved` unless it leaves the module's behaviour as it is. */
export function moveToOperands(module: Module, claims: readonly MovedRegisters[]): ModuleEdit {
  const bits = new ModuleBits(module);
  const indices = indicesOf(module.cells);
  const products = claims.map(({ name }) => {
    const cell = indices.has(name) ? bits.cellAt(indices.get(name)!) : undefined;
    demand(cell?.type === '$mul' && ['A', 'B', 'Y'].every((port) => cell.connections.has(port)), `${name} is no $mul`);
    return cell;
  });
  const results = products.map((cell) => cell.connections.get('Y')!.filter(isNet));
  const freed = freedNets(bits, [...results.flat(), ...claims.flatMap(netsOfRegisters)]);
  const aliases = new Map<number, Bit>();
  const added: ModuleCell[] = [];
  let nextNet = module.netLimit;

  claims.forEach((claim, index) => {
    const [product, { layers, name }] = [products[index], claim];
    const own = new Set(netsOfRegisters(claim));
    const source = new SourceRegisters(bits, claim);
    demand(!layers.some(hasReset) || hasZeroProduct(product), `${name} is not zero after a reset`);
    for (const net of [...results[index], ...own]) {
      const isInner = bits.readersOf(net).every(({ bit }) => bit && own.has(bit.output));
      const isControl = layers.flatMap(levelsOf).some((level) => level.net === net);
      if (isInner && !isControl && !bits.isSeen(net)) continue;
      const { start, chain } = source.chainTo(net);
      demand(results[index].includes(start) && chain.length === layers.length, `net ${net} is read in mid-chain`);
      demand(!source.prove(chain, 0).includes('1'), `a register behind ${name} does not reset to zero`);
      aliases.set(net, start);
    }
    for (const net of own) demand(bits.driverOf(net)!.bit, `net ${net} comes from no register or multiplexer`);

    const operands = [...new Set(['A', 'B'].flatMap((port) => product.connections.get(port)!))].filter(isNet);
    const stored = layers.reduce((data, layer, depth) => {
      const register = registerCells(`${OPERAND_REGISTER}${name}$${depth}`, layer, data, () => nextNet++);
      added.push(...register.cells);
      return register.stored;
    }, operands);
    const delayed = (bit: Bit): Bit => (isNet(bit) ? stored[operands.indexOf(bit)] : bit);
    const connections = [...product.connections].map(([port, nets]) => [port, port === 'Y' ? nets : nets.map(delayed)]);
    added.push({ ...product, connections: new Map(connections as [string, Bit[]][]) });
  });

  const { removedCells, addedCells } = bits.without(freed);
  const addedWires = added
    .filter(({ type }) => type !== '$mul')
    .map((cell) => ({
      name: `${cell.name}$out`,
      bits: netsOn(cell, true),
      attributes: new Map(),
      offset: 0,
      upto: false,
    }));
  return { removedCells, addedCells: [...addedCells, ...added], addedWires, aliases };
}
