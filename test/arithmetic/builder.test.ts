import { expect, test } from 'vitest';
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { CircuitBuilder } from '../../src/arithmetic/builder.js';
import { MACRO_FUNCTIONS, TRUE, evaluateMacro, isConstant, not } from '../../src/arithmetic/circuit.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';
import { simulateLiterals } from './circuits.js';

const TRUTH_TABLES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00];

test.each(Object.entries(MACRO_FUNCTIONS))('%s keeps its function on any mix of constants and literals', (kind, f) => {
  const inputCount = f.length > 4 ? 2 : 4;
  const literalCount = 2 * inputCount + 2;
  const builder = new CircuitBuilder(Array(inputCount).fill(0), UNIT_DELAYS);
  const cases = Array.from({ length: literalCount ** f.length }, (_, code) => {
    const inputs = Array.from({ length: f.length }, (_, pin) => Math.floor(code / literalCount ** pin) % literalCount);
    const result = builder[kind](...inputs);
    return { inputs, outputs: typeof result === 'number' ? [result] : [result.sum, result.carry] };
  });
  const circuit = builder.finish([]);
  const wordOf = simulateLiterals(circuit, TRUTH_TABLES.slice(0, inputCount));
  const wrong = cases.filter(
    ({ inputs, outputs }) => `${outputs.map(wordOf)}` !== `${evaluateMacro(kind, inputs.map(wordOf))}`,
  );
  expect(wrong).toEqual([]);
  expect(circuit.macros.filter((macro) => macro.inputs.some(isConstant))).toEqual([]);
});

test('gates are shared, and pooled adders are not', () => {
  const builder = new CircuitBuilder([0, 0, 0], UNIT_DELAYS);
  const [a, b, c] = [0, 1, 2].map((index) => builder.input(index));
  expect(builder.xor(not(b), a)).toBe(not(builder.xor(a, b)));
  expect(builder.fullAdder(a, b, c, 0)).not.toEqual(builder.fullAdder(a, b, c, 0));
  builder.fullAdder(a, b, TRUE, 0);
  expect(builder.finish([]).macros.map((macro) => macro.pool)).toEqual([undefined, 0, 0, undefined]);
});

test('no gate of an adder is one of its own bits, which the proof takes for free variables', () => {
  const builder = new CircuitBuilder([0, 0], UNIT_DELAYS);
  const [a, b] = [builder.input(0), builder.input(1)];
  const { sum, carry } = builder.halfAdder(a, b);
  addColumns('ripple', builder, [[a, b], [sum], [carry], []]);
  const [claim] = builder.finish([]).adders;
  expect([claim.sums[0], claim.carries[0]].filter((bit) => bit === sum || bit === carry)).toEqual([]);
});

test('a resumed circuit keeps its numbers and takes the given arrivals', () => {
  const builder = new CircuitBuilder([0, 2], UNIT_DELAYS);
  const both = builder.and(builder.input(0), builder.input(1));
  expect(builder.arrival(both)).toBe(2.5);
  const resumed = CircuitBuilder.resume(builder.finish([both]), [0, 0, 2, 7], UNIT_DELAYS);
  expect(resumed.and(resumed.input(1), resumed.input(0))).toBe(both);
  expect(resumed.arrival(resumed.xor(both, resumed.input(0)))).toBe(8);
});
