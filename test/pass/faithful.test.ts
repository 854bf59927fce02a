// Faithful sums in designs. Icarus holds each result against two copies of its source: one rounds down, and one up.
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { mapDesign, parseDesign, summarize, verify } from '../../src/index.js';
import { expectSuccess, folderWith, readIn, yosys } from '../flows/tools.js';
import { textOf } from '../formats-yosys/sketch.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { installedYosys, LIBRARY } from './tools.js';

const QUICK = { effort: 'low', goal: 'area', jobs: 1 } as const;
const PORTS =
  'input clk, input s, input signed [4:0] a, input signed [3:0] b, input signed [1:0] c, output reg signed [5:0] y, z';

/** `UP` stands where a sum may gain up to 15 before its low four bits are dropped. */
const FAITHFUL = {
  product: 'always @* y = (a * b + 0 UP) >>> 4;',
  square: 'always @* y = (a * a + 0 UP) >>> 4;',
  constant: 'always @* y = (a * 23 UP) >>> 4;',
  products: 'always @* y = (a * b - b * c + c * c + 8 UP) >>> 4;',
  stored: 'reg signed [9:0] p; always @(posedge clk) if (s) p <= a * b UP; always @* y = p[9:4];',
  accumulated: 'wire signed [9:0] p = a * b UP; always @* y = $signed(p[9:4]) + c;',
  subtracted: 'wire signed [9:0] p = a * b UP; always @* y = c - $signed(p[9:4]);',
  selected: 'wire signed [9:0] p = a * b UP, q = b * c UP, r = s ? p : q; always @* y = r[9:4];',
  saturated: 'wire signed [9:0] p = a * b UP; wire signed [5:0] t = p[9:4]; always @* y = t > 7 ? 7 : t;',
  two: 'wire signed [9:0] p = a * b UP, q = a * c UP; always @* begin y = p[9:4]; z = $signed(q[9:4]) + b; end',
};
const EXACT = {
  whole: 'wire signed [9:0] p = a * b; always @* {z[3:0], y} = p;',
  rounded: 'wire signed [9:0] p = a * b; always @* y = p[9:4] + (|p[3:0]);',
  fed_back: 'reg signed [9:0] p = 0; always @(posedge clk) p <= p + a * b; always @* y = p[9:4];',
  compared: 'wire signed [9:0] p = a * b; always @* y = p > c;',
  refused: '(* mulsmith_faithful = 0 *) wire signed [9:0] p = a * b; always @* y = p[9:4];',
};

function sourceOf(bodies, suffix = '', up = '') {
  const modules = Object.entries(bodies).map(
    ([name, body]) => `module ${name}${suffix}(${PORTS}); ${body.replaceAll(' UP', up)} endmodule\n`,
  );
  return modules.join('');
}

async function mapped(bodies, options) {
  const files = await installedYosys('read_verilog in.v; prep; opt; write_json in.json', { 'in.v': sourceOf(bodies) });
  const design = parseDesign(files['in.json']);
  const { json, ...result } = await mapDesign(design, { ...QUICK, ...options });
  return { source: files['in.json'], design, json: textOf(json), ...result };
}

/** For every input. `read` is the Yosys command that reads the result from `files`. */
async function expectBounded(bodies, files, read) {
  const names = Object.keys(bodies);
  const script = `read_liberty -ignore_miss_func cells.lib; ${read}; rename -enumerate; flatten; techmap; opt_clean -purge
    select ${names.join(' ')}; write_verilog -selected -noattr mapped.v`;
  const written = await installedYosys(script, { ...LIBRARY, ...files });
  const benches = names.map(
    (name) => `module ${name}_bench;
      reg clk = 0; reg [11:0] in; wire [11:0] down, up, got; integer i, wrong = 0, checked = 0;
      ${['_down down', '_up up', ' got']
        .map((pair) => pair.split(' '))
        .map(
          ([suffix, out]) =>
            `${name}${suffix} the_${out}(.clk(clk), .s(in[0]), .a(in[5:1]), .b(in[9:6]), .c(in[11:10]), .y(${out}[5:0]), .z(${out}[11:6]));`,
        )
        .join('\n')}
      task check(input [5:0] down, up, got);
        if (^down !== 1'bx) begin checked = checked + 1; wrong = wrong + (got !== down && got !== up); end
      endtask
      initial begin
        for (i = 0; i < 1 << 12; i = i + 1) begin
          #1 in = i; #1 clk = 1; #1 clk = 0;
          check(down[5:0], up[5:0], got[5:0]); check(down[11:6], up[11:6], got[11:6]);
        end
        $display("${name} %0d", checked < 500 ? -1 : wrong);
      end
    endmodule\n`,
  );
  const all = [sourceOf(bodies, '_down'), sourceOf(bodies, '_up', ' + 15'), written['mapped.v'], ...benches];
  const cwd = folderWith({ 'all.v': all.join('') });
  await execa('iverilog', ['-o', 'bench', 'all.v'], { cwd });
  const { stdout } = await execa('vvp', ['-n', 'bench'], { cwd });
  expect(stdout.split('\n').sort()).toEqual(names.map((name) => `${name} 0`).sort());
}

describe.runIf(needsTool('yosys', 'iverilog'))('in a design', () => {
  test('sums whose low bits nothing depends on keep the bound, the others stay exact, and verify repeats it', async () => {
    const bodies = { ...FAITHFUL, ...EXACT };
    const { design, json, report, certificate } = await mapped(bodies, { faithful: true });
    for (const { module, check } of report.multipliers)
      expect(check, module).toBe(module in FAITHFUL ? 'bounded' : 'proved');
    expect(certificate.claims.filter(({ proof }) => proof.words?.faithful).map(({ module }) => module)).toEqual(
      expect.arrayContaining(['accumulated', 'subtracted', 'selected']),
    );
    await expectBounded(bodies, { 'out.json': json }, 'read_json out.json');
    verify(design, parseDesign(json), certificate);
  });

  test('verify refuses hints that would allow a larger error, and an error above what they allow', async () => {
    const { design, json, certificate } = await mapped({ accumulated: FAITHFUL.accumulated }, { faithful: true });
    const withBits = (bits) => {
      const changed = structuredClone(certificate);
      changed.claims[0].proof.words.faithful[0].bits = bits;
      return () => verify(design, parseDesign(json), changed);
    };
    expect(withBits(4)).not.toThrow();
    expect(withBits(5)).toThrow(/the low 5 bits of .* are read/);
    expect(withBits(3)).toThrow(/the error may reach one unit of bit 3/);
  });

  test('verify says that a result is bounded, and refuses it once a port reads a stored low bit', async () => {
    const { source, json, certificate } = await mapped({ stored: FAITHFUL.stored }, { faithful: true });
    const withPort = (text) => {
      const design = JSON.parse(text);
      const { ports, netnames } = design.modules.stored;
      ports.low = { direction: 'output', bits: [netnames.p.bits[3]] };
      return JSON.stringify(design);
    };
    const run = (before, after) => {
      const cwd = folderWith({ 'in.json': before, 'out.json': after, 'proof.json': JSON.stringify(certificate) });
      return runMulsmith(['verify', 'in.json', 'out.json', '--certificate', 'proof.json'], { cwd });
    };
    expect(await run(source, json)).toMatchObject({ exitCode: 0, stderr: expect.stringMatching(/^Bounded: /) });
    expect(await run(withPort(source), withPort(json))).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/something depends on net/),
    });
  });

  test('without the flag all are exact, and the summary says which would gain', async () => {
    const { product, stored, accumulated } = FAITHFUL;
    const { report } = await mapped({ product, stored, accumulated, whole: EXACT.whole, refused: EXACT.refused }, {});
    expect(report.multipliers.map(({ check }) => check)).toEqual(Array(5).fill('proved'));
    const advised = report.multipliers.filter(({ faithfulWouldSave }) => faithfulWouldSave > 0);
    expect(advised.map(({ module }) => module).sort()).toEqual(['accumulated', 'product', 'stored']);
    expect(summarize(report)).toMatch(/--faithful would save an area of about/);
  });

  test('the attribute makes one sum faithful, and warns where it cannot', async () => {
    const marked = (body) => `(* mulsmith_faithful *) ${body}`;
    const { report } = await mapped(
      { a: marked(FAITHFUL.accumulated), b: FAITHFUL.accumulated, c: marked(EXACT.whole) },
      {},
    );
    expect(report.multipliers.map(({ check }) => check)).toEqual(['bounded', 'proved', 'proved']);
    expect(report.warnings.join()).toMatch(/in.v:3.*it stays exact/);
  });

  test('a product stays exact where only a rewrite has left its low bits unread', async () => {
    const body = 'wire [8:0] p = a[4:0] * b[3:0]; reg [8:0] q; always @(posedge clk) q <= p; always @* y = q / 24;';
    const { design, json, report, certificate } = await mapped({ divided: body }, { faithful: true, sums: true });
    expect(report.rewrites).toHaveLength(1);
    expect(report.multipliers.filter(({ check }) => check !== 'proved')).toEqual([]);
    expect(report.warnings.join()).toMatch(/it stays exact: arithmetic that was rewritten relies on it/);
    const forged = structuredClone(certificate);
    for (const { proof } of forged.claims) proof.reference.truncations = [];
    expect(() => verify(design, parseDesign(json), forged)).toThrow(/a rewrite needs it exact/);
  });

  test('gated operands and moved registers keep the bound', async () => {
    const bodies = {
      gated: `(* mulsmith_goal = "power" *) wire signed [9:0] p = a * b UP; always @(posedge clk) if (s) y <= p[9:4];`,
      moved: `(* mulsmith_retime, mulsmith_goal = "delay" *) wire signed [9:0] p = a * b UP; reg [9:0] q; always @(posedge clk) begin q <= p; y <= q[9:4]; end`,
    };
    const { design, json, report, certificate } = await mapped(bodies, { faithful: true });
    expect(report.multipliers).toMatchObject([
      { check: 'bounded', notes: expect.arrayContaining([expect.stringMatching(/operands gated/)]) },
      { check: 'bounded', retiming: { moved: expect.arrayContaining(['q[9:4]']) } },
    ]);
    await expectBounded(bodies, { 'out.json': json }, 'read_json out.json');
    verify(design, parseDesign(json), certificate);
  });

  test('the command inside Yosys takes the flag', async () => {
    const bodies = { stored: FAITHFUL.stored };
    const { stdout: command } = await runMulsmith(['path', 'tcl']);
    const script = `source {${command}}
      yosys read_verilog in.v; yosys prep
      mulsmith -faithful -effort low -jobs 1 -report report.json
      yosys select stored; yosys write_verilog -selected -noattr out.v`;
    const cwd = folderWith({ 'in.v': sourceOf(bodies), 'script.tcl': script });
    expectSuccess(await yosys(cwd, ['-c', 'script.tcl']));
    expect(JSON.parse(readIn(cwd, 'report.json')).multipliers).toMatchObject([{ check: 'bounded' }]);
    await expectBounded(bodies, { 'out.v': readIn(cwd, 'out.v') }, 'read_verilog out.v; proc');
  });

  test('synth closes and checks a faithful design, whose check is bounded', async () => {
    const bodies = { stored: FAITHFUL.stored };
    const cwd = folderWith({ 'in.v': sourceOf(bodies) });
    const words =
      'synth in.v -o out.v --report report.json --faithful --retime --clock-period 0.5 --effort low --jobs 1 --min-bits 0';
    expectSuccess(await runMulsmith(words.split(' '), { cwd }));
    expect(JSON.parse(readIn(cwd, 'report.json'))).toMatchObject({
      design: { check: 'bounded' },
      multipliers: [{ check: 'bounded' }],
    });
    await expectBounded(bodies, { 'out.v': readIn(cwd, 'out.v') }, 'read_verilog out.v');
  });
});
