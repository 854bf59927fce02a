import { simulateWords } from '../../src/netlist/simulate.js';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { Random } from '../../src/support/random.js';
import { circuitOf, simulateCircuit } from './circuits.js';

export const range = (length, first = 0) => Array.from({ length }, (_, index) => first + index);

export const SIGNS = [
  [false, false],
  [true, true],
  [true, false],
  [false, true],
];

export function sumOf(inputCount, width, ...factorLists) {
  const terms = factorLists.map((factors) => ({ factors, negated: false, shift: 0 }));
  return { inputCount, width, terms, read: Array(width).fill(true) };
}

export function productOf(m, n, [aSigned, bSigned], width = m + n) {
  return sumOf(m + n, width, [
    { bits: range(m), signed: aSigned },
    { bits: range(n, m), signed: bSigned },
  ]);
}

export function squareOf(n, signed, width = 2 * n) {
  return sumOf(n, width, Array(2).fill({ bits: range(n), signed }));
}

export function constantProductOf(n, signed, constant, width) {
  const bits = range(width).map((index) => `${(constant >> BigInt(index)) & 1n}`);
  return sumOf(n, width, [
    { bits: range(n), signed },
    { bits, signed: true },
  ]);
}

/** Every input up to 12 bits. Above that, dense, sparse and even random ones, which find long carries too. */
export function vectorsFor(inputCount) {
  if (inputCount <= 12) return range(2 ** inputCount).map(BigInt);
  const random = new Random(inputCount);
  return range(224).map((index) => {
    const density = [0, 0.03, 0.2, 0.5, 0.8, 0.97, 1][index % 7];
    return BigInt(
      `0b${range(inputCount)
        .map(() => Number(random.fraction() < density))
        .join('')}`,
    );
  });
}

export const valuesOf = (circuit, vectors) =>
  simulateWords((words) => simulateCircuit(circuit, words), circuit.inputCount, vectors);

/** Throws unless the circuit agrees with BigInt arithmetic in every bit that is read. */
export function checkSum(sum, parts, arrivals) {
  const vectors = vectorsFor(sum.inputCount);
  const mask = BigInt(`0b0${sum.read.map(Number).reverse().join('')}`);
  valuesOf(circuitOf(sum, parts, arrivals), vectors).forEach((value, index) => {
    if ((value ^ evaluateSum(sum, vectors[index])) & mask) {
      throw new Error(`wrong for inputs ${vectors[index]} of ${JSON.stringify({ parts, sum })}`);
    }
  });
}
