// A library has many inverters and buffers, most of which are never the best: delay cells, and near twins. Buffering
// tries only those that win somewhere; sizing still reaches the rest.
import type { GateType } from './gates/gate-types.js';
import type { TestBench } from './recipes/test-bench.js';

/** In the library's scale. */
const LOADS = [1, 2, 4, 8, 16, 32, 64, 128];
const DRIVES = [0.1, 0.4, 1.5];
const AREA_WORTHS = [0.002, 0.05, 1];

/** The cheapest of `types`, and each that is the best for some load, driver and price of area. They keep their order. */
export function usefulRepeaters(types: readonly GateType[], bench: TestBench): GateType[] {
  const recipes = types.map(({ id, cost }) => ({
    polarity: 0,
    cost,
    gates: [{ type: id, inputs: [0] }],
    outputs: [1],
  }));
  const winners = new Set([0]);
  for (const load of LOADS) {
    for (const drive of DRIVES) {
      for (const areaWorth of AREA_WORTHS) {
        bench.enter({ arrivals: [0], drives: [drive], tails: [0], loads: [load], areaWorth });
        const scores = recipes.map((recipe) => bench.score(recipe));
        winners.add(scores.indexOf(Math.min(...scores)));
      }
    }
  }
  return types.filter((_, at) => winners.has(at));
}
