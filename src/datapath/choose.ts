// Which of a region's fusions pay. The whole is estimated under its goal and its arrivals, and so is each way to cut it
// at one cell, with what falls outside left to Yosys. The best cut is made for as long as one is no worse.

import { type Cost, estimateCost } from '../arithmetic/sum/estimate.js';
import { codesOf } from './decoders.js';
import { multiplies, placeGroup } from './plain-sums.js';
import type { Region, UnitGraph } from './regions.js';
import { type Plan, planDatapath, type Style, USUAL_STYLE } from './plan.js';
import type { PlacedSum } from './site.js';
import { inOrder, resultsOf, type Unit, type Units } from './units.js';

/** Where a region stands. Times are in FO4, by input and by result bit of its sum. */
export interface Situation {
  readonly arrivals: readonly number[];
  readonly tails: readonly number[];
  /** Less is better. Its differences are relative ones, as those of a logarithm are. */
  meritOf(delay: number, area: number): number;
  /** Whether area counts for so much more than delay that adders will ripple. */
  readonly isRelaxed?: boolean;
}

/** A fusion must gain this much, since the estimates are rough. */
const MARGIN = 0.015;
/** Yosys and ABC make slower adders than the pass does. */
const LEFT_TO_YOSYS = 1.2;
const DECODER = 1.5;
const MOST_CUTS = 6;
/** In a larger region, only so many cells are tried, evenly spread. */
const MOST_TRIED = 24;

interface Cuts {
  /** Their results are ordinary nets, and so are the operands of those that are `alone`. */
  readonly ended: readonly Unit[];
  readonly alone: readonly Unit[];
}

interface Outcome {
  readonly cuts: Cuts;
  readonly regions: readonly Region[];
  readonly merit: number;
}

export function chooseFusions(whole: Region, graph: UnitGraph, situation: Situation): readonly Region[] {
  const members = new Set(whole.units);
  const singles = new Map(whole.units.map((unit) => [unit, singleOf(unit, graph.units)]));

  const arrivals = new Map(whole.plan.inputs.map((net, input) => [net, situation.arrivals[input]]));
  // A part may read the decoded selects, where the whole reads their code.
  for (const [net, { operands }] of codesOf(whole.units, graph.units).decoders) {
    arrivals.set(net, Math.max(0, ...operands.map((operand) => arrivals.get(operand) ?? 0)) + DECODER);
  }

  const styles = new Map<Region, Plan[]>();
  const stylesFor = (region: Region): Plan[] =>
    styles.get(region) ?? styles.set(region, stylesOf(region, graph.units)).get(region)!;

  const outcomeOf = (cuts: Cuts): Outcome | undefined => {
    const isJoined = (source: Unit, reader: Unit): boolean =>
      !cuts.ended.includes(source) && !cuts.alone.includes(source) && !cuts.alone.includes(reader);
    const regions = graph.regionsIn(members, isJoined);
    if (!regions) return undefined;
    const partOf = new Map<Unit, Region | Unit>(whole.units.map((unit) => [unit, unit]));
    for (const region of regions) for (const unit of region.units) partOf.set(unit, region);
    const order = inOrder(new Set(partOf.values()), (part) =>
      ('units' in part ? part.units : [part])
        .flatMap((unit) => graph.sourcesOf(unit))
        .flatMap((source) => partOf.get(source) ?? [])
        .filter((other) => other !== part),
    );
    if (!order) return undefined;

    const times = new Map(arrivals);
    const costOf = ({ sum, inputs }: PlacedSum, slowness = 1): Cost => {
      const given = inputs.map((net) => times.get(net) ?? 0);
      const { arrivals, area } = estimateCost(sum, given, situation.isRelaxed && !whole.units.some(multiplies));
      const start = given.reduce((a, b) => Math.max(a, b), 0);
      return { arrivals: arrivals.map((time) => Math.max(time, start + (time - start) * slowness)), area };
    };
    const lastOf = (arrivals: readonly number[], { sum }: PlacedSum): number =>
      arrivals.reduce((last, time, bit) => (sum.read[bit] ? Math.max(last, time) : last), 1);
    const styled: Region[] = [];
    let area = 0;
    for (const part of order) {
      const candidates = 'units' in part ? stylesFor(part) : [singles.get(part)!];
      const slowness = 'units' in part || graph.isWorthBuilding(part) ? 1 : LEFT_TO_YOSYS;
      const rated = candidates.map((placed) => {
        const cost = costOf(placed, slowness);
        return { placed, cost, merit: situation.meritOf(lastOf(cost.arrivals, placed), cost.area + 1) };
      });
      const { placed, cost } = rated.reduce((a, b) => (b.merit < a.merit ? b : a));
      if ('units' in part) styled.push({ units: part.units, plan: placed as Plan });
      placed.outputs.forEach((net, bit) => typeof net === 'number' && times.set(net, cost.arrivals[bit]));
      area += cost.area;
    }
    const delay = whole.plan.outputs.reduce<number>(
      (last, net, bit) =>
        typeof net === 'number' ? Math.max(last, (times.get(net) ?? 0) + situation.tails[bit]) : last,
      1,
    );
    return { cuts, regions: styled, merit: situation.meritOf(delay, area + 1) };
  };

  const unfused = outcomeOf({ ended: whole.units, alone: [] })!;
  let best = outcomeOf({ ended: [], alone: [] }) ?? unfused;
  for (let count = 0; count < MOST_CUTS; count++) {
    const { ended, alone } = best.cuts;
    const fused = best.regions.flatMap(({ units, plan }) => units.filter((unit) => !plan.early.has(unit)));
    const tried = fused.filter((_, index) => index % Math.ceil(fused.length / MOST_TRIED) === 0);
    const sizeOf = ({ regions }: Outcome): number => regions.reduce((size, { units }) => size + units.length - 1, 0);
    const outcomes = tried
      .flatMap((unit) => [
        { ended: [...ended, unit], alone },
        { ended, alone: [...alone, unit] },
      ])
      .flatMap((cuts) => outcomeOf(cuts) ?? [])
      .filter((outcome) => sizeOf(outcome) < sizeOf(best) && outcome.merit < best.merit + marginOf(outcome, best));
    if (outcomes.length === 0) break;
    best = outcomes.reduce((a, b) => (b.merit < a.merit ? b : a));
  }
  return unfused.merit < best.merit + MARGIN ? [] : best.regions;
}

/** A cut that only takes cells off a datapath's edge may cost the margin. One that breaks it in two must gain. */
const marginOf = (cut: Outcome, uncut: Outcome): number => (cut.regions.length > uncut.regions.length ? 0 : MARGIN / 3);

/** A unit as a sum of its own. */
export function singleOf(unit: Unit, module: Units): PlacedSum {
  const plan = unit.cell && resultsOf([unit]).length > 0 ? planDatapath([unit], module) : undefined;
  return typeof plan === 'object' ? plan : placeGroup(unit);
}

/** The region's plan in each style that makes a difference to it. */
function stylesOf({ units, plan }: Region, module: Units): Plan[] {
  const styles = [...plan.open].reduce<Style[]>(
    (all, choice) => all.flatMap((style) => [style, { ...style, [choice]: !style[choice] }]),
    [USUAL_STYLE],
  );
  return [plan, ...styles.slice(1).map((style) => planDatapath(units, module, style))].filter(
    (each) => typeof each === 'object',
  );
}
