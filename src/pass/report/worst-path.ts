// The worst path of a design by source line.

import { printable } from '../../support/printable.js';
import { describeSource } from './places.js';
import type { DesignFigures, PathEntry } from './design-figures.js';
import { layOutTable } from './table.js';

/** Cells that follow each other on a path, and come from the same place. */
export interface PathSegment {
  readonly kind: PathEntry['kind'];
  /** The file and line, or nothing. */
  readonly place: string;
  readonly what: string;
  readonly delayNs: number;
  readonly arrivalNs: number;
}

export function segmentsOf(path: readonly PathEntry[]): PathSegment[] {
  const runs: PathEntry[][] = [];
  for (const step of path) {
    const last = runs.at(-1)?.[0];
    const goesOn = (step.kind === 'sum' || step.kind === 'logic') && last?.kind === step.kind;
    if (goesOn && describeSource(last.source ?? '') === describeSource(step.source ?? '')) runs.at(-1)!.push(step);
    else runs.push([step]);
  }
  return runs.map((run, index) => ({
    kind: run[0].kind,
    place: describeSource(run[0].source ?? ''),
    what: describeRun(run, index === runs.length - 1),
    delayNs: run.reduce((total, { delayNs }) => total + delayNs, 0),
    arrivalNs: run.at(-1)!.arrivalNs,
  }));
}

function describeRun(run: readonly PathEntry[], isEnd: boolean): string {
  const [{ kind, name, wire }] = run;
  if (kind === 'port') return `${isEnd ? 'output' : 'input'} ${name}`;
  if (kind === 'register') return `${isEnd ? 'setup of' : 'register'} ${wire ?? name}`;
  const named = run.findLast((step) => step.wire && !step.wire.includes('mulsmith'))?.wire;
  const cells = `${run.length} cell${run.length === 1 ? '' : 's'}`;
  return `${kind === 'sum' ? 'sum' : 'other logic'}, ${cells}${named ? `, through ${named}` : ''}`;
}

/** The time that a path spends in steps of one kind, in ns. */
export function timeIn(path: readonly PathEntry[], kind: PathEntry['kind']): number {
  return path.reduce((total, step) => total + (step.kind === kind ? step.delayNs : 0), 0);
}

export function describeShares(path: readonly PathEntry[]): string {
  const [total, inSums] = [path.at(-1)!.arrivalNs, timeIn(path, 'sum')];
  const share = total > 0 ? Math.round((100 * inSums) / total) : 0;
  return `The worst path takes ${total.toFixed(3)} ns, of which ${inSums.toFixed(3)} ns (${share}%) lie in sums`;
}

/** The lines that explain a missed clock. */
export function describeMiss({ path, advice = [] }: DesignFigures): string[] {
  if (!path) return [];
  const columns = [
    { head: 'source' },
    { head: 'through' },
    { head: 'delay ns', align: 'right' },
    { head: 'at ns', align: 'right' },
  ] as const;
  const rows = segmentsOf(path).map(({ place, what, delayNs, arrivalNs }) =>
    [place, what, delayNs.toFixed(3), arrivalNs.toFixed(3)].map(printable),
  );
  return [
    `${describeShares(path)}:`,
    ...layOutTable(columns, rows).map((line) => `  ${line}`),
    'What would help:',
    ...advice.map((line) => `  - ${printable(line)}`),
  ];
}

const CHECKS = {
  proved: 'It is proved as written.',
  simulated: 'It is simulated as written, and not proved.',
  bounded: 'It is proved as written, and its faithful sums keep their bounds.',
  approximate: 'It is proved as written, but for its approximate multipliers.',
  partial: 'It is only partly proved.',
};

/** To follow a figure. Empty if there is only one corner. */
export function atWorstCorner({ corner, corners = [] }: DesignFigures): string {
  return corners.length > 1 ? ` at ${corner}, the worst of ${corners.length} corners` : '';
}

/** The summary's last line. */
export function describeDesign(design: DesignFigures): string {
  const { periodNs, slackNs, area, cellCount, clock, path = [], check } = design;
  const isClocked = clock !== undefined || path.some(({ kind }) => kind === 'register');
  const period = `${isClocked ? 'shortest period' : 'longest path'} ${periodNs.toFixed(3)} ns`;
  const slack = slackNs === undefined ? '' : `, slack ${slackNs.toFixed(3)} ns`;
  const cells = `${cellCount} cell${cellCount === 1 ? '' : 's'}`;
  const figures = `${period}${slack}${atWorstCorner(design)}, area ${area.toFixed(1)}`;
  return `The whole design has ${cells}: ${figures}.${check ? ` ${CHECKS[check]}` : ''}`;
}
