import { expect, test } from 'vitest';
import { Random } from '../../src/support/random.js';
import { jsonOf, multiplier } from '../formats-yosys/sketch.js';
import { simulate, wordsOf } from './simulate.js';
import { map } from './tools.js';

interface Shape {
  aWidth: number;
  bWidth: number;
  signed: boolean;
  resultWidths: number[];
  pairs: bigint[][];
}

/** Maps a module for each shape and result width, all in one design, and compares them with BigInt on the pairs. */
async function expectProducts(shapes: Shape[], partialProducts: 'and' | 'booth4') {
  const nameOf = ({ aWidth, bWidth, signed }: Shape, width: number) =>
    `${signed ? 's' : 'u'}${aWidth}x${bWidth}_${width}`;
  const modules = shapes.flatMap((shape) =>
    shape.resultWidths.map((width) => [nameOf(shape, width), multiplier(shape.aWidth, shape.bWidth, width, shape)]),
  );
  const mapped = JSON.parse((await map(jsonOf(Object.fromEntries(modules)), { partialProducts })).json).modules;
  for (const shape of shapes) {
    const { aWidth, bWidth, signed, resultWidths, pairs } = shape;
    const valueOf = signed ? BigInt.asIntN : BigInt.asUintN;
    const operands = [aWidth, bWidth].flatMap((width, side) =>
      wordsOf(
        pairs.map((pair) => pair[side]),
        width,
      ),
    );
    const expected = wordsOf(
      pairs.map(([a, b]) => valueOf(aWidth, a) * valueOf(bWidth, b)),
      Math.max(...resultWidths),
    );
    for (const name of resultWidths.map((width) => nameOf(shape, width))) {
      const { a, b, y } = mapped[name].ports;
      const inputs = new Map([...a.bits, ...b.bits].map((net, index) => [net, operands[index]]));
      const words = simulate(mapped[name], inputs, pairs.length)(y.bits);
      expect(
        words.findIndex((word, bit) => word !== expected[bit]),
        `the first wrong bit of ${name}`,
      ).toBe(-1);
    }
  }
}

const upTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);

test('operands of 1 to 7 bits, signed and not, at every result width, on every input', async () => {
  const shapes = upTo(7).flatMap((aWidth) =>
    upTo(7).flatMap((bWidth) => {
      const pairs = upTo(2 ** (aWidth + bWidth)).map((count) => [BigInt(count), BigInt(count >> aWidth)]);
      return [false, true].map((signed) => ({
        aWidth,
        bWidth,
        signed,
        resultWidths: upTo(aWidth + bWidth + 1),
        pairs,
      }));
    }),
  );
  await expectProducts(shapes, 'and');
});

test.each([1, 2, 3])('a random shape of up to 128 bits, seed %i', async (seed) => {
  const random = new Random(seed);
  const widths = [seed === 1 ? 128 : 8 + random.below(121), 5 + random.below(12)];
  const [aWidth, bWidth] = seed % 2 ? widths : widths.toReversed();
  const operand = (width: number) => {
    const bits = upTo(4).reduce((value) => (value << 32n) | BigInt(random.word() >>> 0), 0n);
    return random.below(4) > 0 ? bits : random.pick([0n, 1n, -1n, 1n << BigInt(width - 1), ~(1n << BigInt(width - 1))]);
  };
  const pairs = upTo(500).map(() => [operand(aWidth), operand(bWidth)]);
  const resultWidths = [aWidth + random.below(bWidth + 9)];
  await expectProducts([{ aWidth, bWidth, signed: seed !== 2, resultWidths, pairs }], seed === 3 ? 'and' : 'booth4');
});
