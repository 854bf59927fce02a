// The one loop above the search. An attempt runs the pass and whatever its host does afterwards, and is measured.
// What it measured decides the next attempt, and the best of them all is kept.

import type { Site } from '../datapath/site.js';
import type { Technology } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import { groupBy } from '../support/groups.js';
import { judgeSlack, type AssessOptions } from './assess.js';
import { placeOf, type Replaced, type ReplaceOptions, type Replacement } from './replace.js';
import { replaceAndRetime } from './retime/retime.js';
import { describeOrigin } from './report/places.js';
import { type Build, missesLimit, NOISE } from './requests.js';
import type { EarlierSum, AttemptOptions } from './schedule.js';

const MAX_REPAIRS = 2;

export interface Closure<Attempt> {
  /** Makes another attempt, unless nothing more is to be gained. `tried` starts empty. */
  next(tried: readonly Attempt[], best?: Attempt): Promise<Attempt> | undefined;
  /** Lower is better. */
  merit(attempt: Attempt): number;
}

export async function closeTiming<Attempt>({ next, merit }: Closure<Attempt>): Promise<Attempt> {
  const tried: Attempt[] = [];
  let best: Attempt | undefined;
  for (let pending = next(tried); pending; pending = next(tried, best)) {
    const attempt = await pending;
    tried.push(attempt);
    if (!best || merit(attempt) < merit(best)) best = attempt;
  }
  return best!;
}

/** The pass, and its repairs where no host shows it the finished netlist. */
export async function replaceAndRepair(
  design: Design,
  technology: Technology,
  options: ReplaceOptions,
  build: Build,
): Promise<Replaced> {
  if (options.hostCloses) return replaceAndRetime(design, technology, options, build);
  const best = await closeTiming<Replaced>({
    next(tried) {
      if (tried.length === 0) return replaceAndRetime(design, technology, options, build);
      if (tried.length > MAX_REPAIRS) return undefined;
      const isolation = tried.some(isLateWithIsolation) ? 'off' : options.isolation;
      const earlier = repairsOf(tried.at(-1)!);
      if (!earlier && !isLateWithIsolation(tried.at(-1)!)) return undefined;
      return replaceAndRetime(design, technology, { ...options, earlier, isolation }, build);
    },
    merit: ({ replacements }) => replacements.reduce((late, { entry }) => late - Math.min(0, entry.slackNs ?? 0), 0),
  });
  return { ...best, warnings: [...best.warnings, ...judgeSums(design, best.replacements, options)] };
}

const isLateWithIsolation = ({ replacements }: Replaced): boolean =>
  replacements.some(({ site, entry }) => site.words?.isolation && (entry.slackNs ?? 0) < 0);

/**
 * For the next attempt: the same sums, and new ones for those that met the limit that they were given and yet are late.
 * Undefined if there are none such.
 */
export function repairsOf({
  replacements,
  technology,
}: Pick<Replaced, 'replacements' | 'technology'>): AttemptOptions['earlier'] {
  const lateness = replacements.map((sum) => {
    const { slackNs = 0 } = sum.entry;
    return slackNs > -NOISE || sum.request.choices.maxDelay === undefined || missesLimit(sum, technology)
      ? 0
      : -slackNs * (1 + (sum.entry.pipeline?.latency ?? 0));
  });
  return lateness.some((late) => late > 0) ? earlierSums(replacements, (index) => lateness[index]) : undefined;
}

/** Finds a site's sum among these. Each attempt has sites of its own, which are the same if they replace the same cells. */
export function earlierSums(
  replacements: readonly Replacement[],
  lateOf: (index: number) => number = () => 0,
): AttemptOptions['earlier'] {
  const sums = new Map(
    replacements.map(({ site, request, implementation }, index): [string, EarlierSum] => [
      keyOfSite(site),
      { request, implementation, late: lateOf(index) },
    ]),
  );
  return (site) => sums.get(keyOfSite(site));
}

export const keyOfSite = ({ module, cells, inputs, sum }: Site): string =>
  JSON.stringify([module.name, cells, inputs, sum]);

/** A warning for each line of source whose sums miss their limit, or a `CheckError` if limits are strict. */
export function judgeSums(design: Design, replacements: readonly Replacement[], options: AssessOptions): string[] {
  return groupBy(replacements, ({ site }) => describeOrigin(site.origin)).flatMap((copies) => {
    const { site, entry } = copies.reduce((a, b) => ((b.entry.slackNs ?? 0) < (a.entry.slackNs ?? 0) ? b : a));
    const warnings = judgeSlack(entry.slackNs, options, placeOf(design, site.origin));
    const doubt = entry.slackEstimated ? ' That is an estimate: the logic around it is not mapped yet.' : '';
    return warnings.map((warning) => `${describeOrigin(site.origin)}: ${warning}${doubt}`);
  });
}
