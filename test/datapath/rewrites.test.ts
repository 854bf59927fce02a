// Seeded modules with every operator that is rewritten, against BigInt, and on through the sums and `verify`.
import { expect, test } from 'vitest';
import { extractSums } from '../../src/datapath/extract.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { verifyRewrites } from '../../src/proof/rewrites/rewrite.js';
import { Random } from '../../src/support/random.js';
import { complaintOf } from '../proof/designs.js';
import { randomArchitecture } from '../proof/random-sums.js';
import { constant, Sketch } from '../formats-yosys/sketch.js';
import { randomArithmetic } from './cells.js';
import { observe, randomDatapath, spliced } from './datapaths.js';
import { KINDS, randomIdiom, rewritten, topOf } from './rewritable.js';

const ROUNDS = Number(process.env.MULSMITH_TEST_ROUNDS ?? 16);

test.each(KINDS)(
  '%s: what is rewritten computes what its cells did, and verifies',
  (kind) => {
    let count = 0;
    const refusals = [];
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = new Random(seed);
      const top = randomIdiom(kind, random, 8);
      const { source, design, claims, refused } = rewritten(top, random);
      refusals.push(...refused.map((line) => `seed ${seed}: ${line}`));
      if (claims.length === 0) continue;
      count++;
      const word = () => [0n, 32n].reduce((all, shift) => all | (BigInt(random.word() >>> 0) << shift), 0n);
      const vectors = [
        0n,
        -1n,
        ...Array.from({ length: 8 }, () => [word(), word() & word(), word() | word() | word()]).flat(),
      ];
      const observed = (module) => vectors.map((vector) => observe(module, vector));
      expect(observed(topOf(design)), `seed ${seed}`).toEqual(observed(top));

      if (seed % 4 > 0) continue;
      const run = spliced({ source: design, sites: extractSums(design).sites }, (sum) =>
        randomArchitecture(random, sum),
      );
      const proved = verifyRewrites(
        source,
        JSON.parse(JSON.stringify(claims)),
        parseYosysJson(JSON.stringify(run.result)),
      );
      expect(complaintOf({ ...run, source: proved }), `seed ${seed}`).toBeUndefined();
    }
    expect(count).toBeGreaterThan(ROUNDS / 4);
    // An alternative that the checker cannot follow gives way to the next. That must be rare.
    expect(refusals.length, refusals.join('\n')).toBeLessThanOrEqual(ROUNDS / 8);
  },
  600_000,
);

/** Short and constant dividends, and divisors such as 1, -1 and powers of two. */
function oddDivision(random: Random) {
  const top = new Sketch();
  const x = top.input('x', 1 + random.below(9));
  const dividend = x.map((bit) => (random.below(4) === 0 ? random.pick(['0', '1', x[0]]) : bit));
  const [divisor, signed] = [constant(random.pick([1, 2, 4, 8, 15, 12, 14, 3, 7]), 4), random.below(2) === 0];
  top.output(
    'y',
    ['$div', '$mod']
      .slice(random.below(2))
      .flatMap((type) => top.cell(type, [dividend, divisor], 1 + random.below(10), { signed })),
  );
  return top;
}

test.each([
  ['odd divisions', oddDivision],
  ['sums that are cut and extended', randomArithmetic],
  ['datapaths', randomDatapath],
])(
  '%s keep their values',
  (_, moduleOf) => {
    let count = 0;
    for (let seed = 0; seed < 4 * ROUNDS; seed++) {
      const random = new Random(seed);
      const top = moduleOf(random, seed);
      const { design, claims } = rewritten(top, random);
      if (claims.length === 0) continue;
      count++;
      const vectors = Array.from({ length: 16 }, () => BigInt(random.word()));
      const observed = (module) => vectors.map((vector) => observe(module, vector));
      expect(observed(topOf(design)), `seed ${seed}`).toEqual(observed(top));
    }
    expect(count).toBeGreaterThan(0);
  },
  600_000,
);
