// The constraints that the flags --sdc and --clock-period give.

import type { Library } from '../liberty/library.js';
import type { Design } from '../../design/design.js';
import { isBox, isSet } from '../../design/values.js';
import { parsePercent, parsePeriod } from '../../support/quantities.js';
import { listSome } from '../../support/printable.js';
import { bitNames, type Constraints, idealClock, limitsPaths, NO_CONSTRAINTS } from './constraints.js';
import type { SdcPortBit } from './objects.js';
import { readSdc, type SdcResult } from './sdc.js';

const MAX_NAMED = 10;

export interface TimingOptions {
  /** The path of an SDC file. */
  readonly sdc?: string;
  /** In ns: one clock for all registers and ports. */
  readonly clockPeriod?: number;
  /** In percent of each clock's period: what is left to placement and the clock tree. */
  readonly clockMargin?: number;
  /** For a flow that will not name registers after their wires: the SDC's patterns match only the names of cells. */
  readonly exactNames?: boolean;
}

export function loadConstraints(options: TimingOptions, design: Design, library: Library): SdcResult {
  const given = givenConstraints(options, design, library);
  const share = parsePercent(String(options.clockMargin ?? 0), 'clockMargin') / 100;
  const clocks = given.constraints.clocks.map((clock) => ({
    ...clock,
    uncertainty: clock.uncertainty + share * clock.period,
  }));
  return { ...given, constraints: { ...given.constraints, clocks, exactNames: options.exactNames } };
}

function givenConstraints({ sdc, clockPeriod }: TimingOptions, design: Design, library: Library): SdcResult {
  if (clockPeriod !== undefined) parsePeriod(String(clockPeriod), 'clockPeriod');
  const { cells, units } = library;
  const { constraints, warnings } =
    sdc === undefined
      ? { constraints: NO_CONSTRAINTS, warnings: [] }
      : readSdc(sdc, { ports: topPorts(design), cells, units, environment: process.env });
  const bare = constraints.clocks.length > 0 ? describeBarePorts(sdc!, constraints, topPorts(design)) : [];
  if (clockPeriod === undefined) {
    const hasNoLimit = sdc !== undefined && !limitsPaths(constraints);
    return {
      constraints,
      warnings: [...warnings, ...(hasNoLimit ? [`${sdc} defines no clock, so it limits no path.`] : []), ...bare],
    };
  }
  if (constraints.clocks.length > 0) {
    return { constraints, warnings: [...warnings, ...bare, `--clock-period is ignored: ${sdc} defines the clocks.`] };
  }
  return {
    constraints: { ...constraints, clocks: [idealClock('clock', clockPeriod)], unconstrained: undefined },
    warnings,
  };
}

/** Says what becomes of the ports that have no delay, and that nothing else in the file is about. */
function describeBarePorts(file: string, constraints: Constraints, ports: readonly SdcPortBit[]): string[] {
  const { clocks, exceptions, unconstrained } = constraints;
  const sides = [
    ['from', 'input', 'inputDelays'],
    ['to', 'output', 'outputDelays'],
  ] as const;
  return sides.flatMap(([side, kind, delays]) => {
    const isBare = ({ name, direction }: SdcPortBit): boolean =>
      direction === kind &&
      !constraints.ports.get(name)?.[delays].length &&
      constraints.ports.get(name)?.level === undefined &&
      !clocks.some((clock) => clock.ports.includes(name)) &&
      !exceptions.some((exception) =>
        [exception[side], ...(exception.through ?? [])].some((ends) => ends?.ports.has(name)),
      );
    const buses = [...new Set(ports.filter(isBare).map(({ name }) => name.replace(/\[-?\d+\]$/, '')))];
    if (buses.length === 0) return [];
    if (!unconstrained?.[side].size)
      return `${file} sets no ${kind} delay, so 0 is assumed. OpenSTA would not time those paths.`;
    return `${file} sets no ${kind} delay on ${listSome(buses, MAX_NAMED)}, so as in OpenSTA those paths are not timed.`;
  });
}

/** Those of the module marked as the top, or else of all that nothing instantiates. */
function topPorts(design: Design): SdcPortBit[] {
  const modules = [...design.modules.values()].filter((module) => !isBox(module));
  let tops = modules.filter(({ attributes }) => isSet(attributes, 'top'));
  if (tops.length === 0) {
    const types = new Set<string>();
    for (const { cells } of modules) for (const cell of cells.ids()) types.add(cells.typeAt(cell));
    tops = modules.filter(({ name }) => !types.has(name));
  }
  const ports = tops.flatMap((module) => module.ports);
  return ports.flatMap((port) => bitNames(port).map((name) => ({ name, direction: port.direction })));
}
