// The sums of one module: first with all that can be fused, then with the fusions that pay and that can be proved.

import { canProve } from '../proof/datapath.js';
import type { Module } from '../design/module.js';
import { textOf } from '../design/values.js';
import { pairTerms } from '../arithmetic/sum/pairs.js';
import { SKIP_ATTRIBUTE, type Steering } from './cells/attributes.js';
import { chooseFusions, type Situation } from './choose.js';
import { selectRefusal } from './decoders.js';
import { MULTIPLYING_TYPES } from './cells/arithmetic-cells.js';
import { multiplies, placeGroup } from './plain-sums.js';
import { withFaithfulSums } from './faithful.js';
import { growRegions } from './grow.js';
import { reasonToLeave } from './left-to-abc.js';
import { isRewritten, type Operator } from './cells/operators.js';
import { type Region, UnitGraph } from './regions.js';
import { isRegisterType, FeedbackPaths } from './feedback.js';
import { shiftAndAdd } from './shifted-copies.js';
import type { FusionStop, Site, Skipped } from './site.js';
import { cellsOf, type Unit, type Units } from './units.js';

const ADDING_TYPES: ReadonlySet<string> = new Set(['$add', '$sub', '$alu']);

const SHIFT_AND_ADD = 'it adds shifted copies of one operand, as a multiplier does; --sums builds it';
const NO_GAIN = 'by estimate, fusing it does not pay under this goal and these arrivals';
const NEEDS_BITS = 'it needs the bits of a sum';

/** The cells that may multiply or add. */
export function sumCellsOf({ cells }: Module): number[] {
  return cells.ids().filter((id) => MULTIPLYING_TYPES.has(cells.typeAt(id)) || ADDING_TYPES.has(cells.typeAt(id)));
}

export class ModuleSums {
  readonly module: Module;
  private readonly graph: UnitGraph;
  /** The plain sums, in the order of the cells that name them. */
  private readonly plain: readonly Unit[];
  private readonly refusals = new Map<Unit, string | undefined>();
  private readonly regions = new Map<Unit, Region>();
  private readonly stops = new Map<Unit, string>();

  constructor(
    private readonly units: Units,
    cells: readonly number[],
    private readonly leavesToAbc: boolean,
    private readonly isHeldExact?: (module: string, cell: string) => boolean,
  ) {
    this.module = units.operators.module;
    this.graph = new UnitGraph(units);
    this.plain = [...new Set(cells.flatMap((cell) => units.holding(cell) ?? []))].sort(
      (a, b) => namingCellOf([a]).index - namingCellOf([b]).index,
    );
    if (units.fuses) this.grow();
  }

  /** Only the final ones say where fusion stops, and can be faithful. */
  sites(areFinal = false): Site[] {
    return this.parts().map((part) => {
      const members = 'units' in part ? part.units.toReversed() : [part];
      const { sum, inputs, outputs, words } = 'units' in part ? part.plan : placeGroup(part);
      const settings = Object.fromEntries(
        Object.entries(this.steeringOf(members.toReversed())).filter(([name]) => name !== 'skip'),
      );
      const site = { origin: namingCellOf(members).origin, module: this.module, cells: cellsOf(members), settings };
      const placed = { ...site, sum, inputs, outputs, words };
      if (!areFinal) return placed;
      const roots = members.flatMap((unit) =>
        unit.cell ? [] : { cell: unit.root.index, faithful: this.steeringOf([unit]).faithful },
      );
      return withFaithfulSums({ ...placed, stops: this.stopsOf(members) }, roots, this.isHeldExact);
    });
  }

  /** `situations` are those of `sites()`. */
  choose(situations: readonly (Situation | undefined)[]): void {
    this.parts().forEach((whole, index) => {
      if (!('units' in whole)) return;
      const situation = situations[index];
      const chosen = situation ? chooseFusions(whole, this.graph, situation) : [];
      for (const unit of whole.units) {
        this.regions.delete(unit);
        this.stops.set(unit, situation ? NO_GAIN : 'the fused sum would lie on a combinational loop');
      }
      for (const region of chosen) {
        const refusal = this.refusalOfRegion(region);
        for (const unit of region.units) {
          if (refusal === undefined) this.regions.set(unit, region);
          else this.stops.set(unit, refusal);
        }
      }
    });
  }

  skipped(): Skipped[] {
    const left = this.plain.filter((unit) => !this.regions.has(unit));
    const multipliers = left.filter(multiplies).flatMap((unit) => {
      const reason = this.refusalOf(unit);
      return reason === undefined ? [] : multipliersOf([unit]).map(({ origin }) => ({ origin, reason }));
    });
    const adders = left.filter((unit) => !multiplies(unit) && !this.graph.takesSums(unit) && !this.refusalOf(unit));
    return [
      ...multipliers,
      ...shiftAndAdd(adders, this.units).map(({ origin }) => ({ origin, reason: SHIFT_AND_ADD })),
    ];
  }

  private parts(): (Region | Unit)[] {
    const isBuilt = (unit: Unit): boolean => this.graph.isWorthBuilding(unit) && this.refusalOf(unit) === undefined;
    return [
      ...new Set(
        this.plain.flatMap((unit): (Region | Unit)[] =>
          this.regions.has(unit) ? [this.regions.get(unit)!] : isBuilt(unit) ? [unit] : [],
        ),
      ),
    ];
  }

  private grow(): void {
    const feedback = new FeedbackPaths(this.module);
    const refusalOf = (unit: Unit): string | undefined => {
      if (this.regions.has(unit)) return 'it is part of another sum';
      const isApproximate = multiplies(unit) && this.steeringOf([unit]).approximate;
      return this.refusalOf(unit) ?? (isApproximate ? 'only a lone product can be approximate' : undefined);
    };
    const seeds = [
      ...this.plain.filter(multiplies),
      ...this.plain.filter((unit) => !multiplies(unit) && this.graph.takesSums(unit)),
    ];
    for (const seed of seeds) {
      if (refusalOf(seed) !== undefined) continue;
      for (const region of growRegions(seed, { graph: this.graph, feedback, refusalOf, stops: this.stops })) {
        for (const unit of region.units) this.regions.set(unit, region);
        feedback.join(region.units);
      }
    }
  }

  private steeringOf(members: readonly Unit[]): Steering {
    return Object.assign({}, this.units.defaults, ...members.map(({ steering }) => steering));
  }

  private refusalOf(unit: Unit): string | undefined {
    if (!this.refusals.has(unit)) {
      const { root, terms } = unit;
      const unread = root.read.includes(true) ? undefined : 'nothing reads its result';
      const refusal = this.steeringOf([unit]).skip
        ? `it has the attribute ${SKIP_ATTRIBUTE}`
        : (root.refusal ?? unread ?? selectRefusal(unit, this.units));
      const isForAbc = this.leavesToAbc && this.graph.isWorthBuilding(unit);
      this.refusals.set(unit, refusal ?? (isForAbc ? reasonToLeave(this.module, terms, root.result) : undefined));
    }
    return this.refusals.get(unit);
  }

  private refusalOfRegion({ units, plan: { words, sum, inputs, outputs } }: Region): string | undefined {
    const { partialProducts = 'booth4', tree } = this.steeringOf(units);
    if ((partialProducts !== 'booth4' || tree === 'rb') && pairTerms(sum.terms).pairs.length > 0) {
      return 'only booth4 takes a factor in carry-save form';
    }
    const cells = cellsOf(units).map((index) => this.module.cells.at(index));
    return canProve(this.module, cells, words!, sum, inputs, outputs)
      ? undefined
      : 'the checker could not follow its fusion';
  }

  /** A register, like a port, ends a sum as a matter of course. */
  private stopsOf(members: readonly Unit[]): FusionStop[] {
    const inside = new Set(cellsOf(members));
    const readers = [...new Set(members.flatMap((unit) => this.units.readersOf(unit)))].filter(
      (index) => !inside.has(index) && !isRewritten(this.module.cells.nameAt(index)),
    );
    return readers
      .filter((index) => this.units.fuses && !isRegisterType(this.module.cells.typeAt(index)))
      .map((index) => {
        const { name, type, attributes } = this.module.cells.at(index);
        const unit = this.units.holding(index);
        const reason = unit
          ? (this.refusalOf(unit) ?? this.stops.get(unit) ?? NEEDS_BITS)
          : 'no cell of its type can be fused';
        return { cell: name, type, source: textOf(attributes.get('src')) ?? '', reason };
      });
  }
}

const multipliersOf = (members: readonly Unit[]): Operator[] =>
  members
    .flatMap(({ operators }) => operators.filter((operator) => operator.multiplies))
    .sort((a, b) => a.index - b.index);

/** The first cell that multiplies, or failing that the last addition. */
const namingCellOf = (members: readonly Unit[]): Operator =>
  multipliersOf(members)[0] ?? members.find((unit) => !unit.cell)!.root;
