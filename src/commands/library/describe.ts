// A library report as text.
import type { CellOutput, Control, LibrarySource } from '../../formats/liberty/library.js';
import { layOutTable } from '../../pass/report/table.js';
import { groupBy } from '../../support/groups.js';
import { listSome, printable } from '../../support/printable.js';
import type { LibraryReport, UsableGate } from './inspect.js';

const MAX_FUNCTION_LENGTH = 48;

/** Every cell that may be used has a line. With `all`, so has each that is left out, and no function is cut short. */
export function describeLibrary(report: LibraryReport, all: boolean): string {
  const { sources, gates, flipFlops, ties, leftOut, lacks } = report;
  const tieOf = (tie?: CellOutput): string => (tie ? `${tie.cell}/${tie.pin}` : 'none');
  const sections: [string, readonly string[]][] = [
    ['Library', describeSources(sources)],
    ['Conditions', describeConditions(report)],
    [`Usable gates (${gates.length})`, describeGates(gates, all)],
    ['Best full adders', describeFullAdders(report)],
    [`Flip-flops (${flipFlops.length})`, describeFlipFlops(flipFlops)],
    ['Usable, but often excluded by kits', listByLikeness([...gates, ...flipFlops])],
    ['Tie cells', ties.low || ties.high ? [`0: ${tieOf(ties.low)}`, `1: ${tieOf(ties.high)}`] : []],
    [`Left out (${leftOut.length})`, describeLeftOut(leftOut, all)],
    ['It lacks', lacks],
  ];
  const shown = sections.filter(([, lines]) => lines.length > 0);
  return printable(shown.map(([head, lines]) => `${head}\n${lines.map((line) => `  ${line}\n`).join('')}`).join('\n'));
}

/** A head that ends in `>` is aligned to the right. */
function table(heads: readonly string[], rows: readonly string[][]): string[] {
  const columns = heads.map((head) =>
    head.endsWith('>') ? { head: head.slice(0, -1), align: 'right' as const } : { head },
  );
  return rows.length > 0 ? layOutTable(columns, rows) : [];
}

const figure = (value: number): string => String(Number(value.toPrecision(4)));

function describeSources(sources: readonly LibrarySource[]): string[] {
  const rows = sources.map(({ name, cellCount, units, corner: { name: corner, voltage, temperature } }) => [
    name,
    String(cellCount),
    [corner, voltage === undefined ? '' : `${figure(voltage)} V`, temperature === undefined ? '' : `${temperature} C`]
      .filter(Boolean)
      .join(', ') || 'not stated',
    describeUnits(units),
  ]);
  return table(['name', 'cells>', 'corner', 'units'], rows);
}

function describeUnits({ time, capacitance }: LibrarySource['units']): string {
  const timeUnit = time < 1 ? `${figure(time * 1000)} ps` : `${time} ns`;
  return `${timeUnit}, ${capacitance < 1000 ? `${capacitance} fF` : `${capacitance / 1000} pF`}`;
}

function describeConditions({ platform, preset, origins }: LibraryReport): string[] {
  const from = {
    given: 'the command line',
    preset: `the preset ${platform}`,
    lef: 'derived from the LEF file',
    derived: 'derived from the library',
  };
  const rows = [
    ['--driver', preset.driver, from[origins.driver]],
    ['--load', `${preset.loadFf} fF`, from[origins.load]],
    [
      '--wire-cap',
      `${preset.wireCapFf} fF${preset.wires ? " on average; in a sum, by each net's reach" : ''}`,
      from[origins.wireCap],
    ],
  ];
  return [...table(['flag', 'value', 'source'], rows), `don't-use list: ${preset.dontUse.join(' ') || 'empty'}`];
}

function describeGates(gates: readonly UsableGate[], all: boolean): string[] {
  const rows = groupBy(gates, (gate) => gate.function).flatMap((family) =>
    family.map(({ cell, area, delayNs, function: text }) => [
      cell,
      figure(area),
      delayNs.toFixed(3),
      all || text.length <= MAX_FUNCTION_LENGTH ? text : `${text.slice(0, MAX_FUNCTION_LENGTH - 3)}...`,
    ]),
  );
  return table(['cell', 'area>', 'delay ns>', 'function'], rows);
}

function listByLikeness(cells: readonly Pick<UsableGate, 'cell' | 'looksLike'>[]): string[] {
  const special = cells.filter(({ looksLike }) => looksLike);
  return groupBy(special, ({ looksLike }) => looksLike).map(
    (group) => `like ${group[0].looksLike} cells: ${group.map(({ cell }) => cell).join(' ')}`,
  );
}

function describeFullAdders({ fullAdders }: LibraryReport): string[] {
  const rows = fullAdders.map(({ use, area, sumDelayNs, carryDelayNs, cells }) => [
    use,
    figure(area),
    sumDelayNs.toFixed(3),
    carryDelayNs.toFixed(3),
    groupBy(cells, (cell) => cell)
      .map((same) => (same.length > 1 ? `${same.length} x ${same[0]}` : same[0]))
      .join(', '),
  ]);
  return table(['for', 'area>', 'sum ns>', 'carry ns>', 'cells'], rows);
}

function describeFlipFlops(flipFlops: LibraryReport['flipFlops']): string[] {
  const level = (control?: Control): string => (control ? `${control.activeHigh ? '' : '!'}${control.pin}` : '-');
  const rows = flipFlops
    .toSorted((a, b) => a.area - b.area)
    .map(({ cell, area, clock, enable, reset, set, outputs }) => [
      cell,
      figure(area),
      ...[clock, enable, reset, set].map(level),
      outputs.map(({ pin, inverted }) => level({ pin, activeHigh: !inverted })).join(' '),
    ]);
  return table(['cell', 'area>', 'clock', 'enable', 'reset', 'set', 'outputs'], rows);
}

function describeLeftOut(leftOut: LibraryReport['leftOut'], all: boolean): string[] {
  return groupBy(leftOut, ({ reason }) => reason).flatMap((group) => {
    const names = group.map(({ cell }) => cell);
    if (all) return names.map((name) => `${name}: ${group[0].reason}`);
    return `${group[0].reason}: ${listSome(names)}`;
  });
}
