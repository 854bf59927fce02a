// The timing of each placed sum: one pass forward for each class of start, and one backward for each class of end.

import { greatest, least } from '../../support/extremes.js';
import type { Boundary, Surroundings } from '../boundary.js';
import { EDGES } from '../delay-calculation.js';
import { vertexOf } from './arcs.js';
import { Delays, type SumState } from './delays.js';
import type { TimingGraph, TimingNode, Placement, TimingContext } from './graph.js';
import { Paths } from './paths.js';
import type { PathClass } from './path-classes.js';

export interface PlacementTiming extends Surroundings {
  readonly site: number;
  /** The latest arrival at its outputs, from the clock edge that launches it. */
  readonly arrival: number;
  /** Of the worst path through it that has a limit. */
  readonly slack?: number;
}

export interface Analysis {
  readonly placements: readonly PlacementTiming[];
  /** Of all the paths in the graph. */
  readonly longestPath: number;
}

/** The times of one class of paths at a placement's bits. Those at the outputs are by edge. */
interface ClassTimes {
  readonly pathClass: PathClass;
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** `maxDelays` has, for each site, a limit on its paths besides those of the clocks. */
export function analyse(
  graph: TimingGraph,
  states: readonly SumState[],
  maxDelays: readonly (number | undefined)[],
  setting: TimingContext,
): Analysis {
  const delays = new Delays(graph, states, setting);
  const paths = new Paths(delays, setting.classes);
  const { starts, ends } = paths.seedsAt();
  const { times } = paths;
  const driverOf = (node: TimingNode) => delays.drivers[node] ?? setting.typicalGate.driver;
  const atOutputs = ({ outputs }: Placement): number[] =>
    outputs.flatMap((node) => EDGES.map((edge) => (node === undefined ? -Infinity : times[vertexOf(node, edge)])));

  const arrivals = graph.placements.map((): ClassTimes[] => []);
  const tails = graph.placements.map((): ClassTimes[] => []);
  let longestPath = 0;
  for (const [pathClass, seeds] of starts) {
    paths.forward(seeds);
    for (const all of ends.values()) {
      for (const { vertex, time } of all) longestPath = Math.max(longestPath, times[vertex] + time);
    }
    graph.placements.forEach((placement, index) => {
      const inputs = placement.inputs.map((node) => delays.unloadedArrival(node, times));
      if (greatest(inputs) > -Infinity) arrivals[index].push({ pathClass, inputs, outputs: atOutputs(placement) });
    });
  }
  for (const [pathClass, seeds] of ends) {
    paths.backward(seeds);
    graph.placements.forEach((placement, index) => {
      const outputs = atOutputs(placement);
      if (greatest(outputs) > -Infinity) tails[index].push({ pathClass, inputs: [], outputs });
    });
  }

  const placements = graph.placements.map(({ site, inputs, outputs }, index): PlacementTiming => {
    const budgets = arrivals[index].map((start) =>
      tails[index].map((end) => {
        const budget = setting.classes.budget(start.pathClass, end.pathClass);
        return budget === undefined ? Infinity : Math.min(budget, (maxDelays[site] ?? Infinity) / graph.derate);
      }),
    );
    const { limit, startCredits, endCredits } = separate(budgets, tails[index].length);
    const othersLoad = (node: TimingNode, bit: number): number =>
      greatest(
        EDGES.map((edge) => delays.drivenLoads[vertexOf(node, edge)] - delays.ownLoads[index][vertexOf(bit, edge)]),
      );
    const boundary: Boundary = {
      inputs: inputs.map((node, bit) => ({
        arrival: greatest(arrivals[index].map((start, at) => start.inputs[bit] - startCredits[at])),
        driver: { cell: driverOf(node).cell, pin: driverOf(node).pin.name },
        load: Math.max(0, othersLoad(node, bit)),
      })),
      outputs: outputs.map((node, bit) => ({
        tail: greatest(
          tails[index].map((end, at) => greatest(end.outputs.slice(2 * bit, 2 * bit + 2)) - endCredits[at]),
        ),
        load: node === undefined ? 0 : greatest(EDGES.map((edge) => delays.loads[vertexOf(node, edge)])),
      })),
    };
    const arrival = greatest(arrivals[index].map((start) => greatest(start.outputs)));
    const slack = worstSlack(arrivals[index], tails[index], budgets);
    return {
      site,
      boundary,
      limit,
      arrival: Math.max(0, arrival) * graph.derate,
      slack: slack && slack * graph.derate,
    };
  });
  return { placements, longestPath };
}

/**
 * A boundary has one limit, where the clocks give a budget for each pair of classes. This finds a limit, and for each
 * class a credit of time beyond it, so that the limit plus the credits of a start and an end is within their budget.
 */
export function separate(
  budgets: readonly (readonly number[])[],
  endCount: number,
): { limit?: number; startCredits: number[]; endCredits: number[] } {
  const tightest = Array.from({ length: endCount }, (_, end) => least(budgets.map((row) => row[end])));
  const limit = least(tightest);
  if (limit === Infinity) return { startCredits: budgets.map(() => 0), endCredits: tightest.map(() => 0) };
  const spare = (budget: number, end: number): number => (budget === Infinity ? budget : budget - tightest[end]);
  return {
    limit,
    startCredits: budgets.map((row) => least(row.map(spare))),
    endCredits: tightest.map((budget) => budget - limit),
  };
}

function worstSlack(
  starts: readonly ClassTimes[],
  ends: readonly ClassTimes[],
  budgets: readonly (readonly number[])[],
): number | undefined {
  const slacks = starts.flatMap((start, from) =>
    ends.map((end, to) => budgets[from][to] - greatest(start.outputs.map((time, at) => time + end.outputs[at]))),
  );
  const slack = least(slacks);
  return slack === Infinity ? undefined : slack;
}
