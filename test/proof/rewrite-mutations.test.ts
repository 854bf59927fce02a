// Each rule's claims are damaged at random. Whatever the checker still accepts must be right for every input.
import { expect, test } from 'vitest';
import { ProvingRewriter, verifyRewrites } from '../../src/proof/rewrites/rewrite.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { CheckError } from '../../src/support/errors.js';
import { Random } from '../../src/support/random.js';
import { observe } from '../datapath/datapaths.js';
import { KINDS, randomIdiom, rewritten, topOf } from '../datapath/rewritable.js';
import { constant, jsonOf, Sketch } from '../formats-yosys/sketch.js';

const MODULES = Number(process.env.MULSMITH_TEST_ROUNDS ?? 3);
const MUTATIONS = 16;
const MOST_VECTORS = 64;

function mutate(claim, top: Sketch, random: Random) {
  const cell = random.pick(claim.added) ?? { a: ['0'], b: ['0'] };
  const bits = random.pick([cell.a, cell.b, cell.b, random.pick(claim.results).bits]);
  const [at, other] = [random.below(bits.length), random.below(bits.length)];
  const old = top.cells[random.pick(claim.removed)];
  const oldBits = old.connections.B ?? old.connections.A;
  random.pick([
    () => (bits[at] = bits[at] === '0' ? '1' : '0'),
    () => (bits[0] = bits[0] === '1' ? '0' : '1'),
    () => ([bits[at], bits[other]] = [bits[other], bits[at]]),
    () => (cell.signed = !cell.signed),
    () => ([cell.a, cell.b] = [cell.b, cell.a]),
    () =>
      (cell.type = { $add: '$sub', $sub: '$add', $mul: '$add', $div: '$mod', $mod: '$div' }[cell.type] ?? cell.type),
    // The source may be at fault too.
    () => (oldBits[random.below(oldBits.length)] = random.pick(['0', '1'])),
    () => (old.type = { $add: '$sub', $sub: '$add', $div: '$mod', $mod: '$div' }[old.type] ?? old.type),
  ])();
}

test.each(KINDS)(
  '%s: a damaged claim is refused, or is right',
  (kind) => {
    let [modules, refused] = [0, 0];
    for (let seed = 0; modules < MODULES; seed++) {
      const random = new Random(seed);
      const [first] = rewritten(randomIdiom(kind, new Random(seed), 5), random).claims;
      if (!first) continue;
      modules++;
      for (let round = 0; round < MUTATIONS; round++) {
        const [top, claim] = [
          JSON.parse(JSON.stringify(randomIdiom(kind, new Random(seed), 5))),
          structuredClone(first),
        ];
        mutate(claim, top, random);
        const checker = new ProvingRewriter(parseYosysJson(jsonOf({ top })));
        if (!checker.proves(claim)) {
          refused++;
          continue;
        }
        checker.apply(claim);
        const inputs = Object.values(top.ports).flatMap(({ direction, bits }) => (direction === 'input' ? bits : []));
        const count = Math.min(MOST_VECTORS, 2 ** inputs.length);
        const vectors = Array.from({ length: count }, (_, at) => BigInt(count < MOST_VECTORS ? at : random.word()));
        const observed = (module) => vectors.map((vector) => observe(module, vector)).join();
        expect(observed(topOf(checker.design)), `seed ${seed}, round ${round}`).toBe(observed(top));
      }
    }
    expect(refused).toBeGreaterThan((MODULES * MUTATIONS) / 3);
  },
  600_000,
);

/** Whether `(x * multiplier + addend) >> shift` is proved to be `x / divisor`. */
function isProvedReciprocal(width: number, divisor: number, multiplier: number, addend: number, shift: number) {
  const top = new Sketch();
  const x = top.input('x', width);
  const nets = top.output('y', top.cell('$div', [x, constant(divisor, 8)], width));
  const [product, sum] = [0, 24].map((first) => Array.from({ length: 24 }, (_, at) => -1 - first - at));
  const added = [
    { type: '$mul', signed: false, a: x, b: constant(multiplier, 12), width: 24 },
    { type: '$add', signed: false, a: product, b: constant(addend, 12), width: 24 },
  ];
  const results = [{ nets, bits: sum.slice(shift, shift + width) }];
  const claim = { module: 'top', removed: Object.keys(top.cells), context: [], added, results, cases: [] };
  return new ProvingRewriter(parseYosysJson(jsonOf({ top }))).proves(claim);
}

test('a reciprocal is accepted only if it is right for every dividend, though it errs for few', () => {
  let [accepted, nearMisses] = [0, 0];
  for (const divisor of [3, 7, 10, 13, 100]) {
    for (let shift = 6; shift <= 12; shift++) {
      const below = Math.floor(2 ** shift / divisor);
      for (const [multiplier, addend] of [
        [below + 1, 0],
        [below, below],
        [below, 0],
        [below + 1, 1],
      ]) {
        const errors = Array.from({ length: 256 }, (_, x) => x).filter(
          (x) => (x * multiplier + addend) >> shift !== Math.floor(x / divisor),
        );
        const isProved = isProvedReciprocal(8, divisor, multiplier, addend, shift);
        if (isProved) expect(errors).toEqual([]);
        accepted += Number(isProved);
        nearMisses += Number(errors.length > 0 && errors.length < 16);
      }
    }
  }
  expect(Math.min(accepted, nearMisses)).toBeGreaterThan(10);
});

test.each([
  ['both registers are enabled at once', (top) => (Object.values(top.cells)[1].connections.B = ['1'])],
  ['a product is also an output', (top, claim) => top.output('seen', claim.results[0].nets)],
  ['a product is kept', (top, claim) => top.wire('seen', claim.results[1].nets, { keep: 1 })],
  ['its cases are left out', (_, claim) => (claim.cases = [])],
  ['a result is left out', (_, claim) => claim.results.pop()],
  ['a cell has the attribute keep', (top, claim) => (top.cells[claim.removed[0]].attributes.keep = 1)],
])('a shared array is refused if %s', (_, damage) => {
  const seed = Array.from({ length: 20 }, (_, at) => at).find(
    (each) => rewritten(randomIdiom('exclusive products', new Random(each), 6), new Random(0)).claims.length > 0,
  );
  const top = randomIdiom('exclusive products', new Random(seed), 6);
  const [claim] = structuredClone(rewritten(top, new Random(0)).claims);
  const verify = (source = parseYosysJson(jsonOf({ top }))) => verifyRewrites(source, [claim], source);
  verify();
  damage(top, claim);
  const { parameters, connections } = Object.values(top.cells)[1];
  parameters.B_WIDTH = connections.B.length;
  expect(verify).toThrow(CheckError);
});
