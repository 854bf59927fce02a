// What some word-level cells will cost as a graph of sums. Delays are in FO4, and areas in two-input NANDs.

import { adderDelay, estimateCost } from '../../arithmetic/sum/estimate.js';
import { bitLength } from '../../arithmetic/terms.js';
import { type Bit, isNet, type ModuleCell, NO_VALUES } from '../../design/module.js';
import { createModule } from '../../design/new-module.js';
import { Operators } from '../cells/operators.js';
import { singleOf } from '../choose.js';
import { Units } from '../units.js';
import { estimateColumns } from './estimate-columns.js';
import { divisionOf } from './division.js';
import { magnitudeOf } from './integers.js';

export interface GraphCost {
  readonly area: number;
  arrivalOf(bit: Bit): number;
}

/** `outputs` are read from outside. The dividers in `tables` are looked up, and the others are left to Yosys. */
export function estimateGraph(
  cells: readonly ModuleCell[],
  outputs: readonly Bit[],
  inputArrivals: ReadonlyMap<number, number>,
  tables: ReadonlySet<ModuleCell>,
): GraphCost {
  const ports = [{ name: 'y', direction: 'output', bits: outputs, offset: 0, upto: false } as const];
  const module = createModule({ name: '', attributes: NO_VALUES, ports, cells, wires: [] });
  const units = new Units(new Operators(module, '', 0, () => true), {}, true);
  const drivers = new Map(cells.flatMap((cell, id) => cell.connections.get('Y')!.map((net) => [net, id] as const)));
  const [arrivals, entered, dividers] = [new Map<Bit, number>(), new Set<number>(), new Set<string>()];
  let area = 0;

  const addDivider = (id: number): void => {
    const { dividend, divisor } = divisionOf(cells[id])!;
    const { result, read } = units.operators.logicAt(id);
    const start = Math.max(0, ...dividend.bits.map(arrivalOf));
    const cost = tables.has(cells[id])
      ? costOfTable(new Set(dividend.bits.filter(isNet)).size, read.filter(Boolean).length)
      : costOfDivider(dividend.bits.length, magnitudeOf(divisor), dividend.signed);
    // Yosys finds the gates that a quotient and its remainder have in common.
    const key = tables.has(cells[id]) ? `${id}` : `${dividend.bits} ${divisor}`;
    if (!dividers.has(key)) area += cost.area;
    dividers.add(key);
    for (const net of result) arrivals.set(net, start + cost.delay);
  };

  function arrivalOf(bit: Bit): number {
    const id = drivers.get(bit);
    if (id === undefined) return inputArrivals.get(bit as number) ?? 0;
    if (!entered.has(id)) {
      entered.add(id);
      const unit = units.holding(id);
      if (!unit) addDivider(id);
      else {
        const { sum, inputs, outputs: nets } = singleOf(unit, units);
        const cost = (sum.datapath ? estimateCost : estimateColumns)(sum, inputs.map(arrivalOf));
        area += cost.area;
        nets.forEach((net, at) => arrivals.set(net, Math.max(0, cost.arrivals[at] ?? cost.arrivals.at(-1) ?? 0)));
      }
    }
    return arrivals.get(bit) ?? 0;
  }
  outputs.forEach(arrivalOf);
  return { area, arrivalOf };
}

const costOfTable = (inputs: number, outputs: number) => ({
  area: 0.3 * outputs * 2 ** inputs,
  delay: 0.5 + 0.9 * inputs,
});

/** Long division, a bit at a time, as ABC leaves it for a constant divisor. */
function costOfDivider(dividendBits: number, divisor: bigint, signed: boolean): { area: number; delay: number } {
  const bits = bitLength(divisor);
  const steps = Math.max(1, dividendBits - bits + 1);
  const negations = signed ? { area: 8 * dividendBits, delay: 2 * adderDelay(dividendBits) } : { area: 0, delay: 0 };
  return {
    area: steps * bits * Math.min(2.3 + 0.25 * bits, 6) + negations.area,
    delay: steps * (0.7 + 1.6 * Math.log2(bits)) + negations.delay,
  };
}
