// For the goals that do not count energy: of candidates that are about as good, the cooler one is preferred. They are
// compared by the charge that their nets take, glitches included, which needs no power tables and is quickly simulated.
import type { Technology } from '../../formats/liberty/library.js';
import { groupBy } from '../../support/groups.js';
import type { Boundary } from '../../timing/boundary.js';
import { estimateEnergy } from '../../timing/power/energy.js';
import type { Candidate } from '../search/trial.js';
import { netlistOf } from '../snapshot.js';
import { targetOf } from '../target.js';
import { TUNING } from '../tuning.js';

const charges = new WeakMap<Candidate, number>();

/** The coolest of `rivals`, if it is clearly cooler than `best`. Of those with the same parts only the first counts. */
export function coolerRival(
  best: Candidate,
  rivals: readonly Candidate[],
  boundary: Boundary,
  technology: Technology,
): Candidate | undefined {
  const { leastSaving, mostCompared, cellVisits } = TUNING.cooler;
  const kinds = groupBy([best, ...rivals], ({ blueprint }) => `${blueprint.partialProducts} ${blueprint.adder}`);
  if (kinds.length < 2) return undefined;
  const chargeOf = (candidate: Candidate): number => {
    if (!charges.has(candidate)) {
      const netlist = netlistOf(candidate.snapshot, candidate.circuit, targetOf(technology).library);
      const { energy } = estimateEnergy(netlist, technology, boundary, { cellVisits, chargeOnly: true });
      charges.set(candidate, energy.switchingFj);
    }
    return charges.get(candidate)!;
  };
  const compared = kinds.slice(0, mostCompared).map(([first]) => first);
  const coolest = compared.reduce((one, other) => (chargeOf(other) < chargeOf(one) ? other : one));
  return chargeOf(coolest) < (1 - leastSaving) * chargeOf(best) ? coolest : undefined;
}
