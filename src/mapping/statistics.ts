import { performance } from 'node:perf_hooks';

/** What one kind of work did. The times are only ever shown: no decision reads them. */
export interface Work {
  /** Replacements that were priced from the delay tables. */
  priced: number;
  /** Edits that were made. */
  edits: number;
  seconds: number;
}

export type Activity = 'build' | 'adder' | 'timing' | 'remap' | 'rewire' | 'resize' | 'rebuffer' | 'rewrite' | 'clone';

export type Statistics = Partial<Record<Activity, Work>>;

/** Counts as a stopwatch does: each lap takes what has happened since the one before. */
export class Tally {
  readonly statistics: Statistics = {};
  priced = 0;
  edits = 0;
  private start = performance.now();

  lap(activity: Activity): void {
    const work = (this.statistics[activity] ??= { priced: 0, edits: 0, seconds: 0 });
    const now = performance.now();
    work.priced += this.priced;
    work.edits += this.edits;
    work.seconds += (now - this.start) / 1000;
    this.priced = this.edits = 0;
    this.start = now;
  }
}

export function addStatistics(total: Statistics, more: Statistics): void {
  for (const [activity, { priced, edits, seconds }] of Object.entries(more)) {
    const work = (total[activity as Activity] ??= { priced: 0, edits: 0, seconds: 0 });
    work.priced += priced;
    work.edits += edits;
    work.seconds += seconds;
  }
}
