// Seeded modules with every operator that a datapath takes, in mixed signs and widths, against BigInt.
import { expect, test } from 'vitest';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { simulateNetlist } from '../../src/netlist/simulate.js';
import { Random } from '../../src/support/random.js';
import { complaintOf } from '../proof/designs.js';
import { failureOf, library } from '../proof/plain-mapping.js';
import { randomArchitecture } from '../proof/random-sums.js';
import { FUSE_ALL, observe, randomDatapath, sitesOf, spliced } from './datapaths.js';

const ROUNDS = Number(process.env.MULSMITH_TEST_ROUNDS ?? 160);
const LOGIC = [
  ...['$mux', '$pmux', '$not', '$and', '$or', '$xor', '$xnor', '$shr', '$sshr', '$logic_and', '$logic_or'],
  ...['$eq', '$ne', '$lt', '$le', '$gt', '$ge', '$logic_not', '$reduce_and', '$reduce_or', '$reduce_bool'],
];

test('random datapaths compute what their cells did, and verify from their files', () => {
  const seen = new Set<string>();
  let [datapaths, unproved] = [0, 0];
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = new Random(seed);
    const top = randomDatapath(random, seed >> 1);
    // Random merits make every kind of cut and style.
    const found = sitesOf(top, seed % 2 === 0 ? FUSE_ALL : () => random.fraction(), { sums: seed % 3 === 0 });
    const run = spliced(found, (sum) => randomArchitecture(random, sum));
    expect(complaintOf(run), `seed ${seed}`).toBeUndefined();

    const word = () => BigInt(random.word() >>> 0);
    const vectors = Array.from({ length: 5 }, () => [word(), word() & word(), word() | word()]).flat();
    const observed = (module) => vectors.map((vector) => observe(module, vector));
    expect(observed(run.result.modules.top), `seed ${seed}`).toEqual(observed(top));

    for (const { site, implementation } of run.blocks) {
      const { sum, cells, stops, words } = site;
      unproved += Number(stops.some(({ reason }) => reason.includes('checker')));
      if (!sum.datapath) continue;
      // The pass checks each netlist against its sum too.
      const read = sum.read.reduce((mask, isRead, bit) => mask | (BigInt(isRead) << BigInt(bit)), 0n);
      const own = vectors.map((vector) => BigInt.asUintN(sum.inputCount, vector * 0x100000001n));
      const simulated = simulateNetlist(implementation.netlist, library, own).map((value) => value & read);
      expect(simulated, `seed ${seed}`).toEqual(own.map((vector) => evaluateSum(sum, vector) & read));
      expect(failureOf(sum, implementation), `seed ${seed}`).toBeUndefined();

      datapaths++;
      for (const cell of cells) seen.add(site.module.cells.typeAt(cell));
      const { ends, after } = sum.datapath;
      if (ends.length > 1) seen.add('several ends');
      if (ends.some(({ inverted }) => inverted !== '0')) seen.add('an inverted end');
      if (ends.some(({ zero }) => zero !== undefined)) seen.add('a test for zero');
      if (after.length > 0) seen.add('logic after');
      for (const hint of Object.keys(words)) seen.add(hint);
    }
  }
  const kinds = ['several ends', 'an inverted end', 'a test for zero', 'logic after', 'context', 'underReset'];
  expect([...LOGIC, ...kinds].filter((kind) => !seen.has(kind))).toEqual([]);
  expect(unproved).toBeLessThan(datapaths / 50);
}, 600_000);
