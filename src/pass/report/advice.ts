// What would help a design that misses its clock. Each adviser looks at the worst path, and may add one sentence.

import type { Settings } from '../../arithmetic/sum/settings.js';
import { describeOrigin } from './places.js';
import type { DesignFigures, PathEntry } from './design-figures.js';
import type { ReportEntry } from './report.js';
import { type PathSegment, segmentsOf, timeIn } from './worst-path.js';

export interface AdviceOptions extends Partial<Settings> {
  readonly multipliers?: boolean;
}

export interface Miss {
  readonly design: DesignFigures;
  readonly multipliers: readonly ReportEntry[];
  readonly options: AdviceOptions;
}

interface MissedPath extends Miss {
  readonly path: readonly PathEntry[];
  readonly segments: readonly PathSegment[];
  /** By how much the path is late, and how long it is, in ns. */
  readonly late: number;
  readonly length: number;
}

/** About what `--effort high` gains in a sum. */
const GAIN_OF_EFFORT = 0.04;
/** A part of the path is worth naming from this share on. */
const LARGE_SHARE = 0.25;

/** The most promising first. */
const ADVISERS: readonly ((miss: MissedPath) => string | false)[] = [
  ({ options }) => options.multipliers === false && 'Drop --no-multipliers.',
  ({ segments, multipliers }) => {
    const places = segments.flatMap(({ kind, place }) => (kind === 'sum' ? place : []));
    const idle = multipliers.find((entry) => 'idleRegisters' in entry && places.includes(describeOrigin(entry)));
    return idle !== undefined && `Add --retime: registers stand idle next to the sum at ${describeOrigin(idle)}.`;
  },
  ({ path, late, options: { effort } }) =>
    effort !== 'high' &&
    late <= GAIN_OF_EFFORT * timeIn(path, 'sum') * (effort === 'low' ? 3 : 1) &&
    'Try --effort high: it may gain the few percent that are missing.',
  ({ segments, multipliers }) => {
    const places = segments.flatMap(({ kind, place }) => (kind === 'logic' ? place : []));
    const skipped = multipliers.find((entry) => entry.status === 'skipped' && places.includes(describeOrigin(entry)));
    return (
      skipped !== undefined && `The multiplier at ${describeOrigin(skipped)} was skipped, and may lie on this path.`
    );
  },
  ({ segments }) => {
    // A path may cross a sum only through the buffer of an operand that two sums share. A register there would not help.
    const least = LARGE_SHARE * (longestOf(segments, 'sum')?.delayNs ?? 0);
    const sums = segments.filter(({ kind, delayNs }) => kind === 'sum' && delayNs >= least);
    const places = [...new Set(sums.map(({ place }) => place))].join(' and ');
    return (
      sums.length > 1 && `The path runs through ${sums.length} sums in turn, at ${places}: put a register between them.`
    );
  },
  ({ segments, length }) => {
    const { place, delayNs = 0 } = longestOf(segments, 'sum') ?? {};
    return (
      delayNs > LARGE_SHARE * length && `Give the sum at ${place} one more cycle: it takes ${delayNs.toFixed(3)} ns.`
    );
  },
  ({ segments, length }) => {
    const { place, delayNs = 0 } = longestOf(segments, 'logic') ?? {};
    const where = place ? ` at ${place}` : '';
    return (
      delayNs > LARGE_SHARE * length &&
      `Shorten the other logic${where}, or move it across a register: it takes ${delayNs.toFixed(3)} ns.`
    );
  },
  ({ path, length }) =>
    timeIn(path, 'port') > LARGE_SHARE * length &&
    `The ports take ${timeIn(path, 'port').toFixed(3)} ns: check their delays, drivers and loads, or register them.`,
  ({ design: { periodNs, clock }, late }) =>
    clock === undefined
      ? `Allow the path ${late.toFixed(3)} ns more.`
      : `Relax the clock: this netlist runs at ${(Math.ceil(1000 * periodNs) / 1000).toFixed(3)} ns.`,
];

export function adviceOn(miss: Miss): string[] {
  const { path = [], slackNs = 0 } = miss.design;
  const missed = { ...miss, path, segments: segmentsOf(path), late: -slackNs, length: path.at(-1)?.arrivalNs ?? 0 };
  return ADVISERS.flatMap((adviser) => adviser(missed) || []);
}

function longestOf(segments: readonly PathSegment[], kind: PathSegment['kind']): PathSegment | undefined {
  return segments.filter((each) => each.kind === kind).sort((a, b) => b.delayNs - a.delayNs)[0];
}
