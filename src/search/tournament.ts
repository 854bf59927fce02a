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
const FALLBACK_THRIFTS = [8, 1, DELAY_THRIFT];

type Run = (trial: Trial) => Promise<Candidate>;

export async function tournament(request: Request, technology: Technology, run: Run): Promise<Candidate> {
  checkCombination(request.choices);
  const aim = aimOf(request.choices);
  const thrift = startingThrift(request, technology);
  let winner = await race(request, technology, run, thrift, Infinity);
  for (const most of FALLBACK_THRIFTS) {
    if (winner.delay <= (aim.maxDelay ?? Infinity) || thrift <= most) continue;
    const faster = await race(request, technology, run, most, most);
    if (finalMerit(faster, aim) < finalMerit(winner, aim)) winner = faster;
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
