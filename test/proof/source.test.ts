// The checker's own reading of Yosys's cells, and of when they may be fused.
import { expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { valueOf as valueOfExpression } from '../../src/proof/expression.js';
import { expressionOfCells } from '../../src/proof/source.js';
import { Unproved } from '../../src/proof/unproved.js';
import { Random } from '../../src/support/random.js';
import { evaluateCells, randomArithmetic, valueOf } from '../datapath/cells.js';
import { jsonOf, multiplier, Sketch } from '../formats-yosys/sketch.js';
import { complaintOf, mapped, plainly } from './designs.js';
import { randomArchitecture } from './random-sums.js';

test('told to fuse everything, the checker gives the right value or refuses', () => {
  const random = new Random(1);
  const counts = { fused: 0, refused: 0 };
  for (let round = 0; round < 1500; round++) {
    const top = randomArithmetic(random);
    const cells = [...parseYosysJson(jsonOf({ top })).modules.get('top').cells].reverse();
    const result = cells[0].connections.get('Y');
    let expression;
    try {
      expression = expressionOfCells(cells, result.length);
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      counts.refused++;
      continue;
    }
    if (expression.length > 3) counts.fused++;
    for (let vector = 0; vector < 16; vector++) {
      const ones = random.pick([0.1, 0.5, 0.9]);
      const values = evaluateCells(top, () => random.fraction() < ones);
      const value = BigInt.asUintN(
        result.length,
        valueOfExpression(expression, (net) => values.get(net)),
      );
      if (value !== valueOf(result, values)) expect.fail(`wrong for ${JSON.stringify(top)}`);
    }
  }
  expect(counts.fused).toBeGreaterThan(200);
  expect(counts.refused).toBeGreaterThan(200);
});

test('whatever the pass fuses and chains in random modules is proved, and verifies from its files', async () => {
  for (let seed = 0; seed < 250; seed++) {
    const random = new Random(seed);
    const top = randomArithmetic(random);
    // As in any file from Yosys, every net has a name.
    for (const [name, { connections }] of Object.entries(top.cells)) top.wire(`${name}_Y`, connections.Y);
    const run = await mapped(
      top,
      plainly((sum) => randomArchitecture(random, sum)),
    );
    for (const { status, check } of run.entries) if (status === 'replaced') expect(check).toBe('proved');
    expect(complaintOf(run), `seed ${seed}`).toBeUndefined();
  }
});

function multiplyAdd(productWidth, { signedProduct = false, signedSum = false } = {}) {
  const top = new Sketch();
  const product = top.cell('$mul', [top.input('a', 2), top.input('b', 2)], 4, { signed: signedProduct });
  top.output('y', top.cell('$add', [product.slice(0, productWidth), top.input('c', 2)], 6, { signed: signedSum }));
  return top;
}

const sourceOf = (top) => parseYosysJson(jsonOf({ top }));

test.each([
  ['is cut short', multiplyAdd(3)],
  ['is read as signed', multiplyAdd(4, { signedSum: true })],
  ['is signed, and read as unsigned', multiplyAdd(4, { signedProduct: true })],
])('a fused sum is refused for a source whose product %s', async (_, top) => {
  const run = await mapped(multiplyAdd(4));
  expect(complaintOf({ ...run, source: sourceOf(top) })).toMatch(/cell \$mul\$0: not proved: \$mul\$0 cannot be fused/);
});

test('the range of a square is known when one factor is shifted', async () => {
  const top = new Sketch();
  const a = top.input('a', 2);
  top.output('y', top.cell('$mul', [a, ['0', ...a]], 8, { signed: true }));
  expect((await mapped(top)).entries).toMatchObject([{ check: 'proved' }]);
});

test('the square of an odd number is proved where it is cut to two bits', async () => {
  const top = new Sketch();
  const odd = ['1', ...top.input('a', 2)];
  top.output('y', top.cell('$mul', [odd, odd], 2, { signed: true }));
  expect((await mapped(top)).entries).toMatchObject([{ check: 'proved' }]);
});

test('a fused product may have no other reader', async () => {
  const top = multiplyAdd(4);
  const run = await mapped(top);
  run.result.modules.top.ports.p = { direction: 'output', bits: top.cells.$mul$0.connections.Y };
  top.ports.p = run.result.modules.top.ports.p;
  expect(complaintOf({ ...run, source: sourceOf(top) })).toMatch(/lies inside the fused cells, but is still read/);
});

test('a result bit that was left out may have no reader', async () => {
  const top = multiplier(3, 3);
  const { bits } = top.ports.y;
  top.output('y', bits.slice(1));
  const run = await mapped(top);
  expect(complaintOf(run)).toBeUndefined();
  top.output('y', bits);
  Object.assign(run.result.modules.top.ports, top.ports);
  Object.assign(run.result.modules.top.netnames, top.netnames);
  expect(complaintOf({ ...run, source: sourceOf(top) })).toMatch(/which no operand or new cell drives/);
});
