// Stelling and Oklobdzija, "Design Strategies for Optimal Hybrid Final Adders in a Parallel Multiplier": ripple and
// one-level carry-skip blocks, topped by one carry-select block that is made of the same. As in the paper, a bound on
// the delay is bisected; for each bound, a dynamic programme finds the blocks that bring every carry earliest.
import type { CircuitBuilder } from '../builder.js';
import { FALSE, isConstant } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { DelayModel } from '../delay-model.js';
import { addInBlocks, carrySelect, chain, rippleBlock } from './blocks.js';
import type { BlockAdder, AdderPart } from './blocks.js';
import { profileOf, propagateOf } from './columns.js';
import type { Adder, AdderBits, AdderColumns, Profile } from './columns.js';
import { meetsDeadline, tightestPlan } from './deadline.js';
import { RippleTimer } from './ripple-timing.js';

export interface SkipBlock {
  readonly kind: 'ripple' | 'skip';
  readonly size: number;
}

export interface SkipSelectPlan {
  readonly blocks: readonly SkipBlock[];
  /** The blocks inside the carry-select block, if there is one. */
  readonly selected: readonly SkipBlock[];
}

/** The best way found to a column: when its carry-in arrives, and the block that ends below it. */
interface Step {
  readonly carry: number;
  readonly block?: SkipBlock;
}

/** For each column that can be reached with every sum below it in time, the earliest carry into it. */
function earliestCarries(profile: Profile, model: DelayModel, deadline: number): Step[] {
  const steps: Step[] = [{ carry: -Infinity }];
  for (let start = 0; start < steps.length; start++) {
    const carryIn = steps[start].carry;
    const sums = new RippleTimer(model, carryIn);
    const generate = new RippleTimer(model);
    for (let end = start + 1; end <= profile.length && meetsDeadline(sums.add(profile[end - 1]).sum, deadline); end++) {
      const size = end - start;
      generate.add(profile[end - 1]);
      const propagate = generate.input + (1 + Math.ceil(Math.log2(size))) * model.delay('and', 0, 0);
      const skipped = Math.max(
        propagate + model.delay('andOr21', 0, 0),
        carryIn + model.delay('andOr21', 1, 0),
        generate.carry + model.delay('andOr21', 2, 0),
      );
      const kind = start === 0 || meetsDeadline(sums.carry, skipped) ? 'ripple' : 'skip';
      const carry = kind === 'ripple' ? sums.carry : skipped;
      if (end === steps.length || !meetsDeadline(steps[end].carry, carry))
        steps[end] = { carry, block: { kind, size } };
    }
  }
  return steps;
}

function blocksBelow(steps: readonly Step[], column: number): SkipBlock[] {
  const { block } = steps[column];
  return block === undefined ? [] : [...blocksBelow(steps, column - block.size), block];
}

function planForDeadline(
  profile: Profile,
  model: DelayModel,
  deadline: number,
  maySelect: boolean,
): SkipSelectPlan | undefined {
  const width = profile.length;
  const steps = earliestCarries(profile, model, deadline);
  if (steps.length > width) return { blocks: blocksBelow(steps, width), selected: [] };
  if (!maySelect) return undefined;
  // The narrowest select block whose carry-in is in time has the easiest job.
  const start = steps.findLastIndex(({ carry }, column) =>
    meetsDeadline(carry + model.fanoutDelay(width - column) + model.delay('mux', 0, 0), deadline),
  );
  const inner = earliestCarries(profile.slice(start), model, deadline - model.delay('mux', 1, 0));
  if (inner.length <= width - start) return undefined;
  return { blocks: blocksBelow(steps, start), selected: blocksBelow(inner, width - start) };
}

/** The fastest plan. Without `maySelect` it is the paper's first design, of ripple and carry-skip blocks only. */
export function planSkipSelect(profile: Profile, model: DelayModel, maySelect = true): SkipSelectPlan {
  const rippled = new RippleTimer(model).addAll(profile);
  return tightestPlan(rippled.input, rippled.sum, (deadline) => planForDeadline(profile, model, deadline, maySelect));
}

function andTree(builder: CircuitBuilder, bits: readonly Literal[]): Literal {
  const half = bits.length >> 1;
  return half === 0 ? bits[0] : builder.and(andTree(builder, bits.slice(0, half)), andTree(builder, bits.slice(half)));
}

/**
 * The carry-out comes from a chain of its own that ignores the carry-in. The textbook block takes it from the sums'
 * chain, a false path that static timing would report as a ripple through the whole adder.
 */
const skipBlock: BlockAdder = (builder, block, carryIn) => {
  if (isConstant(carryIn) || !block.carriesOut) return rippleBlock(builder, block, carryIn);
  const { sums, carries } = rippleBlock(builder, { ...block, carriesOut: false }, carryIn);
  let generate = FALSE;
  const propagates = block.columns.map((bits, column) => {
    generate = builder.at('adder', block.first + column).majority(bits[0] ?? FALSE, bits[1] ?? FALSE, generate);
    return propagateOf(builder, bits);
  });
  return { sums, carries: carries.with(-1, builder.andOr21(andTree(builder, propagates), carryIn, generate)) };
};

export function buildSkipSelect(
  builder: CircuitBuilder,
  columns: AdderColumns,
  plan: SkipSelectPlan,
  first = 0,
): AdderBits {
  const partOf = ({ kind, size }: SkipBlock): AdderPart => [size, kind === 'skip' ? skipBlock : rippleBlock];
  const selectWidth = plan.selected.reduce((width, { size }) => width + size, 0);
  const select = carrySelect(chain(plan.selected.map(partOf)));
  return addInBlocks(builder, columns, first, [...plan.blocks.map(partOf), [selectWidth, select]]);
}

export const skipSelectAdder: Adder = (builder, columns, first) =>
  buildSkipSelect(builder, columns, planSkipSelect(profileOf(builder, columns), builder.model), first);
