// Whole circuits, built in one go and simulated before any mapping.
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { evaluateMacro, isInverted, signalOf } from '../../src/arithmetic/circuit.js';
import { addEnds } from '../../src/arithmetic/datapath/ends.js';
import { reduceSum } from '../../src/arithmetic/reduce.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';

export function circuitOf(sum, parts, arrivals = Array(sum.inputCount).fill(0)) {
  const { builder, columns, outputsOf } = reduceSum(sum, parts, arrivals, UNIT_DELAYS);
  const add = (own) => addColumns(parts.adder ?? 'ripple', builder, own);
  return builder.finish(sum.datapath ? addEnds(builder, sum, columns, [], add) : outputsOf(add(columns)));
}

/** Evaluates 32 vectors at once: bit k of each word belongs to vector k. Gives a word for any literal. */
export function simulateLiterals(circuit, inputs) {
  const words = new Int32Array(circuit.signalCount);
  words.set(inputs, 1);
  const wordOf = (literal) => (isInverted(literal) ? ~words[signalOf(literal)] : words[signalOf(literal)]);
  for (const macro of circuit.macros) {
    const values = evaluateMacro(macro.kind, macro.inputs.map(wordOf));
    macro.outputs.forEach((signal, index) => (words[signal] = values[index]));
  }
  return wordOf;
}

/** One word for each input in, one for each output out. */
export const simulateCircuit = (circuit, inputs) => circuit.outputs.map(simulateLiterals(circuit, inputs));
