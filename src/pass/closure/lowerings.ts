// The ways to map the logic outside the sums, and which of them suit a clock.

import type { Goal } from '../../arithmetic/sum/choices.js';
import { choicesOf } from '../../arithmetic/sum/settings.js';
import type { Constraints } from '../../formats/sdc/constraints.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Design, Edits } from '../../design/design.js';
import { type Estimate, estimate, ESTIMATE_SHORTFALL, familiesOf } from '../../mapping/search/estimate.js';
import { delayModelOf } from '../../mapping/search/library-model.js';
import type { Surrounded } from '../schedule.js';
import { least } from '../../support/extremes.js';
import { DesignTiming } from '../../timing/sums/design-timing.js';
import { estimateSum } from '../../timing/estimates/word-delays.js';
import { portBoundary } from '../../timing/block.js';
import { ABC_SCRIPTS, LEAN_ABC_SCRIPT } from '../../yosys/lowering/abc.js';
import type { Lowering } from '../../yosys/lowering/lower.js';
import { CLOSURE } from './parameters.js';
import type { MappedSurroundings } from './surroundings.js';

export interface NamedLowering extends Lowering {
  readonly name: string;
  /** ABC maps for area alone, and the optimiser may fail to make up for that. */
  readonly isSlow?: boolean;
}

const SMALLEST: NamedLowering = { name: 'smallest', abcScript: ABC_SCRIPTS.area, isSlow: true };
const LEAN: NamedLowering = { name: 'lean', abcScript: LEAN_ABC_SCRIPT, isSlow: true };
export const BALANCED: NamedLowering = { name: 'balanced', abcScript: ABC_SCRIPTS.balanced };
const FAST: NamedLowering = { name: 'fast', abcScript: ABC_SCRIPTS.delay, carries: 'sklansky' };
const FASTEST: NamedLowering = { name: 'fastest', abcScript: ABC_SCRIPTS.delay, carries: 'kogge-stone' };

/** Those that are worth trying, the likeliest first. Once optimised, they overlap widely. */
export const LOWERINGS: Readonly<Record<Goal | 'tight' | 'loose', readonly NamedLowering[]>> = {
  delay: [FAST, FASTEST],
  tight: [FAST, LEAN, FASTEST, BALANCED],
  balanced: [BALANCED, LEAN, SMALLEST, FAST],
  loose: [LEAN, SMALLEST, BALANCED],
  area: [SMALLEST, LEAN],
  power: [SMALLEST, LEAN],
};

const CARRYING = /^\$(add|sub|neg|[lg][te]|mul|div|mod|pow|alu|macc|lcu)/;

/** Without those that differ from an earlier one only in their adders, if the pass has left no adder. */
export function distinctLowerings(
  lowerings: readonly NamedLowering[],
  { modules }: Design,
  edits: Edits,
): NamedLowering[] {
  const hasCarries = [...modules.values()].some(({ name, cells }) =>
    cells.ids().some((id) => CARRYING.test(cells.typeAt(id)) && !edits.get(name)?.removedCells.has(id)),
  );
  return lowerings.filter(
    ({ abcScript }, at) => hasCarries || lowerings.findIndex((each) => each.abcScript === abcScript) === at,
  );
}

/** What a clock asks of a design whose sums are not built yet. */
export interface ClockEstimate {
  /** The time that the clock allows, over the time that the design takes when it is optimised for area x delay. */
  readonly timeRatio: number;
  readonly lowerings: readonly NamedLowering[];
  /** What to build the sums for. */
  readonly around: Surrounded;
}

const { timeRatio: RATIOS, sharedRatio, optimizedDelay } = CLOSURE.lowering;

/** Undefined if the clock is out of reach. `trial` maps the logic around the sums. */
export async function estimateClock(
  trial: (lowering: NamedLowering) => Promise<MappedSurroundings>,
  technology: Technology,
  constraints: Constraints,
): Promise<ClockEstimate | undefined> {
  const estimateWith = async (lowering: NamedLowering, gateShare: number) => {
    const mapped = await trial(lowering);
    const timeRatio = timeRatioOf({ ...mapped, gateShare }, technology, constraints);
    const shared = Math.max(sharedRatio.least, Math.min(sharedRatio.most, timeRatio));
    return { timeRatio, around: { ...mapped, gateShare: gateShare * shared } };
  };
  const balanced = await estimateWith(BALANCED, optimizedDelay.balanced);
  if (balanced.timeRatio > RATIOS.loose) return { ...balanced, lowerings: LOWERINGS.loose };
  if (balanced.timeRatio > RATIOS.tight) return { ...balanced, lowerings: LOWERINGS.balanced };
  const fast = await estimateWith(FAST, optimizedDelay.fast);
  const best = fast.timeRatio > balanced.timeRatio ? fast : balanced;
  return best.timeRatio < RATIOS.outOfReach ? undefined : { ...best, lowerings: LOWERINGS.tight };
}

function timeRatioOf(
  { design, sites, timer, gateShare }: MappedSurroundings & { readonly gateShare: number },
  technology: Technology,
  constraints: Constraints,
): number {
  const { period, slack = Infinity, path } = timer;
  const inGates = path?.steps.reduce(
    (time, { cell, isRegister, delay }) => time + (cell && !isRegister ? delay : 0),
    0,
  );
  const timing = new DesignTiming(design, sites, technology, constraints, false, { buffered: true, gateShare });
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
  const correction = (at: number): number =>
    (ESTIMATE_SHORTFALL * sums[at].span) / (fo4 * estimateSum(sites[at].sum).delay);
  const worst = least([slack + (1 - gateShare) * (inGates ?? 0), ...timing.estimatedSlacks(correction)]);
  const allowed = slack === Infinity ? least(constraints.clocks.map((clock) => clock.period)) : period + slack;
  return worst === Infinity ? sharedRatio.most : allowed / Math.max(allowed - worst, allowed / 100);
}
