import { shellLine } from '../explore/command-line.js';
import type { Explored } from '../explore/explore.js';
import { checkOf } from '../explore/formats.js';
import { describeArchitecture } from '../../pass/report/summary.js';
import { counted, formatAmount, formatDelay, formatError, swatch } from './chart.js';
import { markup } from './markup.js';
import { page } from './page.js';
import { checkBadge, panel, withEnergy } from './panel.js';
import { Colouring, areaDelayChart, errorChart } from './scatter-charts.js';
import { table } from './table.js';

export function explorePage({ exploration, trials, technology }: Explored): string {
  const { subject, command, references } = exploration;
  const slowest = trials.map(({ blocks: [block] }) => withEnergy(block, technology));
  const points = exploration.points.map((point, index) => ({
    ...point,
    energyFj: point.multipliers.length > 1 ? point.energyFj : slowest[index].figures.energy?.totalFj,
    number: index + 1,
    label: shellLine(point.flags),
    panel: `point-${index + 1}`,
  }));
  const isNetlist = command[0] === 'map';
  const multipliers = points[0].multipliers.length;
  const delayLabel = points[0].multipliers[0].pipeline ? 'clock period' : 'delay';
  const colouring = new Colouring(points);

  const errors = errorChart(points, colouring, 600, true);
  const caption =
    multipliers > 1
      ? `The area of all ${multipliers} multipliers against the longest path through any, coloured by the slowest.`
      : 'Choose a point to see its structure, and the command that makes it.';
  const front = areaDelayChart('Area against delay', caption, points, colouring, {
    references,
    delayLabel,
    width: errors ? 600 : 520,
  });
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
  const overview = errors
    ? markup`<div class="overview">${front}${errors}</div>${list}`
    : markup`<div class="overview beside">${front}${list}</div>`;
  const [balanced] = points.filter(({ onFront }) => onFront).sort((a, b) => a.area * a.delayNs - b.area * b.delayNs);
  return page(
    `The area-delay front of ${subject}`,
    exploration,
    [markup`<section>${overview}</section>\n`, panels],
    balanced.panel,
  );
}
