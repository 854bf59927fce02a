// The constraints that the flags --sdc and --clock-period give.

import type { Library } from '../liberty/library.js';
import type { YosysDesign } from '../yosys/design.js';
import { isBox, isSet } from '../yosys/values.js';
import { parsePeriod } from '../../support/quantities.js';
import { bitNames, idealClock, limitsPaths, NO_CONSTRAINTS } from './constraints.js';
import type { SdcPortBit } from './objects.js';
import { readSdc, type SdcResult } from './sdc.js';

export interface TimingOptions {
  /** The path of an SDC file. */
  readonly sdc?: string;
  /** In ns: one clock for all registers and ports. */
  readonly clockPeriod?: number;
}

export function loadConstraints({ sdc, clockPeriod }: TimingOptions, design: YosysDesign, library: Library): SdcResult {
  if (clockPeriod !== undefined) parsePeriod(String(clockPeriod), 'clockPeriod');
  const { cells, units } = library;
  const { constraints, warnings } =
    sdc === undefined
      ? { constraints: NO_CONSTRAINTS, warnings: [] }
      : readSdc(sdc, { ports: topPorts(design), cells, units, environment: process.env });
  if (clockPeriod === undefined) {
    const isIdle = sdc !== undefined && !limitsPaths(constraints);
    return {
      constraints,
      warnings: [...warnings, ...(isIdle ? [`${sdc} defines no clock, so it limits no path.`] : [])],
    };
  }
  if (constraints.clocks.length > 0) {
    return { constraints, warnings: [...warnings, `--clock-period is ignored: ${sdc} defines the clocks.`] };
  }
  return { constraints: { ...constraints, clocks: [idealClock('clock', clockPeriod)] }, warnings };
}

/** Those of the module marked as the top, or else of all that nothing instantiates. */
function topPorts(design: YosysDesign): SdcPortBit[] {
  const modules = [...design.modules.values()].filter((module) => !isBox(module));
  let tops = modules.filter(({ attributes }) => isSet(attributes, 'top'));
  if (tops.length === 0) {
    const types = new Set<string>();
    for (const { cells } of modules) for (let cell = 0; cell < cells.count; cell++) types.add(cells.typeAt(cell));
    tops = modules.filter(({ name }) => !types.has(name));
  }
  const ports = tops.flatMap((module) => module.ports);
  return ports.flatMap((port) => bitNames(port).map((name) => ({ name, direction: port.direction })));
}
