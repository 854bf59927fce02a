// Asks the SAT solver whether two literals of the graph can differ. Only the gates nearest to them become clauses, and
// the nodes beyond are free, so an answer of "never" holds in the whole graph.
import type { ReferenceLiteral } from './certificate.js';
import { type Logic, nodeOf, type ProofGraph } from './graph.js';
import { SatSolver } from './sat.js';

/** Values of some of a gate's pins that decide its output. */
interface Cube {
  readonly pins: ReadonlyMap<number, boolean>;
  readonly output: boolean;
}

export interface MiterAnswer {
  readonly areEqual: boolean;
  /** Whether a larger window could tell more. */
  readonly isPartial: boolean;
  /** By node: values under which the two differ in the window. */
  readonly witness?: Map<number, boolean>;
}

export function solveMiter(
  graph: ProofGraph,
  pair: readonly [ReferenceLiteral, ReferenceLiteral],
  mostGates: number,
  mostConflicts: number,
): MiterAnswer {
  // A map grows while it is walked, which takes the nodes breadth first.
  const variables = new Map([[0, 0]]);
  const literalOf = (literal: ReferenceLiteral): number => {
    const resolved = graph.resolve(literal);
    if (!variables.has(nodeOf(resolved))) variables.set(nodeOf(resolved), variables.size);
    return 2 * variables.get(nodeOf(resolved))! + (resolved & 1);
  };
  const [a, b] = pair.map(literalOf);
  const clauses = [[1], [a, b], [a ^ 1, b ^ 1]];
  let spare = mostGates;
  for (const [node, variable] of variables) {
    const gate = graph.gates[node];
    if (gate === undefined || spare-- <= 0) continue;
    for (const { pins, output } of cubesOf(gate.logic)) {
      const causes = [...pins].map(([pin, value]) => literalOf(gate.inputs[pin]) ^ Number(value));
      clauses.push([...causes, 2 * variable + Number(!output)]);
    }
  }
  const solver = new SatSolver(variables.size);
  for (const clause of clauses) solver.addClause(clause);
  const canDiffer = solver.solve(mostConflicts);
  const values = [...variables].map(([node, variable]) => [node, solver.valueOf(variable)] as const);
  return { areEqual: canDiffer === false, isPartial: spare < 0, witness: canDiffer ? new Map(values) : undefined };
}

const knownCubes = new WeakMap<object, Cube[]>();

/** The paths of the decision tree, without the pins that do not matter on them. */
function cubesOf(logic: Logic): Cube[] {
  if (typeof logic === 'boolean') return [{ pins: new Map(), output: logic }];
  if (knownCubes.has(logic)) return knownCubes.get(logic)!;
  const cubes: Cube[] = [];
  const walk = (tree: Logic, pins: Map<number, boolean>): void => {
    if (typeof tree !== 'boolean') {
      walk(tree.high, new Map(pins).set(tree.pin, true));
      return walk(tree.low, new Map(pins).set(tree.pin, false));
    }
    if (cubes.some((cube) => [...cube.pins].every(([pin, value]) => pins.get(pin) === value))) return;
    for (const [pin, value] of [...pins]) if (pins.delete(pin) && !gives(logic, pins, tree)) pins.set(pin, value);
    cubes.push({ pins, output: tree });
  };
  walk(logic, new Map());
  knownCubes.set(logic, cubes);
  return cubes;
}

/** Whether the function has this value whatever the other pins are. */
function gives(logic: Logic, pins: ReadonlyMap<number, boolean>, output: boolean): boolean {
  if (typeof logic === 'boolean') return logic === output;
  const value = pins.get(logic.pin);
  return (value === false || gives(logic.high, pins, output)) && (value === true || gives(logic.low, pins, output));
}
