// The search for one sum: many architectures are estimated, some get a few sweeps, and the best get many.
import { checkCombination } from '../../arithmetic/combination.js';
import type { Technology } from '../../formats/liberty/library.js';
import { TUNING } from '../tuning.js';
import { finalMerit, GOAL_WEIGHTS, meritOf, objectiveOf, stretchedAreaWeight } from '../objective.js';
import { startingAreaWeight } from './estimate.js';
import { candidatesOf } from './candidates.js';
import type { Request } from './implementation.js';
import { planOf } from './plans.js';
import type { Candidate, Trial } from './trial.js';

/** The share of its delay that a candidate loses by more sweeps, apart from their sharper timing. */
const UNFINISHED = 0.03;

/** No refining saves a structure that is too slow for the limit, so after a miss it is chosen again, for more speed. */
const FALLBACK_AREA_WEIGHTS = [4, 1, 0.2];
/** A search at full speed that misses the limit by more than this share of its delay is not tried another way. */
const OUT_OF_REACH = 0.05;

type Run = (trial: Trial, round: string) => Promise<Candidate>;

export async function tournament(request: Request, technology: Technology, run: Run): Promise<Candidate> {
  checkCombination(request.choices);
  const objective = objectiveOf(request.choices);
  const areaWeight = startingAreaWeight(request, technology);
  let winner = await race(request, technology, run, areaWeight, Infinity);
  const miss = (): number => (winner.delay - (objective.maxDelay ?? Infinity)) / winner.span;
  const challenge = (other: Candidate): void => {
    if (finalMerit(other, objective) < finalMerit(winner, objective)) winner = other;
  };
  for (const most of FALLBACK_AREA_WEIGHTS) {
    if (miss() > 0 && areaWeight > most) challenge(await race(request, technology, run, most, most));
  }
  // So that a delay that the goal `delay` reaches is a limit that is met.
  if (miss() > 0 && (miss() < OUT_OF_REACH || winner.areaWeight > GOAL_WEIGHTS.delay.areaWeight)) {
    const choices = { ...request.choices, goal: 'delay' as const, maxDelay: undefined };
    challenge(await race({ ...request, choices }, technology, run, GOAL_WEIGHTS.delay.areaWeight, Infinity));
  }
  return winner;
}

/** Arrays and adders are chosen for an area weight of at most `mostAreaWeight`. The last sweeps may still trade time for area. */
async function race(
  request: Request,
  technology: Technology,
  run: Run,
  firstAreaWeight: number,
  mostAreaWeight: number,
): Promise<Candidate> {
  const { choices } = request;
  const objective = objectiveOf(choices);
  const { variants, rounds } = planOf(request);
  let areaWeight = firstAreaWeight;
  const adder = choices.adder ?? 'fitted';
  let candidates: Trial['start'][] = candidatesOf(request, areaWeight, variants, technology).map((parts) => ({
    blueprint: { ...parts, adder },
  }));
  let ranked: Candidate[] = [];
  for (const { name, entrants, ways } of rounds) {
    const starts = candidates.slice(0, entrants);
    const trials = Array.from({ length: Math.max(starts.length, ways.length) }, (_, at) => ({
      request,
      start: starts[at % starts.length],
      areaWeight,
      steps: ways[at % ways.length],
      seed: at % ways.length,
    }));
    const { last, to } = ways[0].at(-1)!;
    const results = await Promise.all(trials.map((trial) => run(trial, name)));
    const rank = (): Candidate[] => {
      const merit = (of: Candidate): number =>
        last ? finalMerit(of, objective) : meritOf({ ...of, span: of.smoothSpan }, { ...objective, areaWeight });
      return results.toSorted((one, other) => merit(one) - merit(other));
    };
    if (objective.maxDelay !== undefined) {
      const [{ delay, span }] = rank();
      areaWeight = stretchedAreaWeight(
        areaWeight,
        1 + (objective.maxDelay - delay) / span + TUNING.steering.outlook * to + UNFINISHED,
        objective,
      );
      areaWeight = Math.min(areaWeight, mostAreaWeight);
    }
    candidates = ranked = rank();
  }
  return ranked[0];
}
