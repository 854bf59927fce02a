import { OPEN, type GateNetlist, type Instance } from '../../src/netlist/netlist.js';
import type { Cell } from '../../src/formats/liberty/library.js';
import { Random } from '../../src/support/random.js';

/** Every cell at least once, wired at random. Some second outputs are left open, and no net is left unread. */
export function randomNetlist(cells: readonly Cell[], seed: number, extraCells = 150): GateNetlist {
  const random = new Random(seed);
  const inputCount = 24;
  const adders = cells.filter(({ outputs }) => outputs.length > 1);
  const chosen = [
    ...cells,
    ...Array.from({ length: extraCells }, (_, index) => random.pick(index % 5 || !adders.length ? cells : adders)),
  ]
    .map((cell) => ({ cell, rank: random.word() }))
    .sort((a, b) => a.rank - b.rank);
  let netCount = inputCount;
  const instances = chosen.map(({ cell }): Instance => {
    const inputs = cell.inputs.map(() => random.below(netCount));
    const open = cell.outputs.length > 1 ? random.below(3 * cell.outputs.length) : -1;
    const outputs = cell.outputs.map((_, index) => (index === open ? OPEN : netCount++));
    return { cell: cell.name, inputs, outputs, stage: 'tree', column: 0 };
  });
  const read = new Set(instances.flatMap(({ inputs }) => inputs));
  const driven = Array.from({ length: netCount - inputCount }, (_, index) => inputCount + index);
  return { inputCount, netCount, instances, outputs: driven.filter((net) => !read.has(net) || random.below(4) === 0) };
}

/** Gates of one output, each given as its cell and its input nets. Gate i drives net `inputCount` + i. */
export function netlistOf(
  inputCount: number,
  gates: readonly (readonly [string, ...number[]])[],
  outputs = [inputCount + gates.length - 1],
): GateNetlist {
  const instances = gates.map(([cell, ...inputs], index): Instance => ({
    cell,
    inputs,
    outputs: [inputCount + index],
    stage: 'tree',
    column: 0,
  }));
  return { inputCount, netCount: inputCount + gates.length, instances, outputs };
}
