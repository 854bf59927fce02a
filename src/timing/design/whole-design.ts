// All of a design in one graph, with an analysis for each corner, kept up with the design's edits.

import { cornerNameOf } from '../../formats/liberty/corners.js';
import type { Library, Technology } from '../../formats/liberty/library.js';
import type { Constraints } from '../../formats/sdc/constraints.js';
import type { Design } from '../../design/design.js';
import type { Module, Port } from '../../design/module.js';
import { leastBy } from '../../support/extremes.js';
import { Analysis } from '../analysis/analysis.js';
import { type Headline, headlineOf } from '../analysis/period.js';
import { DesignRules } from '../constraints/design-rules.js';
import type { CellModel } from '../graph/cell-model.js';
import { libraryModel } from '../graph/library-model.js';
import type { Scope } from '../hierarchy.js';
import { addModules, FlatDesign } from './flat-design.js';

/** Nothing is worked out before it is asked for. */
export class CornerAnalysis {
  private lastHeadline?: Headline;

  constructor(
    readonly name: string,
    readonly library: Library,
    private readonly timing: Analysis,
  ) {}

  get headline(): Headline {
    return (this.lastHeadline ??= headlineOf(this.analysis));
  }

  get analysis(): Analysis {
    return this.timing.update();
  }

  forget(): void {
    this.lastHeadline = undefined;
  }
}

export class WholeDesign {
  readonly flat: FlatDesign;
  readonly scopes: ReadonlyMap<Module, readonly Scope[]>;
  readonly corners: readonly CornerAnalysis[];
  /** The corner of the technology's own library. */
  readonly own: CornerAnalysis;
  private readonly ports: ReadonlyMap<Module, readonly Port[]>;
  private readonly designRules: DesignRules;
  private revision: number;
  private lastTotals?: { area: number; cellCount: number };

  constructor(
    private readonly design: Design,
    technology: Technology,
    constraints: Constraints,
  ) {
    const flat = (this.flat = new FlatDesign(design, technology, constraints));
    this.revision = design.revision;
    this.ports = new Map([...design.modules.values()].map((module) => [module, module.ports]));
    this.scopes = flat.hierarchy.scopesByModule();
    addModules(flat, this.scopes);
    const rules = (this.designRules = new DesignRules(flat, constraints));
    const { corners = [{ name: cornerNameOf(technology.library), library: technology.library }] } = technology;
    const analyses = new Map<string, Analysis>();
    this.corners = corners.map(({ name, library }) => {
      const modelAt =
        library.digest === technology.library.digest ? undefined : this.modelsUnder({ ...technology, library });
      const conditions = { technology, typicalGate: flat.typicalGate, derates: constraints.derates, modelAt };
      // Flows name one library several times, for wires that differ.
      if (!analyses.has(library.digest)) analyses.set(library.digest, new Analysis(flat.graph, rules, conditions));
      return new CornerAnalysis(name, library, analyses.get(library.digest)!);
    });
    this.own = this.corners.find(({ library }) => library.digest === technology.library.digest)!;
  }

  /** Brought up to date with the graph. */
  get rules(): DesignRules {
    this.designRules.update();
    return this.designRules;
  }

  get worst(): CornerAnalysis {
    return leastBy(this.corners, ({ headline }) => headline.slack ?? -headline.period)!;
  }

  get totals(): { area: number; cellCount: number } {
    if (this.lastTotals) return this.lastTotals;
    const totals = { area: 0, cellCount: 0 };
    for (const [module, { length }] of this.scopes) {
      for (const cell of module.cells.ids().filter((id) => !this.flat.hierarchy.isInstance(module, id))) {
        totals.area += length * (this.flat.technology.library.cells.get(module.cells.typeAt(cell))?.area ?? 0);
        totals.cellCount += length;
      }
    }
    return (this.lastTotals = totals);
  }

  /** Takes over the design's latest edits. False if it has not, since a new graph is needed or is the cheaper. */
  follow(): boolean {
    const { design, flat } = this;
    if (this.revision === design.revision) return true;
    const touched = design.touchedSince(this.revision);
    if (!this.canFollow(touched)) return false;
    for (const [module, cells] of touched) {
      const scopes = this.scopes.get(module) ?? [];
      for (const cell of cells) {
        for (const scope of scopes) flat.removeCell(scope, cell);
        const bound = module.cells.has(cell) && flat.binder.bind(module, cell);
        for (const scope of scopes) if (bound) flat.addCell(scope, cell, bound);
      }
    }
    [this.revision, this.lastTotals] = [design.revision, undefined];
    for (const corner of this.corners) corner.forget();
    return true;
  }

  /** Library cells may come and go, as long as the nets between modules, and those that are named, stay. */
  private canFollow(touched: ReadonlyMap<Module, ReadonlySet<number>>): boolean {
    const { graph, hierarchy, binder, names, marked, technology } = this.flat;
    if (binder.hasEstimated || names.ofNodes.some(({ kind }) => kind === 'net')) return false;
    let removed = graph.removedCount;
    for (const [module, cells] of touched) {
      const scopes = this.scopes.get(module) ?? [];
      if (module.ports !== this.ports.get(module)) return false;
      for (const cell of cells) {
        if (hierarchy.isInstance(module, cell)) return false;
        if (module.cells.has(cell) && !technology.library.cells.has(module.cells.typeAt(cell))) return false;
        if (marked.size > 0 && scopes.some((scope) => marked.has(this.flat.instanceAt(scope, cell)!))) return false;
      }
      removed += cells.size * scopes.length;
    }
    // What is removed still takes room.
    return removed <= graph.instanceLimit - graph.removedCount;
  }

  private modelsUnder(technology: Technology): (model: CellModel) => CellModel {
    const known = new Map<CellModel, CellModel>();
    const under = (model: CellModel): CellModel => {
      const cell = model.kind === 'library' ? technology.library.cells.get(model.type) : undefined;
      return cell ? libraryModel(cell, model) : (this.flat.portModels.get(model)?.(technology) ?? model);
    };
    return (model) => known.get(model) ?? known.set(model, under(model)).get(model)!;
  }
}
