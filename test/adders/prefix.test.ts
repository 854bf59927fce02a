import { expect, test } from 'vitest';
import { BRENT_KUNG, HAN_CARLSON, KOGGE_STONE, RIPPLE, SKLANSKY } from '../../src/arithmetic/adders/classics.js';
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { buildPrefixAdder, carryArrivals, graphFromSplit } from '../../src/arithmetic/adders/prefix-graph.js';
import { simulateCircuit } from '../arithmetic/circuits.js';
import { HILL, countKinds, latest, twoRows } from './support.js';

// The textbook node counts and depths at n = 2^k.
test.each([
  ['ripple', RIPPLE, (n) => [n - 1, n - 1]],
  ['Brent-Kung', BRENT_KUNG, (n, k) => [2 * n - 2 - k, 2 * k - 2]],
  ['Sklansky', SKLANSKY, (n, k) => [(n * k) / 2, k]],
  ['Kogge-Stone', KOGGE_STONE, (n, k) => [n * k - n + 1, k]],
  ['Han-Carlson', HAN_CARLSON, (n, k) => [(n * k) / 2, k + 1]],
])('the %s graph has its known size and depth', (_, split, expected) => {
  for (let k = 3; k <= 7; k++) {
    const graph = graphFromSplit(2 ** k, split);
    const depth = Math.max(...carryArrivals(graph, Array(2 ** k).fill(0), 1));
    expect([graph.joins.length, depth]).toEqual(expected(2 ** k, k));
  }
});

test('a ripple-carry adder is full adders, with no carry out of the top', () => {
  const { builder, columns } = twoRows(Array(8).fill(0));
  const circuit = builder.finish(addColumns('ripple', builder, columns));
  expect(countKinds(circuit)).toEqual({ halfAdder: 1, fullAdder: 6, xor3: 1 });
});

test('a column is a full adder only where no other carry reads it', () => {
  const { builder, columns } = twoRows(Array(9).fill(0));
  const circuit = builder.finish(addColumns('brent-kung', builder, columns));
  expect(circuit.macros.filter(({ kind }) => kind === 'fullAdder').map(({ column }) => column)).toEqual([1]);
});

test.each(['ripple', 'brent-kung', 'sklansky', 'kogge-stone', 'han-carlson'])('%s builds nothing unread', (name) => {
  const { builder, columns } = twoRows(HILL);
  const { macros, outputs } = builder.finish(addColumns(name, builder, columns));
  const read = new Set([...outputs, ...macros.flatMap(({ inputs }) => inputs)].map((literal) => literal >> 1));
  expect(macros.flatMap((macro) => macro.outputs).filter((signal) => !read.has(signal))).toEqual([]);
});

test('groups may overlap, and a join that no carry needs is not built', () => {
  const { builder, columns } = twoRows([0, 0, 0, 0]);
  const joins = [
    [1, 0],
    [2, 1],
    [4, 3],
    [2, 3],
  ];
  const circuit = builder.finish(buildPrefixAdder(builder, columns, { joins, carries: [0, 3, 5] }).sums);
  expect(countKinds(circuit).andOr21).toBe(3);
  for (let pair = 0; pair < 256; pair++) {
    const [a, b] = [pair & 15, pair >> 4];
    const inputs = [0, 1, 2, 3].flatMap((bit) => [(a >> bit) & 1, (b >> bit) & 1]);
    const sum = simulateCircuit(circuit, inputs).reduce((value, word, bit) => value + ((word & 1) << bit), 0);
    expect(sum).toBe((a + b) % 16);
  }
});

test('on a hill of arrivals, the fitted adder is as fast as Sklansky, with fewer nodes', () => {
  const [fitted, sklansky] = ['fitted', 'sklansky'].map((name) => {
    const { builder, columns } = twoRows(HILL);
    const sums = addColumns(name, builder, columns);
    return { delay: latest(builder, sums), nodes: countKinds(builder.finish(sums)).andOr21 };
  });
  expect(fitted.delay).toBeLessThanOrEqual(sklansky.delay);
  expect(fitted.nodes).toBeLessThan(sklansky.nodes);
});
