// The 62-bit adders of Stelling and Oklobdzija, "Design Strategies for Optimal Hybrid Final Adders in a Parallel
// Multiplier", in their XOR delays.
import { planSkipSelect } from '#mulsmith/arithmetic/adders/skip-select.js';
import { reduceSum } from '#mulsmith/arithmetic/reduce.js';
import { arrivalsOf, percent, productOf, unitDelaysWith } from './common.js';
import { markdownTable, type Row } from '../table.js';

const WIDTH = 62;

/** The paper has a NAND take 0.35 ns and 0.04 ns a line, and calls 1.59 ns 1.875 XOR delays. */
const XOR_NS = 1.59 / 1.875;
const NAND = 0.5;

/** Its smallest block is a full adder, so a block's first carry takes as long as any other. */
const MODEL = {
  ...unitDelaysWith({
    halfAdder: [
      [1, 1],
      [1, 1],
    ],
    andOr21: [[1, 1, 0.75]],
    mux: [[1, 0.875, 0.875]],
  }),
  // The select line also drives a multiplexer for the adder's carry-out.
  fanoutDelay: (sums: number) => (0.35 + 0.04 * (sums + 1)) / XOR_NS - NAND,
};

type Plan = ReturnType<typeof planSkipSelect>;

/** The latest sum S and the departing carry L_D of a row of blocks, by the equations of the paper's section 2.1. */
function timeBlocks(blocks: Plan['blocks'], profile: number[]): { sum: number; carry: number; width: number } {
  let [sum, carryIn, start] = [0, 0, 0];
  for (const { kind, size } of blocks) {
    const times = profile.slice(start, (start += size));
    let [carry, generate] = [carryIn, 0];
    for (const time of times) {
      sum = Math.max(sum, Math.min(time, carry) + 2, Math.max(time, carry) + 1);
      carry = Math.max(carry, time) + 1;
      generate = Math.max(generate, time) + 1;
    }
    carryIn = kind === 'ripple' ? carry : Math.max(generate + 0.75, Math.max(...times) + 2, carryIn + 1);
  }
  return { sum, carry: carryIn, width: start };
}

/** Section 2.2 adds the select block. */
function delayOf({ blocks, selected }: Plan, profile: number[]): number {
  const lower = timeBlocks(blocks, profile);
  if (selected.length === 0) return lower.sum;
  const upper = timeBlocks(selected, profile.slice(lower.width));
  return Math.max(lower.sum, lower.carry + MODEL.fanoutDelay(upper.width) + 1, upper.sum + 0.875);
}

/** The paper's time starts when the partial products are there, and its tree has no fan-out. */
function treeProfile(): number[] {
  const model = unitDelaysWith({ and: [[0, 0]] });
  const reduction = reduceSum(productOf(32, 32), { partialProducts: 'and', tree: 'tdm' }, Array(64).fill(0), model);
  return arrivalsOf(reduction)
    .slice(0, WIDTH)
    .map((times) => Math.max(...times));
}

export function stellingTable(): string {
  const [uniform, tree] = [Array(WIDTH).fill(0), treeProfile()];
  const measure = (maySelect: boolean): number[] => {
    const [forUniform, forTree] = [uniform, tree].map((profile) => planSkipSelect(profile, MODEL, maySelect));
    return [delayOf(forUniform, uniform), delayOf(forUniform, tree), delayOf(forTree, tree)];
  };
  const row = (name: string, delays: number[]): Row => [
    name,
    ...delays.map((time) => +time.toFixed(3)),
    percent(1 - delays[2] / delays[1]),
  ];
  const table = markdownTable([
    ['Blocks', 'Uniform inputs', 'That adder after the tree', 'An adder made for the tree', 'Gain'],
    row('Ripple and skip, paper', [15.75, 25.75, 23.75]),
    row('Ripple and skip, ours', measure(false)),
    row('With a select block, paper', [12.125, 22.625, 20.25]),
    row('With a select block, ours', measure(true)),
  ]);
  return `${table}\n\nThe latest bit of our 32x32 tree comes at ${Math.max(...tree)}; the paper's at 11.`;
}
