// Closes a design's timing. An attempt builds the sums for really mapped surroundings, and then finishes the netlist.
// What the finished netlist measures decides whether there is another.

import { type Goal } from '../../arithmetic/sum/choices.js';
import type { Site } from '../../datapath/site.js';
import { type Constraints, limitsPaths } from '../../formats/sdc/constraints.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { GOAL_WEIGHTS, stretchedAreaWeight } from '../../mapping/objective.js';
import { closeTiming, earlierSums, keyOfSite, repairsOf } from '../close.js';
import { type PassOptions, type PassResult, replaceMultipliers } from '../map.js';
import { sumsAsFinished } from '../report/design.js';
import type { ReportEntry } from '../report/report.js';
import type { AttemptOptions, SitesInDesign } from '../schedule.js';
import { logOf } from '../../support/log.js';
import { timeDesign, type TimedDesign } from '../../timing/timer.js';
import type { Flow, StagedDesign } from '../../yosys/flow.js';
import { lower, type LoweredDesign } from '../../yosys/lowering/lower.js';
import { type Demands, finish, type Finished, finishFastest, type Finishing, meets, meritOfDesign } from './finish.js';
import { type ClosureConditions, type Improved, provedPart, unimproved } from './improve.js';
import { BALANCED, hasCarries, LOWERINGS, type NamedLowering, type Outlook, outlookOf } from './lowerings.js';
import { SumSettings } from './sum-settings.js';
import { mapSurroundings } from './surroundings.js';

export interface ClosedDesign extends Pick<Improved, 'lowered' | 'edits'> {
  readonly pass: PassResult;
  readonly warnings: readonly string[];
}

/**
 * `usual`: the sums are built for the goal and the clock. `repair`: the same, but those that came out late are built
 * again. `fastest`: as `--goal delay` builds them. `small`: the smallest within the time that ABC alone takes. `abc`: none.
 */
type Plan = 'usual' | 'repair' | 'fastest' | 'small' | 'abc';

interface Attempt {
  readonly plan: Plan;
  readonly pass: PassResult;
  readonly finished: Finished;
}

/** A design that misses the clock by more than this share is not mended by building its late sums again. */
const REPAIRABLE = 0.05;
/** ABC's time for a larger design, in cells with the pass, would outweigh all the rest. */
const MOST_COMPARED_CELLS = 50_000;

const ABC_IS_BETTER = 'the design came out slower or larger with its sums than by ABC alone; a --goal takes it';

export function closeDesign(flow: Flow, source: StagedDesign, options: PassOptions): Promise<ClosedDesign> {
  return new DesignClosure(flow, source, options).close();
}

class DesignClosure {
  private readonly constraints: Constraints;
  private readonly isClocked: boolean;
  private readonly trials = new Map<string, Promise<SitesInDesign>>();
  private demands: Demands;
  /** The design as Yosys and ABC alone map it, where it is the measure. */
  private plain?: LoweredDesign;
  /** The multipliers that the pass leaves for reasons of its own. */
  private skipped: readonly ReportEntry[] = [];

  constructor(
    private readonly flow: Flow,
    private readonly source: StagedDesign,
    private readonly options: PassOptions,
  ) {
    this.constraints = loadConstraints(options, source.design, flow.technology.library).constraints;
    this.isClocked = limitsPaths(this.constraints);
    const goal: Goal = options.goal ?? (this.isClocked ? 'area' : 'balanced');
    this.demands = { weights: GOAL_WEIGHTS[goal], limit: this.isClocked ? 'constraints' : undefined };
  }

  async close(): Promise<ClosedDesign> {
    const { plan, pass, finished } = await closeTiming<Attempt>({
      next: (tried, best) => {
        const plan = this.nextPlan(tried, best);
        return plan && this.attempt(plan, best);
      },
      merit: ({ finished }) => meritOfDesign(finished, this.demands),
    });
    const { state, problem } = provedPart(finished);
    const warnings =
      problem === undefined
        ? []
        : [`a change to the finished netlist is left out, as it could not be proved: ${problem}.`];
    return { pass: plan === 'abc' ? this.leftToAbc(pass) : pass, lowered: state.lowered, edits: state.edits, warnings };
  }

  private leftToAbc(pass: PassResult): PassResult {
    const own = new Map(this.skipped.map((entry) => [`${entry.module} ${entry.cell}`, entry]));
    const multipliers = pass.report.multipliers.map(
      (entry) => own.get(`${entry.module} ${entry.cell}`) ?? { ...entry, reason: ABC_IS_BETTER },
    );
    return { ...pass, report: { ...pass.report, multipliers } };
  }

  private nextPlan(tried: readonly Attempt[], best?: Attempt): Plan | undefined {
    if (!best) return this.isClocked && this.options.goal === 'delay' ? 'fastest' : 'usual';
    const isUntried = (plan: Plan): boolean => tried.every((attempt) => attempt.plan !== plan);
    // A clock that seemed out of reach, and was met, may be met with less area.
    if (meets(best.finished, this.demands))
      return this.options.goal !== 'delay' && isUntried('usual') ? 'usual' : undefined;
    const { period, slack = 0 } = best.finished.timed;
    const plans: Plan[] = [];
    if (-slack < REPAIRABLE * period && repairsIn(best)) plans.push('repair');
    if (this.isClocked && slack < 0) plans.push('fastest');
    if (this.plain && best.pass.replacements.length > 0) plans.push('small');
    if (this.plain) plans.push('abc');
    return plans.find(isUntried);
  }

  private async attempt(given: Plan, best?: Attempt): Promise<Attempt> {
    let plan = given;
    let outlook: Outlook | undefined;
    let lowerings = LOWERINGS[plan === 'fastest' ? 'delay' : (this.options.goal ?? 'balanced')];
    if (plan === 'repair') lowerings = [best!.finished.lowering];
    const surround: AttemptOptions['surround'] = async ({ sites }) => {
      if (this.isClocked && plan === 'usual') {
        outlook = await this.outlookFor(sites);
        lowerings = outlook?.lowerings ?? LOWERINGS[best ? 'tight' : 'delay'];
        if (outlook) return outlook.around;
        if (!best) plan = 'fastest';
      }
      return { ...(await this.trial(sites, lowerings[0])), fastest: plan === 'fastest' };
    };
    const options = { ...this.options, ...this.optionsFor(plan, best), hostCloses: true, surround };
    const pass = await replaceMultipliers(this.source.design, options);
    if (!best) await this.compareWithAbc(pass);
    const settings = new SumSettings(pass.replacements);
    this.demands = { ...this.demands, overrun: (timed) => settings.overrun(timed) };
    logOf(this.options)?.(`closure: finishing the ${plan} attempt`);

    const finishing = this.finishingOf(pass, plan, outlook);
    if (plan === 'fastest') return { plan, pass, finished: await finishFastest(this.demands, finishing) };
    const finished = await finish(lowerings, this.demands, finishing);
    if (plan !== 'abc' || meets(finished, this.demands)) return { plan, pass, finished };
    return { plan, pass, finished: { ...unimproved(this.plain!, finishing.conditions), lowering: BALANCED } };
  }

  private optionsFor(plan: Plan, best?: Attempt): Partial<PassOptions> {
    if (plan === 'repair') return { earlier: repairsIn(best!) };
    if (plan === 'small') return { longestPath: this.demands.limit as number };
    if (plan === 'abc') return { isSelected: () => false };
    if (plan === 'usual') return {};
    // A sum that is in time is not what holds the clock back.
    const early = best?.pass.replacements.filter(
      ({ entry, request }) => request.choices.maxDelay !== undefined && entry.slackNs! >= 0,
    );
    return { earlier: early && earlierSums(early), fastest: true, isolation: 'off' };
  }

  private async outlookFor(sites: readonly Site[]): Promise<Outlook | undefined> {
    const outlook = await outlookOf((lowering) => this.trial(sites, lowering), this.flow.technology, this.constraints);
    const share = outlook ? `allows ${outlook.stretch.toFixed(2)} of a balanced design's time` : 'seems out of reach';
    logOf(this.options)?.(`closure: the clock ${share}`);
    return outlook;
  }

  private trial(sites: readonly Site[], lowering: NamedLowering): Promise<SitesInDesign> {
    const key = `${lowering.name} ${sites.map(keyOfSite).join()}`;
    if (!this.trials.has(key)) this.trials.set(key, mapSurroundings(this.flow, this.source, sites, lowering));
    return this.trials.get(key)!;
  }

  /** Where the user asks for nothing, the design is held to the time and area that it has without the pass. */
  private async compareWithAbc({ replacements, technology, report }: PassResult): Promise<void> {
    const cells = replacements.reduce((total, { entry }) => total + entry.cellCount, 0);
    const isSteered = this.options.goal || this.options.minBits === 0 || new SumSettings(replacements).areSteered;
    if (this.isClocked || isSteered || cells > MOST_COMPARED_CELLS) return;
    this.skipped = report.multipliers.filter(({ status }) => status === 'skipped');
    this.plain = await lower(this.flow, this.source, new Map(), BALANCED);
    const { period, area }: TimedDesign = timeDesign(this.plain.design, technology, this.constraints);
    logOf(this.options)?.(`closure: ABC alone gives ${period.toFixed(3)} ns, area ${area.toFixed(1)}`);
    this.demands = { ...this.demands, limit: period, maxArea: area };
  }

  private finishingOf({ edits, replacements, technology }: PassResult, plan: Plan, outlook?: Outlook): Finishing {
    const settings = new SumSettings(replacements);
    const instantiated = new Set(
      [...this.source.design.modules.values()].flatMap(({ cells }) =>
        cells.ids().flatMap((at) => (technology.library.cells.has(cells.typeAt(at)) ? cells.nameAt(at) : [])),
      ),
    );
    // Flattening puts the instances' names before a cell's own.
    const isInstantiated = (name: string): boolean =>
      name.split('.').some((_, at, parts) => instantiated.has(parts.slice(at).join('.')));
    const conditions: ClosureConditions = {
      technology,
      constraints: this.constraints,
      isFixed: (name) =>
        isInstantiated(name) ||
        settings.hasOtherGoal(name, this.options.goal) ||
        (plan !== 'fastest' && settings.followsActivity(name)),
      maxDelayOf: (name) => settings.maxDelayOf(name),
    };
    return {
      lower: async (lowering) =>
        edits.size === 0 && lowering === BALANCED && this.plain
          ? this.plain
          : lower(this.flow, this.source, edits, lowering),
      conditions,
      hasCarries: hasCarries(this.source.design, edits),
      effort: this.options.effort ?? 'normal',
      areaWeightFor: ({ timed: { period, slack } }) => {
        if (slack === undefined) return 1;
        return stretchedAreaWeight(1, outlook?.stretch ?? (period + slack) / period, this.demands.weights);
      },
      log: logOf(this.options),
    };
  }
}

function repairsIn({ pass: { replacements, technology }, finished }: Attempt): AttemptOptions['earlier'] {
  return repairsOf({ replacements: sumsAsFinished(replacements, finished.timed), technology });
}
