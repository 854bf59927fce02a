import { describe, expect, test } from 'vitest';
import { extractSums } from '../../src/datapath/extract.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { describeShape } from '../../src/pass/report/shape.js';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { Random } from '../../src/support/random.js';
import { constant, jsonOf, repeat, Sketch } from '../formats-yosys/sketch.js';
import { complaintOf, mapped } from '../proof/designs.js';
import { evaluateCells, randomArithmetic, valueOf } from './cells.js';

const signed = { signed: true };
const sitesOf = (top, options?) => extractSums(parseYosysJson(jsonOf({ top })), options).sites;

/** The shapes of the sums in a module with the 4-bit inputs a, b and c, whose output is what `build` returns. */
function shapes(build, options?) {
  const top = new Sketch();
  top.output('y', build(top, ...['a', 'b', 'c'].map((name) => top.input(name, 4))));
  return sitesOf(top, options).map(({ sum }) => describeShape(sum));
}

const extend = (bits, count) => [...bits, ...repeat(bits.at(-1), count)];

describe('fused', () => {
  test.each([
    ['a whole product', 'u4*u4 + u4 -> 12', (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8), c], 12)],
    [
      'a product cut no shorter than the sum',
      'u4 - u4*u4 -> 5',
      (m, a, b, c) => m.cell('$sub', [c, m.cell('$mul', [a, b], 5)], 5),
    ],
    [
      'a product extended by wiring',
      's4*s4 + u4 -> 12',
      (m, a, b, c) => m.cell('$add', [extend(m.cell('$mul', [a, b], 8, signed), 4), c], 12),
    ],
    ['a negation', '-s4*s4 -> 10', (m, a, b) => m.cell('$neg', [m.cell('$mul', [a, b], 8, signed)], 10, signed)],
    [
      'a shift by wiring, with bits below it',
      'u4*u4<<2 + u2 + u4 -> 11',
      (m, a, b, c) => m.cell('$add', [[c[0], a[0], ...m.cell('$mul', [a, b], 8)], c], 11),
    ],
    [
      'a shift by a cell',
      'u4*u4<<3 -> 11',
      (m, a, b) => m.cell('$shl', [m.cell('$mul', [a, b], 8), constant(3, 2)], 11),
    ],
    [
      'a rounding constant',
      'u4*u4 + 8 -> 8',
      (m, a, b) => m.cell('$add', [m.cell('$mul', [a, b], 8), constant(8, 4)], 8).slice(4),
    ],
    [
      'a sum beside the product',
      'u4*u4 + 2(u4) -> 9',
      (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8), m.cell('$add', [a, c], 5)], 9),
    ],
    [
      'a signed square, which is never negative',
      's4^2 + u4 -> 12',
      (m, a, _, c) => m.cell('$add', [m.cell('$pow', [a, constant(2, 3)], 7, signed), c], 12),
    ],
    [
      'a product whose lost bits nobody reads',
      'u4*u4 + u4 -> 6',
      (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 6), c], 12).slice(0, 6),
    ],
    [
      'a kept wire, which gets an end of its own',
      'u4*u4 + u4 -> 8, u4*u4 -> 8',
      (m, a, b, c) => m.cell('$add', [m.wire('p', m.cell('$mul', [a, b], 8), { keep: 1 }), c], 9),
    ],
    [
      'a shift to the right',
      'u4*u4 + u4<<1 -> 8',
      (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8).slice(1), c], 9),
    ],
  ])('%s', (_, shape, build) => expect(shapes(build)).toEqual([shape]));
});

describe('not fused', () => {
  test.each([
    ['a product that lost a bit', 'u4*u4 -> 7', (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 7), c], 9)],
    [
      'a signed product read as unsigned',
      's4*s4 -> 8',
      (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8, signed), c], 9),
    ],
    [
      'an unsigned product read as signed',
      'u4*u4 -> 8',
      (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8), c], 9, signed),
    ],
    [
      'an extension that stops short',
      's4*s4 -> 8',
      (m, a, b, c) => m.cell('$add', [extend(m.cell('$mul', [a, b], 8, signed), 1), c], 12),
    ],
    [
      'a kept adder',
      'u4*u4 -> 8',
      (m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8), c], 9, { attributes: { keep: 1 } }),
    ],
  ])('%s', (_, shape, build) => expect(shapes(build)).toEqual([shape]));

  test.each([{ fuse: false }, { approximate: 'r4arbm1' }])('under %o', (options) => {
    expect(shapes((m, a, b, c) => m.cell('$add', [m.cell('$mul', [a, b], 8), c], 9), options)).toEqual(['u4*u4 -> 8']);
  });

  test('what the checker could not follow', () => {
    // The product fits its three bits, but the checker merges the weights of the repeated bits and cannot tell.
    const build = (m, [a], [p, q], c) => m.cell('$add', [m.cell('$mul', [[a], [p, q, p, q]], 3), c], 5);
    expect(shapes(build)).toEqual(['u1*u3 -> 3']);
  });

  test('terms that cancel, and so leave a range that the checker cannot follow', () => {
    const build = (m, a, b, c) => {
      const nothing = m.cell(
        '$sub',
        [
          [...c, '0'],
          [...c, '0'],
        ],
        12,
        signed,
      );
      return m.cell('$add', [m.cell('$mul', [a, b], 8), nothing], 12);
    };
    const top = new Sketch();
    top.output('y', build(top, ...['a', 'b', 'c'].map((name) => top.input(name, 4))));
    return expect(mapped(top).then(complaintOf)).resolves.toBeUndefined();
  });

  test('a combinational loop through the adders', () => {
    const top = new Sketch();
    const first = top.cell('$add', [top.cell('$mul', [top.input('a', 2), top.input('b', 2)], 4), top.nets(4)], 4);
    const firstCell = top.lastCell;
    firstCell.connections.B = top.cell('$add', [first, top.input('c', 4)], 4);
    const [site] = sitesOf(top);
    expect(site.inputs.filter((net) => site.outputs.includes(net))).toEqual([]);
  });
});

test.each([
  ['sign and zero extension by hand', 's4*u4 -> 12', (m, a, b) => m.cell('$mul', [extend(a, 8), [...b, '0']], 12)],
  ['a constant', 's4*-4 -> 8', (m, a) => m.cell('$mul', [a, constant(4, 3)], 8, signed)],
  ['operands wider than the result', 'u2*u2 -> 2', (m, a, b) => m.cell('$mul', [a, b], 2)],
  [
    'more low zeros than result bits',
    '0 -> 3',
    (m, a, b) =>
      m.cell(
        '$mul',
        [
          ['0', '0', ...a],
          ['0', '0', ...b],
        ],
        3,
      ),
  ],
])('operands are trimmed: %s', (_, shape, build) => expect(shapes(build)).toEqual([shape]));

test('a chain of a thousand additions gives a sum of bounded size', () => {
  const top = new Sketch();
  const [a, b] = [top.input('a', 8), top.input('b', 8)];
  let total = top.cell('$mul', [a, b], 16);
  for (let step = 0; step < 1000; step++) total = top.cell('$add', [total, a], 16);
  top.output('y', total);
  expect(sitesOf(top).map(({ cells }) => cells.length)).toEqual([512]);
});

test('the sums of random modules equal their cells, and take only cells that nothing else reads', () => {
  const random = new Random(5);
  let fused = 0;
  for (let round = 0; round < 1000; round++) {
    const top = randomArithmetic(random);
    const cells = Object.values(top.cells);
    const sites = sitesOf(top);
    const replaced = new Set(sites.flatMap((site) => site.cells));
    const gone = new Set(sites.flatMap((site) => site.cells.flatMap((index) => cells[index].connections.Y)));
    for (const { outputs, sum } of sites) outputs.forEach((bit, at) => sum.read[at] && gone.delete(bit));
    const stillRead = [
      ...cells.flatMap((cell, index) => (replaced.has(index) ? [] : Object.values(cell.connections).flat())),
      ...Object.values(top.ports).flatMap((port) => port.bits),
      ...sites.flatMap((site) => site.inputs),
    ];
    if (stillRead.some((bit) => gone.has(bit))) expect.fail(`A net loses its driver in ${JSON.stringify(top)}`);
    fused += sites.filter((site) => site.cells.length > 1).length;

    for (let vector = 0; vector < 24 && sites.length > 0; vector++) {
      const ones = random.pick([0.1, 0.5, 0.9]);
      const values = evaluateCells(top, () => random.fraction() < ones);
      for (const { sum, inputs, outputs } of sites) {
        const difference = evaluateSum(sum, valueOf(inputs, values)) ^ valueOf(outputs, values);
        if (sum.read.every((isRead, bit) => !isRead || ((difference >> BigInt(bit)) & 1n) === 0n)) continue;
        expect.fail(`${describeShape(sum)} is wrong in ${JSON.stringify(top)}`);
      }
    }
  }
  expect(fused).toBeGreaterThan(200);
});
