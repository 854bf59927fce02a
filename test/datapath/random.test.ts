// Seeded modules with every operator that a datapath takes, in mixed signs and widths, against BigInt.
import { expect, test } from 'vitest';
import { evaluateSum } from '../../src/arithmetic/sum/evaluate.js';
import { simulateNetlist } from '../../src/netlist/simulate.js';
import { Random } from '../../src/support/random.js';
import { complaintOf } from '../proof/designs.js';
import { failureOf, library } from '../proof/plain-mapping.js';
import { randomArchitecture } from '../proof/random-sums.js';
import { evaluateCells, valueOf } from './cells.js';
import { FUSE_ALL, randomDatapath, sitesOf, spliced } from './datapaths.js';

const ROUNDS = Number(process.env.MULSMITH_TEST_ROUNDS ?? 200);

test('random datapaths equal their cells, before and after they are built, and verify from their files', () => {
  const fusedTypes = new Set<string>();
  const counts = { datapaths: 0, unproved: 0, severalEnds: 0, inverted: 0, zeroTests: 0, logicAfter: 0 };
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = new Random(seed);
    const top = randomDatapath(random);
    // Random merits make every kind of cut and style.
    const found = sitesOf(top, seed % 2 === 0 ? FUSE_ALL : () => random.fraction(), { sums: seed % 3 === 0 });
    const run = spliced(found, (sum) => randomArchitecture(random, sum));
    expect(complaintOf(run), `seed ${seed}`).toBeUndefined();

    const samples = Array.from({ length: 32 }, (_, at) =>
      evaluateCells(top, () => random.fraction() < [0.15, 0.5, 0.85][at % 3]),
    );
    for (const { site, implementation } of run.blocks) {
      const { sum, inputs, outputs, cells, stops } = site;
      const read = sum.read.reduce((mask, isRead, bit) => mask | (BigInt(isRead) << BigInt(bit)), 0n);
      const vectors = samples.map((values) => valueOf(inputs, values));
      const expected = samples.map((values) => valueOf(outputs, values) & read);
      expect(
        vectors.map((vector) => evaluateSum(sum, vector) & read),
        `seed ${seed}`,
      ).toEqual(expected);
      expect(
        simulateNetlist(implementation.netlist, library, vectors).map((value) => value & read),
        `seed ${seed}`,
      ).toEqual(expected);
      counts.unproved += Number(stops.some(({ reason }) => reason.includes('checker')));
      if (!sum.datapath) continue;
      expect(failureOf(sum, implementation), `seed ${seed}`).toBeUndefined();
      const { ends, after } = sum.datapath;
      for (const cell of cells) fusedTypes.add(site.module.cells.typeAt(cell));
      counts.datapaths++;
      counts.severalEnds += Number(ends.length > 1);
      counts.inverted += Number(ends.some(({ inverted }) => inverted !== '0'));
      counts.zeroTests += Number(ends.some(({ zero }) => zero !== undefined));
      counts.logicAfter += Number(after.length > 0);
    }
  }
  const logic =
    '$and $eq $ge $gt $le $logic_and $logic_not $logic_or $lt $mux $ne $not $or $pmux $reduce_and $reduce_bool';
  expect([...fusedTypes]).toEqual(expect.arrayContaining(`${logic} $reduce_or $shr $sshr $xnor $xor`.split(' ')));
  const { unproved, ...kinds } = counts;
  for (const [kind, count] of Object.entries(kinds)) expect(count, kind).toBeGreaterThan(3);
  expect(unproved).toBeLessThan(counts.datapaths / 50);
}, 600_000);
