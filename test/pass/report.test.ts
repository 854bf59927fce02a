import { beforeAll, expect, test } from 'vitest';
import { formatReport } from '../../src/pass/report/report.js';
import { summarize } from '../../src/pass/report/summary.js';
import { jsonOf, multiplier, Sketch } from '../formats-yosys/sketch.js';
import { schemaErrors } from '../support/report-schema.js';
import { simulate, wordsOf } from './simulate.js';
import { map } from './tools.js';

const at = (line: number, attributes = {}) => ({
  attributes: { src: `top.v:9.1-9.9|rtl/a.v:${line}.3-${line}.8`, ...attributes },
});
let result: Awaited<ReturnType<typeof map>>;

beforeAll(async () => {
  const fused = new Sketch();
  const [a, b] = [fused.input('a', 3), fused.input('b', 3)];
  const approximate = { mulsmith_approximate: 'r4arbm2', mulsmith_approximate_columns: 4 };
  fused.output('y', fused.cell('$add', [fused.cell('$mul', [a, b], 6, at(1)), a], 7, { attributes: approximate }));
  const inexact = multiplier(4, 4, 8, { signed: true, ...at(2, approximate) });
  const modules = {
    fused,
    inexact,
    kept: multiplier(2, 2, 4, at(3, { keep: 1 })),
    one: multiplier(2, 2, 4, at(4)),
    two: multiplier(2, 2, 4, at(4)),
  };
  result = await map(jsonOf(modules), { energy: true, maxDelay: 50 });
});

test('the schema describes every field of the report', () => {
  const report = JSON.parse(formatReport(result.report));
  expect(schemaErrors(report)).toEqual([]);
  delete report.multipliers.at(-1).reason;
  expect(schemaErrors(report)).not.toEqual([]);
});

test('a fused sum is one entry, and stays exact', () => {
  expect(result.entries[0]).toMatchObject({ cell: '$mul$0', absorbed: ['$add$1', '$mul$0'], exact: true });
  expect(result.report.warnings).toContain('a.v:1: it stays exact: only a lone product can be approximate.');
});

test('the errors of an approximate multiplier are those of its cells', () => {
  const { ports, ...module } = JSON.parse(result.json).modules.inexact;
  const vectors = Array.from({ length: 256 }, (_, index) => BigInt(index));
  const inputs = wordsOf(vectors, 8);
  const words = simulate(
    module,
    new Map([...ports.a.bits, ...ports.b.bits].map((net, bit) => [net, inputs[bit]])),
    256,
  )(ports.y.bits);
  const errors = vectors.map((vector) => {
    const value = words.reduce((total, word, bit) => total | (((word >> vector) & 1n) << BigInt(bit)), 0n);
    return Math.abs(Number(BigInt.asIntN(8, value) - BigInt.asIntN(4, vector) * BigInt.asIntN(4, vector >> 4n)));
  });
  const error = { errorRate: errors.filter(Boolean).length / 256, worstError: Math.max(...errors), exhaustive: true };
  expect(error.errorRate).toBeGreaterThan(0);
  expect(result.entries[1]).toMatchObject({ check: 'approximate', exact: false, error });
});

test('the summary counts equal rows, and says what is inexact or skipped', () => {
  const summary = summarize(result.report);
  expect(summary).toMatch(/^a\.v:4 \(x2\) +u2\*u2 -> 4/m);
  expect(summary).toMatch(/^inexact a\.v:2: error rate .*NMED .*MRED .*worst error/m);
  expect(summary).toMatch(/^skipped a\.v:3: it has the attribute keep$/m);
  expect(summary).toMatch(/^Replaced 4 of 5 multipliers/m);
});

test('names cannot steer the terminal', () => {
  const skipped = { module: 'm', cell: '\u001b[2J', source: '', status: 'skipped', reason: 'r' } as const;
  expect(summarize({ ...result.report, multipliers: [skipped] })).toContain('skipped m/?[2J: r');
});
