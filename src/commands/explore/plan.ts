// Which settings to try. Each is complete in itself, so that a point depends on nothing but its flags.
import { combinationsOf } from '../../arithmetic/combination.js';
import { ADDERS, APPROXIMATIONS, GOALS, PARTIAL_PRODUCTS, TREES } from '../../arithmetic/sum/choices.js';
import type { Settings } from '../../arithmetic/sum/settings.js';
import type { ComparedPart } from './comparisons.js';

/** Inexact columns, as shares of the product's. */
const INEXACT_SHARES = [0.25, 0.375, 0.5, 0.625, 0.75];

export function goalTrials(base: Settings, hasEnergy: boolean): Settings[] {
  return GOALS.filter((goal) => hasEnergy || goal !== 'power').map((goal) => ({ ...base, goal }));
}

/** The least area and the least energy under limits between two delays. They crowd at the fast end, where the front is steep. */
export function limitTrials(
  base: Settings,
  fastest: number,
  slowest: number,
  count: number,
  hasEnergy: boolean,
): Settings[] {
  const limits = Array.from({ length: count }, (_, index) => {
    const share = ((index + 1) / (count + 1)) ** 1.8;
    return Number((fastest * (slowest / fastest) ** share).toPrecision(3));
  });
  const goals = hasEnergy ? (['area', 'power'] as const) : (['area'] as const);
  return [...new Set(limits)]
    .filter((limit) => limit > fastest && limit < Math.min(slowest, base.maxDelay ?? Infinity))
    .flatMap((maxDelay) => goals.map((goal) => ({ ...base, goal, maxDelay })));
}

/** Every name of a part that goes with what is forced. `columns` is the width of the widest product. */
export function comparisonTrials(base: Settings, comparisons: readonly ComparedPart[], columns: number): Settings[] {
  const trials: Record<ComparedPart, () => Settings[]> = {
    'partial-products': () => PARTIAL_PRODUCTS.map((partialProducts) => ({ ...base, partialProducts })),
    tree: () => TREES.map((tree) => ({ ...base, tree })),
    adder: () => ADDERS.map((adder) => ({ ...base, adder })),
    approximate: () => errorTrials({ ...base, goal: base.goal ?? 'power' }, columns),
  };
  return comparisons.flatMap((comparison) => trials[comparison]()).filter((trial) => combinationsOf(trial).length > 0);
}

function errorTrials({ approximate, approximateColumns, faithful, ...exact }: Settings, columns: number): Settings[] {
  const counts =
    approximateColumns === undefined ? INEXACT_SHARES.map((share) => Math.ceil(share * columns)) : [approximateColumns];
  const inexact = (approximate ? [approximate] : APPROXIMATIONS).flatMap((name) =>
    [...new Set(counts)].map((count) => ({ ...exact, approximate: name, approximateColumns: count })),
  );
  return [{ ...exact, faithful }, ...inexact];
}
