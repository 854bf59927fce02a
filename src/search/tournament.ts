// The search for one sum: many architectures get a few sweeps each, and the best get many.
import { checkCombination } from '../arithmetic/combination.js';
import type { Phase } from '../mapping/refine.js';
import type { PartialProductsName } from '../sum/choices.js';
import { aimOf, meritOf } from './aim.js';
import { P } from '../mapping/tuning.js';
import type { Request } from './implementation.js';
import type { Blueprint, Candidate, Step, Trial } from './trial.js';

const SCREENING: Phase = { sweeps: 4, from: 1.5, to: 0.8, heat: 0, outlook: 0.06 };

export async function tournament(request: Request, run: (trial: Trial) => Promise<Candidate>): Promise<Candidate> {
  const { choices } = request;
  const aim = aimOf(choices);
  const thrift = aim.maxDelay === undefined ? aim.thrift : Math.min(aim.thrift, 1);
  const best = (candidates: Candidate[], outlook: number): Candidate =>
    candidates.toSorted((x, y) => meritOf(x, aim, outlook) - meritOf(y, aim, outlook))[0];
  const screened = await Promise.all(
    blueprintsOf(request).map((blueprint) =>
      run({ request, start: { blueprint, thrift }, steps: [SCREENING], seed: 0 }),
    ),
  );
  const sweeps = { low: 6, normal: 16, high: 40 }[choices.effort];
  const steps: Step[] = [
    {
      sweeps: P.n ?? sweeps,
      from: P.from ?? 1,
      to: P.to ?? 0.3,
      heat: P.heat ?? 0.05,
      outlook: 0.03,
      refit: { moves: P.moves ?? 10 * sweeps, loading: P.loading, thrift: P.aw },
    },
    {
      sweeps: P.n2 ?? sweeps,
      from: P.from2 ?? 0.4,
      to: P.to2 ?? 0.08,
      heat: P.heat2 ?? 0.05,
      outlook: 0,
      rewriting: !P.norw,
    },
  ];
  return run({ request, start: best(screened, SCREENING.outlook), steps, seed: 1 });
}

function blueprintsOf({ choices }: Request): Blueprint[] {
  const { approximate, adder = 'fitted' } = choices;
  const redundant = approximate !== undefined || choices.tree === 'rb';
  const searched: PartialProductsName[] = redundant ? ['rb'] : ['and', 'booth4', 'booth4-lean'];
  checkCombination(choices);
  return (choices.partialProducts ? [choices.partialProducts] : searched).map((partialProducts) => ({
    partialProducts,
    tree: choices.tree ?? (partialProducts.startsWith('rb') ? 'rb' : 'tdm'),
    adder,
    approximate,
  }));
}
