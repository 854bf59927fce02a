// Faithful sums before any optimising: their arrays against BigInt arithmetic, their proofs, and planted faults.
import { expect, test } from 'vitest';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { certify } from '../../src/pass/certify/certify.js';
import { errorRange } from '../../src/proof/truncation.js';
import { proveNetlist } from '../../src/proof/netlist.js';
import { Random } from '../../src/support/random.js';
import { circuitOf } from '../arithmetic/circuits.js';
import { constantProductOf, productOf, range, squareOf, sumOf, valuesOf, vectorsFor } from '../arithmetic/sums.js';
import { failureOf, library, mapPlainly, plainImplementation } from './plain-mapping.js';
import { randomArchitecture, randomSum } from './random-sums.js';

const faithfulFrom = (lowest, sum) => ({ ...sum, faithful: true, read: range(sum.width).map((bit) => bit >= lowest) });
const partsOf = (partialProducts) => ({ partialProducts, tree: 'tdm', adder: 'brent-kung' });
const word = (first, signed = true) => ({ bits: range(16, first), signed });
const Q15 = faithfulFrom(15, productOf(16, 16, [true, true], 31));

/** In units of bit 0, modulo the width. */
function errorsOf(sum, circuit) {
  const [vectors, lowest] = [vectorsFor(sum.inputCount), BigInt(sum.read.indexOf(true))];
  return valuesOf(circuit, vectors).map((value, index) =>
    BigInt.asIntN(sum.width, ((value >> lowest) << lowest) - evaluateSum(sum, vectors[index])),
  );
}

test.each([
  [5, 250],
  [20, 40],
])('random sums of operands up to %i bits keep the bound that is proved', (widest, count) => {
  let truncated = 0;
  for (let seed = 0; seed < count; seed++) {
    const random = new Random(seed);
    const whole = randomSum(random, widest);
    if (whole.width < 3) continue;
    const lowest = 1 + random.below(whole.width - 2);
    const sum = faithfulFrom(lowest, whole);
    const implementation = plainImplementation(sum, randomArchitecture(random, sum));
    expect(failureOf(sum, implementation), `seed ${seed}`).toBeUndefined();
    const { outputs, truncations: [truncation] = [{ first: 0, dropped: [], correction: '0' }] } =
      implementation.circuit;
    const [least, greatest] = errorRange(outputs, truncation, lowest);
    expect(least > -(2n ** BigInt(lowest)) && greatest < 2n ** BigInt(lowest), `seed ${seed}`).toBe(true);
    const outside = errorsOf(sum, implementation.circuit).filter((error) => error < least || error > greatest);
    expect(outside, `seed ${seed}`).toEqual([]);
    truncated += Number(truncation.dropped.length > 0);
  }
  expect(truncated).toBeGreaterThan(count / 3);
});

test.each([
  // Six rows lose up to 2^12 each, and one more bit of that weight fits below 2^15.
  ['a Booth array', Q15, 'booth4', 12, 1],
  // Columns 0 to 10 weigh 10 * 2^11 + 1, which leaves room for five bits of column 11.
  ['an AND array', Q15, 'and', 11, 5],
  [
    'two products, which share the bound',
    faithfulFrom(15, sumOf(64, 32, [word(0), word(16)], [word(32), word(48)])),
    'booth4',
    11,
    3,
  ],
])('%s drops whole columns and then single bits', (_, sum, name, columns, singles) => {
  const parts = { ...partsOf(name), variant: { mergedBits: 0 } };
  const {
    outputs,
    truncations: [truncation],
  } = circuitOf(sum, parts);
  expect(outputs.slice(0, columns)).toEqual(range(columns).fill(0));
  expect(truncation.dropped.filter(([, column]) => column >= columns).map(([, column]) => column)).toEqual(
    range(singles).fill(columns),
  );
});

test.each([
  ['a wide product', faithfulFrom(63, productOf(64, 64, [true, true])), 'booth4'],
  ['a wide square', faithfulFrom(40, squareOf(40, true)), 'booth4'],
  ['a square of ANDs', faithfulFrom(24, squareOf(24, false)), 'and'],
  ['a product by a constant', faithfulFrom(31, constantProductOf(32, true, 0x5a827999n, 64)), 'and'],
])('%s is truncated and proved', (_, sum, name) => {
  const implementation = plainImplementation(sum, partsOf(name));
  expect(implementation.circuit.truncations[0].dropped.length).toBeGreaterThan(50);
  expect(failureOf(sum, implementation)).toBeUndefined();
});

test.each(['and', 'booth4'])('one more dropped column of %s is refused, though kept plus dropped is exact', (name) => {
  const planted = mapPlainly(Q15, circuitOf(faithfulFrom(16, Q15), partsOf(name)));
  expect(failureOf(Q15, planted).problem).toMatch(/the error may reach one unit of bit 15/);
});

test('false hints about the dropped bits are refused', () => {
  const implementation = plainImplementation(Q15, partsOf('booth4'));
  const { reference, ties } = certify(Q15, implementation);
  const { dropped, correction } = reference.truncations[0];
  const problemWith = (truncation, sum = Q15) =>
    proveNetlist(
      sum,
      implementation.netlist,
      library,
      { ...reference, truncations: truncation && [{ first: 0, ...truncation }] },
      ties,
    )?.problem;
  expect(problemWith({ dropped, correction })).toBeUndefined();
  expect(problemWith({ dropped: dropped.slice(1), correction })).toMatch(/differ as polynomials/);
  expect(problemWith({ dropped, correction: `${BigInt(correction) + 1n}` })).toMatch(/differ as polynomials/);
  expect(problemWith({ dropped, correction: `${BigInt(correction) + 2n ** 31n}` })).toMatch(/may reach one unit/);
  expect(problemWith({ dropped: [...dropped, [2, 2 ** 30]], correction })).toMatch(/may reach one unit/);
  expect(problemWith(undefined)).toMatch(/differ as polynomials/);
  expect(problemWith({ dropped, correction }, { ...Q15, faithful: false })).toMatch(/must be exact/);
});

test('a value that rounds up past its own bits keeps the carry, and a reference without it is refused', () => {
  const sum = faithfulFrom(6, productOf(4, 4, [false, false], 10));
  const implementation = plainImplementation(sum, partsOf('and'));
  expect(errorsOf(sum, implementation.circuit).every((error) => error > -64n && error < 64n)).toBe(true);
  const { reference, ties } = certify(sum, implementation);
  const netlist = { ...implementation.netlist, outputs: implementation.netlist.outputs.with(8, '0') };
  const short = { ...reference, outputs: reference.outputs.slice(0, 8) };
  expect(proveNetlist(sum, netlist, library, short, ties).problem).toMatch(/may need more than the 8 bits/);
});
