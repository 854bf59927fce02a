// Whole circuits, built in one go and simulated before any mapping.
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { addEnds } from '../../src/arithmetic/datapath/ends.js';
import { reduceSum } from '../../src/arithmetic/reduce.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';

export { simulateCircuit, simulateLiterals } from '../../src/arithmetic/simulate.js';

export function circuitOf(sum, parts, arrivals = Array(sum.inputCount).fill(0)) {
  const { builder, columns, outputsOf } = reduceSum(sum, parts, arrivals, UNIT_DELAYS);
  const add = (own) => addColumns(parts.adder ?? 'ripple', builder, own);
  return builder.finish(sum.datapath ? addEnds(builder, sum, columns, [], add) : outputsOf(add(columns)));
}
