import type { Operand, Sum } from '../arithmetic/sum/sum.js';
import { Random } from '../support/random.js';

const EXHAUSTIVE_INPUTS = 14;
const CORNER_VECTORS = 256;
const RANDOM_VECTORS = 768;

/** For bit `index` of `width`: zero, minus one, one, the two extremes of a signed number, and alternating bits. */
const CORNERS: readonly ((index: number, width: number) => boolean)[] = [
  () => false,
  () => true,
  (index) => index === 0,
  (index, width) => index === width - 1,
  (index, width) => index !== width - 1,
  (index) => index % 2 === 0,
  (index) => index % 2 === 1,
];

/** Every input vector of a small sum; for a large one, corner and seeded random vectors. Input i is bit i. */
export function testVectors(sum: Sum): bigint[] {
  if (sum.inputCount <= EXHAUSTIVE_INPUTS) return uniformVectors(sum.inputCount, Infinity);
  const random = new Random(sum.inputCount);
  const operands = sum.terms.flatMap((term): readonly Operand[] => term.factors);
  return [
    ...Array.from({ length: CORNER_VECTORS }, () => cornerVector(operands, sum.inputCount, random)),
    ...Array.from({ length: RANDOM_VECTORS }, () => randomVector(sum.inputCount, random)),
  ];
}

/** Every input vector if there are no more than `most`, and otherwise so many seeded ones, all equally likely. */
export function uniformVectors(inputCount: number, most: number): bigint[] {
  const random = new Random(inputCount);
  if (2 ** inputCount > most) return Array.from({ length: most }, () => drawVector(inputCount, () => random.word()));
  return Array.from({ length: 2 ** inputCount }, (_, vector) => BigInt(vector));
}

function cornerVector(operands: readonly Operand[], inputCount: number, random: Random): bigint {
  const digits = new Uint8Array(inputCount);
  for (const { bits } of operands) {
    const corner = CORNERS.at(random.below(CORNERS.length + 1)) ?? ((): boolean => random.word() < 0);
    bits.forEach((bit, index) => {
      if (typeof bit === 'number') digits[bit] = Number(corner(index, bits.length));
    });
  }
  return BigInt(`0b${digits.reverse().join('')}`);
}

/** Some are dense in ones or zeros, which makes long carry chains. */
function randomVector(inputCount: number, random: Random): bigint {
  const word = (): number => random.word();
  const draw = random.pick([word, word, () => word() & word() & word(), () => word() | word() | word()]);
  return drawVector(inputCount, draw);
}

function drawVector(inputCount: number, draw: () => number): bigint {
  let vector = 0n;
  for (let bits = 0; bits < inputCount; bits += 32) vector = (vector << 32n) | BigInt(draw() >>> 0);
  return BigInt.asUintN(inputCount, vector);
}
