// What a datapath is put together from: plain sums, whose additions always pay to fuse, and single cells of logic.

import { type Bit, isNet, type ModuleCell } from '../design/module.js';
import { isProduct, type Term } from '../arithmetic/sum/sum.js';
import { plainSumsAround, type FusedGroup, groupOf } from './plain-sums.js';
import type { Steering } from './cells/attributes.js';
import { isLogicType } from './cells/logic-cells.js';
import { isRewritten, type Operator, type Operators, OUTSIDE } from './cells/operators.js';
import { netsOf } from './terms.js';

export interface Unit extends FusedGroup {
  /** The first of `operators`, which gives the result. */
  readonly root: Operator;
  /** Set on logic, which has no terms. */
  readonly cell?: ModuleCell;
  /** The nets that its cells read from elsewhere. */
  readonly operands: readonly number[];
}

/** Whether terms make a sum worth building without a product: one of three or more variable operands. */
export const addsSeveral = (terms: readonly Term[]): boolean =>
  terms.some(isProduct) || terms.filter(({ factors }) => factors[0].bits.some(isNet)).length >= 3;

/** Below this, Yosys's adder with a few gates before it is as good, and ABC can merge it with the logic around it. */
const LEAST_FULL_ADDERS = 8;

/** Whether terms have enough bits beyond their two longest rows to be built though nobody has asked. */
export function needsTree(terms: readonly Term[]): boolean {
  const lengths = terms.map((term) => netsOf([term]).length).sort((a, b) => b - a);
  return terms.some(isProduct) || lengths.slice(2).reduce((a, b) => a + b, 0) >= LEAST_FULL_ADDERS;
}

/** A rewrite was estimated with all its additions built by the pass, and outside a flow nothing else would map them. */
export const isFromRewrite = ({ cell, operators }: Unit): boolean =>
  !cell && operators.some(({ origin }) => isRewritten(origin.cell));

export class Units {
  private readonly byCell = new Map<number, Unit | undefined>();
  private readonly byNet = new Map<number, Unit | undefined>();

  constructor(
    readonly operators: Operators,
    readonly defaults: Steering,
    readonly fuses: boolean,
    /** Whether arithmetic without a product is taken where no flag or attribute says. */
    readonly takesSumsUnasked = false,
  ) {}

  /** Undefined for a cell that is neither arithmetic nor such logic. */
  holding(index: number): Unit | undefined {
    if (this.byCell.has(index)) return this.byCell.get(index);
    const { cells } = this.operators.module;
    const operator = this.operators.at(index);
    if (operator) {
      for (const group of this.fuses ? plainSumsAround(operator, this.operators, this.defaults) : [groupOf(operator)])
        this.add(group);
    } else if (isLogicType(cells.typeAt(index))) this.add(groupOf(this.operators.logicAt(index)), cells.at(index));
    else this.byCell.set(index, undefined);
    return this.byCell.get(index);
  }

  driving(net: number): Unit | undefined {
    if (!this.byNet.has(net)) {
      const { cells } = this.operators.module;
      const index = cells.on(net).find((each) => this.operators.resultNets(each).has(net));
      this.byNet.set(net, index === undefined ? undefined : this.holding(index));
    }
    return this.byNet.get(net);
  }

  /** The cells that read a unit's result, ports and kept wires aside. */
  readersOf({ root }: Unit): number[] {
    return [...new Set(root.readers.flat())].filter((index) => index !== OUTSIDE);
  }

  private add(group: FusedGroup, cell?: ModuleCell): void {
    const ports = group.operators.flatMap(({ index }) => [...this.operators.module.cells.at(index).connections]);
    const isOutput = ([port]: [string, unknown]): boolean => ['Y', 'X', 'CO'].includes(port);
    const own = new Set<Bit>(ports.filter(isOutput).flatMap(([, bits]) => bits));
    const operands = [...new Set(ports.flatMap(([, bits]) => bits))].filter(isNet).filter((net) => !own.has(net));
    const unit = { ...group, root: group.operators[0], cell, operands };
    for (const { index } of group.operators) if (!this.byCell.has(index)) this.byCell.set(index, unit);
  }
}

export const cellsOf = (units: Iterable<Unit>): number[] =>
  [...units].flatMap(({ operators }) => operators.map(({ index }) => index));

/** The nets of these units that anything else reads, unit by unit. */
export function resultsOf(units: readonly Unit[]): { unit: Unit; nets: number[] }[] {
  const inside = new Set(cellsOf(units));
  const results = units.map((unit) => {
    const { result, readers } = unit.root;
    return { unit, nets: result.filter((_, bit) => readers[bit].some((reader) => !inside.has(reader))).filter(isNet) };
  });
  return results.filter(({ nets }) => nets.length > 0);
}

/** Each after the items that it reads. Undefined if they form a loop. */
export function inOrder<T>(items: Iterable<T>, sourcesOf: (item: T) => Iterable<T>): T[] | undefined {
  const [entered, placed] = [new Set<T>(), new Set<T>()];
  const place = (item: T): boolean => {
    if (entered.has(item)) return placed.has(item);
    entered.add(item);
    return [...sourcesOf(item)].every(place) && placed.add(item).size > 0;
  };
  return [...items].every(place) ? [...placed] : undefined;
}
