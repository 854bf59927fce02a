// Explains a failed proof where it can. No verdict depends on this file.

import type { Bit, Module, Wire } from '../design/module.js';
import { Random } from '../support/random.js';
import type { ReferenceLiteral } from './certificate.js';
import { valueOf } from './expression.js';
import { type ProofGraph, type Logic, nodeOf } from './graph.js';
import type { ProofWord } from './word-logic.js';

export interface Counterexample {
  /** By variable of the expression. */
  readonly values: ReadonlyMap<number, boolean>;
  /** A result bit that the cells get wrong, and its right value. */
  readonly bit: number;
  readonly expected: boolean;
}

/** What the source computes. */
export interface Expected {
  readonly variables: ReadonlyMap<number, ReferenceLiteral>;
  /** By their latest nodes. */
  readonly words: ReadonlyMap<number, ProofWord>;
  /** `outputs` are the cells', which choose where more than one result is right. */
  resultOf(
    isSet: (literal: ReferenceLiteral) => boolean,
    outputs: readonly (readonly [bit: number, literal: ReferenceLiteral])[],
  ): (bit: number) => boolean;
}

const LANES = 32;
const ROUNDS = 48;

/** Simulates seeded random vectors, half of them with the inputs that the failed step suspects. */
export function findCounterexample(
  graph: ProofGraph,
  outputs: readonly (readonly [bit: number, literal: ReferenceLiteral])[],
  { variables, words: arithmetic, resultOf }: Expected,
  suspect: ReadonlyMap<number, boolean>,
): Counterexample | undefined {
  const random = new Random(1);
  const any = (): number => random.word();
  const draws = [any, () => any() & any() & any(), () => any() | any() | any()];
  const words = new Int32Array(graph.gates.length);
  const wordOf = (literal: ReferenceLiteral): number => words[nodeOf(literal)] ^ -(literal & 1);
  const apply = (logic: Logic, pins: readonly ReferenceLiteral[]): number => {
    if (typeof logic === 'boolean') return -logic;
    const select = wordOf(pins[logic.pin]);
    return (select & apply(logic.high, pins)) | (~select & apply(logic.low, pins));
  };
  const isSetIn = (lane: number) => (literal: ReferenceLiteral) => ((wordOf(literal) >>> lane) & 1) === 1;
  const compute = ({ bits, value }: ProofWord): void => {
    const values = Array.from({ length: LANES }, (_, lane) => valueOf(value, isSetIn(lane)));
    bits.forEach((bit, at) => {
      words[nodeOf(bit)] = values.reduce((word, each, lane) => word | (Number((each >> BigInt(at)) & 1n) << lane), 0);
    });
  };
  for (let round = 0; round < ROUNDS && outputs.length > 0; round++) {
    for (let node = 1; node < words.length; node++) {
      const gate = graph.gates[node];
      if (gate !== undefined) words[node] = apply(gate.logic, gate.inputs);
      else if (arithmetic.has(node)) compute(arithmetic.get(node)!);
      else words[node] = round % 2 === 0 && suspect.has(node) ? -suspect.get(node)! : draws[round % draws.length]();
    }
    for (let lane = 0; lane < LANES; lane++) {
      const isSet = isSetIn(lane);
      const expected = resultOf(isSet, outputs);
      const wrong = outputs.find(([bit, literal]) => isSet(literal) !== expected(bit));
      if (wrong === undefined) continue;
      const values = new Map([...variables].map(([variable, literal]) => [variable, isSet(literal)]));
      return { values, bit: wrong[0], expected: !isSet(wrong[1]) };
    }
  }
  return undefined;
}

/** In the names of the source's wires. `nets` has the net of each variable. */
export function describeCounterexample(
  { values, bit, expected }: Counterexample,
  source: Module,
  nets: readonly number[],
): string {
  const valueOfNet = new Map<Bit, boolean>(nets.map((net, variable) => [net, values.get(variable) ?? false]));
  const wires = [...new Set(nets.flatMap((net) => source.wires.on(net)))].map((index) => source.wires.at(index));
  const isGenerated = ({ name }: Wire): number => Number(name.startsWith('$'));
  const unnamed = new Set<Bit>(nets);
  const assignments: string[] = [];
  for (const { name, bits } of [...source.ports, ...wires.sort((a, b) => isGenerated(a) - isGenerated(b))]) {
    if (bits.filter((net) => unnamed.delete(net)).length === 0) continue;
    // Bits that the multiplier does not read are shown as 0.
    const digits = bits.map((net) => Number(valueOfNet.get(net) ?? net === '1')).reverse();
    assignments.push(`${name} = ${bits.length}'h${BigInt(`0b${digits.join('')}`).toString(16)}`);
  }
  for (const net of unnamed) assignments.push(`net ${net} = ${Number(valueOfNet.get(net))}`);
  return `For ${assignments.join(', ')}, result bit ${bit} is ${Number(!expected)} and should be ${Number(expected)}`;
}
