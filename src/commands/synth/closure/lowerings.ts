// The ways to map the logic outside the sums, and the choice of the one that the sums are built for.

import type { Goal } from '../../../arithmetic/sum/choices.js';
import { choicesOf } from '../../../arithmetic/sum/settings.js';
import type { Constraints } from '../../../formats/sdc/constraints.js';
import type { Technology } from '../../../formats/liberty/library.js';
import { type Estimate, estimate, ESTIMATE_SHORTFALL, familiesOf } from '../../../mapping/search/estimate.js';
import { delayModelOf } from '../../../mapping/search/library-model.js';
import type { Surrounded } from '../../../pass/schedule.js';
import { least } from '../../../timing/design/analysis.js';
import { DesignTiming } from '../../../timing/design/design-timing.js';
import { timeDesign } from '../../../timing/design/mapped-design.js';
import { estimateSum } from '../../../timing/design/word-delays.js';
import { portBoundary } from '../../../timing/timer.js';
import { ABC_SCRIPTS, LEAN_ABC_SCRIPT } from '../abc.js';
import type { Lowering } from '../lower.js';

export interface NamedLowering extends Lowering {
  readonly name: string;
  /** About the share of ABC's delay that the optimiser leaves, at no cost in area. Sums are built for that. */
  readonly otherLogicFactor: number;
}

const FOR_SPEED = { abcScript: ABC_SCRIPTS.delay, otherLogicFactor: 0.93 };

const SMALLEST: NamedLowering = { name: 'smallest', abcScript: ABC_SCRIPTS.area, otherLogicFactor: 0.85 };
export const LEAN: NamedLowering = { name: 'lean', abcScript: LEAN_ABC_SCRIPT, otherLogicFactor: 0.8 };
export const BALANCED: NamedLowering = { name: 'balanced', abcScript: ABC_SCRIPTS.balanced, otherLogicFactor: 0.82 };
export const FAST: NamedLowering = { name: 'fast', ...FOR_SPEED, carries: 'sklansky' };
const FASTEST: NamedLowering = { name: 'fastest', ...FOR_SPEED, carries: 'kogge-stone' };

/** From small to fast. Once optimised, each overlaps with its neighbours. */
export const LOWERINGS = [SMALLEST, LEAN, BALANCED, FAST, FASTEST];

export function loweringFor(goal: Goal = 'balanced'): NamedLowering {
  return goal === 'delay' ? FAST : goal === 'balanced' ? BALANCED : SMALLEST;
}

/** Area, against that of a balanced netlist, is `floor + (1 - floor) / stretch ** power`. */
const AREA_BY_STRETCH = { floor: 0.86, power: 9 };

/** What a clock asks of a design whose sums are not built yet. */
export interface Outlook {
  /** The time that the clock allows, over the time that the design takes with balanced sums. */
  readonly stretch: number;
  /** About the area at which it meets the clock. */
  readonly area: number;
}

export function outlookOf({ design, sites, otherLogicFactor = 1 }: Surrounded, technology: Technology, constraints: Constraints): Outlook {
  // To this timer the sums' boxes are registers, so it gives the paths that pass no sum.
  const { period, slack = Infinity, area } = timeDesign(design, technology, constraints);
  const timing = new DesignTiming(design, sites, technology, constraints, false, { buffered: true, otherLogicFactor });
  const { fo4 } = timing.setting.typicalGate;
  const known = new Map<string, Estimate>();
  const sums = sites.map(({ sum, settings }) => {
    const choices = choicesOf({ ...settings, goal: 'balanced' }, sum);
    const request = { sum, choices, boundary: portBoundary(technology, sum.inputCount, sum.width) };
    const key = JSON.stringify([sum, choices]);
    if (!known.has(key)) known.set(key, estimate(request, familiesOf(choices)[0], delayModelOf(technology)));
    return known.get(key)!;
  });
  // The search's estimate knows the library's cells, and the timer's only its FO4.
  const stretchOf = (at: number): number =>
    (ESTIMATE_SHORTFALL * sums[at].span) / (fo4 * estimateSum(sites[at].sum).delay);
  const worst = least([slack + (1 - otherLogicFactor) * period, ...timing.estimatedSlacks(stretchOf)]);
  const allowed = slack === Infinity ? least(constraints.clocks.map((clock) => clock.period)) : period + slack;
  const stretch = worst === Infinity ? 2 : allowed / Math.max(allowed - worst, allowed / 100);

  const total = sums.reduce((sum, each) => sum + each.area, area);
  const { floor, power } = AREA_BY_STRETCH;
  return { stretch, area: total * (floor + (1 - floor) / stretch ** power) };
}
