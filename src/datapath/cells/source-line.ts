import { type Bit, isNet, type Module } from '../../design/module.js';
import { textOf } from '../../design/values.js';

/**
 * The user's line for a multiplier that has none, as after Yosys's `share`. The wires that the merged operators drove
 * keep theirs. If those are gone, it is the line of a cell that reads the result, or else of a wire that names it.
 */
export function sourceNear({ cells, wires }: Module, result: readonly Bit[]): string {
  const nets = result.filter(isNet);
  const named = [...new Set(nets.flatMap((net) => wires.on(net)))].map((index) => wires.at(index));
  const readers = [...new Set(nets.flatMap((net) => cells.on(net)))].map((index) => cells.at(index));
  const candidates = [...named.filter(({ name }) => name.includes('$mul$')), ...readers, ...named];
  return candidates.map(({ attributes }) => textOf(attributes.get('src'))).find(Boolean) ?? '';
}
