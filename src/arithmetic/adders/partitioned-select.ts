// Fadavi-Ardekani, "M x N Booth Encoded Multiplier Generator Using Optimized Wallace Trees": carry-select blocks, each
// as wide as can ripple within a target delay. The paper takes from each block's target the carry logic above it, and
// leaves the iteration to the user. Cutting from the top down makes that exact, and bisection finds the least target.
import type { DelayModel } from '../delay-model.js';
import { addInBlocks, carrySelect, rippleBlock } from './blocks.js';
import type { AdderPart } from './blocks.js';
import { profileOf } from './columns.js';
import type { Adder, Profile } from './columns.js';
import { meetsDeadline, tightestPlan } from './deadline.js';
import { RippleTimer } from './ripple-timing.js';

/** Block sizes from the lowest, which is a plain ripple-carry adder. Nothing if the target cannot be met. */
export function partitionForTarget(profile: Profile, model: DelayModel, target: number): number[] | undefined {
  const sizes: number[] = [];
  const rippled = (start: number, end: number): RippleTimer => new RippleTimer(model).addAll(profile.slice(start, end));
  let carryDue = Infinity;
  for (let end = profile.length; ; end -= sizes[0]) {
    const rest = rippled(0, end);
    if (meetsDeadline(rest.sum, target) && meetsDeadline(rest.carry, carryDue)) return [end, ...sizes];
    const fits = ({ sum, carry }: RippleTimer): boolean =>
      meetsDeadline(sum + model.delay('mux', 1, 0), target) &&
      meetsDeadline(carry + model.delay('andOr21', 0, 0), carryDue);
    let size = 0;
    while (size < end - 1 && fits(rippled(end - size - 1, end))) size++;
    if (size === 0) return undefined;
    sizes.unshift(size);
    const carryInDue = Math.min(target - model.delay('mux', 0, 0), carryDue - model.delay('andOr21', 1, 0));
    carryDue = carryInDue - model.fanoutDelay(size + 1);
  }
}

export function planPartitionedSelect(profile: Profile, model: DelayModel): number[] {
  const rippled = new RippleTimer(model).addAll(profile);
  return tightestPlan(rippled.input, rippled.sum, (target) => partitionForTarget(profile, model, target));
}

export const partitionedSelectAdder: Adder = (builder, columns, first) => {
  const sizes = planPartitionedSelect(profileOf(builder, columns), builder.model);
  const parts = sizes.map((size): AdderPart => [size, carrySelect(rippleBlock)]);
  return addInBlocks(builder, columns, first, parts);
};
