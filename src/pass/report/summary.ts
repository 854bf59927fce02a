// A report as text for a terminal or a log.

import type { Architecture } from '../../arithmetic/sum/choices.js';
import { groupBy } from '../../support/groups.js';
import { printable } from '../../support/printable.js';
import { describeOrigin } from './places.js';
import type { FaithfulFigures, ReplacedEntry, Report, ReportEntry, SkippedEntry } from './report.js';
import { layOutTable } from './table.js';

/** A design may have hundreds of multipliers, and the report file has them all. */
const MAX_ROWS = 40;
const MAX_SHAPE_LENGTH = 40;
const ESTIMATE_NOTE = '~ marks an estimated slack: the logic around that sum is not mapped yet.';

export function describeArchitecture({ partialProducts, tree, adder, approximate }: Architecture): string {
  return [approximate ? `${approximate.name}(${approximate.columns})` : partialProducts, tree, adder].join(' / ');
}

export function summarize({ multipliers, rewrites = [], dividersLeft = [], warnings, conditions }: Report): string {
  const replaced = multipliers.filter((entry) => entry.status === 'replaced');
  const skipped = multipliers.filter((entry) => entry.status === 'skipped');
  const lines = [
    ...(replaced.length > 0 ? tabulate(replaced) : []),
    ...(replaced.some(({ slackEstimated }) => slackEstimated) ? [ESTIMATE_NOTE] : []),
    ...listRewrites(rewrites, dividersLeft),
    ...listErrors(replaced),
    ...listFaithful(replaced),
    ...listStops(replaced),
    ...listRegisters(replaced),
    ...listSkipped(skipped),
    ...capped(warnings.map((warning) => `warning: ${warning}`)),
    describeTotals(multipliers, replaced, conditions.libraries?.join(', ') || conditions.library),
  ];
  return printable(`${lines.join('\n')}\n`);
}

/** Entries that would read the same, such as the instances of one flattened module, are counted in one row. */
function countEqual(rows: readonly string[][]): string[][] {
  const counts = new Map<string, number>();
  for (const key of rows.map((row) => JSON.stringify(row))) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].map(([key, count]) => {
    const [place, ...rest] = JSON.parse(key) as string[];
    return [count > 1 ? `${place} (x${count})` : place, ...rest];
  });
}

function capped(lines: readonly string[]): string[] {
  const more = lines.length - MAX_ROWS;
  return more > 1 ? [...lines.slice(0, MAX_ROWS), `... and ${more} more: --report lists all.`] : [...lines];
}

interface Column {
  readonly head: string;
  readonly align?: 'right';
  readonly text: (entry: ReplacedEntry) => string | undefined;
}

const COLUMNS: readonly Column[] = [
  { head: 'source', text: describeOrigin },
  { head: 'shape', text: ({ shape }) => shorten(shape) },
  { head: 'architecture', text: ({ architecture }) => describeArchitecture(architecture) },
  { head: 'delay ns', align: 'right', text: ({ delayNs }) => delayNs.toFixed(3) },
  {
    head: 'slack ns',
    align: 'right',
    text: ({ slackNs, slackEstimated }) => (slackEstimated ? `~${slackNs!.toFixed(3)}` : slackNs?.toFixed(3)),
  },
  { head: 'area', align: 'right', text: ({ area }) => area.toFixed(1) },
  { head: 'energy fJ', align: 'right', text: ({ energy }) => energy?.totalFj.toFixed(1) },
  { head: 'check', text: ({ check }) => check },
];

function shorten(shape: string): string {
  return shape.length > MAX_SHAPE_LENGTH ? `${shape.slice(0, MAX_SHAPE_LENGTH - 13)} ... ${shape.slice(-8)}` : shape;
}

function tabulate(entries: readonly ReplacedEntry[]): string[] {
  const columns = COLUMNS.filter(({ text }) => entries.some((entry) => text(entry) !== undefined));
  const rows = countEqual(entries.map((entry) => columns.map(({ text }) => printable(text(entry) ?? ''))));
  const [head, ...lines] = layOutTable(columns, rows);
  return [head, ...capped(lines)];
}

export function listErrors(entries: readonly ReplacedEntry[]): string[] {
  const rows = entries.flatMap(({ error, ...origin }) => {
    if (!error) return [];
    const [rate, nmed, mred] = [100 * error.errorRate, error.nmed, error.mred].map((value) => value.toPrecision(3));
    const basis = error.exhaustive ? 'all inputs' : `${error.vectors} random inputs`;
    const figures = `error rate ${rate}%, NMED ${nmed}, MRED ${mred}, worst error ${error.worstError}, over ${basis}`;
    return [[describeOrigin(origin), figures]];
  });
  return capped(countEqual(rows).map(([place, figures]) => `inexact ${place}: ${figures}`));
}

/** The bound of each faithful sum, and the exact ones that would gain by being faithful. */
export function listFaithful(entries: readonly ReplacedEntry[]): string[] {
  const rows = entries.flatMap((entry) => {
    const text = describeFaithful(entry);
    return text === undefined ? [] : [[describeOrigin(entry), text]];
  });
  return capped(countEqual(rows).map(([place, text]) => `low bits of ${place}: ${text}.`));
}

function describeFaithful({ faithful, faithfulWouldSave, area }: ReplacedEntry): string | undefined {
  const saving = (saved: number, of: number): string =>
    `an area of about ${saved.toFixed(1)} (${Math.round((100 * saved) / of)}%)`;
  if (!faithful) {
    if (faithfulWouldSave === undefined) return undefined;
    const price = 'for an error below one unit of the lowest bit that is read';
    return `nothing reads them, so --faithful would save ${saving(faithfulWouldSave, area)}, ${price}`;
  }
  const { lowestBit, meanError, areaSaved } = faithful;
  const error = `errs by ${describeBound(faithful)} units of bit ${lowestBit}, and by ${meanError.toFixed(2)} on average`;
  return `the faithful sum ${error}; that saves ${saving(areaSaved, area + areaSaved)}`;
}

/** Rounded outwards, so that it stays true, and with the digits that tell it from a whole unit. */
export function describeBound({ leastError, greatestError }: FaithfulFigures): string {
  const outwards = (error: number, round: (value: number) => number): number =>
    [1e3, 1e4, 1e6, 1e9].map((scale) => round(scale * error) / scale).find((end) => Math.abs(end) < 1) ?? error;
  return `${outwards(leastError, Math.floor)} to ${outwards(greatestError, Math.ceil)}`;
}

function listRewrites(
  rewrites: Required<Report>['rewrites'],
  dividersLeft: Required<Report>['dividersLeft'],
): string[] {
  const made = countEqual(rewrites.map((entry) => [describeOrigin(entry), entry.written, entry.became]));
  const left = countEqual(dividersLeft.map((entry) => [describeOrigin(entry), entry.reason]));
  return [
    ...capped(made.map(([place, written, became]) => `rewrote ${place}: ${written} became ${became}.`)),
    ...capped(left.map(([place, reason]) => `left the divider at ${place} to Yosys: ${reason}.`)),
  ];
}

function listStops(entries: readonly ReplacedEntry[]): string[] {
  const rows = entries.flatMap(({ module, fusionStops = [] }) =>
    fusionStops.map((stop) => [`the ${stop.type} at ${describeOrigin({ module, ...stop })}`, stop.reason]),
  );
  return capped(countEqual(rows).map(([place, reason]) => `fusion stops before ${place}: ${reason}.`));
}

function listRegisters(entries: readonly ReplacedEntry[]): string[] {
  const rows = entries.flatMap(({ retiming, idleRegisters: idle, pipeline, ...origin }) => {
    const { moved = [], stayed = [] } = retiming ?? {};
    const figures = pipeline ? `: ${pipeline.registers} flip-flops, a period of ${origin.delayNs.toFixed(3)} ns` : '';
    const texts = [
      moved.length > 0 ? `${moved.join(', ')} moved into it${figures}` : [],
      groupBy(stayed, ({ reason }) => reason).map(
        (alike) => `${alike.map(({ register }) => register).join(', ')} stayed: ${alike[0].reason}`,
      ),
      retiming && moved.length + stayed.length === 0 ? 'there are none next to it' : [],
      idle
        ? `--retime would move ${idle.registers.join(', ')} into it, for a period of about ${idle.periodNs.toFixed(2)} ns`
        : [],
    ];
    return texts.flat().map((text) => [describeOrigin(origin), text]);
  });
  return capped(countEqual(rows).map(([place, text]) => `registers at ${place}: ${text}.`));
}

function listSkipped(entries: readonly SkippedEntry[]): string[] {
  const rows = countEqual(entries.map((entry) => [describeOrigin(entry), entry.reason]));
  return capped(rows.map(([place, reason]) => `skipped ${place}: ${reason}`));
}

function describeTotals(all: readonly ReportEntry[], replaced: readonly ReplacedEntry[], library: string): string {
  if (all.length === 0) return 'The design has no multipliers.';
  const total = (figure: 'cellCount' | 'area'): number => replaced.reduce((sum, entry) => sum + entry[figure], 0);
  const count = `Replaced ${replaced.length} of ${all.length} multiplier${all.length === 1 ? '' : 's'}`;
  if (replaced.length === 0) return `${count}.`;
  return `${count} by ${total('cellCount')} cells of ${library}, with an area of ${total('area').toFixed(1)}.`;
}
