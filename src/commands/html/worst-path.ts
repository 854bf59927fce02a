// The figures of a finished design, and its worst path: a bar by source line, and a table by cell.
import { describeSource } from '../../pass/report/places.js';
import type { DesignFigures, PathEntry } from '../../pass/report/design-figures.js';
import { describeShares, type PathSegment, segmentsOf } from '../../pass/report/worst-path.js';
import { formatAmount, formatDelay } from './chart.js';
import { markup, type Markup } from './markup.js';
import { type Column, table } from './table.js';

export function designSection({ periodNs, slackNs, area, cellCount, path, advice }: DesignFigures): Markup {
  const isMissed = slackNs !== undefined && slackNs < 0;
  const badge =
    slackNs !== undefined &&
    markup`<span class="badge ${isMissed ? 'bad' : 'good'}">clock ${isMissed ? 'missed' : 'met'}</span>`;
  const facts = [
    ['shortest period', `${formatDelay(periodNs)} ns`],
    ...(slackNs === undefined ? [] : [['slack', `${formatDelay(slackNs)} ns`]]),
    ['area', formatAmount(area)],
    ['cells', cellCount],
  ].map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`);
  const help = advice && markup`<h3>What would help</h3><ul>${advice.map((line) => markup`<li>${line}</li>`)}</ul>`;
  return markup`<section class="design"><h2>The whole design ${badge}</h2><dl class="facts">${facts}</dl>
${path && pathFigure(path, slackNs)}${help}</section>\n`;
}

function pathFigure(path: readonly PathEntry[], slackNs?: number): Markup {
  const segments = segmentsOf(path);
  const length = path.at(-1)!.arrivalNs;
  const percent = (time: number): string =>
    ((100 * Math.max(0, time)) / Math.max(length, length + (slackNs ?? 0), 1e-9)).toFixed(2);
  const bars = segments.map(
    ({ kind, place, what, delayNs }) =>
      markup`<span class="${kind}" style="width:${percent(delayNs)}%" title="${place} ${what}: ${formatDelay(delayNs)} ns">${place || what}</span>`,
  );
  const limit =
    slackNs !== undefined && markup`<i style="left:${percent(length + slackNs)}%" title="The path must end here"></i>`;
  const times: Column<{ delayNs: number; arrivalNs: number }>[] = [
    { head: 'delay ns', numeric: true, cell: ({ delayNs }) => formatDelay(delayNs) },
    { head: 'at ns', numeric: true, cell: ({ arrivalNs }) => formatDelay(arrivalNs) },
  ];
  const bySource = table<PathSegment>(
    segments,
    [
      { head: 'source', cell: ({ place }) => place },
      { head: 'through', cell: ({ kind, what }) => markup`<span class="swatch square ${kind}"></span>${what}` },
      ...times,
    ],
    () => undefined,
  );
  const byCell = table<PathEntry>(
    path,
    [
      { head: 'instance', cell: ({ name }) => markup`<span class="name" title="${name}">${name}</span>` },
      { head: 'cell', cell: ({ type }) => type },
      { head: 'source', cell: ({ source }) => describeSource(source ?? '') },
      { head: 'edge', cell: ({ edge }) => edge },
      ...times,
    ],
    () => undefined,
  );
  const inSum =
    segments.some(({ kind }) => kind === 'sum') &&
    " A sum's delay further down is longer, since it includes the time to reach the sum.";
  const mark = slackNs !== undefined && ' The red line is where it must end.';
  return markup`<h3>Worst path</h3><p class="note">${describeShares(path)}.${mark}${inSum}</p>
<div class="path">${bars}${limit}</div>${bySource}<details><summary>Cell by cell</summary>${byCell}</details>`;
}
