import { describe, expect, test } from 'vitest';
import { explore, generate, summarize } from '../../src/index.js';
import { GENERIC_PLATFORM, needsTool, realPlatforms, runMulsmith, scratchFolder } from '../support/needs.js';
import { simulate, writeCellModels } from './icarus.js';

const QUICK = { effort: 'low', jobs: 1 } as const;
const u = (width) => ({ width });
const s = (width) => ({ width, signed: true });

async function outcomeOf(verilog, testbench) {
  const folder = scratchFolder();
  await writeCellModels(folder, GENERIC_PLATFORM.conditions.liberty, verilog);
  return (await simulate(folder, testbench, verilog)).stdout;
}

describe.runIf(needsTool('yosys', 'iverilog'))('in Icarus', () => {
  test.each([
    [{ a: s(8), b: s(8), drop: 7, result: 8 }, { partialProducts: 'booth4' }],
    [{ a: u(8), b: u(8), drop: 8 }, { partialProducts: 'and' }],
    [{ a: s(7), b: u(6), drop: 6 }, { partialProducts: 'booth4-lean' }],
    [{ a: s(7), b: s(3), drop: 6, result: 6 }, { partialProducts: 'and' }],
    [{ a: s(4), b: s(4), c: s(5), drop: 4 }, {}],
    [
      { a: u(5), b: u(5), drop: 5 },
      { pipeline: 2, enable: true, reset: true },
    ],
  ])('%j with %j keeps the bound for every input', async (shape, options) => {
    const { verilog, testbench, report } = await generate(shape, {
      ...QUICK,
      ...options,
      faithful: true,
      testbench: true,
    });
    expect(report.multipliers[0]).toMatchObject({ check: 'bounded', exact: false });
    expect(testbench).toContain('every input');
    expect(await outcomeOf(verilog, testbench)).toMatch(/^PASS/);
  });

  test('the testbench refuses an error of a whole unit, and any error of an exact block', async () => {
    const shape = { a: u(5), b: u(5), drop: 5 };
    const [exact, faithful, coarser] = await Promise.all([
      generate(shape, { ...QUICK, testbench: true }),
      generate(shape, { ...QUICK, faithful: true, testbench: true }),
      generate({ ...shape, drop: 6 }, { ...QUICK, faithful: true, name: 'coarser' }),
    ]);
    const padded = `${coarser.verilog}
module multiplier(input [4:0] a, b, output [4:0] y); assign y[0] = 0; coarser inner(.a(a), .b(b), .y(y[4:1])); endmodule`;
    expect(await outcomeOf(exact.verilog, exact.testbench)).toMatch(/^PASS/);
    expect(await outcomeOf(faithful.verilog, exact.testbench)).toMatch(/FAIL/);
    expect(await outcomeOf(padded, faithful.testbench)).toMatch(/FAIL/);
  });
});

test('the report gives the bound, the mean error and the saving, which the exact block foretells', async () => {
  const shape = { a: s(10), b: s(10), drop: 10 };
  const options = { ...QUICK, goal: 'area', partialProducts: 'booth4' };
  const [exact] = (await generate(shape, options)).report.multipliers;
  const [{ faithful, area }] = (await generate(shape, { ...options, faithful: true })).report.multipliers;
  expect(exact).toMatchObject({ check: 'proved', exact: true });
  expect(faithful.lowestBit).toBe(10);
  expect([-1, faithful.leastError, faithful.meanError, faithful.greatestError]).toSatisfy((errors) =>
    errors.every((error, index) => error < (errors[index + 1] ?? 1)),
  );
  for (const estimate of [faithful.areaSaved, exact.faithfulWouldSave])
    expect(estimate / (exact.area - area)).toBeCloseTo(1, 0);
});

test.each(realPlatforms('nangate45'))(
  'on $name, a registered Q1.15 product at 1 ns has an area of 980 or less',
  async ({ conditions }) => {
    const options = {
      ...conditions,
      registerInputs: true,
      registerOutputs: true,
      clockPeriod: 1,
      faithful: true,
      jobs: 1,
    };
    const [{ area, slackNs }] = (await generate({ a: s(16), b: s(16), drop: 15, result: 16 }, options)).report
      .multipliers;
    expect(slackNs).toBeGreaterThanOrEqual(0);
    expect(area).toBeLessThanOrEqual(980);
  },
);

test('the mean error is that of every input', async () => {
  // Only the AND of the two low bits is dropped, so the result is floor(a * b / 2).
  const { report } = await generate(
    { a: u(3), b: u(3), drop: 1 },
    { ...QUICK, partialProducts: 'and', faithful: true },
  );
  expect(report.multipliers[0].faithful).toMatchObject({ leastError: -0.5, greatestError: 0, meanError: -0.125 });
});

test.each([
  [{}, {}, /it stays exact: --faithful needs low bits/],
  [{ drop: 4 }, { tree: 'rb' }, /it stays exact: a redundant-binary array/],
  [{ drop: 6 }, {}, /may round up past the top bit/],
  [{ drop: 4 }, {}, /^$/],
])('a faithful 4x4 with %j and %j warns of %s', async (shape, options, warning) => {
  const given = { ...QUICK, ...GENERIC_PLATFORM.conditions, ...options, faithful: true };
  const { report } = await generate({ a: u(4), b: u(4), ...shape }, given);
  expect(report.warnings.join()).toMatch(warning);
});

test('a small saving is not mentioned', async () => {
  const { report } = await generate({ a: u(6), b: u(6), drop: 2 }, QUICK);
  expect(summarize(report)).not.toMatch(/faithful/);
});

test.each([
  ['--drop 4 --faithful', 0, /errs by -0\.\d+ to 0\.\d+ units of bit 4/],
  ['--drop 4', 0, /--faithful would save an area of about/],
  ['--drop 8', 2, /--drop cannot be 8: the sum has 8 bits/],
  ['--drop 4 --faithful --approximate r4arbm1', 2, /--approximate keeps no bound/],
])('generate --width 4 %s exits with %i', async (flags, exitCode, stderr) => {
  const words = ['generate', '--width', '4', ...flags.split(' '), '--effort', 'low', '--jobs', '1', '-o', '-'];
  expect(await runMulsmith(words)).toMatchObject({ exitCode, stderr: expect.stringMatching(stderr) });
});

test('explore gives faithful points, and the flags that make them again', async () => {
  const { command, points } = await explore({ a: u(4), b: u(4), drop: 4 }, { ...QUICK, faithful: true, limits: 0 });
  expect(command.join(' ')).toContain('--drop 4');
  for (const { flags, multipliers } of points)
    expect([flags.at(-1), multipliers[0].check]).toEqual(['--faithful', 'bounded']);
});
