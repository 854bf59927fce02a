// The pictures that are coloured by stage.
import * as Plot from '@observablehq/plot';
import type { Anatomy, Hop, AnatomyPart } from './anatomy.js';
import {
  BLUE,
  GREEN,
  INK,
  MUTED,
  ORANGE,
  PURPLE,
  chart,
  figure,
  formatAmount,
  formatDelay,
  type Key,
} from './chart.js';
import { markup, type Markup } from './markup.js';

const WIDTH = 480;
const ROW_HEIGHT = 15;
const CHARACTER_WIDTH = 6.1;
const LONGEST_LABEL = 32;

const PART_KEYS: Record<AnatomyPart, Key> = {
  inputs: { label: 'inputs', colour: '#9aa5b1', shape: 'square' },
  recode: { label: 'recoding and buffers', colour: PURPLE, shape: 'square' },
  product: { label: 'products', colour: BLUE, shape: 'square' },
  tree: { label: 'tree', colour: GREEN, shape: 'square' },
  adder: { label: 'final adder', colour: ORANGE, shape: 'square' },
  register: { label: 'registers', colour: '#cc3d55', shape: 'square' },
};
const PARTS = Object.keys(PART_KEYS) as AnatomyPart[];

export function stageBreakdown(
  { delayByPart, areaByPart }: Anatomy,
  energyByPart?: ReadonlyMap<AnatomyPart, number>,
): Markup {
  const measures = [
    ...(delayByPart.size > 0 ? [{ name: 'delay', unit: ' ns', format: formatDelay, amounts: delayByPart }] : []),
    { name: 'area', unit: '', format: formatAmount, amounts: areaByPart },
    ...(energyByPart ? [{ name: 'energy', unit: ' fJ', format: formatAmount, amounts: energyByPart }] : []),
  ];
  const bars = measures.flatMap(({ name, unit, format, amounts }) => {
    const parts = PARTS.filter((part) => (amounts.get(part) ?? 0) > 0);
    const total = parts.reduce((sum, part) => sum + amounts.get(part)!, 0);
    return parts.map((part) => {
      const amount = amounts.get(part)!;
      return { name, part, share: amount / total, title: `${PART_KEYS[part].label}: ${format(amount)}${unit}` };
    });
  });
  const at = { x: 'share', y: 'name' };
  const picture = chart({
    width: WIDTH,
    height: 30 * measures.length + 4,
    margin: 2,
    marginLeft: 50,
    x: { axis: null, domain: [0, 1] },
    y: { domain: measures.map(({ name }) => name), label: null, tickSize: 0, padding: 0.2 },
    marks: [
      Plot.barX(bars, {
        ...at,
        fill: ({ part }: { part: AnatomyPart }) => PART_KEYS[part].colour,
        insetRight: 1,
        title: 'title',
      }),
      Plot.text(
        bars,
        Plot.stackX({
          ...at,
          text: ({ share }) => (share > 0.065 ? `${Math.round(100 * share)}%` : ''),
          fill: 'white',
          pointerEvents: 'none',
        }),
      ),
    ],
  });
  const keys = PARTS.filter((part) => bars.some((bar) => bar.part === part)).map((part) => PART_KEYS[part]);
  return figure('By stage', 'Delay is that of the critical path. Point at a bar for its figure.', picture, keys);
}

function describeHop({ cell, from, to, column, edge, arrival, slew, load }: Hop): string {
  const pins = from === undefined ? '' : ` ${from} to ${to}`;
  const place = cell === undefined ? 'input' : `${cell}${pins}${column === undefined ? '' : `, column ${column}`}`;
  const electrical = slew === undefined ? '' : `, slew ${formatDelay(slew)} ns, load ${load!.toFixed(1)} fF`;
  return `${place}\n${edge}s at ${formatDelay(arrival)} ns${electrical}`;
}

export function criticalPath({ path }: Anatomy, period?: number): Markup {
  const labelOf = ({ cell }: Hop, index: number): string =>
    cell ?? (path[index + 1]?.part === 'register' && path[index].slew === 0 ? 'clock' : 'input');
  const rows = path.map((hop, index) => ({ ...hop, label: labelOf(hop, index), title: describeHop(hop) }));
  const end = path.at(-1)?.arrival ?? 0;
  if (period !== undefined && period > end) {
    rows.push({ ...rows.at(-1)!, part: 'register', label: 'setup', title: 'setup time', start: end, arrival: period });
  }
  const labels = rows.map(({ label }) => (label.length > LONGEST_LABEL ? `…${label.slice(1 - LONGEST_LABEL)}` : label));
  const y = (_: unknown, index: number): number => index;
  const picture = chart({
    width: WIDTH,
    height: ROW_HEIGHT * rows.length + 38,
    marginTop: 34,
    marginBottom: 4,
    marginRight: 34,
    marginLeft: 12 + CHARACTER_WIDTH * Math.max(0, ...labels.map((label) => label.length)),
    x: { axis: 'top', grid: true, ticks: 5, label: 'arrival (ns)', labelArrow: 'none' },
    y: { type: 'band', axis: null, padding: 0.22 },
    marks: [
      Plot.axisY({
        tickFormat: (index) => labels[index],
        tickSize: 0,
        fontFamily: 'monospace',
        fontSize: 10,
        fill: INK,
        label: null,
      }),
      Plot.barX(rows, {
        x1: 'start',
        x2: 'arrival',
        y,
        fill: ({ part }: Hop) => PART_KEYS[part].colour,
        title: 'title',
      }),
      Plot.text(rows, {
        x: 'arrival',
        y,
        text: ({ start, arrival }) => (1000 * (arrival - start)).toFixed(0),
        textAnchor: 'start',
        dx: 4,
        fontSize: 10,
        fill: MUTED,
      }),
    ],
  });
  const goal = period === undefined ? 'To the latest bit of the result' : 'The path that sets the period';
  const caption = `${goal}, with each cell's delay in ps.`;
  return figure('Critical path', caption, markup`<div class="scroll tall">${picture}</div>`);
}
