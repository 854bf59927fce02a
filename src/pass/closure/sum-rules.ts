// What the user has asked of single sums, as it binds their cells in a mapped design.

import type { Settings } from '../../arithmetic/sum/settings.js';
import type { Module } from '../../design/module.js';
import { greatest } from '../../support/extremes.js';
import type { Timer } from '../../timing/timer.js';
import { type BuiltSum, sumFinder, sumsAsFinished } from '../finished-sums.js';

export class SumRules {
  private readonly sumOf: (module: Module, cell: number) => BuiltSum | undefined;
  private readonly limited: readonly BuiltSum[];

  constructor(private readonly sums: readonly BuiltSum[]) {
    this.sumOf = sumFinder(sums);
    this.limited = sums.filter(({ site }) => site.settings.maxDelay !== undefined);
  }

  /** Whether a goal, a limit or a part is asked of any sum. */
  get areSteered(): boolean {
    const steers = ([name, value]: [string, unknown]): boolean =>
      !['effort', 'activity', 'sums'].includes(name) && value !== undefined;
    return this.sums.some(({ site }) => Object.entries(site.settings).some(steers));
  }

  /**
   * The cells of a sum stay as they are if its goal is not the design's, or if it was optimised for power with recorded
   * activity, of which closure knows nothing. A clock that is out of reach comes before that activity.
   */
  fixedCells(designGoal: Settings['goal'], chasesClock = false): (module: Module, cell: number) => boolean {
    const stays = ({ site: { settings } }: BuiltSum): boolean =>
      settings.goal !== designGoal || (!chasesClock && settings.goal === 'power' && settings.activity !== undefined);
    const staying = new Set<BuiltSum | undefined>(this.sums.filter(stays));
    return (module, cell) => staying.size > 0 && staying.has(this.sumOf(module, cell));
  }

  get haveLimits(): boolean {
    return this.limited.length > 0;
  }

  /** The limit on the paths through a cell, if its sum has one of its own. */
  maxDelayOf(module: Module, cell: number): number | undefined {
    return this.sumOf(module, cell)?.site.settings.maxDelay;
  }

  /** By what share of its own limit the latest sum misses that limit, or the clock. */
  latenessIn(timed: Timer): number {
    const finished = this.haveLimits ? sumsAsFinished(this.sums, timed) : [];
    return greatest(
      finished.flatMap(({ entry, site: { settings } }) =>
        settings.maxDelay ? -(entry.slackNs ?? 0) / settings.maxDelay : [],
      ),
    );
  }
}
