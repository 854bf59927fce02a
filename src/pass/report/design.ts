// What the report says of a finished netlist: its period, slack and area, its worst path, and each sum as it ended up.

import type { Design } from '../../design/design.js';
import { isSet } from '../../design/values.js';
import { CheckError } from '../../support/errors.js';
import { groupBy } from '../../support/groups.js';
import type { GroupFigures, Timer } from '../../timing/timer.js';
import type { DesignStep } from '../../timing/path-steps.js';
import { judgeSlack, judgeViolations } from '../assess.js';
import { type BuiltSum, figuresOfSums, sumFinder, sumsAsFinished } from '../finished-sums.js';
import type { Replacement } from '../replace.js';
import { withDesignPeriod } from '../retime/idle.js';
import { type AdviceOptions, adviceOn } from './advice.js';
import type { DesignFigures, DesignReport, PathEntry } from './design-figures.js';
import { type ReplacedEntry, rounded } from './report.js';
import { linesOfLogic } from './logic-lines.js';
import { describeOrigin, usersPlaces } from './places.js';
import { atWorstCorner, describeMiss } from './worst-path.js';

interface Finished {
  readonly report: DesignReport;
  readonly replacements: readonly Replacement[];
}

/** Adds `design` to the report. A limit that the netlist misses is a warning, or with `strict` a `CheckError`. */
export function reportDesign<Result extends Finished>(
  pass: Result,
  source: Design,
  timed: Timer,
  options: AdviceOptions & { readonly strict?: boolean },
): Result {
  const sums = figuresOfSums(pass.replacements, timed);
  const replacements = withDesignPeriod(sumsAsFinished(pass.replacements, timed, sums), timed);
  const renewed = new Map(pass.replacements.map(({ entry }, index) => [keyOf(entry), replacements[index].entry]));
  const multipliers = pass.report.multipliers.map((entry) =>
    entry.status === 'replaced' ? (renewed.get(keyOf(entry)) ?? entry) : entry,
  );

  const path = timed.path && pathEntries(timed.path.steps, replacements, source);
  const inNs = (slack?: number): number | undefined => (slack === undefined ? undefined : rounded(slack) + 0);
  const slackNs = inNs(timed.slack);
  const figures: DesignFigures = {
    top: [...source.modules.values()].find(({ attributes }) => isSet(attributes, 'top'))?.name,
    ...pass.report.design,
    periodNs: rounded(timed.period),
    slackNs,
    corner: timed.worstCorner,
    corners: timed.corners.map(({ name, period, slack }) => ({
      name,
      periodNs: rounded(period),
      slackNs: inNs(slack),
    })),
    area: rounded(timed.area),
    cellCount: timed.cellCount,
    clock: timed.path?.clock,
    path,
  };
  const isMissed = slackNs !== undefined && slackNs < 0;
  const design = isMissed ? { ...figures, advice: adviceOn({ design: figures, multipliers, options }) } : figures;
  const warnings = [...pass.report.warnings, ...timed.warnings, ...judgeOwnLimits(pass.replacements, sums, options)];
  if (isMissed) {
    const problem = `the delay limit is missed by ${(-slackNs).toPrecision(3)} ns${atWorstCorner(design)}`;
    const remedy = [...describeMiss(design), 'Drop --strict to take the fastest netlist found.'].join('\n  ');
    if (options.strict) throw new CheckError('delay-limit-missed', `${problem}.`, remedy);
    warnings.push(`${problem}; this is the fastest netlist found.`);
  }
  warnings.push(...judgeViolations(timed.violations(), options));
  return { ...pass, replacements, report: { ...pass.report, multipliers, design, warnings: [...new Set(warnings)] } };
}

const keyOf = ({ module, prefix }: ReplacedEntry): string => `${prefix} ${module}`;

function pathEntries(steps: readonly DesignStep[], replacements: readonly Replacement[], source: Design): PathEntry[] {
  const sumOf = sumFinder(replacements);
  const sums = steps.map(({ cell }) => cell && sumOf(cell.module, cell.index));
  const lines = linesOfLogic(steps, sums, source);
  return steps.map(({ name, cell, source, wire, isRegister, edge, delay, arrival }, at) => {
    const kind = !cell ? 'port' : isRegister ? 'register' : sums[at] ? 'sum' : 'logic';
    const place = usersPlaces(sums[at]?.entry.source ?? source ?? '') || (kind === 'logic' && lines[at]) || undefined;
    const [delayNs, arrivalNs] = [delay, arrival].map((time) => rounded(time) + 0);
    return { kind, name, type: cell?.type, wire, source: place, edge, delayNs, arrivalNs };
  });
}

/** `--max-delay` and its attribute bind the paths through a sum, whatever the clocks allow. */
function judgeOwnLimits(
  replacements: readonly Replacement[],
  sums: ReadonlyMap<BuiltSum, GroupFigures>,
  options: { readonly strict?: boolean },
): string[] {
  const slackOf = (sum: Replacement): number =>
    (sum.site.settings.maxDelay ?? Infinity) - (sums.get(sum)?.longest ?? sum.entry.delayNs);
  return groupBy(replacements, ({ entry }) => describeOrigin(entry)).flatMap((copies) => {
    const worst = copies.reduce((a, b) => (slackOf(b) < slackOf(a) ? b : a));
    const place = describeOrigin(worst.entry);
    const slack = slackOf(worst) === Infinity ? undefined : rounded(slackOf(worst));
    return judgeSlack(slack, options, { within: place }).map((warning) => `${place}: ${warning}`);
  });
}
