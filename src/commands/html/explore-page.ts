import { shellLine } from '../explore/command-line.js';
import type { Explored } from '../explore/explore.js';
import { checkOf } from '../explore/formats.js';
import { describeArchitecture } from '../../pass/report/summary.js';
import { counted, formatAmount, formatDelay, formatError, swatch } from './chart.js';
import { describeCorners } from './conditions.js';
import { markup } from './markup.js';
import { page } from './page.js';
import { checkBadge, panel } from './panel.js';
import { Colouring, delayChart, errorChart } from './scatter-charts.js';
import { table } from './table.js';

const ENERGY_CAPTION = 'Per operation. A point is on the front if none beats it in delay, area and energy.';

export function explorePage({ exploration, trials, technology }: Explored): string {
  const { subject, command, references } = exploration;
  const slowest = trials.map(({ blocks: [block] }) => block);
  const points = exploration.points.map((point, index) => ({
    ...point,
    onFront: point.onEnergyFront,
    number: index + 1,
    label: shellLine(point.flags),
    panel: `point-${index + 1}`,
  }));
  const isNetlist = command[0] === 'map';
  const multipliers = points[0].multipliers.length;
  const delayLabel = points[0].multipliers[0].pipeline ? 'clock period' : 'delay';
  const colouring = new Colouring(points);

  const width = points.some(({ nmed }) => nmed) ? 420 : 500;
  const errors = errorChart(points, colouring, width, true);
  const caption =
    multipliers > 1
      ? `The area of all ${multipliers} multipliers against the longest path through any, coloured by the slowest.`
      : 'Choose a point to see its structure, and the command that makes it.';
  const front = delayChart('Area against delay', caption, points, colouring, {
    references,
    delayLabel,
    width,
  });
  const energies =
    points[0].energyFj !== undefined &&
    delayChart('Energy against delay', ENERGY_CAPTION, points, colouring, { delayLabel, y: 'energyFj', width });
  const list = table(
    points,
    [
      { head: '#', numeric: true, cell: ({ number }) => number },
      { head: `${delayLabel} ns`, numeric: true, cell: ({ delayNs }) => formatDelay(delayNs) },
      { head: 'area', numeric: true, cell: ({ area }) => formatAmount(area) },
      { head: 'energy fJ', numeric: true, cell: ({ energyFj }) => energyFj && formatAmount(energyFj) },
      { head: 'NMED', numeric: true, cell: ({ nmed }) => nmed && formatError(nmed) },
      {
        head: 'architecture',
        cell: (point) => [
          swatch({ colour: colouring.colourOf(point), shape: point.onFront ? 'dot' : 'ring' }),
          describeArchitecture(point.architecture),
        ],
      },
      { head: 'flags', cell: ({ label }) => markup`<code>${label}</code>` },
    ],
    (point) => point.panel,
  );

  const panels = points.map((point, index) => {
    const line = shellLine(['mulsmith', ...command, ...point.flags, '-o', isNetlist ? 'mapped.json' : 'multiplier.v']);
    const check = checkOf(point);
    const title = markup`Point ${point.number}${multipliers > 1 && `: the slowest of ${counted(multipliers, 'multiplier')}`} ${checkBadge({ check, exact: check !== 'approximate' })}`;
    return panel(point.panel, title, markup`<code class="command">${line}</code>`, slowest[index], technology);
  });
  const overview = energies
    ? markup`<div class="overview">${front}${energies}${errors}</div>${list}`
    : markup`<div class="overview beside">${front}${list}</div>`;
  const [balanced] = points.filter(({ onFront }) => onFront).sort((a, b) => a.area * a.delayNs - b.area * b.delayNs);
  return page(
    `Trade-offs for ${subject}`,
    exploration,
    describeCorners(technology),
    [markup`<section>${overview}</section>\n`, panels],
    balanced.panel,
  );
}
