// What one attempt at the sums hands on to the next.

import type { Site } from '../../datapath/site.js';
import type { Replaced, Replacement } from '../replace.js';
import { missesLimit, NOISE } from '../requests.js';
import type { AttemptOptions, EarlierSum } from '../schedule.js';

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
