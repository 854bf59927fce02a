// What the report says of a finished netlist: its period, slack and area, its worst path, and each sum as it ended up.

import type { Design } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import { textOf } from '../../design/values.js';
import { CheckError } from '../../support/errors.js';
import { addTo, groupBy } from '../../support/groups.js';
import type { GroupFigures, TimedDesign } from '../../timing/timer.js';
import type { DesignStep } from '../../timing/path-steps.js';
import { judgeSlack } from '../assess.js';
import type { Replacement } from '../replace.js';
import { sumOfCell } from '../splice.js';
import { type AdviceOptions, adviceOn } from './advice.js';
import type { DesignFigures, DesignReport, PathEntry } from './design-figures.js';
import { type ReplacedEntry, rounded } from './report.js';
import { linesOfLogic } from './logic-lines.js';
import { describeOrigin, usersPlaces } from './places.js';
import { describeMiss } from './worst-path.js';

interface Finished {
  readonly report: DesignReport;
  readonly replacements: readonly Replacement[];
}

/** Adds `design` to the report. A limit that the netlist misses is a warning, or with `strict` a `CheckError`. */
export function reportDesign<Result extends Finished>(
  pass: Result,
  source: Design,
  timed: TimedDesign,
  options: AdviceOptions & { readonly strict?: boolean },
): Result {
  const sums = figuresOfSums(pass.replacements, timed);
  const replacements = sumsAsFinished(pass.replacements, timed, sums);
  const renewed = new Map(pass.replacements.map(({ entry }, index) => [keyOf(entry), replacements[index].entry]));
  const multipliers = pass.report.multipliers.map((entry) =>
    entry.status === 'replaced' ? (renewed.get(keyOf(entry)) ?? entry) : entry,
  );

  const path = timed.path && pathEntries(timed.path.steps, replacements, source);
  const slackNs = timed.slack === undefined ? undefined : rounded(timed.slack) + 0;
  const figures: DesignFigures = {
    ...pass.report.design,
    periodNs: rounded(timed.period),
    slackNs,
    area: rounded(timed.area),
    cellCount: timed.cellCount,
    clock: timed.path?.clock,
    path,
  };
  const isMissed = slackNs !== undefined && slackNs < 0;
  const design = isMissed ? { ...figures, advice: adviceOn({ design: figures, multipliers, options }) } : figures;
  const warnings = [...pass.report.warnings, ...timed.warnings, ...judgeOwnLimits(pass.replacements, sums, options)];
  if (isMissed) {
    const problem = `the delay limit is missed by ${(-slackNs).toPrecision(3)} ns`;
    const remedy = [...describeMiss(design), 'Drop --strict to take the fastest netlist found.'].join('\n  ');
    if (options.strict) throw new CheckError('delay-limit-missed', `${problem}.`, remedy);
    warnings.push(`${problem}; this is the fastest netlist found.`);
  }
  return { ...pass, replacements, report: { ...pass.report, multipliers, design, warnings: [...new Set(warnings)] } };
}

/** The same sums, with the delay, slack and area that their cells have in a finished netlist. */
export function sumsAsFinished(
  replacements: readonly Replacement[],
  timed: TimedDesign,
  sums = figuresOfSums(replacements, timed),
): Replacement[] {
  return replacements.map((replacement) => {
    const { entry, site } = replacement;
    const figures = sums.get(entry);
    if (!figures) return replacement;
    const { arrival, longest, area, cellCount } = figures;
    const slack = Math.min(
      timed.slack === undefined ? Infinity : figures.slack,
      (site.settings.maxDelay ?? Infinity) - longest,
    );
    const slackNs = slack === Infinity ? undefined : rounded(slack) + 0;
    const delay = entry.pipeline ? longest : arrival;
    const delayNs = delay > 0 ? rounded(delay) : entry.delayNs;
    const finished = { ...entry, delayNs, slackNs, slackEstimated: undefined, area: rounded(area), cellCount };
    return { ...replacement, entry: finished };
  });
}

function figuresOfSums(replacements: readonly Replacement[], timed: TimedDesign): Map<ReplacedEntry, GroupFigures> {
  const sumOf = sumFinder(replacements);
  return timed.figuresBy((module, cell) => {
    const group = sumOf(module, cell);
    return group && { group, copy: sumOfCell(module.cells.nameAt(cell))! };
  });
}

/** Finds the sum that a cell is part of. Prefixes repeat between modules, which may have been flattened since. */
function sumFinder(replacements: readonly Replacement[]): (module: Module, cell: number) => ReplacedEntry | undefined {
  const byPrefix = new Map<string, ReplacedEntry[]>();
  for (const { entry } of replacements) addTo(byPrefix, entry.prefix, entry);
  return (module, cell) => {
    const start = sumOfCell(module.cells.nameAt(cell));
    if (start === undefined) return undefined;
    const prefix = start.slice(start.lastIndexOf('mulsmith'));
    const inPlace = start === prefix;
    const entries = (byPrefix.get(prefix) ?? []).filter((entry) => (entry.module === module.name) === inPlace);
    if (entries.length <= 1) return entries[0];
    const source = textOf(module.cells.at(cell).attributes.get('src'))?.split('|') ?? [];
    return entries.find((entry) => entry.source.split('|').every((place) => source.includes(place)));
  };
}

const keyOf = ({ module, prefix }: ReplacedEntry): string => `${prefix} ${module}`;

function pathEntries(steps: readonly DesignStep[], replacements: readonly Replacement[], source: Design): PathEntry[] {
  const sumOf = sumFinder(replacements);
  const entries = steps.map(({ cell }) => cell && sumOf(cell.module, cell.index));
  const sums = entries.map((entry) => entry && replacements.find((each) => each.entry === entry));
  const lines = linesOfLogic(steps, sums, source);
  return steps.map(({ name, cell, source, wire, isRegister, edge, delay, arrival }, at) => {
    const kind = !cell ? 'port' : isRegister ? 'register' : entries[at] ? 'sum' : 'logic';
    const place = usersPlaces(entries[at]?.source ?? source ?? '') || (kind === 'logic' && lines[at]) || undefined;
    const [delayNs, arrivalNs] = [delay, arrival].map((time) => rounded(time) + 0);
    return { kind, name, type: cell?.type, wire, source: place, edge, delayNs, arrivalNs };
  });
}

/** `--max-delay` and its attribute bind the paths through a sum, whatever the clocks allow. */
function judgeOwnLimits(
  replacements: readonly Replacement[],
  sums: ReadonlyMap<ReplacedEntry, GroupFigures>,
  options: { readonly strict?: boolean },
): string[] {
  const slackOf = ({ entry, site }: Replacement): number =>
    (site.settings.maxDelay ?? Infinity) - (sums.get(entry)?.longest ?? entry.delayNs);
  return groupBy(replacements, ({ entry }) => describeOrigin(entry)).flatMap((copies) => {
    const worst = copies.reduce((a, b) => (slackOf(b) < slackOf(a) ? b : a));
    const place = describeOrigin(worst.entry);
    const slack = slackOf(worst) === Infinity ? undefined : rounded(slackOf(worst));
    return judgeSlack(slack, options, { within: place }).map((warning) => `${place}: ${warning}`);
  });
}
