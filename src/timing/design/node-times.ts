// The worst path through each net of a timed design: for each class of start, one pass forward and two backward.

import { nodeOfVertex } from './arcs.js';
import type { Budgets } from './cell-groups.js';
import type { Paths } from './paths.js';

/** By node, in ns. False paths do not count. */
export interface NodeTimes {
  /** From the launching edge. Minus infinity where no path runs, as is `longest`. */
  readonly arrival: Float64Array;
  readonly longest: Float64Array;
  readonly slack: Float64Array;
}

export function timeNodes(
  paths: Paths,
  { endpoints: { starts, ends }, pairs, budgetOf }: Budgets,
  derate: number,
): NodeTimes {
  const filled = (value: number): Float64Array => new Float64Array(paths.times.length / 2).fill(value);
  const [arrival, longest, slack] = [filled(-Infinity), filled(-Infinity), filled(Infinity)];
  for (const [from, seeds] of starts) {
    const arrivals = paths.forward(seeds).slice();
    const reached = pairs.filter((pair) => pair.from === from);
    paths.backward(reached.flatMap(({ to }) => ends.get(to)!)).forEach((tail, vertex) => {
      const node = nodeOfVertex(vertex);
      if (tail > -Infinity) arrival[node] = Math.max(arrival[node], arrivals[vertex]);
      longest[node] = Math.max(longest[node], arrivals[vertex] + tail);
    });
    const overdue = reached.flatMap((pair) =>
      ends.get(pair.to)!.map(({ vertex, time }) => ({ vertex, time: time - budgetOf(pair) })),
    );
    paths.backward(overdue).forEach((tail, vertex) => {
      const node = nodeOfVertex(vertex);
      slack[node] = Math.min(slack[node], -(arrivals[vertex] + tail));
    });
  }
  const derated = (times: Float64Array): Float64Array => times.map((time) => time * derate);
  return { arrival: derated(arrival), longest: derated(longest), slack: derated(slack) };
}
