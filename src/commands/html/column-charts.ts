// The pictures that run along the columns, most significant on the left, so that they line up under each other.
import * as Plot from '@observablehq/plot';
import { groupBy } from '../../support/groups.js';
import type { AdderNode } from './adder-graph.js';
import type { Anatomy, Dot } from './anatomy.js';
import { BLUE, FAINT, GREEN, INK, MUTED, ORANGE, chart, counted, figure, formatDelay, type Key } from './chart.js';
import type { Markup } from './markup.js';

const WIDTH = 720;
const MARGINS = { marginLeft: 44, marginRight: 12, marginTop: 22, marginBottom: 34 };
/** Above this many, a column's dots are drawn as one line. */
const MOST_DOTS = 6000;
const ARRIVAL_COLOURS = ['#8ec5e8', BLUE, '#1b1f4a'];

const pitchOf = (width: number): number => (WIDTH - MARGINS.marginLeft - MARGINS.marginRight) / width;

function columnChart(width: number, innerHeight: number, options: Plot.PlotOptions): Markup {
  const step = 2 ** Math.max(0, Math.ceil(Math.log2(width / 20)));
  const ticks = Array.from({ length: Math.ceil(width / step) }, (_, index) => index * step);
  return chart({
    width: WIDTH,
    height: innerHeight + MARGINS.marginTop + MARGINS.marginBottom,
    ...MARGINS,
    x: {
      domain: [width - 0.5, -0.5],
      ticks,
      tickFormat: 'd',
      label: 'column',
      labelArrow: 'none',
      labelAnchor: 'right',
    },
    ...options,
  });
}

const formatArrival = (arrival: number, isShare: boolean): string =>
  isShare ? `${arrival.toFixed(0)}%` : `${formatDelay(arrival)} ns`;

function byColumn(dots: readonly Dot[]): Dot[][] {
  return groupBy(dots, ({ column }) => column).map((column) =>
    column.sort((a, b) => (a.arrival ?? 0) - (b.arrival ?? 0)),
  );
}

export function dotDiagram({ width, dots, isFinished }: Anatomy): Markup {
  const columns = byColumn(dots);
  const height = Math.max(1, ...columns.map((column) => column.length));
  const stacked = columns.flatMap((column) => column.map((dot, index) => ({ ...dot, row: index + 1 })));
  const pitch = Math.min(Math.max(pitchOf(width), 90 / height), 16, 300 / height);
  const r = Math.round(3.9 * Math.min(pitch, pitchOf(width))) / 10;
  const times = dots.flatMap(({ arrival }) => arrival ?? []).sort((a, b) => a - b);
  const [early, late] = [times[0] ?? 0, times.at(-1) ?? 0];
  const isDrawn = dots.length <= MOST_DOTS;
  const tops = columns.map((column) => ({ ...column.at(-1)!, row: column.length }));
  const picture = columnChart(width, height * pitch, {
    y: {
      domain: [height + 0.5, 0.5],
      ticks: [...new Set([1, Math.ceil(height / 2), height])],
      tickFormat: 'd',
      label: 'bits',
      labelArrow: 'none',
      labelAnchor: 'top',
    },
    color: { type: 'linear', domain: [early, late], range: ARRIVAL_COLOURS, unknown: MUTED },
    marks: [
      isDrawn
        ? Plot.dot(stacked, { x: 'column', y: 'row', r, fill: ({ arrival }) => arrival ?? early })
        : Plot.ruleX(tops, { x: 'column', y1: 0.5, y2: 'row', stroke: 'arrival', strokeWidth: pitchOf(width) }),
    ],
  });
  const keys: Key[] = [
    {
      label: `ready at ${formatArrival(early, isFinished)} to ${formatArrival(late, isFinished)}${isFinished ? ' of the latest arrival' : ''}`,
      colour: ARRIVAL_COLOURS.join(),
      shape: 'ramp',
    },
  ];
  const caption = `The tree takes ${counted(dots.length, 'bit')}, at most ${height} in a column. Constants are not drawn.`;
  return figure('Partial products', caption, picture, times.length > 0 ? keys : []);
}

export function arrivalProfile({ width, addends, results, isFinished }: Anatomy, isPipeline: boolean): Markup {
  const timed = addends.filter(({ arrival }) => arrival !== undefined);
  const into = byColumn(timed).map((column) => column.at(-1)!);
  const r = Math.min(3, Math.max(1, 0.3 * pitchOf(width)));
  const at = { x: 'column', y: 'arrival' };
  const title = ({ column, arrival }: Dot): string => `column ${column}: ${formatArrival(arrival!, isFinished)}`;
  const picture = columnChart(width, 180, {
    y: {
      zero: true,
      nice: true,
      grid: true,
      ticks: 5,
      label: `arrival (${isFinished ? '% of the latest' : 'ns'})`,
      labelArrow: 'none',
    },
    marks: [
      Plot.areaY(results, { ...at, fill: ORANGE, fillOpacity: 0.1 }),
      Plot.areaY(into, { ...at, fill: '#e9f4f0' }),
      Plot.lineY(into, { ...at, stroke: GREEN }),
      Plot.lineY(results, { ...at, stroke: ORANGE }),
      Plot.dot(into, { ...at, r, fill: GREEN, title }),
      Plot.dot(results, { ...at, r, fill: ORANGE, title }),
    ],
  });
  const cells = isFinished ? 'the cells as first built, before timing closure' : 'the final cells';
  const caption = `The latest bit of each column, timed on ${cells}${isPipeline ? ' without the registers' : ''}.`;
  return figure('Arrival profile', caption, picture, [
    { label: 'into the final adder', colour: GREEN },
    { label: 'out of it', colour: ORANGE },
  ]);
}

const NODE_KEYS: Record<AdderNode['kind'], Key> = {
  group: { label: 'generate and propagate', colour: INK },
  carry: { label: 'carry only', colour: '#9aa5b1' },
  select: { label: 'multiplexer', colour: ORANGE },
  'full adder': { label: 'full or half adder', colour: GREEN },
};

export function adderDiagram({ width, adder: { nodes, edges, levels } }: Anatomy): Markup {
  const pitch = Math.min(24, 300 / (levels + 1));
  const r = Math.round(10 * Math.max(1, Math.min(5, 0.4 * pitchOf(width), 0.42 * pitch))) / 10;
  const columns = Array.from({ length: width }, (_, column) => column);
  const picture = columnChart(width, (levels + 1) * pitch, {
    y: {
      domain: [levels + 0.7, -0.3],
      ticks: Math.min(levels, 8),
      interval: 1,
      tickFormat: 'd',
      label: 'level',
      labelArrow: 'none',
      labelAnchor: 'top',
    },
    marks: [
      Plot.ruleX(columns, { stroke: FAINT, strokeWidth: Math.min(1, pitchOf(width) / 6) }),
      // A line leaves its column one level above the node that it feeds.
      Plot.link(edges, {
        x1: ({ from }) => from.column,
        y1: ({ to }) => to.level - 1,
        x2: ({ to }) => to.column,
        y2: ({ to }) => to.level,
        stroke: '#52606d',
        strokeWidth: width > 64 ? 0.5 : 0.9,
      }),
      Plot.dot(nodes, { x: 'column', y: 'level', r, fill: ({ kind }: AdderNode) => NODE_KEYS[kind].colour }),
    ],
  });
  const keys = Object.entries(NODE_KEYS).flatMap(([kind, key]) =>
    nodes.some((node) => node.kind === kind) ? key : [],
  );
  const caption = `${counted(nodes.length, 'node')} in ${counted(levels, 'level')}, before buffering. The sum bits' XORs are not drawn.`;
  return figure('Final adder', caption, picture, keys);
}
