// Rewrites a design's arithmetic before its sums are built. The rules take turns. Each offers alternatives, the estimates
// rank them where they stand in the design, and the best one that the checker proves is made.

import type { Design } from '../../design/design.js';
import { type Bit, isNet, type Module, type ModuleEdit } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import type { RewriteClaim } from '../../proof/rewrites/claims.js';
import { ProvingRewriter } from '../../proof/rewrites/rewrite.js';
import { Unproved } from '../../proof/unproved.js';
import { type LogOptions, logOf } from '../../support/log.js';
import type { Situation } from '../choose.js';
import { type ExtractOptions, unitsOf } from '../extract.js';
import type { Origin, Skipped } from '../site.js';
import { Choice, type Doubt, type RankedAlternative } from './choice.js';
import { division, tableClaim } from './division.js';
import { exclusiveProducts } from './exclusive.js';
import { lanes } from './lanes.js';
import { magnitudes } from './magnitudes.js';
import { polynomials } from './polynomials.js';
import { powers } from './powers.js';
import { type Alternative, type Rule, RuleScope } from './rule.js';

export type RewriteOptions = ExtractOptions & LogOptions;

export interface Rewrite extends Origin {
  /** In words: what the source has, and what it became. */
  readonly written: string;
  readonly became: string;
  /** The names of the cells that went. */
  readonly removed: readonly string[];
  /** Present for a quotient or a remainder. */
  readonly divides?: boolean;
}

export interface RewrittenDesign {
  /** The given one, if nothing was rewritten. */
  readonly design: Design;
  readonly claims: readonly RewriteClaim[];
  readonly rewrites: readonly Rewrite[];
  readonly dividersLeft: readonly Skipped[];
  /** Of all its rewrites. */
  readonly doubts: readonly Doubt[];
}

/**
 * Dividers go first, since their estimated delay would leave the sums around them no slack. Each turn of
 * `exclusiveProducts` pairs products up, so three let eight share an array.
 */
const TURNS: readonly Rule[] = [
  powers,
  division,
  magnitudes,
  lanes,
  polynomials,
  exclusiveProducts,
  exclusiveProducts,
  exclusiveProducts,
];

/**
 * The rules that --retime and --activity allow. The others put cells before a sum, which
 * registers cannot cross and no recording covers.
 */
const SELF_CONTAINED: ReadonlySet<Rule> = new Set([powers, division, magnitudes]);

const ARITHMETIC = new Set(['$mul', '$pow', '$div', '$mod', '$add', '$sub']);
/** So many of the best alternatives are put to the checker. */
const MOST_TRIED = 6;
const NO_GAIN = 'by estimate, long division is better under this goal and these arrivals';
const NOT_PROVED = 'the checker could not follow its rewrite';
const ON_LOOP = 'it lies on a combinational loop';

/** The situation of each choice in a design, and none for one that lies on a loop. */
export type SituateChoices = (
  design: Design,
  choices: readonly Pick<Choice, 'site' | 'asOneGate'>[],
) => (Situation | undefined)[];

export function rewriteDesign(given: Design, options: RewriteOptions, situate: SituateChoices): RewrittenDesign {
  const rewriter = new Rewriter(given, options);
  const { design } = rewriter.checker;
  const hasArithmetic = ({ name, cells }: Module): boolean =>
    cells
      .ids()
      .some((id) => ARITHMETIC.has(cells.typeAt(id)) && (options.isSelected?.(name, cells.nameAt(id)) ?? true));
  const modules = [...design.modules.values()].filter((module) => !isBox(module) && hasArithmetic(module));
  let foundNothing: Rule | undefined;
  for (const rule of options.fuse === false ? [] : TURNS) {
    if (rule === foundNothing) continue;
    const count = rewriter.claims.length;
    const choices = modules.flatMap((module) => rewriter.choicesOf(rule, module));
    const toRank = choices.filter(({ opportunity }) => !opportunity.isAlwaysBetter);
    const situations = toRank.length > 0 ? situate(design, toRank) : [];
    // All are ranked before the first edit, which outdates the nets that they name.
    const ranked = new Map(
      toRank.map((choice, at) => [choice, situations[at] && rewriter.rank(choice, situations[at])]),
    );
    for (const choice of choices) {
      const alternatives = choice.opportunity.isAlwaysBetter ? [{ index: 0, doubts: [] }] : ranked.get(choice);
      if (rewriter.makeFirst(choice, alternatives ?? []) || !choice.opportunity.divides) continue;
      const reason = !alternatives ? ON_LOOP : alternatives.length === 0 ? NO_GAIN : NOT_PROVED;
      rewriter.dividersLeft.push({ origin: choice.site.origin, reason });
    }
    if (rewriter.claims.length === count) foundNothing = rule;
  }
  const { claims, rewrites, dividersLeft } = rewriter;
  return { design: claims.length > 0 ? design : given, claims, rewrites, dividersLeft, doubts: [...rewriter.doubts] };
}

class Rewriter {
  readonly checker: ProvingRewriter;
  readonly claims: RewriteClaim[] = [];
  readonly rewrites: Rewrite[] = [];
  readonly dividersLeft: Skipped[] = [];
  readonly doubts = new Set<Doubt>();
  private readonly chosenCells = new Set<string>();
  private readonly promising = new Map<string, boolean>();
  private readonly rankings = new Map<string, RankedAlternative[]>();
  private readonly scopes = new Map<Module, RuleScope>();
  /** By module name: what has become of the results of the rewrites so far. */
  private readonly aliases = new Map<string, Map<Bit, Bit>>();

  constructor(
    private readonly given: Design,
    private readonly options: RewriteOptions,
  ) {
    this.checker = new ProvingRewriter(given.copy());
  }

  /** No two of them have a result in common. */
  choicesOf(rule: Rule, module: Module): Choice[] {
    const scope = this.scopeOf(module);
    const { defaults } = scope.units;
    if (defaults.approximate || defaults.skip || ((defaults.retime || defaults.activity) && !SELF_CONTAINED.has(rule)))
      return [];
    // Sharing an array makes it switch in every cycle.
    if (rule === exclusiveProducts && defaults.goal === 'power') return [];
    const onlyAddsAndMultiplies = ({ draft }: Alternative): boolean =>
      draft.cells.every(({ type }) => /add|sub|mul/.test(type));
    const choices = rule(scope).flatMap((opportunity) => {
      const alternatives = opportunity.alternatives.filter(
        (each) => scope.options.mayLeaveLogic || onlyAddsAndMultiplies(each),
      );
      if (alternatives.length === 0) return [];
      // No register moves into a divider, so it is timed where it stands.
      const choice = new Choice(module, { ...opportunity, alternatives }, { ...defaults, retime: false });
      return opportunity.isAlwaysBetter || opportunity.divides || this.isPromising(choice) ? [choice] : [];
    });
    this.dividersLeft.push(...scope.dividersLeft.splice(0));
    const taken = new Set<number>();
    return choices.filter((choice) => {
      // This rule only guesses, so a wrong guess must not take the place of a right one.
      if (rule === magnitudes && !this.checker.proves(choice.claimOf(choice.opportunity.alternatives[0]))) return false;
      const { cells } = choice.site;
      return !cells.some((id) => taken.has(id)) && cells.every((id) => taken.add(id));
    });
  }

  /** The alternatives that beat the source, the best first. Lanes that were written in a loop are ranked once. */
  rank(choice: Choice, situation: Situation): RankedAlternative[] {
    const { arrivals, tails, meritOf } = situation;
    const merits = [10, 30, 100].map((delay) => meritOf(delay, 100).toFixed(2));
    const key = `${choice.shape} ${arrivals.map(Math.round)} ${tails.map(Math.round)} ${merits}`;
    if (!this.rankings.has(key)) this.rankings.set(key, choice.ranked(situation, logOf(this.options)));
    return this.rankings
      .get(key)!
      .filter(({ doubts }) => !doubts.some((doubt) => this.options.withoutDoubts?.includes(doubt)));
  }

  /** Whether one of them was proved, and made. */
  makeFirst(choice: Choice, ranked: readonly RankedAlternative[]): boolean {
    const { origin, module } = choice.site;
    const { isAlwaysBetter, mayRepeat, divides } = choice.opportunity;
    for (const { index, doubts } of ranked.slice(0, MOST_TRIED)) {
      const alternative = choice.opportunity.alternatives[index];
      const claim = this.upToDate(choice.claimOf(alternative));
      let edit: ModuleEdit;
      try {
        edit = this.make(claim);
      } catch (error) {
        if (!(error instanceof Unproved)) throw error;
        logOf(this.options)?.(`rewrite: ${alternative.description} is not proved, and is left: ${error.message}`);
        continue;
      }
      for (const cell of edit.addedCells)
        if (/div|mod/.test(cell.type)) this.make(this.upToDate(tableClaim(module.name, cell)));
      this.scopes.delete(module);
      for (const doubt of doubts) this.doubts.add(doubt);
      if (!isAlwaysBetter && !mayRepeat) for (const { name } of edit.addedCells) this.chosenCells.add(name);
      this.rewrites.push({
        ...origin,
        written: choice.opportunity.written,
        became: alternative.description,
        removed: claim.removed,
        ...(divides && { divides }),
      });
      return true;
    }
    return false;
  }

  private isPromising(choice: Choice): boolean {
    if (!this.promising.has(choice.shape)) this.promising.set(choice.shape, choice.isPromising());
    return this.promising.get(choice.shape)!;
  }

  private make(claim: RewriteClaim): ModuleEdit {
    const edit = this.checker.apply(claim);
    this.claims.push(claim);
    const aliases = this.aliases.get(claim.module) ?? this.aliases.set(claim.module, new Map()).get(claim.module)!;
    for (const [net, bit] of edit.aliases) aliases.set(net, bit);
    return edit;
  }

  /** A rewrite may read the results of one that was made since it was drafted. */
  private upToDate(claim: RewriteClaim): RewriteClaim {
    const aliases = this.aliases.get(claim.module);
    const now = (bit: Bit): Bit => (aliases?.has(bit) ? now(aliases.get(bit)!) : bit);
    return {
      ...claim,
      added: claim.added.map(({ a, b, select, ...cell }) => ({
        ...cell,
        a: a.map(now),
        b: b.map(now),
        ...(select !== undefined && { select: now(select) }),
      })),
      results: claim.results.map(({ nets, bits }) => ({ nets, bits: bits.map(now) })),
      cases: claim.cases.map((nets) => [...new Set(nets.map(now).filter(isNet))]).filter(({ length }) => length > 0),
    };
  }

  private scopeOf(module: Module): RuleScope {
    if (!this.scopes.has(module)) {
      const units = unitsOf(module, this.given.file, this.options);
      const takesSums = units.defaults.sums ?? units.takesSumsUnasked;
      const mayLeaveLogic = takesSums || this.options.inFlow === true;
      this.scopes.set(
        module,
        new RuleScope(units, {
          takesSums,
          mayLeaveLogic,
          minBits: this.options.minBits ?? 0,
          chosenCells: this.chosenCells,
        }),
      );
    }
    return this.scopes.get(module)!;
  }
}
