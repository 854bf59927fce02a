// Das and Khatri, "Generation of the Optimal Bit-Width Topology of the Fast Hybrid Adder in a Parallel Multiplier":
// ripple while the carry keeps up with the arrivals, then Brent-Kung, then one Brent-Kung carry-select block.
import type { CircuitBuilder } from '../builder.js';
import type { DelayModel } from '../delay-model.js';
import { addInBlocks, asBlock, carrySelect, rippleBlock } from './blocks.js';
import { BRENT_KUNG, floorPowerOfTwo, prefixAdder } from './classics.js';
import { profileOf } from './columns.js';
import type { Adder, AdderBits, AdderColumns, Profile } from './columns.js';
import { meetsDeadline } from './deadline.js';
import { carryArrivals, graphFromSplit } from './prefix-graph.js';

/** The widths of the three parts, from the lowest. */
export interface ThreePartPlan {
  readonly ripple: number;
  readonly middle: number;
  readonly select: number;
}

/** The paper's constants: how long the carry may lag, the least width worth cutting, and a select part too narrow. */
const MAX_LAGGING_COLUMNS = 3;
const MIN_WIDTH_TO_CUT = 16;
const NARROW_SELECT = 4;

/** The paper's Algorithm 1. It stops at the latest column, or when the carry has lagged for too long. */
function rippleWidth(profile: Profile, model: DelayModel): number {
  const carryDelay = model.delay('fullAdder', 2, 1);
  const latest = profile.indexOf(Math.max(...profile));
  let width = 0;
  let carry = -Infinity;
  for (let column = 0; column < latest && column - width <= MAX_LAGGING_COLUMNS; column++) {
    carry = Math.max(carry, profile[column]) + carryDelay;
    if (meetsDeadline(carry, profile[column + 1])) width = column + 1;
  }
  return width;
}

function timeBrentKung(profile: Profile, model: DelayModel): { sum: number; carry: number } {
  const generates = profile.map((time) => time + model.delay('halfAdder', 0, 1));
  const carries = carryArrivals(graphFromSplit(profile.length, BRENT_KUNG), generates, model.delay('andOr21', 0, 0));
  const halfSum = Math.max(...profile) + model.delay('halfAdder', 0, 0);
  return {
    sum: Math.max(halfSum, ...carries.slice(0, -1)) + model.delay('xor', 0, 0),
    carry: Math.max(...carries.slice(-1)),
  };
}

/** The paper's T, for the columns above the ripple part. */
function estimate(profile: Profile, middle: number, model: DelayModel): number {
  const lower = timeBrentKung(profile.slice(0, middle), model);
  if (middle === profile.length) return lower.sum;
  const upper = timeBrentKung(profile.slice(middle), model);
  return Math.max(lower.sum, lower.carry + model.delay('mux', 0, 0), upper.sum + model.delay('mux', 1, 0));
}

/** From the greatest power of two, looks at both neighbours for a direction, then halves the range on that side. */
function middleWidth(profile: Profile, model: DelayModel): number {
  const width = profile.length;
  if (width < MIN_WIDTH_TO_CUT) return width;
  const delayOf = (middle: number): number => estimate(profile, middle, model);
  let best = floorPowerOfTwo(width);
  // Both bounds are outside the range that is left.
  let [below, above] = [-1, width + 1];
  while (above - below > 2) {
    const narrower = width - best < NARROW_SELECT || (best > 0 && delayOf(best + 1) > delayOf(best - 1));
    if (narrower) above = best + 1;
    else below = best - 1;
    while (above - below > 2) {
      const probe = narrower ? Math.floor((below + best + 1) / 2) : Math.floor((best + above) / 2);
      if (delayOf(probe) < delayOf(best)) {
        if (narrower) above = best;
        else below = best;
        best = probe;
        break;
      }
      if (narrower) below = probe;
      else above = probe;
    }
  }
  return best;
}

export function planThreePart(profile: Profile, model: DelayModel): ThreePartPlan {
  const ripple = rippleWidth(profile, model);
  const middle = middleWidth(profile.slice(ripple), model);
  return { ripple, middle, select: profile.length - ripple - middle };
}

/** Columns above the plan's go to its highest part. */
export function buildThreePart(
  builder: CircuitBuilder,
  columns: AdderColumns,
  plan: ThreePartPlan,
  first = 0,
): AdderBits {
  const brentKung = asBlock(prefixAdder(BRENT_KUNG));
  const sizes = [plan.ripple, plan.middle, plan.select];
  sizes[sizes.findLastIndex((size) => size > 0)] += columns.length - plan.ripple - plan.middle - plan.select;
  return addInBlocks(builder, columns, first, [
    [sizes[0], rippleBlock],
    [sizes[1], brentKung],
    [sizes[2], carrySelect(brentKung)],
  ]);
}

export const threePartAdder: Adder = (builder, columns, first) => {
  // As in the paper, an empty column on top is the adder's carry-out, and no part of its width.
  const filled = columns.slice(0, columns.findLastIndex((bits) => bits.length > 0) + 1);
  return buildThreePart(builder, columns, planThreePart(profileOf(builder, filled), builder.model), first);
};
