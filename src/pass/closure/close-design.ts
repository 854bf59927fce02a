// Closure in `synth`, which has Yosys at hand. An attempt builds the sums amid really mapped logic. Each way to map that
// logic gives a candidate, and the likeliest is finished. What that measures decides whether there is another attempt.

import type { Module } from '../../design/module.js';
import { type Constraints, limitsPaths } from '../../formats/sdc/constraints.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { leastBy } from '../../support/extremes.js';
import { logOf } from '../../support/log.js';
import { Timer } from '../../timing/timer.js';
import type { Flow, StagedDesign } from '../../yosys/flow.js';
import { throughYosys } from '../../yosys/write.js';
import { lower, type LoweredDesign } from '../../yosys/lowering/lower.js';
import { sumsAsFinished } from '../finished-sums.js';
import { attemptPass, type PassOptions, type PassResult } from '../map.js';
import { mayHaveMovedInVain } from '../retime/other-paths.js';
import { doubtsToSettle } from '../rewrite.js';
import type { AttemptOptions, SitesInDesign } from '../schedule.js';
import { bufferOverloadedNets } from './buffer-trees.js';
import { earlierSums, keyOfSite, repairsOf } from './earlier-sums.js';
import { demandsOf } from './finish-netlist.js';
import { withLateInstancesApart } from './late-instances.js';
import { type Action, close, type Progress } from './loop.js';
import {
  BALANCED,
  type ClockEstimate,
  distinctLowerings,
  estimateClock,
  LOWERINGS,
  type NamedLowering,
} from './lowerings.js';
import { MappedNetlist, type NetlistConditions } from './mapped-netlist.js';
import { type Demands, expectedMerit } from './merit.js';
import { aimOf, finishingActions, screeningActions } from './netlist-actions.js';
import { threadsOf } from './optimize-blocks.js';
import { CLOSURE, type ClosureWork } from './parameters.js';
import { type Plan, rebuildActions } from './rebuild-actions.js';
import { SumRules } from './sum-rules.js';
import { type MappedSurroundings, mapSurroundings } from './surroundings.js';

export interface ClosedDesign {
  readonly pass: PassResult;
  /** Its design has closure's edits. */
  readonly lowered: LoweredDesign;
  /** Of that design, if closure has run. */
  readonly timer?: Timer;
  readonly warnings: readonly string[];
}

interface Attempt {
  readonly plan: Plan;
  readonly pass: PassResult;
  /** The ways to map the other logic that suit it, the likeliest first. */
  readonly lowerings: readonly NamedLowering[];
  readonly timeRatio?: number;
  /** The candidate that is finished, once all have been screened. */
  likeliest?: LoweredNetlist;
}

class LoweredNetlist extends MappedNetlist {
  constructor(
    readonly attempt: Attempt,
    readonly lowering: NamedLowering,
    readonly lowered: LoweredDesign,
    conditions: NetlistConditions,
  ) {
    super(lowered.design, conditions);
  }
}

const ABC_IS_BETTER = 'the design came out slower or larger with its sums than by ABC alone; a --goal takes it';

export async function closeDesign(flow: Flow, given: StagedDesign, options: PassOptions): Promise<ClosedDesign> {
  const { constraints } = loadConstraints(options, given.design, flow.technology.library);
  const design = withLateInstancesApart(given.design, flow.technology, constraints);
  const source = design === given.design ? given : await throughYosys(flow, { ...given, design });
  return new DesignClosure(flow, source, constraints, options).close();
}

class DesignClosure {
  private readonly isClocked: boolean;
  private readonly work: ClosureWork;
  private readonly trials = new Map<string, Promise<MappedSurroundings>>();
  private demands: Demands;
  /** The design as Yosys and ABC alone map it, where that is the measure. */
  private byAbc?: LoweredDesign;

  constructor(
    private readonly flow: Flow,
    private readonly source: StagedDesign,
    private readonly constraints: Constraints,
    private readonly options: PassOptions,
  ) {
    this.isClocked = limitsPaths(this.constraints);
    this.demands = demandsOf(options.goal, this.constraints);
    this.work = CLOSURE.work[options.effort ?? 'normal'];
  }

  async close(): Promise<ClosedDesign> {
    const first = await this.attempt(this.isClocked && this.options.goal === 'delay' ? 'fastest' : 'usual');
    await this.compareWithAbc(first.pass);
    const actions = [
      ...screeningActions<LoweredNetlist>(this.work),
      this.lowerAgain('map the other logic another way', (siblings) => this.nextLowering(siblings)),
      ...finishingActions<LoweredNetlist>(this.work, finalistsOf),
      this.lowerAgain('map the other logic for speed', (siblings) => fallbackOf(siblings[0].attempt)),
      ...this.rebuildActions(first),
    ];
    const best = await close(await this.lower(first), this.demands, actions, logOf(this.options));
    const { plan, pass } = best.attempt;
    return {
      pass: plan === 'abc' ? leftToAbc(pass, first.pass) : pass,
      lowered: best.lowered,
      timer: best.timer,
      warnings: [...best.warnings],
    };
  }

  private lowerAgain(
    name: string,
    choose: (siblings: LoweredNetlist[]) => NamedLowering | undefined,
  ): Action<LoweredNetlist> {
    const untried = (progress: Progress<LoweredNetlist>): NamedLowering | undefined => {
      const siblings = ofLastAttempt(progress);
      const chosen = choose(siblings);
      return siblings.some(({ lowering }) => lowering === chosen) ? undefined : chosen;
    };
    return {
      name,
      targetIn: (progress) => untried(progress) && progress.candidates.at(-1),
      run: ({ attempt }, progress) => this.lower(attempt, untried(progress)),
    };
  }

  /** Another way is worth trying if the other logic is a real part of a design that is small enough. */
  private nextLowering([first, ...others]: readonly LoweredNetlist[]): NamedLowering | undefined {
    const { lowerings, screeningSweeps } = this.work;
    const { library } = this.flow.technology;
    const isOtherLogic = ({ cells }: Module, id: number): boolean =>
      library.cells.get(cells.typeAt(id))?.kind === 'combinational' && cells.nameAt(id).startsWith('$');
    if (first.attempt.likeliest || first.affordableSweeps < 2 * screeningSweeps * lowerings) return undefined;
    const other = first.modules.flatMap((module) => module.cells.ids().filter((id) => isOtherLogic(module, id)));
    const isWorthChoosing =
      other.length >
      CLOSURE.lowering.leastShareToChoose * first.modules.reduce((total, { cells }) => total + cells.count, 0);
    return isWorthChoosing ? first.attempt.lowerings.slice(0, lowerings)[1 + others.length] : undefined;
  }

  private rebuildActions(first: Attempt): Action<LoweredNetlist>[] {
    const by = (plan: Plan, applies: (best: LoweredNetlist) => boolean) => ({
      applies: (best: LoweredNetlist) => plan !== first.plan && applies(best),
      build: async (best: LoweredNetlist) => this.lower(await this.attempt(plan, best)),
    });
    const isNearlyInTime = ({ timer: { period, slack = 0 } }: LoweredNetlist): boolean =>
      -slack < CLOSURE.rebuilding.repairable * period;
    const doubtsIn = ({ attempt, timer }: LoweredNetlist) => doubtsToSettle(attempt.pass.rewriteDoubts, timer);
    return rebuildActions({
      usual: by('usual', () => this.options.goal !== 'delay'),
      repair: by('repair', (best) => isNearlyInTime(best) && repairsIn(best) !== undefined),
      fastest: by('fastest', ({ timer }) => (timer.slack ?? 0) < 0),
      asWritten: {
        applies: (best) => doubtsIn(best).length > 0,
        build: async (best) => this.lower(await this.attempt(first.plan, undefined, { withoutDoubts: doubtsIn(best) })),
      },
      unretimed: {
        applies: ({ attempt, timer }) =>
          !!this.options.retime && (timer.slack ?? -1) < 0 && mayHaveMovedInVain(attempt.pass.replacements, timer),
        build: async () => this.lower(await this.attempt(first.plan, undefined, { holdsRegisters: true })),
      },
      smallest: by('smallest', ({ attempt }) => this.byAbc !== undefined && attempt.pass.replacements.length > 0),
      abc: by('abc', () => this.byAbc !== undefined),
    });
  }

  private async attempt(given: Plan, best?: LoweredNetlist, more?: Partial<PassOptions>): Promise<Attempt> {
    let plan = given;
    let clock: ClockEstimate | undefined;
    let lowerings =
      plan === 'repair'
        ? [best!.lowering]
        : LOWERINGS[plan === 'fastest' ? 'delay' : (this.options.goal ?? 'balanced')];
    const surround: AttemptOptions['surround'] = async (sums) => {
      if (this.isClocked && plan === 'usual') {
        clock = await this.estimateClock(sums);
        lowerings = clock?.lowerings ?? LOWERINGS[best ? 'tight' : 'delay'];
        if (clock) return clock.around;
        if (!best) plan = 'fastest';
      }
      return { ...(await this.trial(sums, lowerings[0])), fastest: plan === 'fastest' };
    };
    const pass = await attemptPass(this.source.design, {
      ...this.options,
      ...this.optionsFor(plan, best),
      ...more,
      surround,
    });
    return {
      plan,
      pass,
      lowerings: distinctLowerings(lowerings, this.source.design, pass.edits),
      timeRatio: clock?.timeRatio,
    };
  }

  private optionsFor(plan: Plan, best?: LoweredNetlist): Partial<PassOptions> {
    if (plan === 'repair') return { earlier: repairsIn(best!) };
    if (plan === 'smallest') return { longestPath: this.demands.limit as number };
    if (plan === 'abc') return { isSelected: () => false };
    if (plan === 'usual') return {};
    // A sum that is in time is not what holds the clock back.
    const early = best?.attempt.pass.replacements.filter(
      ({ entry, request }) => request.choices.maxDelay !== undefined && entry.slackNs! >= 0,
    );
    return { earlier: early && earlierSums(early), fastest: true, isolation: 'off' };
  }

  private async lower(attempt: Attempt, lowering = attempt.lowerings[0]): Promise<LoweredNetlist> {
    const { edits, replacements, technology } = attempt.pass;
    const isByAbc = attempt.plan === 'abc' && lowering === BALANCED;
    const lowered = isByAbc ? this.byAbc! : await lower(this.flow, this.source, edits, lowering);
    const [sums, chasesClock] = [new SumRules(replacements), attempt.plan === 'fastest'];
    const { constraints, demands, work } = this;
    return new LoweredNetlist(attempt, lowering, lowered, {
      ...{ technology, constraints, demands, work, sums, chasesClock },
      isFixed: sums.fixedCells(this.options.goal, chasesClock),
      timeRatio: attempt.timeRatio,
      threads: threadsOf(this.options),
    });
  }

  private async estimateClock(sums: SitesInDesign): Promise<ClockEstimate | undefined> {
    const clock = await estimateClock((lowering) => this.trial(sums, lowering), this.flow.technology, this.constraints);
    const verdict = clock ? `allows ${clock.timeRatio.toFixed(2)} of a balanced design's time` : 'seems out of reach';
    logOf(this.options)?.(`closure: the clock ${verdict}`);
    return clock;
  }

  private trial(sums: SitesInDesign, lowering: NamedLowering): Promise<MappedSurroundings> {
    const key = `${lowering.name} ${sums.design.revision} ${sums.sites.map(keyOfSite).join()}`;
    if (!this.trials.has(key))
      this.trials.set(key, mapSurroundings(this.flow, this.source, sums, lowering, this.constraints));
    return this.trials.get(key)!;
  }

  /** Where the user asks for nothing, the design is held to the time and area that it has without the pass. */
  private async compareWithAbc({ replacements, technology }: PassResult): Promise<void> {
    const cells = replacements.reduce((total, { entry }) => total + entry.cellCount, 0);
    const isSteered = this.options.goal || this.options.minBits === 0 || new SumRules(replacements).areSteered;
    if (this.isClocked || isSteered || cells > CLOSURE.lowering.mostComparedCells) return;
    this.byAbc = await lower(this.flow, this.source, new Map(), BALANCED);
    const timer = new Timer(this.byAbc.design, technology, this.constraints);
    bufferOverloadedNets(timer);
    logOf(this.options)?.(`closure: ABC alone gives ${timer.period.toFixed(3)} ns, area ${timer.area.toFixed(1)}`);
    this.demands = { ...this.demands, limit: timer.period, maxArea: timer.area };
  }
}

function ofLastAttempt({ candidates }: Progress<LoweredNetlist>): LoweredNetlist[] {
  return candidates.filter(({ attempt }) => attempt === candidates.at(-1)!.attempt);
}

function finalistsOf(progress: Progress<LoweredNetlist>): LoweredNetlist[] {
  const siblings = ofLastAttempt(progress);
  const [{ attempt }, aim] = [siblings[0], aimOf(siblings[0], progress.demands)];
  attempt.likeliest ??= leastBy(siblings, ({ measured, areaWeight }) => expectedMerit(measured, aim, areaWeight))!;
  return [attempt.likeliest, ...siblings.filter(({ lowering }) => lowering === fallbackOf(attempt))];
}

/** Logic that ABC has mapped for area alone may stay late, whatever the optimiser does. */
function fallbackOf({ likeliest, lowerings }: Attempt): NamedLowering | undefined {
  const staysLate = likeliest?.lowering.isSlow && likeliest.measured.lateness > 0;
  return staysLate ? lowerings.find(({ isSlow }) => !isSlow) : undefined;
}

function repairsIn({ attempt: { pass }, timer }: LoweredNetlist): AttemptOptions['earlier'] {
  return repairsOf({ replacements: sumsAsFinished(pass.replacements, timer), technology: pass.technology });
}

/** A multiplier that the first attempt left for a reason of its own keeps that reason. */
function leftToAbc(pass: PassResult, first: PassResult): PassResult {
  const skipped = first.report.multipliers.filter(({ status }) => status === 'skipped');
  const own = new Map(skipped.map((entry) => [`${entry.module} ${entry.cell}`, entry]));
  const multipliers = pass.report.multipliers.map(
    (entry) => own.get(`${entry.module} ${entry.cell}`) ?? { ...entry, reason: ABC_IS_BETTER },
  );
  const { rewrites = [], dividersLeft: before = [] } = first.report;
  const undone = rewrites.filter(({ divides }) => divides);
  const dividersLeft = [
    ...before,
    ...undone.map(({ module, cell, source }) => ({ module, cell, source, reason: ABC_IS_BETTER })),
  ];
  return { ...pass, report: { ...pass.report, multipliers, ...(dividersLeft.length > 0 && { dividersLeft }) } };
}
