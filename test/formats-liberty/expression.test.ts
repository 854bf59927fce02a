import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateFunction, scopeOf } from '../../src/formats/liberty/expression.js';
import { parseLiberty } from '../../src/formats/liberty/syntax.js';
import { InputError } from '../../src/support/errors.js';
import { refusal } from './samples.js';

type Model = (a: number, b: number, c: number) => number;

function truthOf(text: string) {
  const { libraries } = parseLiberty(
    Buffer.from(`library (l) { function : "${text}"; }`),
    'l.lib',
    new Set(['library']),
  );
  return evaluateFunction(libraries[0], 'function', scopeOf(['A', 'B', 'C']));
}

function tabulate(model: Model) {
  return [0, 1, 2, 3, 4, 5, 6, 7].reduce(
    (truth, m) => truth | (BigInt(model(m & 1, (m >> 1) & 1, m >> 2) & 1) << BigInt(m)),
    0n,
  );
}

test.each<[string, Model]>([
  ['A & B ^ C', (a, b, c) => a & (b ^ c)],
  ['A ^ B C', (a, b, c) => (a ^ b) & c],
  ['A + B * C', (a, b, c) => a | (b & c)],
  ['A | B ^ C', (a, b, c) => a | (b ^ c)],
  ["A B' + !A (B+C)'", (a, b, c) => (a & ~b) | (~a & ~(b | c))],
  ["!A''!B", (a, b) => ~a & ~b],
  ['(A)(B) + 0', (a, b) => a & b],
  ['\\"A\\" ^ 1', (a) => ~a],
])('%s', (text, model) => {
  expect(truthOf(text)).toBe(tabulate(model));
});

test('random expressions in every spelling agree with their values', () => {
  const leaves: [string, Model][] = [
    ['A', (a) => a],
    ['B', (_, b) => b],
    ['C', (_, __, c) => c],
    ['0', () => 0],
    ['1', () => 1],
  ];
  const and = (x: number, y: number) => x & y;
  const or = (x: number, y: number) => x | y;
  const operators = Object.entries({
    '&': and,
    '*': and,
    ' ': and,
    '|': or,
    '+': or,
    '^': (x: number, y: number) => x ^ y,
  });
  const { tree } = fc.letrec<{ tree: [string, Model] }>((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom(...leaves),
      fc
        .tuple(tie('tree'), fc.boolean())
        .map(([[text, f], prefix]): [string, Model] => [prefix ? `!${text}` : `${text}'`, (...v) => ~f(...v)]),
      fc
        .tuple(tie('tree'), fc.constantFrom(...operators), tie('tree'))
        .map(([[x, f], [sign, apply], [y, g]]): [string, Model] => [
          `(${x}${sign}${y})`,
          (...v) => apply(f(...v), g(...v)),
        ]),
    ),
  }));
  fc.assert(
    fc.property(tree, ([text, model]) => truthOf(text) === tabulate(model)),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ['A &', /lacks an operand/],
  ['(A', /lacks a closing bracket/],
  ['A)', /spare closing bracket/],
  ['A & S', /names "S", which is no pin/],
  ['('.repeat(100_000), /nested more than/],
])('a broken expression is refused (%#)', (text, message) => {
  expect(refusal(() => truthOf(text)).message).toMatch(message);
});

test('any string of symbols is a truth table or a refusal', () => {
  const holds = fc.property(fc.string({ unit: fc.constantFrom(..."ABCD01 !'^&*|+()~[") }), (text) => {
    try {
      return truthOf(text) >> 8n === 0n;
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(holds, { seed: 1, numRuns: 2000 });
});
