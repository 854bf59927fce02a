import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as api from '../../src/index.js';
import { jsonOf, multiplier } from '../formats-yosys/sketch.js';

const QUICK = { effort: 'low', partialProducts: 'and', jobs: 1 } as const;
const SHAPE = { a: { width: 2 }, b: { width: 2 } };
const design = () => api.parseDesign(jsonOf({ top: multiplier(2, 2) }));

test('a result has only the promised fields, and is verified from them', async () => {
  const result = await api.mapDesign(design(), QUICK);
  expect(Object.keys(result).sort()).toEqual(['certificate', 'html', 'json', 'report']);
  const mapped = api.parseDesign(Buffer.concat([...result.json].map((chunk) => Buffer.from(chunk))));
  expect(api.verify(design(), mapped, result.certificate)).toEqual({ warnings: [] });
  expect(() => api.verify(design(), design(), result.certificate)).toThrow(api.CheckError);
});

test.each([
  ['mapDesign', (html) => api.mapDesign(design(), { ...QUICK, html })],
  ['generate', (html) => api.generate(SHAPE, { ...QUICK, html })],
  ['explore', (html) => api.explore(SHAPE, { ...QUICK, limits: 0, reference: false, html })],
])('%s gives its page on request', async (_, run) => {
  expect([(await run(false)).html, (await run(true)).html]).toEqual([undefined, expect.stringContaining('<svg')]);
});

test.each([
  [{ jobs: 0 }, /jobs cannot be "0"/],
  [{ liberty: 'cells.lib' }, /liberty must be a list/],
  [{ clockPeriod: -1 }, /clockPeriod cannot be "-1"/],
])('the options %j are refused', async (options, message) => {
  await expect(api.mapDesign(design(), options)).rejects.toThrow(message);
});

test('the files for flows exist', async () => {
  const paths = await Promise.all((['tcl', 'orfs', 'librelane', 'openlane1', 'qflow'] as const).map(api.pathOf));
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
