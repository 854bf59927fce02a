import { describe, expect, test } from 'vitest';
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { CircuitBuilder } from '../../src/arithmetic/builder.js';
import { FALSE, TRUE, not } from '../../src/arithmetic/circuit.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';
import { ADDERS } from '../../src/arithmetic/sum/choices.js';
import { Random } from '../../src/support/random.js';
import { simulateLiterals } from '../arithmetic/circuits.js';
import { LOADED_DELAYS } from './support.js';

function builderFor(inputCount, random) {
  const model = random.pick([UNIT_DELAYS, LOADED_DELAYS]);
  const spread = random.pick([0, 2, 8, 30]) * model.delay('xor', 0, 0);
  const hill = (index) => Math.sin((Math.PI * index) / inputCount) + 0.1 * random.fraction();
  const shape = random.pick([hill, () => random.fraction()]);
  return new CircuitBuilder(
    Array.from({ length: inputCount }, (_, index) => spread * shape(index)),
    model,
  );
}

/** Two rows, and a carry-in as the last input. */
function fullColumns(builder, width) {
  const columns = Array.from({ length: width }, (_, column) => [0, 1].map((row) => builder.input(2 * column + row)));
  columns[0].push(builder.input(2 * width));
  return columns;
}

function* everyVector(inputCount) {
  const lanes = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];
  for (let batch = 0; batch < 2 ** Math.max(inputCount - 5, 0); batch++) {
    yield Array.from({ length: inputCount }, (_, input) => lanes[input] ?? -((batch >> (input - 5)) & 1));
  }
}

/** Uniform bits seldom carry far, so batch k makes all but one column in 2^k propagate. */
function* longCarries(width, random) {
  for (let batch = 0; batch < 16; batch++) {
    const words = [];
    for (let column = 0; column < width; column++) {
      let equal = -1;
      for (let draw = 0; draw <= batch >> 1; draw++) equal &= random.word();
      const a = random.word();
      words.push(a, ~a ^ equal);
    }
    yield [...words, random.word()];
  }
}

/** Compares the sums, and every carry that the adder claims, with schoolbook addition. */
function expectAddition(name, builder, allColumns, vectors) {
  const circuit = builder.finish(addColumns(name, builder, allColumns));
  const [claim] = circuit.adders;
  // The claim starts at the first column that can carry.
  const below = allColumns.slice(0, allColumns.length - claim.columns.length);
  const columns = allColumns.slice(below.length);
  expect(claim.columns).toEqual(columns);
  expect([...below.map((bits) => bits.reduce((a, b) => a | b, FALSE)), ...claim.sums]).toEqual(circuit.outputs);
  expect([claim.sums.length, claim.carries.length]).toEqual([columns.length, columns.length]);
  const wrong = new Set();
  for (const inputs of vectors) {
    const wordOf = simulateLiterals(circuit, inputs);
    let carry = wordOf(columns[0]?.[2] ?? FALSE);
    columns.forEach(([first = FALSE, second = FALSE], column) => {
      const [a, b] = [wordOf(first), wordOf(second)];
      if (wordOf(claim.sums[column]) !== (a ^ b ^ carry)) wrong.add(`sum ${column}`);
      carry = (a & b) | (carry & (a ^ b));
      if (claim.carries[column] !== undefined && wordOf(claim.carries[column]) !== carry) wrong.add(`carry ${column}`);
    });
  }
  expect([...wrong]).toEqual([]);
}

describe.each(ADDERS)('%s', (name) => {
  test('adds every input up to 7 columns, under random arrivals', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 28; trial++) {
      const width = 1 + (trial % 7);
      const builder = builderFor(2 * width + 1, random);
      expectAddition(name, builder, fullColumns(builder, width), everyVector(2 * width + 1));
    }
  });

  test('adds columns with gaps, constants, and repeated or inverted bits', () => {
    const random = new Random(2);
    for (let trial = 0; trial < 150; trial++) {
      const builder = builderFor(8, random);
      const input = () => builder.input(random.below(8));
      const bit = () => random.pick([input(), input(), not(input()), not(input()), TRUE, FALSE]);
      const columns = Array.from({ length: trial % 30 }, (_, column) =>
        Array.from({ length: random.pick([0, 1, 2, 2, column === 0 ? 3 : 2]) }, bit),
      );
      expectAddition(name, builder, columns, everyVector(8));
    }
  });

  test('carries far, up to 128 columns', () => {
    const random = new Random(3);
    for (const width of [8, 9, 15, 16, 17, 23, 31, 32, 33, 47, 62, 64, 65, 100, 127, 128]) {
      const builder = builderFor(2 * width + 1, random);
      expectAddition(name, builder, fullColumns(builder, width), longCarries(width, random));
    }
  });

  test('labels its macros with the columns of the whole word', () => {
    const builder = builderFor(41, new Random(4));
    addColumns(name, builder, [[], [TRUE], [], ...fullColumns(builder, 20).map((bits) => bits.slice(0, 2))]);
    const labels = builder.finish([]).macros.map(({ stage, column }) => `${stage} ${column}`);
    expect(new Set(labels)).toEqual(new Set(Array.from({ length: 20 }, (_, column) => `adder ${column + 3}`)));
  });
});
