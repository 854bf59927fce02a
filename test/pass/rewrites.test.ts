// What the pass rewrites under which goal and flags, what it says of that, and that the result is right.
import { describe, expect, test } from 'vitest';
import { verify } from '../../src/commands/api/verify.js';
import { parseDesign } from '../../src/commands/api/design.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { parseCertificate, writeCertificate } from '../../src/pass/certificate.js';
import { findSums } from '../../src/pass/find-sums.js';
import { replaceMultipliers } from '../../src/pass/map.js';
import { describeShape } from '../../src/pass/report/shape.js';
import { summarize } from '../../src/pass/report/summary.js';
import { doubtsToSettle, rewriteArithmetic } from '../../src/pass/rewrite.js';
import { Random } from '../../src/support/random.js';
import { rewritten } from '../datapath/rewritable.js';
import { constant, jsonOf, Sketch, textOf } from '../formats-yosys/sketch.js';
import { technology } from '../proof/plain-mapping.js';
import { needsTool } from '../support/needs.js';
import { expectSameInIcarus, installedYosys } from './tools.js';

function designOf(build: (top: Sketch, x: number[]) => number[]) {
  const top = new Sketch();
  top.output('y', build(top, top.input('x', 16)));
  return parseYosysJson(jsonOf({ top }));
}

const tenth = designOf((top, x) => top.cell('$div', [x, constant(10, 4)], 16));
const factored = designOf((top, x) =>
  top.cell(
    '$add',
    ['b', 'c'].map((name) => top.cell('$mul', [x, top.input(name, 16)], 32)),
    33,
  ),
);
const count = designOf((top, x) => x.map((bit) => [bit]).reduce((total, bit) => top.cell('$add', [total, bit], 5)));

test.each([
  ['a divider under a tight clock', tenth, { inFlow: true, clockPeriod: 0.8 }, true],
  ['a divider for the goal delay', tenth, { inFlow: true, goal: 'delay' }, true],
  ['a divider under an easy clock', tenth, { inFlow: true, clockPeriod: 20 }, false],
  ['a divider with --no-sums', tenth, { inFlow: true, goal: 'delay', sums: false }, false],
  ['a divider outside a flow', tenth, { goal: 'delay' }, false],
  ['a divider outside a flow, with --sums', tenth, { goal: 'delay', sums: true }, true],
  ['a common factor with --no-sums', factored, { inFlow: true, sums: false }, true],
  ['a common factor with --no-fuse', factored, { fuse: false }, false],
])('whether it is rewritten: %s', (_, design, options, isRewritten) => {
  const { rewrites, dividersLeft } = rewriteArithmetic(design, technology, options);
  expect(rewrites).toHaveLength(Number(isRewritten));
  expect(dividersLeft).toHaveLength(Number(design === tenth && !isRewritten));
});

test('a rewrite that gives up time is left out once the clock is missed', () => {
  const options = { inFlow: true, clockPeriod: 20 };
  const { doubts } = rewriteArithmetic(factored, technology, options);
  expect(doubtsToSettle(doubts, { slack: 0.1, cellCount: 100 })).toEqual([]);
  const withoutDoubts = doubtsToSettle(doubts, { slack: -0.1, cellCount: 100 });
  expect(withoutDoubts).toEqual(['slower']);
  expect(rewriteArithmetic(factored, technology, { ...options, withoutDoubts }).rewrites).toEqual([]);
});

test('fusion does not multiply a pre-adder out again', () => {
  const symmetric = designOf((top, x) =>
    top.cell(
      '$add',
      [x, top.input('z', 16)].map((tap) => top.cell('$mul', [tap, constant(1363, 11)], 27)),
      28,
    ),
  );
  const { design } = rewriteArithmetic(symmetric, technology, { goal: 'area' });
  const { sites } = findSums(design, technology, { goal: 'delay' });
  expect(sites.map(({ sum }) => describeShape(sum)).sort()).toEqual(['2(u16) -> 17', 'u17*1363 -> 28']);
});

test.each([
  [{ inFlow: true }, 1],
  [{ inFlow: true, sums: false }, 0],
  [{}, 0],
  [{ sums: true }, 1],
])('a count of bits under %o is %i sum', (options, sums) => {
  expect(findSums(count, technology, options).sites).toHaveLength(sums);
});

test.each([
  ['area', []],
  ['delay', [3]],
])("a user's graph of shared adders stays if it is better for the goal %s", (goal, fused) => {
  const graph = designOf((top, x) =>
    [2, 4, 8].reduce(
      (word, shift) => top.cell('$add', [word, [...constant(0, shift), ...word]], word.length + shift + 1),
      x,
    ),
  );
  expect(findSums(graph, technology, { inFlow: true, goal }).sites.map(({ cells }) => cells.length)).toEqual(fused);
});

/** Verilog's own rules of sign and width decide what these mean. */
function randomModule(name: string, random: Random) {
  const isSigned = random.fraction() < 0.5;
  const type = (width: number) => `${isSigned === random.fraction() < 0.9 ? 'signed ' : ''}[${width - 1}:0]`;
  const k = (value = 2 + random.below(30)) => random.pick([`${value}`, `-${value}`, `6'sd${value}`, `5'd${value}`]);
  const expression = random.pick([
    `a / ${k()}`,
    `a % ${k()}`,
    `(a * b + c) % ${k()}`,
    `(a * ${k()} + 3) / ${k()}`,
    `a / 10 + a % 10 * b`,
    `a ** ${3 + random.below(4)} - b * a ** 2`,
    `a * b - a * c + 3 * a`,
    `a * c + b * (${random.pick([7, 8, 15])} - c)`,
    `a * 23 - b * 23 + c * 46`,
  ]);
  const inputs = ['a', 'b', 'c'].map((port) => `input ${type(port === 'a' ? 3 + random.below(7) : 3)} ${port}`);
  return `module ${name}(${inputs}, output ${type(3 + random.below(16))} y); assign y = ${expression}; endmodule\n`;
}

describe.runIf(needsTool('yosys', 'iverilog'))('from Verilog', () => {
  test('random expressions keep their values in Icarus', async () => {
    const random = new Random(1);
    const count = Number(process.env.MULSMITH_TEST_ROUNDS ?? 12);
    const source = Array.from({ length: count }, (_, index) => randomModule(`m${index}`, random)).join('');
    const files = await installedYosys('read_verilog in.v; prep; write_json in.json', { 'in.v': source });
    const { design, rewrites } = rewritten(files['in.json'], random);
    expect(rewrites.length).toBeGreaterThan(count / 3);
    await expectSameInIcarus(source, textOf(writeDesign(design)), installedYosys);
  }, 300_000);

  test('the result is right in Icarus, verifies from its files, and is summed up', async () => {
    const source = `module top(input [4:0] a, b, input signed [8:0] x, output [8:0] cube, r, v, output signed [8:0] q);
      assign cube = a ** 3;
      assign q = x / 9'sd7;
      assign r = {a, b} % 3;
      assign v = a / (b | 1);
    endmodule`;
    const { 'in.json': json } = await installedYosys('read_verilog in.v; prep; write_json in.json', { 'in.v': source });
    const options = { effort: 'low', goal: 'delay', sums: true, jobs: 1 };
    const { json: chunks, report, certificate } = await replaceMultipliers(parseYosysJson(json), options);
    const mapped = textOf(chunks);
    await expectSameInIcarus(source, mapped, installedYosys);

    const summary = summarize(report);
    expect(summary).toContain('rewrote in.v:2: a power of 3 became squares and products.');
    expect(summary).toContain('rewrote in.v:3: a quotient by 7 became a product by the reciprocal.');
    expect(summary).toMatch(/rewrote in.v:4: a remainder by 3 became /);
    expect(summary).toContain('left the divider at in.v:5 to Yosys: it divides by a variable.');

    const read = parseCertificate([...writeCertificate(certificate)].join(''));
    verify(parseDesign(json), parseDesign(mapped), read);
    expect(() => verify(parseDesign(json), parseDesign(mapped), { ...read, rewrites: [] })).toThrow(/lacks/);
  }, 300_000);
});
