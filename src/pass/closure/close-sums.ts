// Closure in `map` and inside Yosys, where the finished netlist is not to be seen. A candidate is one attempt at the
// sums, measured amid the surroundings that they were built for.

import type { Design } from '../../design/design.js';
import type { Technology } from '../../formats/liberty/library.js';
import { GOAL_WEIGHTS } from '../../mapping/objective.js';
import { greatest } from '../../support/extremes.js';
import { groupBy } from '../../support/groups.js';
import { type LogOptions, logOf } from '../../support/log.js';
import { type AssessOptions, judgeSlack } from '../assess.js';
import { placeOf, type Replaced, type Replacement, type ReplaceOptions } from '../replace.js';
import { describeOrigin } from '../report/places.js';
import type { Build } from '../requests.js';
import { replaceAndRetime } from '../retime/retime.js';
import { repairsOf } from './earlier-sums.js';
import { type Candidate, close } from './loop.js';
import type { Measurements } from './merit.js';
import { rebuildActions } from './rebuild-actions.js';

interface BuiltSums extends Candidate {
  readonly options: ReplaceOptions;
  readonly replaced: Replaced;
}

export async function closeSums(
  design: Design,
  technology: Technology,
  given: ReplaceOptions & LogOptions,
  build: Build,
): Promise<Replaced> {
  const attempt = async (options: ReplaceOptions): Promise<BuiltSums> => {
    const replaced = await replaceAndRetime(design, technology, options, build);
    return { options, replaced, measured: measure(replaced.replacements) };
  };
  const actions = rebuildActions<BuiltSums>({
    noIsolation: {
      applies: ({ replaced }) => replaced.replacements.some((sum) => sum.site.words?.isolation && latenessOf(sum) > 0),
      build: ({ options, replaced }) => attempt({ ...options, earlier: repairsOf(replaced), isolation: 'off' }),
    },
    repair: {
      applies: ({ replaced }) => repairsOf(replaced) !== undefined,
      build: ({ options, replaced }) => attempt({ ...options, earlier: repairsOf(replaced) }),
    },
  });
  const { replaced } = await close(await attempt(given), { weights: GOAL_WEIGHTS.area }, actions, logOf(given));
  return { ...replaced, warnings: [...replaced.warnings, ...judgeSums(design, replaced.replacements, given)] };
}

/** Every late sum counts, since each may be mended apart. */
function measure(sums: readonly Replacement[]): Measurements {
  const period = greatest([1e-9, ...sums.map(({ entry }) => entry.delayNs)]);
  const area = sums.reduce((total, { entry }) => total + entry.area, 0);
  const late = sums.reduce((total, sum) => total + latenessOf(sum), 0);
  return { period, lateness: late / period, area, cost: area, violations: 0 };
}

const latenessOf = ({ entry }: Replacement): number => Math.max(0, -(entry.slackNs ?? 0));

/** A warning for each line of source whose sums miss their limit, or a `CheckError` if limits are strict. */
function judgeSums(design: Design, replacements: readonly Replacement[], options: AssessOptions): string[] {
  return groupBy(replacements, ({ site }) => describeOrigin(site.origin)).flatMap((copies) => {
    const { site, entry } = copies.reduce((a, b) => ((b.entry.slackNs ?? 0) < (a.entry.slackNs ?? 0) ? b : a));
    const warnings = judgeSlack(entry.slackNs, options, placeOf(design, site.origin));
    const doubt = entry.slackEstimated ? ' That is an estimate: the logic around it is not mapped yet.' : '';
    return warnings.map((warning) => `${describeOrigin(site.origin)}: ${warning}${doubt}`);
  });
}
