// The search for one sum: many architectures get a few sweeps each, and the best get many.
import { checkCombination } from '../arithmetic/combination.js';
import type { Phase } from '../mapping/refine.js';
import type { PartialProductsName } from '../sum/choices.js';
import { aimOf, meritOf } from './aim.js';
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
  const steps: Step[] = [{ sweeps, from: 1, to: 0.1, heat: 0.05, outlook: 0, refit: { moves: 10 * sweeps } }];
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
