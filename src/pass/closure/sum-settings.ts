// What the user has asked of single sums, as it binds their cells in a lowered design.

import type { Settings } from '../../arithmetic/sum/settings.js';
import { isSet } from '../../design/values.js';
import type { Replacement } from '../replace.js';
import { sumsAsFinished } from '../report/design.js';
import { sumOfCell } from '../splice.js';
import { addTo } from '../../support/groups.js';
import { greatest, least } from '../../support/extremes.js';
import type { TimedDesign } from '../../timing/timer.js';

export class SumSettings {
  /** By prefix, which repeats between modules. Flattening puts a dot before it. */
  private readonly settings = new Map<string, Settings[]>();

  constructor(private readonly replacements: readonly Replacement[]) {
    for (const { entry, site } of replacements) {
      const isFlattened = isSet(site.module.attributes, 'held_for_mulsmith');
      addTo(this.settings, `${isFlattened ? '.' : ''}${entry.prefix}`, site.settings);
    }
  }

  /** Whether a goal, a limit or a part is asked of any sum. */
  get areSteered(): boolean {
    const steers = ([name, value]: [string, unknown]): boolean =>
      name !== 'effort' && name !== 'activity' && value !== undefined;
    return this.replacements.some(({ site }) => Object.entries(site.settings).some(steers));
  }

  /** Whether a cell is part of a sum whose goal is not the design's. */
  hasOtherGoal(cell: string, goal: Settings['goal']): boolean {
    return this.of(cell).some((settings) => settings.goal !== goal);
  }

  /** Whether a cell is part of a sum that was made cool for recorded values, of which closure knows nothing. */
  followsActivity(cell: string): boolean {
    return this.of(cell).some(({ goal, activity }) => goal === 'power' && activity !== undefined);
  }

  maxDelayOf(cell: string): number | undefined {
    const limit = least(this.of(cell).map(({ maxDelay = Infinity }) => maxDelay));
    return limit === Infinity ? undefined : limit;
  }

  /** By what share of its own limit the latest sum misses that limit, or the clock. */
  overrun(timed: TimedDesign): number {
    const limited = this.replacements.filter(({ site }) => site.settings.maxDelay !== undefined);
    const sums = limited.length > 0 ? sumsAsFinished(limited, timed) : [];
    return greatest(sums.map(({ entry, site }) => -(entry.slackNs ?? 0) / site.settings.maxDelay!));
  }

  private of(cell: string): readonly Settings[] {
    const [key = ''] = /\.?mulsmith\d+_$/.exec(sumOfCell(cell) ?? '') ?? [];
    return this.settings.get(key) ?? [];
  }
}
