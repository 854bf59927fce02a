import { type Circuit, evaluateMacro, isInverted, type Literal, signalOf } from './circuit.js';

/** Evaluates 32 vectors at once: bit k of each word belongs to vector k. Gives the word of any literal. */
export function simulateLiterals(circuit: Circuit, inputs: ArrayLike<number>): (literal: Literal) => number {
  const words = new Int32Array(circuit.signalCount);
  words.set(inputs, 1);
  const wordOf = (literal: Literal): number =>
    isInverted(literal) ? ~words[signalOf(literal)] : words[signalOf(literal)];
  for (const { kind, inputs, outputs } of circuit.macros) {
    const values = evaluateMacro(kind, inputs.map(wordOf));
    outputs.forEach((signal, index) => (words[signal] = values[index]));
  }
  return wordOf;
}

/** One word for each input in, one for each output out. */
export function simulateCircuit(circuit: Circuit, inputs: ArrayLike<number>): number[] {
  return circuit.outputs.map(simulateLiterals(circuit, inputs));
}
