// Yeh and Jen's multiple-level conditional-sum adder. In one pass from the lowest column, it ripples while the carry
// is no later than the bits, and otherwise uses the wait to group the next columns, level within level. The printed
// pseudocode charges a top-level multiplexer twice, and a column's own gates and a lone column's join not at all;
// here each is charged once.
import type { DelayModel } from '../delay-model.js';
import { addInBlocks, rippleBlock } from './blocks.js';
import type { AdderPart } from './blocks.js';
import { profileOf } from './columns.js';
import type { Adder, Profile } from './columns.js';
import { conditionalBlock, widthOf } from './conditional-sum.js';
import type { Grouping } from './conditional-sum.js';
import { meetsDeadline } from './deadline.js';

/** The top-level blocks, from the lowest. A lone column is a full adder. */
export function planMlcsma(profile: Profile, model: DelayModel): Grouping[] {
  const gate = model.delay('and', 0, 0);
  const mux = model.delay('mux', 0, 0);
  const worthWaiting = (carry: number, bits: number): boolean => !meetsDeadline(carry - bits, (gate + mux) / 2);
  let next = 1;
  const nextPair = (): number => Math.max(...profile.slice(next, next + 2));

  /** Groups columns until its own carries would be later than the carry-in, which comes at `deadline`. */
  const level = (deadline: number): { grouping: Grouping; carry: number } => {
    let grouping: Grouping = next + 1 < profile.length ? ['column', 'column'] : 'column';
    let carry = nextPair() + gate + (grouping === 'column' ? 0 : mux);
    next += widthOf(grouping);
    while (next < profile.length && !meetsDeadline(deadline - carry, mux / 2)) {
      let upper: ReturnType<typeof level>;
      if (worthWaiting(carry, nextPair())) upper = level(carry);
      else if (worthWaiting(deadline, profile[next])) upper = { grouping: 'column', carry: profile[next++] + gate };
      else break;
      grouping = [grouping, upper.grouping];
      carry = Math.max(carry, upper.carry) + mux;
    }
    return { grouping, carry };
  };

  const blocks: Grouping[] = ['column'];
  let carry = profile[0] + model.delay('halfAdder', 0, 1);
  while (next < profile.length) {
    if (worthWaiting(carry, profile[next])) {
      const block = level(carry);
      blocks.push(block.grouping);
      carry = Math.max(carry, block.carry) + mux;
    } else {
      blocks.push('column');
      carry = Math.max(carry, profile[next++]) + model.delay('fullAdder', 2, 1);
    }
  }
  return blocks;
}

export const mlcsmaAdder: Adder = (builder, columns, first) => {
  const blocks = planMlcsma(profileOf(builder, columns), builder.model);
  const parts = blocks.map((grouping, index): AdderPart => {
    if (grouping === 'column') return [1, rippleBlock];
    return [widthOf(grouping), conditionalBlock(grouping, index === blocks.length - 1 ? 'sums' : 'carries')];
  });
  return addInBlocks(builder, columns, first, parts);
};
