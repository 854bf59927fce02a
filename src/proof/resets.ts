// While a register is being reset synchronously, a result that only it reads may be anything.

import type { Bit, Module, ModuleCell } from '../design/module.js';
import { isSet } from '../design/values.js';
import { isPortOrKept } from './port-or-kept.js';
import { demand } from './unproved.js';

const RESET_REGISTER = /^\$(sdff|sdffe|sdffce)$/;

/** The reset of the one register that reads a result of the `replaced` cells, and its level while it resets. */
export function resetOfReader(
  net: number,
  source: Module,
  replaced: readonly ModuleCell[],
): [reset: Bit, level: boolean] {
  const { cells } = source;
  const readers = cells.on(net).filter((index) => !replaced.some(({ name }) => name === cells.nameAt(index)));
  const problem = `net ${net} is read by more than the data pin of a register with a synchronous reset`;
  demand(readers.length === 1 && !isPortOrKept(source, net), problem);
  const { type, connections, parameters } = cells.at(readers[0]);
  const isOnlyData = [...connections].every(([port, bits]) => port === 'D' || !bits.includes(net));
  const reset = connections.get('SRST');
  demand(RESET_REGISTER.test(type) && isOnlyData && reset?.length === 1, problem);
  return [reset[0], isSet(parameters, 'SRST_POLARITY')];
}
