import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { generate } from '../../src/commands/api/generate.js';
import { resultWidth } from '../../src/commands/generate/shape.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { Random } from '../../src/support/random.js';
import { GENERIC_PLATFORM, needsTool, realPlatforms, runMulsmith, scratchFolder } from '../support/needs.js';
import { simulate, traceOf, writeCellModels } from './icarus.js';

const QUICK = { effort: 'low', jobs: 1 } as const;
const u = (width) => ({ width });
const s = (width) => ({ width, signed: true });
const hasSimulator = needsTool('yosys', 'iverilog');

/** What y should be in each cycle; undefined until the pipeline has filled. */
function reference(shape, { pipeline = 0, enable, reset }, cycles) {
  const value = (operand, bits) => (!operand ? 0n : operand.signed ? BigInt.asIntN(operand.width, bits) : bits);
  let line = new Array(pipeline).fill(undefined);
  return cycles.map(({ a, b, c, en, rst }) => {
    const exact = BigInt.asUintN(resultWidth(shape), value(shape.a, a) * value(shape.b, b) + value(shape.c, c));
    const [y, ...rest] = [...line, exact];
    if (reset && rst) line = line.map(() => 0n);
    else if (!enable || en) line = rest;
    return y;
  });
}

async function expectCycleByCycle(shape, options, conditions = GENERIC_PLATFORM.conditions) {
  const generated = await generate(shape, { ...QUICK, ...conditions, ...options });
  const random = new Random(7);
  const bits = (operand) => BigInt(random.below(2 ** (operand?.width ?? 0)));
  const cycles = Array.from({ length: 200 }, () => ({
    a: bits(shape.a),
    b: bits(shape.b),
    c: bits(shape.c),
    en: BigInt(random.below(4) > 0),
    rst: BigInt(random.below(20) === 0),
  }));
  const folder = scratchFolder();
  await writeCellModels(folder, conditions.liberty, generated.verilog);
  const expected = reference(shape, options, cycles);
  const trace = await traceOf(folder, generated.verilog, cycles);
  expect(expected.filter((y) => y).length).toBeGreaterThan(20);
  expect(trace.map((y, cycle) => (expected[cycle] === undefined ? undefined : y))).toEqual(expected);
  return { ...generated, folder };
}

describe.runIf(hasSimulator)('in Icarus, cycle by cycle', () => {
  test.each([
    ['no registers', { a: s(5), b: u(4), c: s(12) }, {}],
    ['a wider result', { a: s(3), b: s(4), result: 10 }, { pipeline: 1 }],
    ['constant result bits', { a: u(1), b: u(5), result: 8 }, { pipeline: 2, reset: true }],
    ['the latched form', { a: u(4), b: u(4) }, { pipeline: 2, registerInputs: true, registerOutputs: true }],
    ['an enable', { a: u(5), b: s(4), result: 7 }, { pipeline: 3, enable: true }],
    ['both controls', { a: s(5), b: s(5), c: u(9) }, { pipeline: 4, enable: true, reset: true, registerOutputs: true }],
    ['more cycles than gates', { a: u(2), b: u(2) }, { pipeline: 9, reset: true }],
  ])('%s', async (_, shape, options) => {
    await expectCycleByCycle(shape, options);
  });

  test.each([
    ['NAND', 0b0111n],
    ['NOR', 0b0001n],
  ])('enable and reset from nothing but inverters and %s gates', async (_, truth) => {
    const isKept = ({ inputs, outputs }) =>
      outputs[0].truth === (inputs.length === 1 ? 0b01n : inputs.length === 2 && truth);
    const { usable } = loadTechnology(GENERIC_PLATFORM.conditions).technology;
    const dontUse = usable.filter((cell) => !isKept(cell)).map(({ name }) => name);
    await expectCycleByCycle({ a: s(3), b: s(3) }, { pipeline: 2, enable: true, reset: true, dontUse });
  });

  // ASAP7's small flip-flops invert, and all of IHP's have a reset pin.
  test.each(realPlatforms('asap7', 'ihp-sg13g2'))('on $name', async ({ conditions }) => {
    await expectCycleByCycle({ a: s(3), b: s(3) }, { pipeline: 2, enable: true, reset: true }, conditions);
  });

  test.each([
    [{ a: u(3), b: s(4) }, {}],
    [
      { a: s(6), b: u(5), c: s(13) },
      { pipeline: 2, enable: true, reset: true },
    ],
  ])('the testbench passes the block, and fails one with two bits crossed', async (shape, options) => {
    const { verilog, testbench, folder } = await expectCycleByCycle(shape, { ...options, testbench: true });
    expect(await simulate(folder, testbench!, verilog)).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/^PASS: 2\d{3} /),
    });
    const crossed = verilog.replace(/\(b\[([12])\]\)/g, (_, bit) => `(b[${3 - bit}])`);
    expect(await simulate(folder, testbench!, crossed)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('FAIL'),
    });
  });
});

test.runIf(needsTool('sta')).each([GENERIC_PLATFORM, ...realPlatforms('asap7')])(
  'the clock period is within 1% of what OpenSTA finds on $name',
  async ({ conditions }) => {
    const { measureNetlist } = await import('../../bench/opensta.js');
    const { json, report } = await generate(
      { a: u(5), b: u(5) },
      { ...QUICK, ...conditions, pipeline: 2, enable: true },
    );
    const file = join(scratchFolder(), 'block.json');
    writeFileSync(file, json);
    const measured = await measureNetlist(file, conditions);
    expect(Math.abs(report.multipliers[0].delayNs / measured.delayNs - 1)).toBeLessThan(0.01);
    expect(report.multipliers[0].area).toBeCloseTo(measured.area, 3);
  },
);

test('more cycles give a faster clock, and a slower clock is met with less area', async () => {
  const figures = async (options) =>
    (await generate({ a: u(6), b: u(6) }, { ...QUICK, ...options })).report.multipliers[0];
  const [one, three] = [await figures({ pipeline: 1, goal: 'delay' }), await figures({ pipeline: 3, goal: 'delay' })];
  expect(one.delayNs).toBeLessThan(0.8 * one.pipeline.logicDelayNs);
  expect(three.delayNs).toBeLessThan(0.8 * one.delayNs);

  const clockPeriod = 1.25 * three.delayNs;
  const relaxed = await figures({ pipeline: 3, clockPeriod, strict: true });
  expect(relaxed.slackNs).toBeCloseTo(clockPeriod - relaxed.delayNs, 5);
  expect(relaxed.area).toBeLessThan(0.95 * three.area);
  await expect(figures({ pipeline: 3, clockPeriod: three.delayNs / 2, strict: true })).rejects.toMatchObject({
    code: 'delay-limit-missed',
  });
});

test.each([{}, { pipeline: 1 }])('a block is proved unless it is told not to be: %j', async (options) => {
  const checkOf = async (prove) =>
    (await generate({ a: u(2), b: u(2) }, { ...QUICK, ...options, prove })).report.multipliers[0].check;
  expect([await checkOf(undefined), await checkOf(false)]).toEqual(['proved', 'simulated']);
});

test('the default result holds every value of a multiply-add', () => {
  expect(resultWidth({ a: u(8), b: u(8), c: u(8) })).toBe(16);
  expect(resultWidth({ a: u(8), b: u(8), c: u(16) })).toBe(17);
  expect(resultWidth({ a: u(8), b: u(8), c: s(2) })).toBe(17);
  expect(resultWidth({ a: s(16), b: s(16), c: s(40) })).toBe(41);
});

test.runIf(needsTool('yosys'))(
  'Yosys proves the Verilog and the JSON equal to a product, under a name that needs escaping',
  async () => {
    const cwd = scratchFolder();
    writeFileSync(
      join(cwd, 'gold.v'),
      "module gold(input signed [3:0] a, input [2:0] b, output [6:0] y); assign y = a * $signed({1'b0, b}); endmodule",
    );
    for (const [file, reader, name] of [
      ['out.v', 'read_verilog', 'wire'],
      ['out.json', 'read_json', '4x3'],
    ]) {
      const run = await runMulsmith(
        ['generate', '--width', '4x3', '--signed-a', '--name', name, '--effort', 'low', '-o', file],
        { cwd },
      );
      expect(run.exitCode, run.stderr).toBe(0);
      const script = `read_liberty -ignore_miss_func ${GENERIC_PLATFORM.conditions.liberty[0]}; ${reader} ${file}; read_verilog gold.v;
      miter -equiv -flatten -make_assert gold ${name} both; hierarchy -top both; flatten; sat -verify -prove-asserts both`;
      expect((await execa('yosys', ['-q', '-p', script.replace('\n', '')], { cwd })).exitCode).toBe(0);
    }
    expect(readFileSync(join(cwd, 'out.v'), 'utf8')).toContain('module \\wire  (a, b, y);');
  },
);

test.each([
  [{ a: u(0), b: u(4) }, {}, /operand a .* cannot have 0 bits/],
  [{ a: u(4), b: u(4) }, { enable: true }, /--enable needs registers/],
  [{ a: u(4), b: u(4) }, { pipeline: 1, registerInputs: true, registerOutputs: true }, /Give --pipeline 2 or more/],
  [{ a: u(4), b: u(4) }, { name: 'two words' }, /cannot be a name in Verilog/],
  [{ a: u(4), b: u(4) }, { pipeline: 1, dontUse: ['DFF*'] }, /no usable rising-edge flip-flop/],
  [{ a: u(4), b: u(4), c: u(4) }, { approximate: 'r4arbm1' }, /only a lone product/],
  [{ a: u(4), b: u(4) }, { approximateColumns: 2 }, /needs --approximate/],
])('what cannot be built is refused: %j %j', async (shape, options, message) => {
  await expect(generate(shape, options)).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringMatching(message),
  });
});

test.each([
  [[], /Add --width/],
  [['--width', '8by8'], /such as 24x16/],
])('bad usage is refused, and nothing is written: %j', async (words, message) => {
  const cwd = scratchFolder();
  expect(await runMulsmith(['generate', ...words, '-o', 'out.v'], { cwd })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(cwd, 'out.v'))).toBe(false);
});
