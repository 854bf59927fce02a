import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MOST_OPERATIONS } from '../../src/formats/activity/dump.js';
import { observe } from '../../src/pass/activity.js';
import { scratchFolder } from '../support/needs.js';

/** What a file says of the wire `a[3:0]`, or of another, as one number for each operation. */
async function observed(content: string | Buffer, wire = 'a', instances: string[] = [], others: string[] = []) {
  const file = join(scratchFolder(), 'dump');
  writeFileSync(file, content);
  const inputs = [0, 1, 2, 3].map((index) => [{ wire, index, place: index }]);
  const [{ traces, warning }] = await observe(file, [{ module: { wires: [wire, ...others], instances }, inputs }]);
  const valueAt = (at: number) => traces!.reduce((value, trace, bit) => value + (Number(trace[at] ?? 0) << bit), 0);
  return { traces, warning, values: traces && [...traces[0]].map((_, at) => valueAt(at)) };
}

const scoped = (scopes: string[], text: string) =>
  `${scopes.map((name) => `$scope module ${name} $end\n`).join('')}${text}\n${'$upscope $end\n'.repeat(scopes.length)}`;
const vcd = (definitions: string, changes: string) =>
  `$timescale 1ns $end\n${definitions}$enddefinitions $end\n${changes}\n`;
const PLAIN = scoped(['tb'], '$var wire 4 ! a [3:0] $end');
const CHANGES = '#0\n$dumpvars\nb1 !\n$end\n#5\nb1100 !\n#9\nb110 !';

describe('a VCD file', () => {
  test.each([
    ['a range apart', ['tb', 'dut'], 'a [3:0]', 'a'],
    ['a range attached', ['TOP', 'tb', 'dut'], 'a[3:0]', 'a'],
    ['no range', ['tb'], 'a', 'a'],
    ['an escaped name', ['tb'], '\\u.a [3:0]', 'u.a'],
    ['a flattened instance', ['tb', 'dut', 'lane[2]', 'u'], 'a [3:0]', 'lane[2].u.a'],
    ['a generate loop in parentheses', ['tb', 'lane(2)'], 'a [3:0]', 'lane[2].a'],
    ['an unnamed generate block', ['tb', 'genblk3'], 'a [3:0]', 'genblk1.a'],
    ["VHDL's names in small letters", ['tb', 'dut', 'mac'], 'sample[3:0]', 'MAC.Sample'],
    ['names in capitals', ['TB'], 'SAMPLE [3:0]', 'sample'],
    ['a word of an array', ['tb'], '\\a[5] [3:0]', 'a[5]'],
  ])('with %s', async (_, scopes, reference, wire) => {
    const found = await observed(vcd(scoped(scopes, `$var reg 4 ! ${reference} $end`), CHANGES), wire);
    expect(found).toMatchObject({ values: [1, 12, 6], warning: undefined });
  });

  test('with an ascending range, single bits, gzip or CRLF', async () => {
    expect((await observed(vcd(PLAIN.replace('3:0', '0:3'), CHANGES))).values).toEqual([8, 3, 6]);
    const bits = scoped(['tb'], [...'wxyz'].map((code, bit) => `$var wire 1 ${code} a [${bit}] $end`).join('\n'));
    expect((await observed(vcd(bits, '#0 1w 0x 0y 0z #1 1z #2 0w 1x'))).values).toEqual([1, 9, 10]);
    expect((await observed(gzipSync(vcd(PLAIN, CHANGES).replaceAll('\n', '\r\n')))).values).toEqual([1, 12, 6]);
  });

  test('in UTF-16 or with a byte-order mark, over several chunks', async () => {
    const text = `$comment ${'größe '.repeat(30_000)}$end\n${vcd(PLAIN, CHANGES)}`;
    const little = Buffer.from(`\ufeff${text}`, 'utf16le');
    const forms = [little, little.subarray(2), Buffer.from(little).swap16(), gzipSync(little), `\ufeff${text}`];
    for (const form of forms) expect((await observed(form)).values).toEqual([1, 12, 6]);
  });

  test('keeps apart two wires or scopes whose names differ only in case', async () => {
    const both = vcd(scoped(['tb'], '$var wire 4 ? A $end $var wire 4 ! a $end'), `#0 b0 ? ${CHANGES} b1 ?`);
    expect((await observed(both, 'a', [], ['A'])).values).toEqual([1, 12, 6]);
    expect((await observed(both, 'A', [], ['a'])).values).toEqual([0, 1]);
    expect((await observed(vcd(PLAIN, CHANGES), 'A', [], ['a'])).warning).toMatch(/lacks 4 of its 4/);
    const two = vcd(scoped(['other'], '$var wire 4 ? A $end') + PLAIN, `${CHANGES} b1 ?`);
    expect((await observed(two)).values).toEqual([1, 12, 6]);
  });

  test('counts settled values only, and an unknown bit keeps its last', async () => {
    const changes = '#0 b11 ! #1 b1111 ! b1 ! #2 b1 ! #3 b1xxx ! $comment b0 ! $end #4 bz !';
    expect((await observed(vcd(PLAIN, changes))).values).toEqual([3, 1, 9]);
  });

  test("prefers the scope that has an instance's name", async () => {
    const two = scoped(['tb', 'other'], '$var wire 4 ? a $end') + scoped(['tb', 'mine'], '$var wire 4 ! a $end');
    expect((await observed(vcd(two, `${CHANGES} b1 ? #10 b0 ?`), 'a', ['mine'])).values).toEqual([1, 12, 6]);
  });

  test('names what it lacks', async () => {
    expect((await observed(vcd(PLAIN, CHANGES), 'b')).warning).toMatch(/lacks 4 of its 4 input bits.*: b\.$/);
    const half = await observed(vcd(PLAIN.replace('4 ! a [3:0]', '2 ! a [1:0]'), '#0 b1 ! #1 b10 !'));
    expect(half).toMatchObject({ traces: ['10', '01', '', ''], warning: expect.stringMatching(/lacks 2 of its 4/) });
    expect((await observed(vcd(PLAIN, '#0 b1 !'))).warning).toMatch(/never change/);
  });

  test('that is long is sampled from end to end, in runs', async () => {
    // The low three bits count, and the top bit is set in the second half.
    const count = 40_000;
    const lines = Array.from(
      { length: count },
      (_, at) => `#${at} b${((at & 7) + 8 * +(2 * at >= count)).toString(2)} !`,
    );
    const values = (await observed(vcd(PLAIN, lines.join('\n')))).values!;
    expect(values.length).toBeLessThanOrEqual(MOST_OPERATIONS);
    expect(values.filter((value) => value >= 8).length / values.length).toBeCloseTo(0.5, 1);
    expect(values.every((value, at) => (value & 7) === (at & 7))).toBe(true);
  });
});

const saif = (nets: string) =>
  `(SAIFILE\n(DURATION 1000) // ns\n(INSTANCE "top" tb (INSTANCE dut (NET\n${nets}\n))))\n`;

test("a SAIF file's bits keep their time at 1 and their share of the toggles", async () => {
  const figures = [
    [500, 100],
    [200, 40],
    [900, 10],
    [900, 10],
  ];
  const nets = figures.map(
    ([high, toggles], bit) => `(a\\[${bit}\\] (T0 ${1000 - high}) (T1 ${high}) (TX 0) (TC ${toggles}))`,
  );
  const traces = (await observed(saif(nets.join('\n')))).traces!;
  figures.forEach(([high, toggles], bit) => {
    expect(traces[bit].replaceAll('0', '').length / MOST_OPERATIONS).toBeCloseTo(high / 1000, 1);
    expect(traces[bit].match(/0(?=1)|1(?=0)/g)!.length / MOST_OPERATIONS).toBeCloseTo(toggles / 200, 1);
  });
  expect(traces[3]).toBe(traces[2]);
});

test.each([
  ['', 1, /is empty/],
  ['module top;', 1, /neither a VCD nor a SAIF/],
  [PLAIN, 3, /ends before \$enddefinitions/],
  ['$scope module tb $end\n$var wire', 2, /ends inside \$var/],
  [vcd('$var wire four ! a $end\n', ''), 2, /needs a type, a width/],
  [vcd('$upscope $end\n', ''), 2, /has no \$scope/],
  [vcd(PLAIN, '#0\nb12 !'), 7, /"12" is no value/],
  [vcd(PLAIN, '#0\n#1x'), 7, /is no time/],
  [vcd(PLAIN, '#5\n#4'), 7, /time goes back/],
  [vcd(PLAIN, '#0\n\nb1 ?'), 8, /no \$var has the code/],
  [vcd(PLAIN, 'b10101 !'), 6, /5 bits goes to 4/],
  [vcd(PLAIN, '#0\nb10'), 7, /ends inside a value change/],
  [gzipSync(vcd(PLAIN, CHANGES)).subarray(0, 12), 1, /damaged gzip/],
  [saif('(a (T0 1) (TC many))'), 4, /TC needs a number/],
  [saif('(a (T0 1) (TC 1)'), 5, /ends before/],
  [`${saif('')})`, 6, /stands outside/],
])('broken file %# is refused with its line', async (content, line, problem) => {
  await expect(observed(content)).rejects.toMatchObject({ place: { line }, problem: expect.stringMatching(problem) });
});
