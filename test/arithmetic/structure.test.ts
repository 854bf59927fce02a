import { describe, expect, test } from 'vitest';
import { FALSE, signalOf } from '../../src/arithmetic/circuit.js';
import { checkCombination } from '../../src/arithmetic/combination.js';
import { liveMacros } from '../../src/arithmetic/fanout.js';
import { heightOf } from '../../src/arithmetic/heap.js';
import { reduceSum } from '../../src/arithmetic/reduce.js';
import { signedDigits } from '../../src/arithmetic/signed-digits.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';
import { InputError } from '../../src/support/errors.js';
import { circuitOf } from './circuits.js';
import { SIGNS, constantProductOf, productOf, range, squareOf, sumOf } from './sums.js';

const [UNSIGNED, SIGNED] = SIGNS;

const reduce = (sum, partialProducts, tree = 'dadda', variant = {}, model = UNIT_DELAYS) =>
  reduceSum(sum, { partialProducts, tree, variant }, Array(sum.inputCount).fill(0), model);
const heights = (...parts) => reduce(...parts).dots.map((bits) => bits.length);
const height = (...parts) => heightOf(reduce(...parts).dots);

/** The macros that an output depends on, with a ripple-carry adder at the end. */
function macrosOf(sum, partialProducts, tree = 'tdm', variant = {}) {
  return liveMacros(circuitOf(sum, { partialProducts, tree, variant }));
}
const count = (macros, kind) => macros.filter((macro) => macro.kind === kind).length;

describe('array heights', () => {
  test("Yeh and Jen's 8 x 8 array has its tall column one place higher", () => {
    expect(heights(productOf(8, 8, SIGNED), 'booth4-yeh-jen').join(' ')).toBe('1 2 2 3 3 4 4 5 4 4 4 3 2 2 1 1');
  });

  test('the short 8 x 8 radix-4 array', () => {
    expect(heights(productOf(8, 8, SIGNED), 'booth4-short').join(' ')).toBe('2 1 3 2 4 3 4 4 4 4 4 3 2 2 1 1');
  });

  test.each([
    [8, 8],
    [16, 16],
    [24, 16],
    [33, 31],
    [64, 64],
  ])('signed %i x %i loses a radix-4 row', (m, n) => {
    const sum = productOf(m, n, SIGNED);
    expect(height(sum, 'booth4', 'dadda', { mergedBits: 0, andRows: 0 })).toBe(Math.ceil(n / 2) + 1);
    expect(height(sum, 'booth4-short')).toBe(Math.ceil(n / 2));
  });

  test.each([
    [8, 8],
    [16, 16],
    [24, 16],
    [32, 32],
    [64, 64],
  ])('unsigned %i x %i loses a radix-16 row', (m, n) => {
    const sum = productOf(m, n, UNSIGNED);
    expect([height(sum, 'booth16'), height(sum, 'booth16-short')]).toEqual([n / 4 + 1, n / 4]);
  });

  test('a part says when its trick has nothing to gain', () => {
    const fellBack = (signs, name) =>
      reduce(productOf(16, 16, signs), name).notes.some((note) => /fell back/.test(note));
    expect([fellBack(SIGNED, 'booth4-short'), fellBack(UNSIGNED, 'booth4-short')]).toEqual([false, true]);
    expect([fellBack(SIGNED, 'booth16-short'), fellBack(UNSIGNED, 'booth16-short')]).toEqual([true, false]);
  });
});

describe('trees', () => {
  test.each([
    ['dadda', [2, 4, 6, 8, 10]],
    ['wallace', [2, 4, 6, 8, 10]],
    ['4-2', [1, 2, 3, 4, 5]],
  ])('%s has the textbook number of stages', (tree, stages) => {
    expect([4, 8, 16, 32, 64].map((n) => reduce(productOf(n, n, UNSIGNED), 'and', tree).stages)).toEqual(stages);
  });

  test.each([
    ['rb-ecw', [1, 2, 3, 4, 5]],
    ['rb', [0, 1, 2, 3, 4]],
    ['rb16', [0, 1, 2, 3, 4]],
  ])("%s has the stages of the RBMPPG-2 paper's Table V", (name, stages) => {
    expect([4, 8, 16, 32, 64].map((n) => reduce(productOf(n, n, SIGNED), name, 'rb').stages)).toEqual(stages);
  });

  test.each(['dadda', 'tdm'])("%s needs Dadda's n^2 - 4n + 3 full adders and n - 1 half adders", (tree) => {
    const macros = macrosOf(productOf(16, 16, UNSIGNED), 'and', tree).filter(({ stage }) => stage === 'tree');
    expect([count(macros, 'fullAdder'), count(macros, 'halfAdder')]).toEqual([195, 15]);
  });

  test('only the TDM tree may be rewired', () => {
    const pooled = (tree) =>
      macrosOf(productOf(8, 8, UNSIGNED), 'and', tree).filter(({ pool }) => pool !== undefined).length;
    expect(['tdm', 'sorted', 'dadda', 'wallace', '4-2'].map(pooled)).toEqual([42, 0, 0, 0, 0]);
  });

  test('the TDM tree is the fastest, with 8 XOR delays at 16 bits', () => {
    const delay = (tree) => {
      const { builder, columns } = reduce(productOf(16, 16, UNSIGNED), 'and', tree);
      return Math.max(...columns.flat().map((bit) => builder.arrival(bit))) - UNIT_DELAYS.delay('and', 0, 0);
    };
    expect(delay('tdm')).toBe(8);
    for (const tree of ['sorted', 'dadda', 'wallace', '4-2']) expect(delay(tree)).toBeGreaterThanOrEqual(8);
  });

  test('arrival estimates include the fan-out of the operands', () => {
    const model = { ...UNIT_DELAYS, fanoutDelay: (sinks) => sinks };
    const { builder, dots } = reduce(productOf(8, 8, UNSIGNED), 'and', 'tdm', {}, model);
    expect(builder.arrival(dots[7][0])).toBe(8.5);
  });
});

describe('nothing is wasted', () => {
  test.each([SIGNED, UNSIGNED])('a wide radix-4 array has only a few half adders (signed: %s)', (...signs) => {
    expect(count(macrosOf(productOf(32, 32, signs), 'booth4-lean'), 'halfAdder')).toBeLessThan(5);
  });

  test('each bit of a lean row is one macro', () => {
    const macros = macrosOf(productOf(16, 16, UNSIGNED), 'booth4-lean', 'tdm', { tripled: true });
    expect(macros.filter(({ stage }) => stage === 'product')).toHaveLength(8 * 18);
  });

  test('hand-written extension and a wide result cost nothing', () => {
    const extend = (bits, top) => ({ bits: [...bits, ...Array(16).fill(top ?? bits.at(-1))], signed: false });
    const kinds = (sum) => macrosOf(sum, 'booth4').map(({ kind }) => kind);
    expect(kinds(sumOf(16, 24, [extend(range(8)), extend(range(8, 8))]))).toEqual(kinds(productOf(8, 8, SIGNED)));
    expect(kinds(sumOf(16, 24, [extend(range(8), '0'), extend(range(8, 8), '0')]))).toEqual(
      kinds(productOf(8, 8, UNSIGNED)),
    );
  });

  test('columns above the highest bit that is read are not built, and the top one has only XORs', () => {
    const sum = { ...productOf(8, 8, UNSIGNED), read: range(16).map((bit) => bit < 6) };
    const { macros, outputs } = circuitOf(sum, { partialProducts: 'and', tree: 'tdm' });
    expect(outputs.slice(6)).toEqual(Array(10).fill(FALSE));
    expect(count(macros, 'and')).toBe(21);
    expect(
      new Set(macros.filter(({ stage, column }) => stage === 'tree' && column >= 5).map(({ kind }) => kind)),
    ).toEqual(new Set(['xor']));
  });

  test('a square has half the bits, and Booth folding halves them again', () => {
    const bits = (name) => reduce(squareOf(32, true), name, 'tdm').dots.flat().filter(signalOf).length;
    expect(bits('and')).toBe((32 * 33) / 2 - 1);
    expect(bits('booth4')).toBeLessThan(0.55 * bits('and'));
  });

  test('a constant gets no more digits than its non-adjacent form', () => {
    for (const value of range(2048)) {
      const { digits } = signedDigits(BigInt(value), 16);
      expect(digits.reduce((total, { factor, column }) => total + factor * 2 ** column, 0)).toBe(value);
      expect(digits.length).toBe(((3 * value) ^ value).toString(2).replaceAll('0', '').length);
    }
  });

  test('a shared subterm saves a row', () => {
    const sum = constantProductOf(16, true, 23170n, 32);
    const adders = (subterms) => count(macrosOf(sum, 'and', 'tdm', { subterms, innerAdder: 'ripple' }), 'fullAdder');
    expect(adders(0) - adders(1)).toBeGreaterThan(12);
  });

  test('an adder inside the array is not labelled as the final one', () => {
    const { macros } = reduce(productOf(16, 16, SIGNED), 'booth16').builder.finish([]);
    expect(new Set(macros.map(({ stage }) => stage))).toEqual(new Set(['recode', 'product', 'tree']));
  });
});

test('an impossible combination is a usage error that names the possible ones', () => {
  const impossible = [
    { partialProducts: 'rb', tree: 'dadda' },
    { partialProducts: 'booth4', tree: 'rb' },
    { partialProducts: 'rb16', approximate: 'r4arbm1' },
    { tree: 'tdm', approximate: 'r4arbm1' },
  ];
  for (const forced of impossible) {
    expect(() => checkCombination(forced)).toThrow(InputError);
    expect(() => checkCombination(forced)).toThrow('The tree rb takes rb, rb-ecw, rb16');
  }
  for (const forced of [{}, { tree: 'rb' }, { partialProducts: 'rb16' }, { approximate: 'r4arbm1' }]) {
    expect(() => checkCombination(forced)).not.toThrow();
  }
});
