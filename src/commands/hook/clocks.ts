// Which constraints a hook works to: the user's own flags, else the flow's SDC files, else the period that it states.

import type { Design } from '../../design/design.js';
import type { Technology } from '../../formats/liberty/library.js';
import { type Conditions, loadTechnology } from '../../formats/liberty/technology.js';
import type { Clock } from '../../formats/sdc/constraints.js';
import { loadConstraints, type TimingOptions } from '../../formats/sdc/load.js';
import { InputError } from '../../support/errors.js';
import { displayName } from '../../support/files.js';
import { Timer } from '../../timing/timer.js';

/** What a hook hands over. */
export interface FlowClocks {
  /** Each must be met: a flow may repair timing under one file, and sign off under another. */
  readonly flowSdc?: readonly string[];
  /** In ns. */
  readonly flowPeriod?: number;
}

export interface ChosenClocks {
  /** One for each SDC file, and never none. */
  readonly timings: readonly TimingOptions[];
  /** For the log. */
  readonly lines: readonly string[];
  readonly warnings: readonly string[];
}

/** In percent, where the preset has none. */
const USUAL_MARGIN = 3;

export function chooseClocks(design: Design, flags: Conditions & TimingOptions & FlowClocks): ChosenClocks {
  const { technology, preset } = loadTechnology(flags);
  const clockMargin = flags.clockMargin ?? preset?.clockMarginPercent ?? USUAL_MARGIN;
  const margin = clockMargin > 0 ? `, of which ${clockMargin}% is left to placement and the clock tree` : '';
  const choose = ({ sdc, clockPeriod }: TimingOptions, origin: string, ...warnings: string[]) => {
    const { clocks } = loadConstraints({ sdc, clockPeriod }, design, technology.library).constraints;
    const line = clocks.length > 0 ? `Clocks, from ${origin}: ${describe(clocks)}${margin}.` : 'There is no clock.';
    return { timings: [{ sdc, clockPeriod, clockMargin }], lines: [line], warnings, clocks };
  };
  const { sdc, clockPeriod, flowSdc = [], flowPeriod } = flags;
  if (sdc !== undefined) return choose({ sdc, clockPeriod }, displayName(sdc));
  if (clockPeriod !== undefined) return choose({ clockPeriod }, '-clock-period');

  const stated = "the flow's clock period";
  const instead = flowPeriod === undefined ? 'no clock is used' : `one clock of ${round(flowPeriod)} ns is used`;
  const chooseFile = (file: string): ChosenClocks => {
    try {
      const chosen = choose({ sdc: file }, displayName(file));
      if (chosen.clocks.length > 0 || flowPeriod === undefined) return chosen;
      return choose({ sdc: file, clockPeriod: flowPeriod }, stated, `${file} defines no clock, so ${instead}.`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const why = error.message.replace(/\n\s*/g, ' ');
      return choose({ clockPeriod: flowPeriod }, stated, `the flow's SDC file could not be read, so ${instead}. ${why}`);
    }
  };
  if (flowSdc.length === 0)
    return choose({ clockPeriod: flowPeriod }, stated, `the flow names no SDC file, so ${instead}.`);
  const each = [...new Set(flowSdc)].map(chooseFile);
  return {
    timings: each.flatMap(({ timings }) => timings),
    lines: each.flatMap(({ lines }) => lines),
    warnings: each.flatMap(({ warnings }) => warnings),
  };
}

/** The one that leaves this design the least slack. */
export function tightest(timings: readonly TimingOptions[], design: Design, technology: Technology): TimingOptions {
  if (timings.length === 1) return timings[0];
  const slacks = timings.map((timing) => {
    const { constraints } = loadConstraints(timing, design, technology.library);
    return new Timer(design, technology, constraints).slack ?? Infinity;
  });
  return timings[slacks.indexOf(Math.min(...slacks))];
}

const round = (period: number): number => Number(period.toPrecision(6));
const describe = (clocks: readonly Clock[]): string =>
  clocks.map(({ name, period }) => `${name} ${round(period)} ns`).join(', ');
