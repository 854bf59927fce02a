import { range } from './gates/truth-table.js';
import type { MacroSituation } from './recipes/test-bench.js';

/** What a macro's area is worth in delay, both in the library's scale, when area and delay matter alike. */
const BALANCED_WORTH = 0.45;

/** An adder's last input is late, its carry has further to go, and it drives other adders. */
export function usualSituation(inputCount: number, outputCount: number, areaWeight: number): MacroSituation {
  const isAdder = outputCount === 2;
  return {
    arrivals: range(inputCount).map((input) => (isAdder && input === inputCount - 1 ? 1 : 0)),
    drives: range(inputCount).map(() => 1),
    tails: range(outputCount).map((output) => 0.7 * output),
    loads: range(outputCount).map(() => (isAdder ? 2 : 1.2)),
    areaWorth: BALANCED_WORTH * areaWeight,
  };
}
