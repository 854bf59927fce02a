import { expect, test } from 'vitest';
import { logicOfTable, ProofGraph } from '../../src/proof/graph.js';
import { solveMiter } from '../../src/proof/miter.js';
import { SatSolver } from '../../src/proof/sat.js';
import { Random } from '../../src/support/random.js';

const solve = (variables: number, clauses: number[][], conflicts = Infinity) => {
  const solver = new SatSolver(variables);
  for (const clause of clauses) solver.addClause(clause);
  return { solver, answer: solver.solve(conflicts) };
};

test('the solver agrees with trying every assignment', () => {
  const random = new Random(1);
  const answers = Array.from({ length: 1500 }, () => {
    const variables = 3 + random.below(9);
    const clause = () =>
      Array.from({ length: random.pick([1, 2, ...Array(20).fill(3), 4]) }, () => random.below(2 * variables));
    const clauses = Array.from({ length: Math.round(4.3 * variables) }, clause);
    const holds = (valueOf: (variable: number) => boolean) =>
      clauses.every((each) => each.some((literal) => valueOf(literal >> 1) !== Boolean(literal & 1)));
    const expected = [...Array(2 ** variables).keys()].some((row) => holds((at) => Boolean((row >> at) & 1)));
    const { solver, answer } = solve(variables, clauses);
    expect(answer).toBe(expected);
    if (answer) expect(holds((variable) => solver.valueOf(variable))).toBe(true);
    return answer;
  });
  expect(answers.filter(Boolean).length).toBeGreaterThan(300);
  expect(answers.filter((answer) => !answer).length).toBeGreaterThan(300);
});

test('seven pigeons fit in seven holes but not in six, which takes many conflicts', () => {
  const pigeons = [...Array(7).keys()];
  const clausesFor = (holes: number[]) => [
    ...pigeons.map((pigeon) => holes.map((hole) => 2 * (7 * pigeon + hole))),
    ...holes.flatMap((hole) =>
      pigeons.flatMap((a) => pigeons.slice(0, a).map((b) => [a, b].map((each) => 2 * (7 * each + hole) + 1))),
    ),
  ];
  expect(solve(49, clausesFor(pigeons)).answer).toBe(true);
  expect(solve(49, clausesFor(pigeons.slice(1))).answer).toBe(false);
  expect(solve(49, clausesFor(pigeons.slice(1)), 20).answer).toBeUndefined();
});

test('a miter of random gates says that two are equal exactly if their truth tables are', () => {
  const random = new Random(2);
  let equal = 0;
  for (let trial = 0; trial < 300; trial++) {
    const graph = new ProofGraph();
    const rows = [...Array(8).keys()];
    const signals = [0, 1, 2].map((input) => ({ literal: graph.add(), values: rows.map((row) => (row >> input) & 1) }));
    for (let gate = 0; gate < 12; gate++) {
      const pins = Array.from({ length: 1 + random.below(4) }, () => random.pick(signals));
      const table = Array.from({ length: 2 ** pins.length }, () => random.below(2));
      const literal = graph.add({
        logic: logicOfTable(table.join('')),
        inputs: pins.map((pin) => pin.literal),
        role: 'cell',
      });
      signals.push({
        literal,
        values: rows.map((row) => table[pins.reduce((at, pin, place) => at + (pin.values[row] << place), 0)]),
      });
    }
    const last = signals.at(-1)!;
    for (const other of signals.slice(0, -1)) {
      const isSame = String(other.values) === String(last.values);
      expect(solveMiter(graph, [last.literal, other.literal], Infinity, Infinity).areEqual).toBe(isSame);
      if (!isSame) expect(solveMiter(graph, [last.literal, other.literal], 2, Infinity).areEqual).toBe(false);
      equal += Number(isSame);
    }
  }
  expect(equal).toBeGreaterThan(50);
});
