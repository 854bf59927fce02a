// What a rule is given, and what it offers.

import type { RewriteClaim, RewrittenWord } from '../../proof/rewrites/claims.js';
import type { Operator } from '../cells/operators.js';
import type { Skipped } from '../site.js';
import { inOrder, type Unit, type Units } from '../units.js';
import { bitsOf, type Draft, type Value } from './draft.js';

/** Some cells, and other ways to compute their results. */
export interface Opportunity {
  /** The first names it. Those that a rewrite leaves without a reader go. */
  readonly cells: readonly Operator[];
  /** What the source has, for the summary. */
  readonly written: string;
  readonly alternatives: readonly Alternative[];
  /** Yosys always builds the source's cell poorly, so no estimate is needed. */
  readonly isAlwaysBetter?: boolean;
  /** It is a quotient or a remainder, which the summary names if it is left. */
  readonly divides?: boolean;
  /** Its new cells may be rewritten again. So may those of one that is always better. */
  readonly mayRepeat?: boolean;
}

export interface Alternative {
  /** For the summary. */
  readonly description: string;
  readonly draft: Draft;
  /** All alternatives have the same nets here. */
  readonly results: readonly RewrittenWord[];
  readonly cases?: RewriteClaim['cases'];
  /** The cells that make its selects. They stay, and the proof reads them. */
  readonly decoders?: readonly Operator[];
  /** The proof takes the results of the cells that stay for free inputs, which it can follow bit by bit. */
  readonly ignoresSources?: boolean;
}

export type Rule = (scope: RuleScope) => Opportunity[];

export const resultOf = ({ result }: Pick<Operator, 'result'>, value: Value): RewrittenWord => ({
  nets: result as number[],
  bits: bitsOf(value, result.length),
});

export const operatorsOf = (units: Iterable<Unit>): Operator[] => [...units].flatMap(({ operators }) => operators);

/** The order of an opportunity's cells, so that it is named after its first product. */
export const productsFirst = (a: Operator, b: Operator): number =>
  Number(b.multiplies) - Number(a.multiplies) || a.index - b.index;

export interface ScopeOptions {
  /** Whether arithmetic that holds no product may be rewritten. */
  readonly takesSums: boolean;
  /** Whether something maps the multiplexers and tables that a rewrite leaves. */
  readonly mayLeaveLogic: boolean;
  readonly minBits: number;
  /** The cells that a rule has chosen among others. No later rule takes them apart again. */
  readonly chosenCells: ReadonlySet<string>;
}

/** One module as the rules see it. It holds until the module is edited. */
export class RuleScope {
  /** The dividers that no rule can take. */
  readonly dividersLeft: Skipped[] = [];
  private readonly sources = new Map<Unit, Unit[]>();

  constructor(
    readonly units: Units,
    readonly options: ScopeOptions,
  ) {}

  cellsOfType(...types: string[]): number[] {
    const { cells } = this.units.operators.module;
    return cells.ids().filter((id) => types.includes(cells.typeAt(id)));
  }

  unitsOfType(...types: string[]): Unit[] {
    const units = new Set(this.cellsOfType(...types).flatMap((id) => this.units.holding(id) ?? []));
    return [...units].filter((unit) => this.isFree(unit));
  }

  /** Whether a cell has no attribute that asks for it as it is written. */
  private isUnsteered({ steering }: Pick<Operator, 'steering'>): boolean {
    return Object.entries(steering).every(
      ([name, value]) => (name === 'sums' && value) || (name === 'faithful' && !value),
    );
  }

  /** Whether a unit is exact, and may be read through and replaced. */
  private isFree(unit: Unit): boolean {
    const { faithful } = { ...this.units.defaults, ...unit.steering };
    const { cells } = this.units.operators.module;
    const isPlain = ({ index, refusal, origin }: Operator): boolean =>
      !refusal && !/^\$(alu|macc)/.test(cells.typeAt(index)) && !this.options.chosenCells.has(origin.cell);
    const isRead = unit.root.read.includes(true);
    return isRead && this.isUnsteered(unit) && unit.operators.every(isPlain) && !(faithful && !unit.root.read[0]);
  }

  /** The free units that it reads. */
  sourcesOf(unit: Unit): Unit[] {
    if (!this.sources.has(unit)) this.sources.set(unit, this.driversOf(unit.operands));
    return this.sources.get(unit)!;
  }

  readersOf(unit: Unit): Unit[] {
    const readers = new Set(this.units.readersOf(unit).flatMap((id) => this.units.holding(id) ?? []));
    return [...readers].filter((reader) => this.isFree(reader));
  }

  driversOf(bits: readonly unknown[]): Unit[] {
    const drivers = new Set(bits.flatMap((bit) => (typeof bit === 'number' && this.units.driving(bit)) || []));
    return [...drivers].filter((unit) => this.isFree(unit));
  }

  /** Each after those that it reads, or none if they form a loop. */
  ordered(units: Iterable<Unit>): Unit[] {
    const members = new Set(units);
    return inOrder(members, (unit) => this.sourcesOf(unit).filter((source) => members.has(source))) ?? [];
  }
}

/** The starting items, and all that lie at most so many steps from them. */
export function reachable<T>(start: Iterable<T>, steps: number, next: (item: T) => Iterable<T>): Set<T> {
  const depths = new Map([...start].map((item) => [item, 0]));
  for (const [item, depth] of depths) {
    if (depth < steps) for (const other of next(item)) if (!depths.has(other)) depths.set(other, depth + 1);
  }
  return new Set(depths.keys());
}

/** A sum, or a complement, which is a sum too. */
export const isArithmetic = ({ cell }: Unit): boolean => !cell || cell.type === '$not';
