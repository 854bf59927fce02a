// The proof of one block of cells: cells = reference by ties, and reference = expression by lemmas and algebra.

import type { Cell, OutputPin } from '../liberty/library.js';
import type { Bit } from '../netlist/design.js';
import { proveValue } from './algebra.js';
import type { Literal, Reference } from './certificate.js';
import { type Counterexample, findCounterexample } from './counterexample.js';
import { proveLemma, proveTie } from './equate.js';
import type { Expression } from './expression.js';
import { Graph, type Logic, logicOf, nodeOf } from './graph.js';
import { wholeValues } from './range.js';
import { demand, Unproved } from './unproved.js';
import { Window } from './window.js';

/** The output pin that drives a net. */
export interface Driver {
  /** The instance's, for messages. */
  readonly name: string;
  readonly cell: Cell;
  readonly pin: OutputPin;
  /** In the order of the library cell's pins. */
  readonly inputs: readonly Bit[];
  /** The literal of the reference that the pin is said to carry. */
  readonly tie?: Literal;
}

export interface Block {
  /** Variable i is input i. Any further variable is unknown to the cells, so the value must not depend on it. */
  readonly expression: Expression;
  /** The expression counts modulo 2^width, which takes in every output. */
  readonly width: number;
  /** The net of each input, of the expression and of the reference alike. */
  readonly inputs: readonly Bit[];
  /** Nets that must hold a bit of the expression's value. */
  readonly outputs: readonly (readonly [bit: number, net: Bit])[];
  readonly driverOf: (net: number) => Driver | undefined;
}

export interface Failure {
  readonly problem: string;
  readonly counterexample?: Counterexample;
}

/** Undefined if the block is proved. */
export function proveBlock(block: Block, reference: Reference): Failure | undefined {
  const graph = new Graph();
  const nets = new Map<Bit, Literal>([
    ['0', 0],
    ['1', 1],
  ]);
  const variables = new Map<number, Literal>();
  block.inputs.forEach((net, index) => {
    if (!nets.has(net)) nets.set(net, graph.add());
    variables.set(index, nets.get(net)!);
  });
  for (const { weights } of block.expression.flatMap((product) => product.factors)) {
    for (const variable of weights.keys()) if (!variables.has(variable)) variables.set(variable, graph.add());
  }

  let outputs: [bit: number, literal: Literal][] = [];
  try {
    const literalOf = addReference(
      graph,
      reference,
      block.inputs.map((net) => nets.get(net)!),
    );
    const tied = addCells(graph, block, nets);
    outputs = block.outputs.map(([bit, net]) => [bit, nets.get(net)!]);

    const window = new Window(graph);
    for (const [literal, { name, pin, tie }] of tied) {
      step(() => proveTie(window, literal, literalOf(tie!)), `pin ${pin.name} of cell ${name}`);
    }
    const bits = reference.outputs.slice(0, block.width).map(literalOf);
    const extension = reference.signed ? (bits.at(-1) ?? 0) : 0;
    for (const [bit, literal] of outputs) {
      step(() => proveTie(window, literal, bits[bit] ?? extension), `result bit ${bit}`);
    }
    reference.lemmas.forEach((lemma, index) => step(() => proveLemma(window, lemma, literalOf), `lemma ${index}`));
    step(
      () => proveValue(window, bits, block.expression, (index) => variables.get(index)!),
      'the reference circuit against the source',
    );
    demand(
      bits.length === block.width ||
        wholeValues(block.expression, block.width, reference.signed).some((value) => value.bits <= bits.length),
      `the source's value may need more than the ${bits.length} bits of the reference circuit`,
    );
    return undefined;
  } catch (error) {
    if (!(error instanceof Unproved)) throw error;
    const counterexample = findCounterexample(graph, outputs, block.expression, variables, error.suspect);
    return { problem: error.message, counterexample };
  }
}

function step(prove: () => void, subject: string): void {
  try {
    prove();
  } catch (error) {
    if (error instanceof Unproved) throw new Unproved(`${subject}: ${error.message}`, error.suspect);
    // Without its hints, a cone can be deeper than the stack.
    throw error instanceof RangeError ? new Unproved(`${subject}: too much logic lies between two hints`) : error;
  }
}

/** Gives the function that takes the reference's literals to the graph's. */
function addReference(graph: Graph, reference: Reference, inputs: readonly Literal[]): (literal: Literal) => Literal {
  const nodes = [0, ...inputs];
  const literalOf = (literal: Literal): Literal => {
    demand(literal >= 0 && literal < 2 * nodes.length, 'the certificate names a node that the reference lacks');
    return nodes[nodeOf(literal)] ^ (literal & 1);
  };
  const logics: Logic[] = [];
  for (const gate of reference.gates) {
    const table = reference.tables[gate[0]];
    const pins = gate.slice(2).map(literalOf);
    demand(table?.length === 2 ** pins.length, 'a gate of the reference does not fit its truth table');
    nodes.push(
      graph.add({ logic: (logics[gate[0]] ??= logicOf(table)), inputs: pins, role: gate[1] ? 'inner' : 'variable' }),
    );
  }
  return literalOf;
}

const pinLogics = new WeakMap<OutputPin, Logic>();

function logicOfPin({ name, cell, pin }: Driver): Logic {
  if (!pinLogics.has(pin)) {
    demand(pin.truth !== undefined, `pin ${pin.name} of cell ${name} has no combinational function`);
    const digits = pin.truth.toString(2).padStart(2 ** cell.inputs.length, '0');
    pinLogics.set(pin, logicOf([...digits].reverse().join('')));
  }
  return pinLogics.get(pin)!;
}

/** Adds the cells between the inputs and the outputs, drivers first, and gives those that have a tie. */
function addCells(graph: Graph, block: Block, nets: Map<Bit, Literal>): [Literal, Driver][] {
  const tied: [Literal, Driver][] = [];
  const entered = new Set<Bit>();
  const pending = block.outputs.map(([, net]) => net).reverse();
  while (pending.length > 0) {
    const net = pending.pop()!;
    if (nets.has(net)) continue;
    const driver = typeof net === 'number' ? block.driverOf(net) : undefined;
    if (driver === undefined)
      throw new Unproved(`the result depends on net ${net}, which no operand or new cell drives`);
    const missing = driver.inputs.filter((input) => !nets.has(input));
    if (missing.length > 0) {
      if (entered.has(net)) throw new Unproved(`cell ${driver.name} lies on a loop`);
      entered.add(net);
      pending.push(net, ...missing);
      continue;
    }
    const inputs = driver.inputs.map((input) => nets.get(input)!);
    const literal = graph.add({ logic: logicOfPin(driver), inputs, role: 'cell' });
    nets.set(net, literal);
    if (driver.tie !== undefined) tied.push([literal, driver]);
  }
  return tied;
}
