// Das and Khatri, "Generation of the Optimal Bit-Width Topology of the Fast Hybrid Adder in a Parallel Multiplier",
// claim that their search always finds the fastest three widths. This builds and times every three.
import { buildThreePart, planThreePart } from '#mulsmith/arithmetic/adders/three-part.js';
import type { DelayModel } from '#mulsmith/arithmetic/delay-model.js';
import { timeWithFanout } from '#mulsmith/arithmetic/fanout.js';
import { reduceSum } from '#mulsmith/arithmetic/reduce.js';
import { arrivalsOf, buildAlone, latestOf, percent, productOf, range } from './common.js';
import { markdownTable, type Row } from '../table.js';

const SIZES = [
  [36, 29],
  [24, 24],
  [41, 36],
  [32, 32],
  [21, 16],
  [27, 27],
];

interface TimedPlan {
  readonly plan: ReturnType<typeof planThreePart>;
  readonly delay: number;
}

function compare([m, n]: number[], model: DelayModel): Row {
  const reduction = reduceSum(productOf(m, n), { partialProducts: 'and', tree: 'tdm' }, Array(m + n).fill(0), model);
  const arrivals = arrivalsOf(reduction);
  const profile = arrivals.filter((times) => times.length > 0).map((times) => Math.max(...times));
  const width = profile.length;
  const timed = (plan: TimedPlan['plan']): TimedPlan => {
    const { builder, sums } = buildAlone((builder, columns) => buildThreePart(builder, columns, plan), arrivals, model);
    timeWithFanout(builder, sums);
    return { plan, delay: latestOf(builder, sums) };
  };
  const found = timed(planThreePart(profile, model));
  const all = range(width + 1).flatMap((ripple) =>
    range(width - ripple + 1).map((middle) => timed({ ripple, middle, select: width - ripple - middle })),
  );
  const faster = all.filter(({ delay }) => delay < found.delay - 1e-9);
  const best = faster.reduce((a, b) => (b.delay < a.delay ? b : a), found);
  const cells = ({ plan, delay }: TimedPlan): Row => [Object.values(plan).join(', '), +delay.toFixed(3)];
  return [
    `${m}x${n}`,
    ...cells(found),
    ...cells(best),
    percent(found.delay / best.delay - 1),
    `${faster.length} of ${all.length}`,
  ];
}

export function dasKhatriTable(model: DelayModel): string {
  const header = ['Size', 'Their search', 'Delay', 'Exhaustive', 'Delay', 'Excess', 'Faster choices'];
  return markdownTable([header, ...SIZES.map((size) => compare(size, model))]);
}
