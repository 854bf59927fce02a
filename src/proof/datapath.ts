// The proof of a datapath: sums with logic around them. One rule is added to those of a plain sum. Two lists of bits
// that the algebra shows to have the same value modulo 2^length are equal bit by bit, and are merged. What follows the
// sums is then small logic over common nodes, which one BDD compares.

import type { Choice, Sum, SumBit } from '../arithmetic/sum/sum.js';
import { type Bit, isNet, type Module, type ModuleCell } from '../design/module.js';
import { proveValue } from './algebra.js';
import { type Bdd, ZERO } from './bdd.js';
import type { Reference, ReferenceLiteral as Literal, WordHints } from './certificate.js';
import { expressionOfSum, formOf, renamed, scaled } from './expression.js';
import { nodeOf, ProofGraph } from './graph.js';
import { logicOfCell } from './logic-cells.js';
import { resetOfReader } from './resets.js';
import { addendsOfCells, boundedError, roundingOf } from './truncation.js';
import { demand, succeeds, Unproved } from './unproved.js';
import { BddWindow } from './window.js';
import { WordLogic } from './word-logic.js';
import { operandsOf, portOf, productsOf } from './yosys-cells.js';

/** In BDD steps. */
const OUTPUT_BUDGET = 2 ** 21;
/** In nodes. */
const SMALL_CONE = 12;

/** What a block must compute, as nodes of the graph. */
export interface Specification {
  readonly outputs: readonly Literal[];
  /** Said to be the first outputs of the reference, list after list. */
  readonly words: readonly (readonly Literal[])[];
}

/** `inputs` may grow by free nodes, for what the specification reads and the block does not. */
export type Specify = (logic: WordLogic, inputs: Literal[]) => Specification;

/** The values of some nets that the cells drive. `nets` has the net of each input, and grows with them. */
export function specifyCells(
  source: Module,
  cells: readonly ModuleCell[],
  results: readonly number[],
  hints: WordHints,
  nets: number[],
): Specify {
  return (logic, inputs) => {
    const literals = new Map<Bit, Literal>(logic.distinct(inputs).map((literal, index) => [nets[index], literal]));
    const known = [...contextOf(source, hints), ...cells];
    const drivers = new Map(known.flatMap((cell) => portOf(cell, 'Y').map((bit): [Bit, ModuleCell] => [bit, cell])));
    const read = new Set([...results, ...hints.nets, ...(hints.context ?? []), ...operandsOf(known)]);
    const entered = new Set<ModuleCell>();
    const addends = addendsOfCells(source, cells, hints.faithful ?? [], logic);

    function literalOf(bit: Bit): Literal {
      if (!isNet(bit)) return Number(bit === '1');
      const cell = drivers.get(bit);
      if (cell && !literals.has(bit)) evaluate(cell);
      if (!literals.has(bit)) {
        nets.push(bit);
        literals.set(bit, inputs[inputs.push(logic.graph.add()) - 1]);
      }
      return literals.get(bit)!;
    }

    function evaluate(cell: ModuleCell): void {
      demand(!entered.has(cell), `${cell.name} lies on a loop`);
      entered.add(cell);
      for (const [port, bits] of cell.connections) if (['A', 'B', 'S'].includes(port)) bits.forEach(literalOf);
      const y = portOf(cell, 'Y');
      const result = y.slice(0, y.findLastIndex((bit) => isNet(bit) && read.has(bit)) + 1);
      const bits =
        logicOfCell(cell, logic, literalOf) ??
        logic.bitsOf([...renamed(productsOf(cell), literalOf), ...(addends.get(cell.name) ?? [])], result.length);
      result.forEach((net, index) => literals.set(net, bits[index] ?? 0));
    }

    if (hints.isolation) {
      const { enable, nets: gated } = hints.isolation;
      for (const net of [enable.net, ...gated]) demand(!drivers.has(net), `net ${net} is no operand of the sum`);
      const isOn = literalOf(enable.net) ^ Number(!enable.active);
      for (const net of gated) literals.set(net, logic.choose(isOn, literalOf(net), 0));
    }
    const outputs = results.map(literalOf);
    const nodes = [0, ...hints.nets.map(literalOf)];
    for (const cell of cells) demand(entered.has(cell), `${cell.name} is no part of the sum`);
    const hinted = (literal: Literal): Literal => {
      demand(nodeOf(literal) < nodes.length, 'the certificate names a node that its words lack');
      return nodes[nodeOf(literal)] ^ (literal & 1);
    };
    for (const [select, high, low] of hints.gates) nodes.push(logic.choose(hinted(select), hinted(high), hinted(low)));
    for (const [net, literal] of hints.underReset ?? []) {
      const at = results.indexOf(net);
      if (at < 0) continue;
      const [reset, level] = resetOfReader(net, source, cells);
      outputs[at] = logic.choose(literalOf(reset) ^ Number(!level), hinted(literal), outputs[at]);
    }
    return { outputs, words: hints.words.map((word) => word.map(hinted)) };
  };
}

/** The cells that the hints ask to have read besides the replaced ones. Each says something true of the source. */
export function contextOf({ cells }: Module, { context = [] }: WordHints): ModuleCell[] {
  return context.flatMap((net) =>
    cells
      .on(net)
      .map((index) => cells.at(index))
      .filter((cell) => cell.connections.get('Y')?.includes(net)),
  );
}

/** Every bit of the result of a sum that has a datapath. */
export function specifySum(sum: Sum): Specify {
  const { before, ends, after, outputs } = sum.datapath!;
  return (logic, inputs) => {
    const literals = inputs.slice(0, sum.inputCount);
    const literalOf = (bit: SumBit): Literal => (typeof bit === 'number' ? literals[bit] : Number(bit));
    const add = ([select, high, low]: Choice): number =>
      literals.push(logic.choose(literalOf(select), literalOf(high), literalOf(low)));
    before.forEach(add);
    const words = ends.map(({ terms, width, inverted, lowestRead }, word) => {
      const rounding = lowestRead ? roundingOf(logic, word, lowestRead) : [];
      return logic
        .bitsOf([...renamed(expressionOfSum({ terms }), literalOf), ...rounding], width)
        .map((bit) => logic.xor(bit, literalOf(inverted)));
    });
    for (const bit of words.flat()) literals.push(bit);
    after.forEach(add);
    return { words, outputs: [...words.flat(), ...outputs.map(literalOf)] };
  };
}

type Pair = readonly [Literal, Literal];

/**
 * Proves each word equal to the next so many of the reference's outputs. Then proves that the pairs of `outputs` are
 * equal, as functions of the inputs and of the words' bits.
 */
export function proveDatapath(
  window: BddWindow,
  logic: WordLogic,
  words: Specification['words'],
  { outputs: bits, truncations }: Pick<Reference, 'outputs' | 'truncations'>,
  outputs: readonly Pair[],
): void {
  const { graph } = window;
  let end = 0;
  const equal: Pair[] = [];
  for (const [index, word] of words.entries()) {
    const truncation = truncations?.find(({ first }) => first === end);
    const own = bits.slice(end, (end += word.length));
    demand(own.length === word.length, 'the reference has fewer outputs than the words have bits');
    const lowestRead = logic.roundings.get(index)?.length ?? 0;
    demand(lowestRead <= word.length, 'a faithful word is shorter than the bits that nobody reads');
    const error = truncation
      ? [...boundedError(bits, truncation, lowestRead), ...scaled(roundingOf(logic, index, lowestRead), -1n)]
      : [];
    const value = [{ scale: 1n, factors: [formOf(word, false)] }, ...error];
    equal.push(...word.map((literal, bit): Pair => [literal, own[bit]]).slice(lowestRead));
    proveValue(
      window,
      own,
      value,
      (literal) => literal,
      (node) => logic.definitionOf(node),
    );
  }
  // A merge hides how the later bit is made. That matters if it comes twice, or is small logic that others may read.
  const facts: Pair[] = [];
  const latest = words.flat().reduce((a, b) => Math.max(a, b), 0);
  for (const [literal, bit] of equal) {
    if (nodeOf(graph.resolve(bit)) > nodeOf(latest) && !isSmallLogic(graph, bit)) graph.merge(literal, bit);
    else facts.push([literal, bit]);
  }
  let difference: Bdd;
  try {
    difference = firstDifference(window, outputs, facts, []);
  } catch (error) {
    if (!(error instanceof Unproved) || facts.length === 0) throw error;
    // Where a whole word is known only by facts, the diagram stays small if each bit lies beside what it equals.
    const columns = new Map(words.flatMap((word) => word.map((literal, column) => [literal, column])));
    const ascending = facts.toSorted(([a], [b]) => columns.get(a)! - columns.get(b)!);
    difference = firstDifference(window, outputs, facts, ascending.flat());
  }
  if (difference !== ZERO) throw new Unproved('the logic after the sums differs', window.witness(difference));
}

/** Where two outputs differ though all the facts hold. The diagram's variables start with those of `first`. */
function firstDifference(
  window: BddWindow,
  outputs: readonly Pair[],
  facts: readonly Pair[],
  first: readonly Literal[],
): Bdd {
  const { graph, bdds } = window;
  window.open(OUTPUT_BUDGET, () => true);
  for (const literal of first) window.functionOf(literal);
  const possible = (where: Bdd, fact: Pair): Bdd =>
    where === ZERO ? ZERO : bdds.choose(window.difference(...fact), ZERO, where);
  for (const [a, b] of outputs.filter(([a, b]) => graph.resolve(a) !== graph.resolve(b))) {
    const difference = facts.reduce(possible, window.difference(a, b));
    if (difference !== ZERO) return difference;
  }
  return ZERO;
}

function isSmallLogic(graph: ProofGraph, literal: Literal): boolean {
  const cone = new Set([nodeOf(graph.resolve(literal))]);
  for (const node of cone) {
    if (cone.size > SMALL_CONE) return false;
    for (const input of graph.gates[node]?.inputs ?? []) cone.add(nodeOf(graph.resolve(input)));
  }
  return cone.size > 1;
}

/**
 * Whether the checker can follow the way from some cells to a datapath. The pass asks before it builds one, and no
 * verdict depends on the answer. `outputs` has the source's net for each bit of the result that is read.
 */
export function canProve(
  module: Module,
  cells: readonly ModuleCell[],
  hints: WordHints,
  sum: Sum,
  inputs: readonly number[],
  outputs: readonly Bit[],
): boolean {
  const logic = new WordLogic(new ProofGraph());
  const literals = inputs.map(() => logic.graph.add());
  const isRead = (_: unknown, bit: number): boolean => sum.read[bit];
  return succeeds(() => {
    const specify = specifyCells(module, cells, outputs.filter(isRead).filter(isNet), hints, [...inputs]);
    const source = specify(logic, literals);
    const built = specifySum(sum)(logic, literals);
    const pairs = built.outputs.filter(isRead).map((literal, index): Pair => [source.outputs[index], literal]);
    proveDatapath(new BddWindow(logic.graph), logic, source.words, built, pairs);
  });
}
