// Random modules with the arithmetic that the rules rewrite, in mixed signs and widths, and the rules with random choices.
import { rewriteDesign } from '../../src/datapath/rewrites/rewrite.js';
import type { Bit } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import type { Random } from '../../src/support/random.js';
import { binary, jsonOf, repeat, Sketch, textOf } from '../formats-yosys/sketch.js';

interface Value {
  bits: Bit[];
  signed: boolean;
}

/** Each kind gives the words that its module outputs. No input has more than `mostBits`. */
export function idiomsOf(module: Sketch, random: Random, mostBits: number) {
  const chance = (share: number) => random.fraction() < share;
  const usual = chance(0.5);
  const sign = () => (chance(0.85) ? usual : !usual);
  const input = (signed = sign(), width = 2 + random.below(mostBits - 1)): Value => ({
    bits: module.input(`i${Object.keys(module.ports).length}`, width),
    signed,
  });
  const number = (value: number): Value => {
    const width = Math.abs(value).toString(2).length + Number(value < 0);
    return {
      bits: [...BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0')].reverse() as Bit[],
      signed: value < 0,
    };
  };
  const resized = ({ bits, signed }: Value, width: number) =>
    [...bits, ...repeat(signed ? bits.at(-1)! : '0', width)].slice(0, width);
  const cell = (type: string, operands: Value[], width: number): Value => {
    const signed = operands.some((operand) => operand.signed);
    const wired = operands.map((operand) => (signed && !operand.signed ? [...operand.bits, '0' as Bit] : operand.bits));
    const bits = module.cell(type, wired, width, { signed });
    if (operands.length === 1) for (const key of ['B_WIDTH', 'B_SIGNED']) delete module.lastCell.parameters[key];
    return { bits, signed };
  };
  /** Now and then a result is cut short, or is far too wide. */
  const about = (width: number) => (chance(0.85) ? width : 1 + random.below(width + 8));
  const longest = (operands: Value[]) => Math.max(...operands.map(({ bits }) => bits.length));
  const add = (a: Value, b: Value, type = '$add') => cell(type, [a, b], about(longest([a, b]) + 2));
  const times = (a: Value, b: Value) => cell('$mul', [a, b], about(a.bits.length + b.bits.length + 1));
  const total = (terms: Value[]) => terms.reduce((sum, term) => add(sum, term, chance(0.7) ? '$add' : '$sub'));
  const choose = (select: Bit, high: Value, low: Value, width = longest([high, low])): Value => ({
    bits: module.select(resized(low, width), [select, resized(high, width)]),
    signed: low.signed,
  });
  const divisor = () =>
    number((chance(0.15) ? -1 : 1) * random.pick([3, 5, 6, 7, 10, 12, 15, 17, 255, 1 + random.below(200)]));
  const divided = (x: Value, types = random.pick([['$div'], ['$mod'], ['$div', '$mod']]), by = divisor()) =>
    types.map((type) => cell(type, [x, by], about(x.bits.length + 1)));
  const magnitude = (x: Value, negative = x.bits.at(-1)!): Value => {
    const [{ length }, mask] = [x.bits, { bits: repeat(negative, x.bits.length), signed: true }];
    const { bits } = random.pick([
      () => choose(negative, cell('$neg', [x], length), x),
      () => choose(cell('$gt', [x, number(0)], 1).bits[0], x, cell('$sub', [number(0), x], length)),
      () => cell('$sub', [cell('$xor', [x, mask], length), mask], length),
    ])();
    return { bits, signed: false };
  };
  const store = ({ bits }: Value, enable: Bit) => {
    const parameters = { WIDTH: binary(bits.length), EN_POLARITY: binary(1) };
    const connections = { EN: [enable], D: bits, Q: module.nets(bits.length) };
    module.cells[`$dffe$${Object.keys(module.cells).length}`] = {
      type: '$dffe',
      parameters,
      attributes: {},
      connections,
    };
  };

  return {
    division: () => divided(input(sign(), 2 + random.below(2 * mostBits))),
    'division of a product': () =>
      divided(chance(0.5) ? times(input(), input()) : total([times(input(), input()), input()])),
    'a fraction': () => divided(add(times(input(), number(1 + random.below(40))), number(random.below(9))), ['$div']),
    'a power': (x = input(), exponent = random.pick([0, 1, 3, 3, 4, 5, 6, 7, 11])) => [
      cell('$pow', [x, number(exponent)], 1 + random.below(x.bits.length * exponent + 3)),
    ],
    'a polynomial': (x = input()) => [
      total(
        [3, 2, 1].map((degree) =>
          Array(degree)
            .fill(x)
            .reduce(times, chance(0.5) ? input() : number(2 + random.below(9))),
        ),
      ),
    ],
    'a common factor': (a = input()) => [total([0, 1, 2].slice(random.below(2)).map(() => times(a, input())))],
    'symmetric rows': (xs = [input(), input(), input(), input()]) =>
      [0, 1].map((_, __, ___, taps = [45, 91].map((tap) => number(tap + 2 * random.below(60)))) =>
        total(xs.map((x, at) => times(x, taps[at & 1]))),
      ),
    'complementary weights': (w = input(false), { length } = w.bits) => {
      const rest = chance(0.5)
        ? cell('$not', [w], length)
        : cell('$sub', [number(2 ** length - random.below(2)), w], length + 1);
      return [add(times(input(), w), times(input(), rest))];
    },
    magnitudes: (a = input(true), b = input(true)) => {
      const size = times(magnitude(a), magnitude(b));
      const [negative] = cell(
        '$xor',
        [a, b].map(({ bits }) => ({ bits: bits.slice(-1), signed: false })),
        1,
      ).bits;
      return [choose(negative, cell('$neg', [size], size.bits.length), size)];
    },
    lanes: (width = 2 + random.below(mostBits - 1), [a, b] = [input(usual, 2 * width), input(usual, 2 * width)]) => {
      const lane = (start: number) =>
        cell(
          '$mul',
          [a, b].map((x) => ({ ...x, bits: x.bits.slice(start, start + width) })),
          2 * width,
        );
      const both = { bits: [...lane(0).bits, ...lane(width).bits], signed: usual };
      return [choose(input(false, 1).bits[0], both, cell('$mul', [a, b], 4 * width))];
    },
    'exclusive products': (code = input(false, 2)) => {
      const [first, second] = [1, chance(0.85) ? 2 : 1].map((value) => cell('$eq', [code, number(value)], 1).bits[0]);
      store(times(input(), input()), first);
      store(chance(0.5) ? times(input(), input()) : add(times(input(), input()), input()), second);
      return [code];
    },
  };
}

export const KINDS = Object.keys(idiomsOf(new Sketch(), { fraction: () => 0 } as Random, 2));

export function randomIdiom(kind: string, random: Random, mostBits: number) {
  const top = new Sketch();
  const words = idiomsOf(top, random, mostBits)[kind]();
  // As in any file from Yosys, every net has a name.
  for (const [name, { connections }] of Object.entries(top.cells))
    top.wire(`${name}_Y`, connections.Y ?? connections.Q);
  top.output(
    'y',
    words.flatMap(({ bits }) => bits),
  );
  return top;
}

/** After three merits that only tell situations apart, the source is the worst choice, and the others come at random. */
export function rewritten(top: Sketch | string, random: Random) {
  const source = parseYosysJson(typeof top === 'string' ? top : jsonOf({ top }), 'in.json');
  const refused: string[] = [];
  const verbose = (line: string) => void (line.includes('not proved') && refused.push(line));
  const situate = (_, choices) =>
    choices.map(({ site }, __, ___, merits = [2, 0, 0, 0]) => ({
      arrivals: site.inputs.map(() => 0),
      tails: site.outputs.map(() => 0),
      meritOf: () => merits.pop() ?? random.fraction(),
    }));
  return { source, refused, ...rewriteDesign(source, { sums: true, verbose }, situate) };
}

export const topOf = (design) => JSON.parse(textOf(writeDesign(design))).modules.top;
