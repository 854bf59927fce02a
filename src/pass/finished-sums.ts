// Finds the pass's sums again in a finished netlist, by their cells' names, and measures them there.

import type { Settings } from '../arithmetic/sum/settings.js';
import type { Module } from '../design/module.js';
import { textOf } from '../design/values.js';
import { addTo } from '../support/groups.js';
import type { GroupFigures, Timer } from '../timing/timer.js';
import { type ReplacedEntry, rounded } from './report/report.js';
import { sumOfCell } from './splice.js';

/** What must be known of a sum once its cells stand in a netlist. */
export interface BuiltSum {
  readonly entry: ReplacedEntry;
  readonly site: { readonly settings: Settings };
}

/** The same sums, with the delay, slack and area that their cells have in a finished netlist. */
export function sumsAsFinished<Sum extends BuiltSum>(
  sums: readonly Sum[],
  timed: Timer,
  measured = figuresOfSums(sums, timed),
): Sum[] {
  return sums.map((sum) => {
    const { entry, site } = sum;
    const figures = measured.get(sum);
    if (!figures) return sum;
    const { arrival, longest, area, cellCount } = figures;
    const slack = Math.min(
      timed.slack === undefined ? Infinity : figures.slack,
      (site.settings.maxDelay ?? Infinity) - longest,
    );
    const slackNs = slack === Infinity ? undefined : rounded(slack) + 0;
    const delay = entry.pipeline ? longest : arrival;
    const delayNs = delay > 0 ? rounded(delay) : entry.delayNs;
    const finished = { ...entry, delayNs, slackNs, slackEstimated: undefined, area: rounded(area), cellCount };
    return { ...sum, entry: finished };
  });
}

export function figuresOfSums<Sum extends Pick<BuiltSum, 'entry'>>(
  sums: readonly Sum[],
  timed: Timer,
): Map<Sum, GroupFigures> {
  const sumOf = sumFinder(sums);
  return timed.figuresBy((module, cell) => {
    const group = sumOf(module, cell);
    return group && { group, copy: sumOfCell(module.cells.nameAt(cell))! };
  });
}

/** Finds the sum that a cell is part of. Prefixes repeat between modules, which may have been flattened since. */
export function sumFinder<Sum extends Pick<BuiltSum, 'entry'>>(
  sums: readonly Sum[],
): (module: Module, cell: number) => Sum | undefined {
  const byPrefix = new Map<string, Sum[]>();
  for (const sum of sums) addTo(byPrefix, sum.entry.prefix, sum);
  return (module, cell) => {
    const start = sumOfCell(module.cells.nameAt(cell));
    if (start === undefined) return undefined;
    const prefix = start.slice(start.lastIndexOf('mulsmith'));
    const inPlace = start === prefix;
    const found = (byPrefix.get(prefix) ?? []).filter(({ entry }) => (entry.module === module.name) === inPlace);
    if (found.length <= 1) return found[0];
    const source = textOf(module.cells.at(cell).attributes.get('src'))?.split('|') ?? [];
    return found.find(({ entry }) => entry.source.split('|').every((place) => source.includes(place)));
  };
}
