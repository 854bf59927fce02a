// The search for one sum, by successive halving (Jamieson and Talwalkar, "Non-stochastic Best Arm Identification and
// Hyperparameter Optimization"): many architectures are estimated, some are mapped roughly, and the best are finished.
// Under a delay limit one loop then goes on from the best state, until the limit is met with little to spare.
import { checkCombination } from '../../arithmetic/combination.js';
import type { Technology } from '../../formats/liberty/library.js';
import { timeNetlist } from '../../timing/block.js';
import { secondRailGain } from '../dual-rail.js';
import { coolerRival } from '../energy/cooler.js';
import { finalMerit, GOAL_WEIGHTS, meritOf, type Objective, objectiveOf, stretchedAreaWeight } from '../objective.js';
import { netlistOf } from '../snapshot.js';
import { targetOf } from '../target.js';
import { TUNING } from '../tuning.js';
import { candidatesOf } from './candidates.js';
import { startingAreaWeight } from './estimate.js';
import type { Request } from './implementation.js';
import { type SearchPlan, planOf } from './plans.js';
import type { Candidate, Step, Trial } from './trial.js';

type Run = (trial: Trial, round: string) => Promise<Candidate>;

/** A finished candidate, and the state from before its gates were rewritten, which can still take another adder. */
interface Finalist {
  readonly finished: Candidate;
  readonly settled: Candidate;
}

export async function tournament(request: Request, technology: Technology, run: Run): Promise<Candidate> {
  checkCombination(request.choices);
  const search = new Search(request, technology, run);
  const first = await search.race(startingAreaWeight(request, technology));
  const { maxDelay } = request.choices;
  return search.coolestBeside(maxDelay === undefined ? first.finished : await search.land(first, maxDelay));
}

/** Where large adder cells would be the usual choice, and yet second rails of small gates are faster. */
function smallCellsHaveAChance(technology: Technology, areaWeight: number): boolean {
  const target = targetOf(technology);
  return (
    areaWeight <= TUNING.smallCells.mostAreaWeight &&
    target.favoursLargeAdders(areaWeight) &&
    secondRailGain(target) > 0
  );
}

class Search {
  private readonly objective: Objective;
  private readonly plan: SearchPlan;
  /** In the order in which they were begun, whatever the threads. */
  private readonly finished: Promise<Candidate>[] = [];

  constructor(
    private readonly request: Request,
    private readonly technology: Technology,
    private readonly run: Run,
  ) {
    this.objective = objectiveOf(request.choices);
    this.plan = planOf(request);
  }

  /** Arrays and adders are chosen for an area weight of at most `most`. The last sweeps may still trade time for area. */
  async race(areaWeight: number, most = Infinity): Promise<Finalist> {
    const { request, plan } = this;
    const { variants, screen, adders, finish } = plan;
    // Only a long finish tells the two kinds of cell apart. So the small ones take a lone place, or the last of several.
    const isLong = finish.steps.at(-1)!.sweeps >= TUNING.steering.fullSweeps;
    const triesSmallCells = isLong && smallCellsHaveAChance(this.technology, areaWeight);
    const smallCells = triesSmallCells && finish.entrants === 1;
    const starts = candidatesOf(request, Math.min(areaWeight, plan.mostRankingWeight), variants, this.technology)
      .slice(0, screen.entrants)
      .map((parts) => ({ blueprint: { ...parts, adder: request.choices.adder ?? 'fitted', smallCells } }));
    const screened = await Promise.all(starts.map((start) => this.trial('screen', start, areaWeight, screen.steps)));
    areaWeight = Math.min(most, this.steer(screened, areaWeight, adders.step));

    const { adder, maxDelay } = request.choices;
    const refits = adders.refits.filter(({ rival }, at) =>
      at === 0 ? maxDelay !== undefined : rival === undefined || adder === undefined,
    );
    const refitted = await Promise.all(
      this.entrants(screened, areaWeight, adders.entrants).flatMap((start) =>
        refits.map((refit, seed) => this.trial('adder', start, areaWeight, [{ ...adders.step, refit }], seed + 1)),
      ),
    );
    const settled = maxDelay === undefined ? [...screened, ...refitted] : refitted;
    areaWeight = Math.min(most, this.steer(settled, areaWeight, adders.step));

    const entrants = this.entrants(settled, areaWeight, finish.entrants);
    if (triesSmallCells && finish.entrants > 1) {
      const blueprint = { ...entrants[0].blueprint, smallCells: true };
      entrants.splice(finish.entrants - 1, 1, await this.trial('screen', { blueprint }, areaWeight, screen.steps));
    }
    const finalists = await Promise.all(entrants.map((start) => this.finalist(start, areaWeight)));
    return finalists.reduce((best, other) => this.better(best, other));
  }

  /** Annealing can end worse than it began, where it takes cells apart that no later move puts together again. */
  private async finalist(settled: Candidate, areaWeight: number, seed = 0): Promise<Finalist> {
    const finished = await this.trial('finish', settled, areaWeight, this.plan.finish.steps, seed);
    const isWorse = finalMerit(settled, this.objective) < finalMerit(finished, this.objective);
    return { settled, finished: isWorse && this.keepsLimits(settled) ? settled : finished };
  }

  /** The merit leaves out slew, load and fan-out, which an unfinished candidate may still exceed. */
  private keepsLimits({ snapshot, circuit }: Candidate): boolean {
    const { technology, request } = this;
    const netlist = netlistOf(snapshot, circuit, targetOf(technology).library);
    return timeNetlist(netlist, technology, request.boundary).violations.length === 0;
  }

  /** The one retry loop. How far the last try was off decides how much of the best state is kept. */
  async land(first: Finalist, limit: number): Promise<Candidate> {
    const { objective, plan, request } = this;
    const { mostSpare, polishedMiss, refittedMiss, outOfReach, leastGain } = TUNING.retries;
    const missOf = ({ finished }: Finalist): number => (finished.delay - limit) / finished.span;
    const fastest = GOAL_WEIGHTS.delay.areaWeight;
    let [best, last] = [first, first];
    for (let retry = 1; retry <= plan.retries; retry++) {
      const { finished, settled } = best;
      const miss = missOf(best);
      const canShrink =
        request.role !== 'relative' && (finished.areaWeight < objective.areaWeight || objective.areaWeight > 1);
      if (miss > 0 ? miss > outOfReach && settled.areaWeight <= fastest : miss > -mostSpare || !canShrink) break;
      // A try that lost overshot, so the next goes half as far.
      const step = last === best ? miss : miss / 2 ** (retry - 1);
      const areaWeight = stretchedAreaWeight(settled.areaWeight, 1 - step, objective);
      if (miss > 0 && miss < polishedMiss && retry === 1) {
        last = { settled, finished: await this.trial('polish', finished, finished.areaWeight, [plan.polish], retry) };
      } else if (miss > 0 && (miss > refittedMiss || last !== best)) {
        // No refining saves an array that is too slow.
        const lower = Math.max(fastest, Math.min(areaWeight, TUNING.retries.mostAreaWeight / 4 ** (retry - 1)));
        last = await this.race(lower, lower);
      } else {
        const refit = { ...plan.adders.refits[0], margin: settled.margin + step };
        const start = await this.trial('adder', settled, areaWeight, [{ ...plan.adders.step, refit }], retry);
        last = await this.finalist(start, areaWeight, retry);
      }
      best = this.better(best, last);
      // With time to spare and no area to gain, this is the smallest netlist.
      if (miss < 0 && missOf(last) <= 0 && last.finished.area > (1 - leastGain) * finished.area) break;
    }
    if (missOf(best) <= 0 || (missOf(best) > outOfReach && best.settled.areaWeight <= fastest)) return best.finished;
    // So that a delay that the goal `delay` reaches is a limit that is met.
    const choices = { ...request.choices, goal: 'delay' as const, maxDelay: undefined };
    last = await new Search({ ...request, choices }, this.technology, this.run).race(fastest);
    best = this.better(best, last);
    if (missOf(best) > outOfReach) return best.finished;
    const polished = await this.trial('polish', best.finished, best.finished.areaWeight, [plan.polish]);
    return this.better(best, { ...best, finished: polished }).finished;
  }

  /** The winner, or a finished candidate that is cooler and hardly worse. */
  async coolestBeside(winner: Candidate): Promise<Candidate> {
    const { objective } = this;
    const loss = (of: Candidate): number =>
      (finalMerit(of, objective) - finalMerit(winner, objective)) * Math.min(1, objective.areaWeight);
    const { maxDelay: limit } = objective;
    const lands = ({ delay, span }: Candidate): boolean =>
      limit === undefined ||
      (delay <= limit && delay >= Math.min(winner.delay, limit - TUNING.retries.mostSpare * span));
    const rivals = (await Promise.all(this.finished)).filter((of) => lands(of) && loss(of) < TUNING.cooler.mostLoss);
    return (
      this.cooler(
        winner,
        rivals.sort((one, other) => loss(one) - loss(other)),
      ) ?? winner
    );
  }

  /** So many unfinished candidates: the most promising, but in the last place a cooler one that has a chance. */
  private entrants(candidates: readonly Candidate[], areaWeight: number, count: number): Candidate[] {
    const ranked = this.ranked(candidates, areaWeight);
    const loss = (of: Candidate): number =>
      (this.promiseOf(of, areaWeight) - this.promiseOf(ranked[0], areaWeight)) * Math.min(1, areaWeight);
    const reach = count > 1 ? TUNING.cooler.doubt : TUNING.cooler.mostLoss;
    const cooler = this.cooler(
      ranked[0],
      ranked.filter((of) => loss(of) < reach),
    );
    return cooler && ranked.indexOf(cooler) >= count ? [...ranked.slice(0, count - 1), cooler] : ranked.slice(0, count);
  }

  /** The goal `power` has counted energy already, and a brief search has no time to simulate. */
  private cooler(best: Candidate, rivals: readonly Candidate[]): Candidate | undefined {
    return this.objective.energyShare > 0 || this.request.role === 'relative'
      ? undefined
      : coolerRival(best, rivals, this.request.boundary, this.technology);
  }

  private trial(
    round: string,
    start: Trial['start'],
    areaWeight: number,
    steps: readonly Step[],
    seed = 0,
  ): Promise<Candidate> {
    const candidate = this.run({ request: this.request, start, areaWeight, steps, seed }, round);
    if (steps.at(-1)!.last) this.finished.push(candidate);
    return candidate;
  }

  /** Unfinished candidates, the most promising first. */
  private ranked(candidates: readonly Candidate[], areaWeight: number): Candidate[] {
    return candidates.toSorted((one, other) => this.promiseOf(one, areaWeight) - this.promiseOf(other, areaWeight));
  }

  private promiseOf(candidate: Candidate, areaWeight: number): number {
    const { handicap: leanHandicap, mostAreaWeight } = TUNING.leanRows;
    const isLean = candidate.blueprint.partialProducts === 'booth4-lean' && this.objective.energyShare === 0;
    const handicap = isLean && areaWeight <= mostAreaWeight ? leanHandicap / Math.min(1, areaWeight) : 0;
    return meritOf({ ...candidate, span: candidate.smoothSpan }, { ...this.objective, areaWeight }) + handicap;
  }

  /** The area weight at which the best of some unfinished candidates should end on the limit. */
  private steer(candidates: readonly Candidate[], areaWeight: number, { to }: Step): number {
    const { maxDelay } = this.objective;
    if (maxDelay === undefined) return areaWeight;
    const [{ delay, span }] = this.ranked(candidates, areaWeight);
    const toCome = TUNING.steering.outlook * to + this.plan.finishingGain;
    return stretchedAreaWeight(areaWeight, 1 + (maxDelay - delay) / span + toCome, this.objective);
  }

  private better(one: Finalist, other: Finalist): Finalist {
    return finalMerit(other.finished, this.objective) < finalMerit(one.finished, this.objective) ? other : one;
  }
}
