// An exploration as a table for the terminal, as CSV and as JSON.
import { weakestCheck } from '../../pass/check.js';
import { describeArchitecture } from '../../pass/report/summary.js';
import { printable } from '../../support/printable.js';
import { layOutTable } from '../../pass/report/table.js';
import { shellLine } from './command-line.js';
import type { Exploration, Point } from './exploration.js';
import { isUnbeaten } from './front.js';

/** The weakest of its multipliers' checks. */
export function checkOf({ multipliers }: Point): Point['multipliers'][number]['check'] {
  return weakestCheck(multipliers.map(({ check }) => check));
}

export function formatTable({ points, references, command }: Exploration): string {
  const columns = [
    { head: 'front', text: ({ onFront, onEnergyFront }: Point) => (onFront ? '*' : onEnergyFront ? 'e' : '') },
    { head: 'delay ns', align: 'right' as const, text: ({ delayNs }: Point) => delayNs.toFixed(3) },
    { head: 'area', align: 'right' as const, text: ({ area }: Point) => area.toFixed(1) },
    { head: 'energy fJ', align: 'right' as const, text: ({ energyFj }: Point) => energyFj?.toFixed(1) },
    { head: 'NMED', align: 'right' as const, text: ({ nmed }: Point) => nmed?.toExponential(2) },
    { head: 'architecture', text: ({ architecture }: Point) => describeArchitecture(architecture) },
    { head: 'check', text: checkOf },
    { head: 'flags', text: ({ flags }: Point) => shellLine(flags) },
  ].filter(({ text }) => points.some((point) => text(point) !== undefined));
  const lines = [
    ...layOutTable(
      columns,
      points.map((point) => columns.map(({ text }) => text(point) ?? '')),
    ),
    ...(points.some((point) => point.onEnergyFront && !point.onFront)
      ? ['*: on the front of delay and area. e: on it once energy counts too.']
      : []),
    ...rankingOf(points),
    ...references.map(({ flow, delayNs, area }) => `${flow}: ${delayNs.toFixed(3)} ns, area ${area.toFixed(1)}`),
    `To make a point: mulsmith ${shellLine(command)} FLAGS -o FILE`,
  ];
  return printable(`${lines.join('\n')}\n`);
}

/** Where some points are inexact: those that no other beats in both error and energy. */
function rankingOf(points: readonly Point[]): string[] {
  if (points.every(({ nmed }) => !nmed)) return [];
  const ranked = points.filter((point) => isUnbeaten(point, points, ['nmed', 'energyFj']));
  return [
    'The least energy for each error:',
    ...ranked
      .sort((one, other) => (one.nmed ?? 0) - (other.nmed ?? 0))
      .map(
        ({ nmed, energyFj, flags }) =>
          `  ${nmed ? `NMED ${nmed.toExponential(2)}` : 'exact'}: ${energyFj?.toFixed(1)} fJ, ${shellLine(flags)}`,
      ),
  ];
}

/** No field can hold a comma or a quote: all are numbers, or names and flags of our own. */
export function formatCsv({ points }: Exploration): string {
  const rows = points.map((point) => {
    const { delayNs, area, energyFj, nmed, architecture, onFront, onEnergyFront, flags } = point;
    const { partialProducts, tree, adder } = architecture;
    return [
      delayNs,
      area,
      energyFj,
      nmed,
      partialProducts,
      tree,
      adder,
      checkOf(point),
      onFront,
      flags.join(' '),
      onEnergyFront,
    ];
  });
  const head = 'delay_ns,area,energy_fj,nmed,partial_products,tree,adder,check,on_front,flags,on_energy_front';
  return `${[head, ...rows.map((row) => row.join())].join('\n')}\n`;
}

export function formatJson(exploration: Exploration): string {
  return `${JSON.stringify(exploration, undefined, 2)}\n`;
}
