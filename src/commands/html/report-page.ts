// The page of `map`, `synth` and `generate`.
import type { Placed } from '../explore/targets.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { DesignReport } from '../../pass/report/design-figures.js';
import type { ReplacedEntry, Report } from '../../pass/report/report.js';
import { describeOrigin } from '../../pass/report/places.js';
import { describeArchitecture } from '../../pass/report/summary.js';
import { groupBy } from '../../support/groups.js';
import type { Timer } from '../../timing/timer.js';
import { counted, figure, formatAmount, formatDelay, formatError, swatch } from './chart.js';
import { describeCorners } from './conditions.js';
import { finishedSums } from './finished.js';
import { markup, type Markup } from './markup.js';
import { page } from './page.js';
import { checkBadge, panel, withEnergy } from './panel.js';
import { Colouring, delayChart, errorChart, type Mark } from './scatter-charts.js';
import { table } from './table.js';
import { designSection } from './worst-path.js';

export interface Reported {
  readonly report: DesignReport;
  readonly technology: Technology;
  readonly replacements: readonly (Placed & { readonly entry: ReplacedEntry })[];
  /** The finished netlist, if the report is of one. */
  readonly timed?: Timer;
}

type Replacement = Reported['replacements'][number];

interface Row extends Mark {
  readonly entry: ReplacedEntry;
}

/** A panel takes up to 400 kB, and a timed simulation for its energy. */
const MOST_PANELS = 40;
/** With fewer multipliers, a chart says no more than their table. */
const CHARTED_FROM = 5;

/** `subject` says what was run, such as the netlist's file. */
export function reportPage(subject: string, { report, technology, replacements, timed }: Reported): string {
  const groups = groupBy(replacements.toSorted(byCriticality), ({ request }) => JSON.stringify(request));
  const drawn = groupsToDraw(groups);
  const firsts = drawn.map(([first]) => first);
  const finished = timed && finishedSums(firsts, replacements, timed, technology);
  const subjects = firsts.map((sum) =>
    withEnergy({ ...sum, figures: sum.entry, finished: finished?.get(sum) }, technology),
  );
  const rows = groups.flatMap((group): Row[] => {
    const index = drawn.indexOf(group);
    const { energy, error } = subjects[index]?.figures ?? group[0].entry;
    const shared = {
      panel: index < 0 ? undefined : `multiplier-${index + 1}`,
      energyFj: energy?.totalFj,
      nmed: error?.nmed,
    };
    return group.map(({ entry }) => ({
      ...entry,
      ...shared,
      entry,
      label: `${describeOrigin(entry)}: ${entry.shape}`,
    }));
  });
  const panels = drawn.map((group, index) => {
    const { entry } = group[0];
    const others = group.length > 1 && `: the most critical of ${group.length} with the same cells`;
    const lead = entry.source && markup`<p class="note">Module ${entry.module}, cell ${entry.cell}${others}.</p>`;
    const title = markup`${entry.source ? describeOrigin(entry) : entry.module} ${checkBadge(entry)}`;
    return panel(`multiplier-${index + 1}`, title, lead, subjects[index], technology);
  });
  const hidden =
    groups.length > drawn.length &&
    markup`<p class="note">Of ${groups.length} different multipliers, the
${drawn.length} most critical and largest have pictures: their sources are links.</p>`;
  const body = [
    report.design && designSection(report.design),
    rows.length > 1 && markup`<section>${overview(rows.sort(byCriticality))}${hidden}</section>\n`,
    panels,
    skippedSection(report),
    report.multipliers.length === 0 && markup`<section>The design has no multipliers.</section>`,
  ];
  return page(subject, report, describeCorners(technology, timed?.worstCorner), body);
}

/** The least slack first, and then of those without a limit, the latest. */
function byCriticality({ entry: a }: Pick<Row, 'entry'>, { entry: b }: Pick<Row, 'entry'>): number {
  return (a.slackNs ?? Infinity) - (b.slackNs ?? Infinity) || b.delayNs - a.delayNs;
}

/** The most critical and those that take the most area, in turn. */
function groupsToDraw(groups: readonly Replacement[][]): Replacement[][] {
  const largest = groups.toSorted((a, b) => b.length * b[0].entry.area - a.length * a[0].entry.area);
  return [...new Set(groups.flatMap((group, index) => [group, largest[index]]))].slice(0, MOST_PANELS);
}

function overview(rows: readonly Row[]): Markup {
  const total = (field: 'area' | 'cellCount'): number => rows.reduce((sum, { entry }) => sum + entry[field], 0);
  const title = counted(rows.length, 'multiplier');
  const caption = `${counted(total('cellCount'), 'cell')}, with an area of ${formatAmount(total('area'))}. Choose one to see its structure.`;
  const colouring = new Colouring(rows);
  const errors = errorChart(rows, colouring, 600, false);
  const scatter =
    rows.length < CHARTED_FROM
      ? figure(title, caption, undefined)
      : delayChart(title, caption, rows, colouring, { width: errors ? 600 : 1230 });
  const list = table(
    rows,
    [
      { head: 'source', cell: ({ entry }) => markup`<span title="${entry.source}">${describeOrigin(entry)}</span>` },
      {
        head: 'module and cell',
        cell: ({ entry: { module, cell } }) =>
          markup`<span class="name" title="${module} ${cell}">${module} ${cell}</span>`,
      },
      { head: 'shape', cell: ({ entry: { shape } }) => markup`<span class="name" title="${shape}">${shape}</span>` },
      {
        head: 'architecture',
        cell: (row) => [swatch({ colour: colouring.colourOf(row) }), describeArchitecture(row.architecture)],
      },
      { head: 'delay ns', numeric: true, cell: ({ delayNs }) => formatDelay(delayNs) },
      {
        head: 'slack ns',
        numeric: true,
        cell: ({ entry: { slackNs } }) => (slackNs === undefined ? undefined : formatDelay(slackNs)),
      },
      { head: 'area', numeric: true, cell: ({ area }) => formatAmount(area) },
      { head: 'energy fJ', numeric: true, cell: ({ energyFj }) => energyFj && formatAmount(energyFj) },
      { head: 'NMED', numeric: true, cell: ({ nmed }) => nmed && formatError(nmed) },
      { head: 'check', cell: ({ entry }) => checkBadge(entry) },
    ],
    (row) => row.panel,
  );
  return markup`<div class="overview">${scatter}${errors}</div>${list}`;
}

function skippedSection({ multipliers }: Report): Markup | false {
  const skipped = multipliers.filter((entry) => entry.status === 'skipped');
  const columns = [
    { head: 'source', cell: describeOrigin },
    { head: 'module and cell', cell: ({ module, cell }: (typeof skipped)[number]) => `${module} ${cell}` },
    { head: 'reason', cell: ({ reason }: (typeof skipped)[number]) => reason },
  ];
  return (
    skipped.length > 0 &&
    markup`<section class="wrapped"><h2>Skipped multipliers</h2>${table(skipped, columns, () => undefined)}</section>\n`
  );
}
