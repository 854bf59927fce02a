// Sums that ABC does better, because it merges them with the logic around them. `npm run bench -- narrow` measures that.

import { isNet, type Bit, type Module } from '../design/module.js';
import { isProduct, type Term } from '../arithmetic/sum/sum.js';
import { CELL_KINDS, MULTIPLYING_TYPES } from './cells/arithmetic-cells.js';
import { netsOf } from './terms.js';

/** A function of so few bits is a small table. */
const MAX_TABLE_INPUTS = 4;
/** A wider index is not that of a part-select, and its multiplier is worth building. */
const MAX_INDEX_INPUTS = 16;
/** Yosys offsets and negates an index on its way to the shifter, and passes a write address through multiplexers. */
const MAX_INDEX_STEPS = 4;

const REMEDY = '; --min-bits 0 takes it';

const SHIFT_TYPES = new Set(['$shift', '$shiftx', '$shl', '$shr', '$sshl', '$sshr']);
const ADDRESS_PORTS = ['ADDR', 'RD_ADDR', 'WR_ADDR'];

/** Why a flow is better off without this sum, if it is. */
export function reasonToLeave(module: Module, terms: readonly Term[], result: readonly Bit[]): string | undefined {
  const inputCount = netsOf(terms).length;
  if (inputCount <= MAX_TABLE_INPUTS) return `it depends on only ${inputCount} bits, which ABC does better${REMEDY}`;
  const onlyScales = terms.filter(isProduct).every(({ factors }) => factors.some(({ bits }) => !bits.some(isNet)));
  if (onlyScales && inputCount <= MAX_INDEX_INPUTS && isIndex(module, result, MAX_INDEX_STEPS)) {
    return `it scales an index, which ABC merges with the selection${REMEDY}`;
  }
  return undefined;
}

/** Whether these bits are a shift's distance or a memory's address, after at most so many additions and selections. */
function isIndex(module: Module, bits: readonly Bit[], steps: number): boolean {
  const nets = new Set<Bit>(bits.filter(isNet));
  const attached = new Set(bits.filter(isNet).flatMap((net) => module.cells.on(net)));
  return [...attached].some((index) => {
    const { type, connections } = module.cells.at(index);
    const reads = (port: string): boolean => connections.get(port)?.some((bit) => nets.has(bit)) ?? false;
    if (SHIFT_TYPES.has(type) && reads('B')) return true;
    if (type.startsWith('$mem')) return ADDRESS_PORTS.some(reads);
    const passesOn = type === '$mux' || (CELL_KINDS.has(type) && !MULTIPLYING_TYPES.has(type));
    return passesOn && steps > 0 && ['A', 'B'].some(reads) && isIndex(module, connections.get('Y') ?? [], steps - 1);
  });
}
