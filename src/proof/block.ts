// The proof of one block of cells: cells = reference by ties, and reference = expression by lemmas and algebra.

import type { Cell, OutputPin } from '../formats/liberty/library.js';
import { type Bit, isNet } from '../design/module.js';
import type { ReferenceLiteral, Reference, Tie } from './certificate.js';
import { type Counterexample, findCounterexample } from './counterexample.js';
import type { Specify } from './datapath.js';
import { proveLemma, proveTie } from './equate.js';
import { faithfulGoal } from './faithful.js';
import { datapathGoal, type ProofStep, type ClaimedValue, valueGoal } from './goals.js';
import { ProofGraph, type Logic, logicOfTable, logicOfTruth, nodeOf } from './graph.js';
import { withLiterals } from './truncation.js';
import { describeData, type ProvedBlocks } from './proved-blocks.js';
import { demand, Unproved } from './unproved.js';
import { BddWindow } from './window.js';

/** The output pin that drives a net. */
export interface DrivingPin {
  /** The instance's, for messages. */
  readonly name: string;
  readonly cell: Cell;
  readonly pin: OutputPin;
  /** In the order of the library cell's pins. */
  readonly inputs: readonly Bit[];
}

/** The literal of the reference that a net is said to carry. */
type TieOf = (net: number, driver: DrivingPin) => ReferenceLiteral | undefined;

/** From a certificate's list. It is indexed on first use, since a block that equals a proved one needs no ties. */
export function tiesByPin(ties: readonly Tie[]): TieOf {
  let literals: Map<string, ReferenceLiteral> | undefined;
  return (_, { name, pin }) => {
    literals ??= new Map(ties.map(([cell, pin, literal]) => [`${pin} ${cell}`, literal]));
    return literals.get(`${pin.name} ${name}`);
  };
}

export interface Obligation {
  readonly goal: ClaimedValue | Specify;
  /** The net of each input, of the goal and of the reference alike. */
  readonly inputs: readonly Bit[];
  /** Nets that must hold a bit of the expression's value, or an output of the specification. */
  readonly outputs: readonly (readonly [bit: number, net: Bit])[];
  readonly drivers: ReadonlyMap<Bit, DrivingPin>;
}

export interface Failure {
  readonly problem: string;
  readonly counterexample?: Counterexample;
}

const MOST_MISSES = 32;

/** Undefined if the block is proved. It is then added to `proved`, unless an equal one is there already. */
export function proveBlock(
  block: Obligation,
  reference: Reference,
  tieOf: TieOf,
  proved?: ProvedBlocks,
): Failure | undefined {
  const graph = new ProofGraph();
  const nets = new Map<Bit, ReferenceLiteral>([
    ['0', 0],
    ['1', 1],
  ]);
  for (const net of block.inputs) if (!nets.has(net)) nets.set(net, graph.add());

  try {
    const inputs = block.inputs.map((net) => nets.get(net)!);
    const plainGoal = reference.truncations ? faithfulGoal : valueGoal;
    const goal =
      typeof block.goal === 'function' ? datapathGoal(graph, block.goal, inputs) : plainGoal(graph, block.goal, inputs);
    const statement = proved && describeData([goal.statement, graph, reference.truncations?.length]);
    const literalOf = addReference(graph, reference, inputs);
    const firstCell = graph.gates.length;
    const driven = addCells(graph, block, nets);
    const outputs = block.outputs.map(([bit, net]) => [bit, nets.get(net)!] as const);
    const description = `${statement} ${firstCell} ${proved?.describeCells(graph.gates.slice(firstCell), outputs)}`;
    if (proved?.descriptions.has(description)) return undefined;
    const attempt = (subject: string, prove: () => void): Failure | undefined => {
      const error = errorOf(prove);
      if (error === undefined) return undefined;
      const counterexample = findCounterexample(graph, outputs, goal, error.suspect);
      return { problem: `${subject}: ${error.message}`, counterexample };
    };
    const window = new BddWindow(graph);

    // A tie may merge a gate of an adder into one of its leaves, so lemmas are proved before the ties and used after.
    let equal: ReferenceLiteral[][] = [];
    for (const [index, lemma] of reference.lemmas.entries()) {
      const failure = attempt(`lemma ${index}`, () => (equal = equal.concat(proveLemma(window, lemma, literalOf))));
      if (failure !== undefined) return failure;
    }

    // A net may differ from its signal where no output can tell, so a tie that fails is only left out.
    const misses: Failure[] = [];
    for (const net of driven) {
      const driver = block.drivers.get(net)!;
      const tie = tieOf(net, driver);
      if (tie === undefined) continue;
      const subject = `pin ${driver.pin.name} of cell ${driver.name}`;
      const miss = attempt(subject, () => proveTie(window, nets.get(net)!, literalOf(tie)));
      if (miss === undefined) continue;
      if (misses.push(miss) > MOST_MISSES || miss.counterexample) return { ...miss, problem: misses[0].problem };
    }
    const mergeLemmas: ProofStep = ['the lemmas', () => equal.forEach(([a, b]) => graph.merge(a, b))];
    const steps = goal.steps(window, withLiterals(reference, literalOf), outputs, mergeLemmas);
    for (const [subject, prove] of steps) {
      const failure = attempt(subject, prove);
      if (failure !== undefined) return failure;
    }
    proved?.descriptions.add(description);
    return undefined;
  } catch (error) {
    if (error instanceof Unproved) return { problem: error.message };
    throw error;
  }
}

function errorOf(prove: () => void): Unproved | undefined {
  try {
    prove();
    return undefined;
  } catch (error) {
    if (error instanceof Unproved) return error;
    // Without its hints, a cone can be deeper than the stack.
    if (error instanceof RangeError) return new Unproved('too much logic lies between two hints');
    throw error;
  }
}

/** Gives the function that takes the reference's literals to the graph's. */
function addReference(
  graph: ProofGraph,
  reference: Reference,
  inputs: readonly ReferenceLiteral[],
): (literal: ReferenceLiteral) => ReferenceLiteral {
  const nodes = [0, ...inputs];
  const literalOf = (literal: ReferenceLiteral): ReferenceLiteral => {
    demand(literal >= 0 && literal < 2 * nodes.length, 'the certificate names a node that the reference lacks');
    return nodes[nodeOf(literal)] ^ (literal & 1);
  };
  const logics: Logic[] = [];
  for (const gate of reference.gates) {
    const table = reference.tables[gate[0]];
    const pins = gate.slice(2).map(literalOf);
    demand(table?.length === 2 ** pins.length, 'a gate of the reference does not fit its truth table');
    nodes.push(
      graph.add({
        logic: (logics[gate[0]] ??= logicOfTable(table)),
        inputs: pins,
        role: gate[1] ? 'inner' : 'variable',
      }),
    );
  }
  return literalOf;
}

const pinLogics = new WeakMap<OutputPin, Logic>();

function logicOfPin({ name, cell, pin }: DrivingPin): Logic {
  if (!pinLogics.has(pin)) {
    demand(pin.truth !== undefined, `pin ${pin.name} of cell ${name} has no combinational function`);
    pinLogics.set(pin, logicOfTruth(pin.truth, cell.inputs.length));
  }
  return pinLogics.get(pin)!;
}

/** Adds the cells between the inputs and the outputs, drivers first, and gives their nets in that order. */
function addCells(graph: ProofGraph, block: Obligation, nets: Map<Bit, ReferenceLiteral>): number[] {
  const driven: number[] = [];
  const entered = new Set<Bit>();
  const pending = block.outputs.map(([, net]) => net).reverse();
  while (pending.length > 0) {
    const net = pending.pop()!;
    if (nets.has(net)) continue;
    const driver = block.drivers.get(net);
    if (!isNet(net) || !driver) {
      throw new Unproved(`the result depends on net ${net}, which no operand or new cell drives`);
    }
    const missing = driver.inputs.filter((input) => !nets.has(input));
    if (missing.length > 0) {
      if (entered.has(net)) throw new Unproved(`cell ${driver.name} lies on a loop`);
      entered.add(net);
      pending.push(net, ...missing);
      continue;
    }
    const inputs = driver.inputs.map((input) => nets.get(input)!);
    nets.set(net, graph.add({ logic: logicOfPin(driver), inputs, role: 'cell' }));
    driven.push(net);
  }
  return driven;
}
