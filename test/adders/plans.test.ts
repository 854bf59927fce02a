import { describe, expect, test } from 'vitest';
import { planConditionalSum, widthOf } from '../../src/arithmetic/adders/conditional-sum.js';
import { addColumns } from '../../src/arithmetic/adders/index.js';
import { planMlcsma } from '../../src/arithmetic/adders/mlcsma.js';
import { partitionForTarget, planPartitionedSelect } from '../../src/arithmetic/adders/partitioned-select.js';
import { planPrefixSelect } from '../../src/arithmetic/adders/prefix-select.js';
import { buildSkipSelect, planSkipSelect } from '../../src/arithmetic/adders/skip-select.js';
import { planSqrtSelect } from '../../src/arithmetic/adders/sqrt-select.js';
import { planThreePart } from '../../src/arithmetic/adders/three-part.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';
import { Random } from '../../src/support/random.js';
import { HILL, LOADED_DELAYS, countKinds, latest, twoRows } from './support.js';

const flat = (width, time = 0) => Array(width).fill(time);
const total = (sizes) => sizes.reduce((sum, size) => sum + size, 0);

function built(name, profile) {
  const { builder, columns } = twoRows(profile);
  const sums = addColumns(name, builder, columns);
  return { delay: latest(builder, sums), kinds: countKinds(builder.finish(sums)) };
}

describe('three-part', () => {
  const rippleOf = (profile) => planThreePart(profile, UNIT_DELAYS).ripple;

  test('ripples as far as the carry keeps up', () => {
    expect(rippleOf([0, 1, 2, 3, 3, 3, 3, 3, 3, 4])).toBe(3);
    expect(rippleOf(flat(20))).toBe(0);
  });

  test('climbs over three late carries, but not over four', () => {
    expect(rippleOf([0, 1, 1, 1, 1, 9, 9])).toBe(5);
    expect(rippleOf([0, 1, 1, 1, 1, 1, 9, 9])).toBe(1);
  });

  test('selects only from 16 columns up', () => {
    expect(planThreePart(flat(15), UNIT_DELAYS)).toEqual({ ripple: 0, middle: 15, select: 0 });
    expect(planThreePart(flat(24), UNIT_DELAYS).select).toBeGreaterThan(0);
  });

  test('has three parts on a hill, and beats Brent-Kung there', () => {
    const plan = planThreePart(HILL, UNIT_DELAYS);
    expect(Math.min(...Object.values(plan))).toBeGreaterThan(0);
    expect(total(Object.values(plan))).toBe(HILL.length);
    expect(built('three-part', HILL).delay).toBeLessThan(built('brent-kung', HILL).delay);
  });
});

describe('skip-select', () => {
  function delayOf(profile, plan) {
    const { builder, columns } = twoRows(profile);
    return latest(builder, buildSkipSelect(builder, columns, plan).sums);
  }

  function* everyCut(width) {
    if (width === 0) yield [];
    for (let size = 1; size <= width; size++) {
      for (const rest of everyCut(width - size)) yield [{ kind: size === 1 ? 'ripple' : 'skip', size }, ...rest];
    }
  }

  test('skip blocks grow and then shrink when all bits come together', () => {
    const sizes = planSkipSelect(flat(62), UNIT_DELAYS, false).blocks.map(({ size }) => size);
    expect(sizes).toEqual([2, 2, 3, 4, 5, 6, 7, 8, 7, 6, 5, 4, 3]);
  });

  test('no other cut into skip blocks is faster', () => {
    const random = new Random(1);
    for (let trial = 0; trial < 6; trial++) {
      const profile = Array.from({ length: 9 }, () => random.below(4) / 2);
      const best = Math.min(...[...everyCut(9)].map((blocks) => delayOf(profile, { blocks, selected: [] })));
      expect(delayOf(profile, planSkipSelect(profile, UNIT_DELAYS, false))).toBe(best);
    }
  });

  test('the select block and the profile each buy time', () => {
    const fitted = delayOf(HILL, planSkipSelect(HILL, UNIT_DELAYS));
    expect(fitted).toBeLessThan(delayOf(HILL, planSkipSelect(HILL, UNIT_DELAYS, false)));
    expect(fitted).toBeLessThan(delayOf(HILL, planSkipSelect(flat(62), UNIT_DELAYS)));
  });

  test('a price on fan-out narrows the select block', () => {
    const selectWidth = (model) => total(planSkipSelect(flat(62), model).selected.map(({ size }) => size));
    expect(selectWidth({ ...UNIT_DELAYS, fanoutDelay: (sinks) => sinks / 4 })).toBeLessThan(selectWidth(UNIT_DELAYS));
  });
});

describe('conditional sums', () => {
  test('the plain tree takes one multiplexer for each doubling', () => {
    const pair = ['column', 'column'];
    expect(planConditionalSum(5)).toEqual([[pair, pair], 'column']);
    expect([4, 8, 16, 32, 64].map((width) => built('conditional-sum', flat(width)).delay)).toEqual([3, 4, 5, 6, 7]);
  });

  test('MLCSMA ripples under a steep profile, and doubles its blocks under a flat one', () => {
    expect(planMlcsma([0, 1, 2, 3, 4], UNIT_DELAYS)).toEqual(flat(5, 'column'));
    expect(planMlcsma(flat(32), UNIT_DELAYS).map(widthOf)).toEqual([1, 1, 2, 4, 8, 16]);
  });

  test('MLCSMA beats the plain tree on a hill', () => {
    expect(built('mlcsma', HILL).delay).toBeLessThan(built('conditional-sum', HILL).delay);
  });
});

describe('partitioned-select', () => {
  test('each block is as wide as its share of the target allows', () => {
    // Five columns ripple in 5 and are selected at 6; each block below has one AND-OR less time for its carry.
    expect(partitionForTarget(flat(14), UNIT_DELAYS, 6)).toEqual([2, 3, 4, 5]);
    expect(partitionForTarget(flat(14), UNIT_DELAYS, 14)).toEqual([14]);
    expect(partitionForTarget(flat(14), UNIT_DELAYS, 5)).toBeUndefined();
  });

  test('the adder meets the least target that has a partition', () => {
    const { delay } = built('partitioned-select', HILL);
    expect(partitionForTarget(HILL, UNIT_DELAYS, delay)).toEqual(planPartitionedSelect(HILL, UNIT_DELAYS));
    expect(partitionForTarget(HILL, UNIT_DELAYS, delay - 0.5)).toBeUndefined();
  });

  test('blocks are narrowest where the bits are late', () => {
    const profile = HILL.map((time) => time * LOADED_DELAYS.delay('xor', 0, 0));
    const sizes = planPartitionedSelect(profile, LOADED_DELAYS);
    expect(total(sizes)).toBe(62);
    expect(sizes[sizes.length >> 1]).toBeLessThan(Math.min(sizes[0], sizes.at(-1)));
  });
});

describe('sqrt-select', () => {
  test('has the groups of its paper at 16 bits, and goes on from there', () => {
    expect(planSqrtSelect(16)).toEqual([2, 2, 3, 4, 5]);
    expect(planSqrtSelect(32)).toEqual([2, 2, 3, 4, 5, 6, 7, 3]);
    expect(planSqrtSelect(1)).toEqual([1]);
  });

  test('ripples each group once', () => {
    // Of 16 columns, each of the five groups starts with a half adder, and the top column has no carry.
    expect(built('sqrt-select', flat(16)).kinds.fullAdder).toBe(16 - 5 - 1);
  });
});

describe('prefix-select', () => {
  test('blocks widen as the tree deepens', () => {
    expect([6, 32, 512].map((width) => planPrefixSelect(flat(width), UNIT_DELAYS))).toEqual([2, 4, 8]);
  });

  test('is as fast as Kogge-Stone with a sparser tree', () => {
    const [sparse, dense] = ['prefix-select', 'kogge-stone'].map((name) => built(name, flat(64)));
    expect(sparse.delay).toBeLessThanOrEqual(dense.delay);
    expect(sparse.kinds.andOr21).toBeLessThan(0.6 * dense.kinds.andOr21);
  });
});
