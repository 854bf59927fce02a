// A prefix adder annealed for the arrival profile, fan-out and the price of area. It comes out rippling where bits are
// early, parallel where they are late, with Ling's form where that saves the first join, and selecting its sums where
// that saves the last.
import { Random } from '../../support/random.js';
import type { DelayModel } from '../delay-model.js';
import { profileOf } from './columns.js';
import type { Adder } from './columns.js';
import { type AdderSetting, type Deadline, PrefixModel, type PrefixPlan } from './fitted-model.js';
import { startingGraphs } from './fitted-start.js';
import { buildPrefixAdder } from './prefix-graph.js';
import type { LingSum, PrefixGraph } from './prefix-graph.js';

export interface FittedOptions {
  /** The delay that one unit of area is worth. By default, a join's delay is worth a join for each column. */
  readonly areaWorth?: number;
  /** For each column of the word, the delay that follows its sum. */
  readonly tails?: readonly number[];
  /** Scales the model's cost of fan-out. */
  readonly loading?: number;
  readonly deadline?: Deadline;
  /** Annealing moves for each column. */
  readonly moves?: number;
  readonly seed?: number;
}

const LING_SUMS = [undefined, 'and', 'mux'] as const;
const MOST_MOVES_TIMES_WIDTH = 6e6;

export function fittedAdderFor(options: FittedOptions): Adder {
  const { areaWorth, tails, loading = 1, deadline, moves = 30, seed = 0 } = options;
  return (builder, columns, first) => {
    const { model } = builder;
    const setting = {
      profile: profileOf(builder, columns),
      tails: columns.map((_, column) => tails?.[first + column] ?? 0),
      areaWorth: areaWorth ?? model.delay('andOr21', 0, 0) / (model.area('andOr21') || 1) / columns.length,
      loading,
      deadline,
    };
    const allowed = Math.min(moves * columns.length, MOST_MOVES_TIMES_WIDTH / columns.length);
    return buildPrefixAdder(builder, columns, fittedGraph(setting, model, allowed, new Random(seed)), first);
  };
}

export const fittedAdder: Adder = fittedAdderFor({});

function fittedGraph(setting: AdderSetting, delays: DelayModel, moves: number, random: Random): PrefixGraph {
  if (setting.profile.length < 2) return { joins: [], carries: [] };
  const joinDelay = delays.delay('andOr21', 0, 0);
  const model = new PrefixModel(setting, delays);
  const starts = startingGraphs(setting.profile.slice(0, -1), joinDelay).flatMap((graph) => [
    planOf(graph, false),
    planOf(graph, true),
    planOf(graph, false, 'mux'),
  ]);
  const costs = starts.map((plan) => model.cost(plan));
  const plan = starts[Math.max(0, costs.indexOf(Math.min(...costs)))];
  let cost = model.cost(plan);
  forgetImplied(plan, model);
  let best = { cost, plan: structuredClone(plan) };
  const heat = 0.5 * setting.areaWorth * delays.area('andOr21') + (0.3 * joinDelay) / model.width;
  for (let move = 0; move < moves && model.width > 1; move++) {
    const high = 1 + random.below(model.width - 1);
    const [lows, selected, ling] = [plan.lows[high], plan.selected[high], plan.ling[high]];
    const kind = random.below(7);
    if (kind === 0) plan.selected[high] = !selected;
    else if (kind === 1) plan.ling[high] = random.pick(LING_SUMS.filter((other) => other !== ling));
    else plan.lows[high] = changedRow(plan, high, random);
    const next = model.cost(plan);
    if (next < cost - heat * (1 - move / moves) * Math.log(random.fraction())) {
      cost = next;
      forgetImplied(plan, model);
      if (cost < best.cost)
        best = { cost, plan: { lows: [...plan.lows], selected: [...plan.selected], ling: [...plan.ling] } };
    } else [plan.lows[high], plan.selected[high], plan.ling[high]] = [lows, selected, ling];
  }
  return model.graph(best.plan);
}

function planOf({ joins, carries }: PrefixGraph, selected: boolean, ling?: LingSum): PrefixPlan {
  const spans = carries.map((_, column) => [column, column]);
  const lows: number[][] = carries.map(() => []);
  for (const [upper, lower] of joins) {
    spans.push([spans[upper][0], spans[lower][1]]);
    lows[spans[upper][0]].push(spans[lower][1]);
  }
  return { lows, selected: carries.map(() => selected), ling: carries.map(() => ling) };
}

/** An implied group then goes when the group that needed it does. */
function forgetImplied(plan: PrefixPlan, model: PrefixModel): void {
  for (let high = 1; high < model.width; high++) {
    const lows = plan.lows[high];
    if (!lows.every((low) => model.isOptional(high, low)))
      plan.lows[high] = lows.filter((low) => model.isOptional(high, low));
  }
}

/** Drops a group, adds one, or both. A new group is short, or ends where one of a column just below does. */
function changedRow({ lows }: PrefixPlan, high: number, random: Random): number[] {
  const row = [...lows[high]];
  const kind = row.length === 0 ? 0 : random.below(3);
  if (kind > 0) row.splice(random.below(row.length), 1);
  if (kind < 2 && high > 1) {
    const near = lows[Math.max(0, Math.min(lows.length - 1, high - 3 + random.below(6)))];
    const low =
      near.length > 0 && random.below(2) === 0 ? random.pick(near) : high - Math.floor(high ** random.fraction());
    if (low > 0 && low < high) row.push(low);
  }
  return row;
}
