// The search for one sum: many architectures are estimated, some get a few sweeps, and the best get many.
import { checkCombination } from '../arithmetic/combination.js';
import type { Technology } from '../liberty/library.js';
import { finalMerit, meritOf, OUTLOOK } from '../mapping/refine.js';
import { P } from '../mapping/tuning.js';
import type { Sum } from '../sum/sum.js';
import { aimOf, stretchedThrift } from './aim.js';
import { startingThrift } from './estimate.js';
import { fieldOf } from './field.js';
import type { Request } from './implementation.js';
import { planOf } from './plans.js';
import type { Candidate, Trial } from './trial.js';

/** The share of its delay that a candidate loses by more sweeps, apart from their sharper timing. */
const UNFINISHED = 0.03;

export async function tournament(
  request: Request,
  technology: Technology,
  run: (trial: Trial) => Promise<Candidate>,
): Promise<Candidate> {
  const { choices, sum } = request;
  checkCombination(choices);
  const aim = aimOf(choices);
  const { variants, rounds } = planOf(choices.effort, sizeOf(sum));
  let thrift = startingThrift(request, technology);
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
      seed: (at % ways.length) + (P.seed ?? 0),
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
    }
    field = ranked = rank();
    if (P.log)
      for (const c of results)
        console.log(
          '  ',
          to,
          ranked.indexOf(c),
          c.blueprint.partialProducts,
          JSON.stringify(c.blueprint.variant),
          c.delay.toFixed(3),
          c.smoothSpan.toFixed(3),
          c.area.toFixed(1),
          c.thrift.toFixed(2),
        );
  }
  return ranked[0];
}

/** About how many macros a sum takes. */
export function sizeOf({ terms, width }: Sum): number {
  const bits = terms.map(({ factors }) =>
    factors.reduce((product, factor) => product * Math.min(width, factor.bits.length), 1),
  );
  return 1.7 * bits.reduce((total, count) => total + count, 0) + 5 * width;
}
