// Divides units into regions, each of which is built as one datapath.

import { isProduct, type Term } from '../arithmetic/sum/sum.js';
import { isConstantOperand } from '../arithmetic/terms.js';
import { multiplies } from './plain-sums.js';
import { isSelectType } from './cells/logic-cells.js';
import { type Plan, planDatapath } from './plan.js';
import { netsOf } from './terms.js';
import { addsSeveral, inOrder, isFromRewrite, needsTree, type Unit, type Units } from './units.js';

/** Some units, each after those that it reads, as one datapath. */
export interface Region {
  readonly units: readonly Unit[];
  readonly plan: Plan;
}

/** Who reads whom, among the units of one module. */
export class UnitGraph {
  private readonly sources = new Map<Unit, Unit[]>();

  /** The search for cuts meets the same regions again and again. */
  private readonly planned = new Map<string, Region | string>();

  constructor(readonly units: Units) {}

  /** Whether it is to be built even without a product. */
  takesSums(unit: Unit): boolean {
    return !unit.cell && (unit.steering.sums ?? this.units.defaults.sums ?? this.units.takesSumsUnasked);
  }

  /** Whether these terms, which are those of some units, make a sum without a product. */
  private areEnough(terms: readonly Term[], units: readonly Unit[]): boolean {
    const isAsked = units.some(({ steering }) => steering.sums ?? this.units.defaults.sums);
    return isAsked ? addsSeveral(terms) : needsTree(terms);
  }

  sourcesOf(unit: Unit): Unit[] {
    if (!this.sources.has(unit))
      this.sources.set(unit, [...new Set(unit.operands.flatMap((net) => this.units.driving(net) ?? []))]);
    return this.sources.get(unit)!;
  }

  /** Gives the reason if the units make no datapath. */
  regionOf(members: ReadonlySet<Unit>): Region | string {
    const key = [...members]
      .map(({ root }) => root.index)
      .sort((a, b) => a - b)
      .join();
    if (!this.planned.has(key)) this.planned.set(key, this.plan(members));
    return this.planned.get(key)!;
  }

  private plan(members: ReadonlySet<Unit>): Region | string {
    const units = inOrder(members, (unit) => this.sourcesOf(unit).filter((source) => members.has(source)));
    if (!units) return 'it lies on a combinational loop';
    if (units.some((unit) => this.undoesRewrite(unit, members)))
      return 'a rewrite made that sum so as to build it once';
    const plan = planDatapath(units, this.units);
    return typeof plan === 'string' ? plan : { units, plan };
  }

  /** Whether a sum of a rewrite would be multiplied out again: into a product by a constant, or into several sums. */
  private undoesRewrite(source: Unit, members: ReadonlySet<Unit>): boolean {
    if (!isFromRewrite(source)) return false;
    const all = new Set(this.units.readersOf(source).flatMap((cell) => this.units.holding(cell) ?? []));
    const readers = [...all].filter(isFromRewrite);
    const nets = new Set(source.root.result);
    const scales = (term: Term): boolean =>
      isProduct(term) && term.factors.some(isConstantOperand) && netsOf([term]).some((net) => nets.has(net));
    return readers.some((reader) => members.has(reader) && (readers.length > 1 || reader.terms.some(scales)));
  }

  isWorthBuilding(unit: Unit): boolean {
    return multiplies(unit) || (this.takesSums(unit) && this.areEnough(unit.terms, [unit])) || isFromRewrite(unit);
  }

  /** The datapaths among these units, without the logic that gains nothing by being in one. Undefined if one fails. */
  regionsIn(
    members: ReadonlySet<Unit>,
    areJoined: (source: Unit, reader: Unit) => boolean = () => true,
  ): Region[] | undefined {
    const regions: Region[] = [];
    for (const connected of this.components(members, areJoined)) {
      if (connected.size === 1 || ![...connected].some((unit) => multiplies(unit) || this.takesSums(unit))) continue;
      const region = this.regionOf(connected);
      if (typeof region === 'string') return undefined;
      const kept = this.usefulUnits(region);
      const inner = kept.size < connected.size ? this.regionsIn(kept, areJoined) : undefined;
      const { ends } = region.plan.sum.datapath!;
      if (inner) regions.push(...inner);
      else if (region.units.some(multiplies) || ends.some(({ terms }) => this.areEnough(terms, region.units)))
        regions.push(region);
    }
    return regions;
  }

  private components(members: ReadonlySet<Unit>, areJoined: (source: Unit, reader: Unit) => boolean): Set<Set<Unit>> {
    const components = new Map([...members].map((unit) => [unit, new Set([unit])]));
    for (const reader of members) {
      for (const source of this.sourcesOf(reader).filter((unit) => members.has(unit) && areJoined(unit, reader))) {
        const [joined, other] = [components.get(source)!, components.get(reader)!];
        if (joined !== other) for (const unit of other) components.set(unit, joined.add(unit));
      }
    }
    return new Set(components.values());
  }

  /**
   * Logic after the sums is kept as far as a saturating select, one whose select and data both come from them. Logic
   * before them is kept where it is all theirs, and stands beside selects or masks that are fused, or makes the
   * rows of a product.
   */
  private usefulUnits({ units, plan: { early, after, sum } }: Region): Set<Unit> {
    const kept = new Set(units);
    const isLate = (unit: Unit | undefined): boolean => unit !== undefined && kept.has(unit) && !early.has(unit);
    const readsLate = ({ cell }: Unit, port: string): boolean =>
      cell!.connections.get(port)!.some((bit) => typeof bit === 'number' && isLate(this.units.driving(bit)));
    const saturates = (unit: Unit): boolean =>
      isSelectType(unit.cell!.type) && readsLate(unit, 'S') && (readsLate(unit, 'A') || readsLate(unit, 'B'));
    const readers = (unit: Unit): (Unit | undefined)[] =>
      this.units.readersOf(unit).map((cell) => this.units.holding(cell));
    for (const unit of units.toReversed()) {
      if (after.has(unit) && !saturates(unit) && !readers(unit).some(isLate)) kept.delete(unit);
    }
    const fusesLogic =
      units.some((unit) => unit.cell && isLate(unit) && !after.has(unit)) ||
      (!units.some(multiplies) && sum.terms.some(isProduct));
    for (const unit of early) if (!fusesLogic || !readers(unit).every(isLate)) kept.delete(unit);
    return kept;
  }
}
