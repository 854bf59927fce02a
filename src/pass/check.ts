// Nothing leaves the pass unchecked.

import { evaluateMacro, isInverted, signalOf, type Circuit } from '../arithmetic/circuit.js';
import { simulateNetlist, simulateWords } from '../gates/simulate.js';
import type { Library } from '../liberty/library.js';
import type { Implementation } from '../search/implementation.js';
import { evaluateSum } from '../sum/evaluate.js';
import type { Sum } from '../sum/sum.js';
import { CheckError, type Place } from '../support/errors.js';
import { testVectors } from './vectors.js';

export type Check = 'proved' | 'simulated' | 'approximate';

/** Checks the cells against the sum, and says how. A failure is a `CheckError` at `place`. */
export function checkImplementation(
  sum: Sum,
  implementation: Implementation,
  library: Library,
  place: Place = {},
): Check {
  const approximate = implementation.architecture.approximate !== undefined;
  const vectors = testVectors(sum);
  const expected = approximate
    ? simulateCircuit(implementation.circuit, vectors)
    : vectors.map((vector) => evaluateSum(sum, vector));
  const actual = simulateNetlist(implementation.netlist, library, vectors);
  const read = sum.read.reduce((mask, isRead, bit) => (isRead ? mask | (1n << BigInt(bit)) : mask), 0n);
  const wrong = vectors.findIndex((_, index) => ((actual[index] ^ expected[index]) & read) !== 0n);
  if (wrong >= 0) {
    const [inputs, got, wanted] = [vectors[wrong], actual[wrong] & read, expected[wrong] & read].map(hexadecimal);
    throw new CheckError(
      'simulation-failed',
      `the generated cells give ${got} for the inputs ${inputs}, and should give ${wanted}`,
      'This is a fault in mulsmith: please report it. The attribute mulsmith_skip leaves one multiplier alone.',
      place,
    );
  }
  return approximate ? 'approximate' : 'simulated';
}

const hexadecimal = (value: bigint): string => `0x${value.toString(16)}`;

function simulateCircuit(circuit: Circuit, vectors: readonly bigint[]): bigint[] {
  const words = new Int32Array(circuit.signalCount);
  const wordOf = (literal: number): number => words[signalOf(literal)] ^ -isInverted(literal);
  const run = (inputs: ArrayLike<number>): number[] => {
    words.set(inputs, 1);
    for (const macro of circuit.macros) {
      evaluateMacro(macro.kind, macro.inputs.map(wordOf)).forEach((word, pin) => (words[macro.outputs[pin]] = word));
    }
    return circuit.outputs.map(wordOf);
  };
  return simulateWords(run, circuit.inputCount, vectors);
}
