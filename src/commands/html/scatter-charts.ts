// The pictures with one mark for each multiplier or point. A mark links to its panel.
import * as Plot from '@observablehq/plot';
import type { ReferenceFlow } from '../explore/exploration.js';
import { isUnbeaten } from '../explore/front.js';
import type { Architecture } from '../../arithmetic/sum/choices.js';
import { groupBy } from '../../support/groups.js';
import { INK, MUTED, PALETTE, chart, figure, formatAmount, formatDelay, formatError, type Key } from './chart.js';
import type { Markup } from './markup.js';

export interface Mark {
  readonly label: string;
  readonly panel?: string;
  readonly architecture: Architecture;
  readonly delayNs: number;
  readonly area: number;
  readonly energyFj?: number;
  readonly nmed?: number;
  /** A mark that is not on the front is a ring. */
  readonly onFront?: boolean;
}

const FRAME = { height: 350, marginLeft: 58, marginRight: 16, marginTop: 26, marginBottom: 38, inset: 14, grid: true };

/** Gives marks of one architecture one colour, by as many of its parts as the palette can tell apart. */
export class Colouring {
  readonly keys: readonly Key[];
  private readonly nameOf: (architecture: Architecture) => string;

  constructor(marks: readonly Mark[]) {
    const namings = [3, 2, 1].map(
      (parts) =>
        ({ approximate, partialProducts, tree, adder }: Architecture): string =>
          approximate?.name ?? [partialProducts, tree, adder].slice(0, parts).join(' / '),
    );
    const namesBy = (naming: Colouring['nameOf']): string[] => [
      ...new Set(marks.map((mark) => naming(mark.architecture))),
    ];
    this.nameOf = namings.find((naming) => namesBy(naming).length <= PALETTE.length) ?? namings[2];
    this.keys = namesBy(this.nameOf)
      .sort()
      .map((label, index) => ({ label, colour: PALETTE[index % PALETTE.length] }));
  }

  readonly colourOf = ({ architecture }: Pick<Mark, 'architecture'>): string =>
    this.keys.find(({ label }) => label === this.nameOf(architecture))!.colour;
}

function dots(marks: readonly Mark[], { colourOf }: Colouring, at: Plot.DotOptions): Plot.Markish[] {
  const title = ({ label, delayNs, area, energyFj, nmed }: Mark): string => {
    const figures = [`${formatDelay(delayNs)} ns`, `area ${formatAmount(area)}`];
    if (energyFj !== undefined) figures.push(`${formatAmount(energyFj)} fJ`);
    if (nmed !== undefined) figures.push(`NMED ${formatError(nmed)}`);
    return `${label}\n${figures.join(', ')}`;
  };
  const shared = { ...at, title, href: ({ panel }: Mark) => panel && `#${panel}` };
  const [rings, discs] = [true, false].map((isRing) => marks.filter(({ onFront }) => (onFront === false) === isRing));
  const many = marks.length > 50;
  return [
    Plot.dot(rings, { ...shared, r: 4, fill: 'white', stroke: colourOf, strokeWidth: 1.8 }),
    Plot.dot(discs, {
      ...shared,
      r: many ? 4 : 6,
      fill: colourOf,
      fillOpacity: many ? 0.7 : 1,
      stroke: 'white',
      strokeWidth: 0.8,
    }),
  ];
}

/** Area or energy against delay. A line joins the marks of the front that none beats in these two. */
export function delayChart(
  title: string,
  caption: string,
  marks: readonly Mark[],
  colouring: Colouring,
  {
    references = [],
    delayLabel = 'delay',
    y = 'area',
    width,
  }: { references?: readonly ReferenceFlow[]; delayLabel?: string; y?: 'area' | 'energyFj'; width: number },
): Markup {
  const at = { x: 'delayNs', y };
  const front = marks.filter(({ onFront }) => onFront);
  const delays = [...marks, ...references].map(({ delayNs }) => delayNs);
  const middle = (Math.min(...delays) + Math.max(...delays)) / 2;
  const referenceLabels = references.map((reference) => {
    const isLeft = reference.delayNs < middle;
    return Plot.text([reference], {
      ...at,
      text: 'flow',
      fill: INK,
      textAnchor: isLeft ? 'start' : 'end',
      // Above the mark, since the front's flat end often runs beside it.
      dx: isLeft ? -5 : 5,
      dy: -14,
    });
  });
  const picture = chart({
    ...FRAME,
    width,
    x: { label: `${delayLabel} (ns)`, labelArrow: 'none', nice: true, ticks: width / 90 },
    y: { label: y === 'area' ? 'area' : 'energy (fJ)', labelArrow: 'none', nice: true, ticks: 6 },
    color: { type: 'identity' },
    marks: [
      Plot.line(
        front.filter((mark) => isUnbeaten(mark, front, ['delayNs', y])),
        { ...at, stroke: MUTED, strokeWidth: 1.2 },
      ),
      Plot.dot(references, {
        ...at,
        symbol: 'diamond2',
        r: 5,
        fill: INK,
        title: ({ delayNs, area }) => `${formatDelay(delayNs)} ns, area ${formatAmount(area)}`,
      }),
      referenceLabels,
      dots(marks, colouring, at),
    ],
  });
  const ring: Key[] = marks.some(({ onFront }) => onFront === false)
    ? [{ label: 'off the front', colour: MUTED, shape: 'ring' }]
    : [];
  return figure(title, caption, picture, [...colouring.keys, ...ring]);
}

/** Undefined unless some mark has both an error and an energy. The least energy of an exact mark is drawn as a line. */
export function errorChart(
  marks: readonly Mark[],
  colouring: Colouring,
  width: number,
  isOneShape: boolean,
): Markup | undefined {
  const measured = marks
    .filter(({ energyFj }) => energyFj !== undefined)
    .map((mark) => ({ ...mark, onFront: undefined }));
  const inexact = measured.filter(({ nmed }) => nmed).sort((a, b) => a.nmed! - b.nmed!);
  if (inexact.length === 0) return undefined;
  const exact = measured
    .filter(({ nmed }) => isOneShape && nmed === undefined)
    .sort((a, b) => a.energyFj! - b.energyFj!)
    .slice(0, 1);
  // Several goals give one error, and the line follows the one that takes the least energy.
  const lowestEnergy = groupBy(inexact, (mark) => `${colouring.colourOf(mark)} ${mark.nmed}`).map((alike) =>
    alike.reduce((a, b) => (b.energyFj! < a.energyFj! ? b : a)),
  );
  const at = { x: 'nmed', y: 'energyFj' };
  const decades = [Math.floor(Math.log10(inexact[0].nmed!)), Math.floor(Math.log10(inexact.at(-1)!.nmed!)) + 1];
  const ticks = Array.from({ length: decades[1] - decades[0] + 1 }, (_, index) => 10 ** (decades[0] + index));
  const picture = chart({
    ...FRAME,
    width,
    x: {
      type: 'log',
      domain: [ticks[0], ticks.at(-1)],
      ticks: ticks.filter((_, index) => index % Math.ceil(ticks.length / 10) === 0),
      tickFormat: (error: number) => error.toExponential(0),
      label: 'NMED: mean error over the largest product',
      labelArrow: 'none',
    },
    y: { label: 'energy (fJ)', labelArrow: 'none', nice: true, zero: true, ticks: 6 },
    color: { type: 'identity' },
    marks: [
      Plot.ruleY(exact, { y: 'energyFj', stroke: INK, strokeDasharray: '4 3' }),
      Plot.text(exact, {
        y: 'energyFj',
        text: () => 'lowest exact energy',
        frameAnchor: 'left',
        dx: 4,
        dy: -8,
        fill: INK,
      }),
      isOneShape
        ? Plot.line(lowestEnergy, { ...at, z: colouring.colourOf, stroke: colouring.colourOf, strokeOpacity: 0.5 })
        : [],
      dots(inexact, colouring, at),
    ],
  });
  const keys = colouring.keys.filter(({ colour }) => inexact.some((mark) => colouring.colourOf(mark) === colour));
  return figure('Error against energy', 'Energy per operation, glitches included.', picture, keys);
}
