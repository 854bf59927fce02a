// The search for one sum: many architectures are estimated, some get a few sweeps, and the best get many.
import { checkCombination } from '../arithmetic/combination.js';
import type { Technology } from '../liberty/library.js';
import { finalMerit, meritOf, OUTLOOK } from '../mapping/refine.js';
import { aimOf, DELAY_THRIFT, stretchedThrift } from './aim.js';
import { startingThrift } from './estimate.js';
import { fieldOf } from './field.js';
import type { Request } from './implementation.js';
import { planOf } from './plans.js';
import type { Candidate, Trial } from './trial.js';

/** The share of its delay that a candidate loses by more sweeps, apart from their sharper timing. */
const UNFINISHED = 0.03;

/** No refining saves a structure that is too slow for the limit, so after a miss it is chosen again, for more speed. */
const FALLBACK_THRIFTS = [4, 1, 0.2];
/** A search at full speed that misses the limit by more than this share of its delay is not tried another way. */
const HOPELESS = 0.05;

type Run = (trial: Trial) => Promise<Candidate>;

export async function tournament(request: Request, technology: Technology, run: Run): Promise<Candidate> {
  checkCombination(request.choices);
  const aim = aimOf(request.choices);
  const thrift = startingThrift(request, technology);
  let winner = await race(request, technology, run, thrift, Infinity);
  const miss = (): number => (winner.delay - (aim.maxDelay ?? Infinity)) / winner.span;
  const challenge = (other: Candidate): void => {
    if (finalMerit(other, aim) < finalMerit(winner, aim)) winner = other;
  };
  for (const most of FALLBACK_THRIFTS) {
    if (miss() > 0 && thrift > most) challenge(await race(request, technology, run, most, most));
  }
  // So that a delay that the goal `delay` reaches is a limit that is met.
  if (miss() > 0 && (miss() < HOPELESS || winner.thrift > DELAY_THRIFT)) {
    const choices = { ...request.choices, goal: 'delay' as const, maxDelay: undefined };
    challenge(await race({ ...request, choices }, technology, run, DELAY_THRIFT, Infinity));
  }
  return winner;
}

/** Arrays and adders are chosen for a thrift of at most `mostThrift`. The last sweeps may still trade time for area. */
async function race(
  request: Request,
  technology: Technology,
  run: Run,
  firstThrift: number,
  mostThrift: number,
): Promise<Candidate> {
  const { choices } = request;
  const aim = aimOf(choices);
  const { variants, rounds } = planOf(request);
  let thrift = firstThrift;
  const adder = choices.adder ?? 'fitted';
  let field: Trial['start'][] = fieldOf(request, thrift, variants, technology).map((parts) => ({
    blueprint: { ...parts, adder },
  }));
  let ranked: Candidate[] = [];
  for (const { entrants, ways } of rounds) {
    const starts = field.slice(0, entrants);
    const trials = Array.from({ length: Math.max(starts.length, ways.length) }, (_, at) => ({
      request,
      start: starts[at % starts.length],
      thrift,
      steps: ways[at % ways.length],
      seed: at % ways.length,
    }));
    const { last, to } = ways[0].at(-1)!;
    const results = await Promise.all(trials.map(run));
    const rank = (): Candidate[] => {
      const merit = (of: Candidate): number => (last ? finalMerit(of, aim) : meritOf(of.smoothSpan, of.area, thrift));
      return results.toSorted((one, other) => merit(one) - merit(other));
    };
    if (aim.maxDelay !== undefined) {
      const [{ delay, span }] = rank();
      thrift = stretchedThrift(thrift, 1 + (aim.maxDelay - delay) / span + OUTLOOK * to + UNFINISHED, aim);
      thrift = Math.min(thrift, mostThrift);
    }
    field = ranked = rank();
  }
  return ranked[0];
}
