// Which clocks a hook works to: the user's own flags, else the flow's SDC file, else the period that the flow states.

import { loadTechnology } from '../formats/liberty/technology.js';
import type { Clock } from '../formats/sdc/constraints.js';
import { loadConstraints, type TimingOptions } from '../formats/sdc/load.js';
import type { Design } from '../design/design.js';
import type { PassOptions } from '../pass/map.js';
import { InputError } from '../support/errors.js';
import { displayName } from '../support/files.js';

/** What a hook hands over. The period is in ns. */
export interface FlowClocks {
  readonly flowSdc?: string;
  readonly flowPeriod?: number;
}

export interface ChosenClocks {
  readonly timing: TimingOptions;
  /** For the log. */
  readonly line: string;
  readonly warnings: readonly string[];
}

/** In percent, where the preset has none. */
const USUAL_MARGIN = 3;

export function chooseClocks(design: Design, flags: PassOptions & FlowClocks): ChosenClocks {
  const { technology, preset } = loadTechnology(flags);
  const { library } = technology;
  const clockMargin = flags.clockMargin ?? preset?.clockMarginPercent ?? USUAL_MARGIN;
  const margin = clockMargin > 0 ? `, of which ${clockMargin}% is left to placement and the clock tree` : '';
  const choose = (timing: TimingOptions, origin: string, ...warnings: string[]) => {
    const { clocks } = loadConstraints(timing, design, library).constraints;
    const line = clocks.length > 0 ? `Clocks, from ${origin}: ${describe(clocks)}${margin}.` : 'There is no clock.';
    return { timing: { ...timing, clockMargin }, line, warnings, clocks };
  };
  const { sdc, clockPeriod, flowSdc, flowPeriod } = flags;
  if (sdc !== undefined) return choose({ sdc, clockPeriod }, displayName(sdc));
  if (clockPeriod !== undefined) return choose({ clockPeriod }, '-clock-period');

  const stated = "the flow's clock period";
  const instead = flowPeriod === undefined ? 'no clock is used' : `one clock of ${round(flowPeriod)} ns is used`;
  if (flowSdc === undefined)
    return choose({ clockPeriod: flowPeriod }, stated, `the flow names no SDC file, so ${instead}.`);
  try {
    const chosen = choose({ sdc: flowSdc }, displayName(flowSdc));
    if (chosen.clocks.length > 0 || flowPeriod === undefined) return chosen;
    return choose({ sdc: flowSdc, clockPeriod: flowPeriod }, stated, `${flowSdc} defines no clock, so ${instead}.`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const why = error.message.replace(/\n\s*/g, ' ');
    return choose({ clockPeriod: flowPeriod }, stated, `the flow's SDC file could not be read, so ${instead}. ${why}`);
  }
}

const round = (period: number): number => Number(period.toPrecision(6));
const describe = (clocks: readonly Clock[]): string =>
  clocks.map(({ name, period }) => `${name} ${round(period)} ns`).join(', ');
