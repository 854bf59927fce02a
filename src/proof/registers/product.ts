// Moves registers from behind a product, or a sum of products, to its operands, so that it can be fused with the sum
// that it feeds. This is one retiming step. The registers must reset to zero, which zero operands give too.

import { hasReset, levelsOf, registerCells } from '../../design/bit-cells.js';
import { type Bit, idsByName, isNet, type Module, type ModuleCell, type ModuleEdit } from '../../design/module.js';
import { ModuleBits, netsOn } from '../../design/module-bits.js';
import { demand } from '../unproved.js';
import type { ProductMove } from './claims.js';
import { freedNets, netsOfRegisters, SourceRegisters } from './source.js';

/** Starts the names of the new registers and of their wires. */
export const OPERAND_REGISTER = '$mulsmith$operands$';

export const MOVABLE_TYPES: ReadonlySet<string> = new Set(['$mul', '$add', '$sub', '$neg']);

const operandsOf = ({ connections }: ModuleCell): (readonly Bit[])[] =>
  [...connections].flatMap(([port, bits]) => (port === 'Y' ? [] : [bits]));

/** Whether the cell gives zero while all the nets that it reads are zero. */
export function isZeroAtZero(cell: ModuleCell): boolean {
  const zeros = operandsOf(cell).map((bits) => bits.every((bit) => isNet(bit) || bit === '0'));
  return cell.type === '$mul' ? zeros.includes(true) : !zeros.includes(false);
}

/** The edit that makes the claimed moves. Throws `Unproved` unless it leaves the module's behaviour as it is. */
export function moveToOperands(module: Module, claims: readonly ProductMove[]): ModuleEdit {
  const bits = new ModuleBits(module);
  const indices = idsByName(module.cells);
  const groups = claims.map(({ cells }) =>
    cells.map((name) => {
      const cell = indices.has(name) ? bits.cellAt(indices.get(name)!) : undefined;
      demand(cell && MOVABLE_TYPES.has(cell.type) && cell.connections.has('Y'), `${name} is no product or addition`);
      return cell;
    }),
  );
  const results = groups.map((cells) => cells.flatMap(resultOf));
  const freed = freedNets(bits, [...results.flat(), ...claims.flatMap(netsOfRegisters)]);
  const aliases = new Map<number, Bit>();
  const added: ModuleCell[] = [];
  let nextNet = module.netLimit;

  claims.forEach((claim, index) => {
    const [cells, made, { layers, name }] = [groups[index], new Set<Bit>(results[index]), claim];
    const own = new Set(netsOfRegisters(claim));
    const source = new SourceRegisters(bits, claim);
    demand(!layers.some(hasReset) || cells.every(isZeroAtZero), `${name} is not zero after a reset`);
    demand(isAcyclic(cells), `${name} lies on a combinational loop`);
    for (const net of [...results[index], ...own]) {
      const isInner = bits
        .readersOf(net)
        .every(({ cell, bit }) => (bit ? own.has(bit.output) : made.has(net) && cells.includes(bits.cellAt(cell))));
      const isControl = layers.flatMap(levelsOf).some((level) => level.net === net);
      if (isInner && !isControl && !bits.isSeen(net)) continue;
      const { start, chain } = source.chainTo(net);
      demand(made.has(start) && chain.length === layers.length, `net ${net} is read in mid-chain`);
      demand(!source.prove(chain, 0).includes('1'), `a register behind ${name} does not reset to zero`);
      aliases.set(net, start);
    }
    for (const net of own) demand(bits.driverOf(net)!.bit, `net ${net} comes from no register or multiplexer`);

    const operands = [...new Set(cells.flatMap(operandsOf).flat())].filter(isNet).filter((net) => !made.has(net));
    const stored = layers.reduce((data, layer, depth) => {
      const register = registerCells(`${OPERAND_REGISTER}${name}$${depth}`, layer, data, () => nextNet++);
      added.push(...register.cells);
      return register.stored;
    }, operands);
    const delayed = (bit: Bit): Bit => stored[operands.indexOf(bit as number)] ?? bit;
    for (const cell of cells) {
      const connections = [...cell.connections].map(([port, nets]) => [port, nets.map(delayed)] as const);
      added.push({ ...cell, connections: new Map(connections) });
    }
  });

  const { removedCells, addedCells } = bits.without(freed);
  const addedWires = added
    .filter(({ type }) => !MOVABLE_TYPES.has(type))
    .map((cell) => ({
      name: `${cell.name}$out`,
      bits: netsOn(cell, true),
      attributes: new Map(),
      offset: 0,
      upto: false,
    }));
  return { removedCells, addedCells: [...addedCells, ...added], addedWires, aliases };
}

const resultOf = ({ connections }: ModuleCell): number[] => connections.get('Y')!.filter(isNet);

function isAcyclic(cells: readonly ModuleCell[]): boolean {
  const made = new Set<Bit>(cells.flatMap(resultOf));
  const later = cells.filter((cell) => operandsOf(cell).some((bits) => bits.some((bit) => made.has(bit))));
  return later.length === 0 || (later.length < cells.length && isAcyclic(later));
}
