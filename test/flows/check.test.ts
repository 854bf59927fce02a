// The check of the written netlist, against netlists that are wrong on purpose.

import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { checkNetlist } from '../../src/pass/check-netlist.js';
import { closeDesign } from '../../src/pass/closure/close-design.js';
import { elaborate } from '../../src/yosys/elaborate.js';
import { prepareSources } from '../../src/yosys/sources/sources.js';
import { writeNetlist } from '../../src/yosys/write.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { Random } from '../../src/support/random.js';
import { packagePath } from '../../src/support/package-root.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { PAD_LIBRARY } from './pad-cells.js';
import { expectSuccess, folderWith, GENERIC, readIn, yosys } from './tools.js';

const QUICK = { effort: 'low', goal: 'area', jobs: 1 } as const;

/** The stages of `synth`. `verdictOn` gives `design.check` for any text, or the difference. */
async function written(verilog: string) {
  const cwd = folderWith({ 'top.v': verilog, 'pads.lib': PAD_LIBRARY });
  const options = { ...QUICK, files: [join(cwd, 'top.v')], top: 'top', liberty: [GENERIC, join(cwd, 'pads.lib')] };
  const flow = { yosys: 'yosys', technology: loadTechnology(options).technology };
  const source = await elaborate(flow, prepareSources(options));
  const { lowered } = await closeDesign(flow, source, options);
  const { text } = await writeNetlist(flow, lowered, 'verilog');
  const gates = lowered.evidence!.gates();
  const verdictOn = (text: string): Promise<string> =>
    checkNetlist(flow, { source: source.asRead, gates, sums: [], text, format: 'verilog' }).then(
      ({ check }) => check,
      (error) => (error.code === 'netlist-differs' ? error.message : Promise.reject(error)),
    );
  return { text, verdictOn };
}

/** Each is a pattern, and what a match may become. */
const MUTATIONS: [RegExp, (match: string, pick: <T>(items: T[]) => T, nets: string[]) => string][] = [
  [/(?<=\.\w+\()[^)]+/g, (_, pick, nets) => pick(nets)],
  [/(?<=\.\w+\()[^)]+/g, (_, pick) => pick(["1'b0", "1'b1", "1'bz", ''])],
  [/\b(N?AND|X?N?OR)(?=2_X)/g, (_, pick) => pick(['AND', 'NAND', 'OR', 'NOR', 'XOR', 'XNOR'])],
  [/\b(INV|BUF|AOI|OAI)/g, (type) => ({ INV: 'BUF', BUF: 'INV', AOI: 'OAI', OAI: 'AOI' })[type]!],
  [/(?<=\.\w+\()[^)]+\),\n {4}\.\w+\([^)]+/g, (pins) => pins.replace(/^([^)]+)([^(]+\()(.+)$/s, '$3$2$1')],
  [/^ {2}[A-Z]\w+ [^;]+;/gm, () => ''],
  [/^endmodule/gm, (end, pick, nets) => `assign ${pick(nets)} = ${pick(nets)};\n${end}`],
];

const MIXED = `module top(input clk, rn, s, input [3:0] a, b, output reg [7:0] acc, output reg held, output [3:0] y);
    always @(posedge clk or negedge rn) if (!rn) acc <= 1; else if (s) acc <= a * b + y;
    always @* if (s) held = a < b;
    assign y = s ? a - b : acc[3:0] ^ acc[7:4];
  endmodule`;

describe.runIf(needsTool('yosys', 'iverilog'))('the check of the written netlist', () => {
  test('passes no seeded mutant that Icarus can tell from the netlist', async () => {
    const { text, verdictOn } = await written(MIXED);
    const random = new Random(14);
    const pick = <T>(items: T[]): T => items[(random.word() >>> 0) % items.length];
    const nets = [...new Set(text.match(/(?<=\.\w+\()[^)]+/g))];
    const passed: string[] = [];
    for (let count = 0; count < 112; count++) {
      const [pattern, change] = MUTATIONS[count % MUTATIONS.length];
      const { 0: match, index } = pick([...text.matchAll(pattern)]);
      const mutant = text.slice(0, index) + change(match, pick, nets) + text.slice(index + match.length);
      const verdict = await verdictOn(mutant);
      if (verdict === 'proved') passed.push(mutant);
      else expect(verdict).toMatch(/^the netlist differs/);
    }
    // Such as those that swap the pins of a symmetric gate.
    expect(passed.length).toBeGreaterThan(2);

    const netlists = [text, ...passed];
    const instance = (at: number) => `top${at} u${at}(clk, rn, s, a, b, o[${at}][7:0], o[${at}][8], o[${at}][12:9]);`;
    const cwd = folderWith({
      'all.v': `${netlists.map((netlist, at) => netlist.replace('module top', `module top${at}`)).join('')}
        module bench; reg clk = 0, rn = 0, s = 1; reg [3:0] a = 0, b = 0; wire [12:0] o[0:${passed.length}];
          integer round, k, wrong = 0;
          ${netlists.map((_, at) => instance(at)).join('\n')}
          initial begin
            for (round = 0; round < 512; round++) begin
              #1 s = !round[0]; #1 {a, b} = round >> 1; rn = round % 50 != 0; #1 clk = 1; #1 clk = 0;
              for (k = 1; k <= ${passed.length}; k++) wrong += o[k] !== o[0] || ^o[0] === 1'bx;
            end
            $display(wrong);
          end
        endmodule`,
    });
    expectSuccess(await yosys(cwd, ['-q', '-p', `read_liberty -ignore_miss_func ${GENERIC}; write_verilog cells.v`]));
    await execa('iverilog', ['-g2012', '-sbench', '-obench', 'all.v', 'cells.v'], { cwd });
    expect((await execa('vvp', ['bench'], { cwd })).stdout.trim()).toBe('0');
  });

  test('finds a fault that one vector in 2^47 shows', async () => {
    const { text, verdictOn } = await written('module top(input [47:0] a, output y); assign y = &a; endmodule');
    expect(await verdictOn(text.replace('(a[17])', '(a[18])'))).toMatch(/port y has another function/);
  });

  test('finds changes to ports, instances, three-state nets and modules, and a new loop', async () => {
    const { text, verdictOn } = await written(`
      (* blackbox *) module macro #(parameter N = 0) (input [1:0] d, output q); endmodule
      (* keep_hierarchy *) module inner(input a, b, output y); assign y = a ^ b; endmodule
      module top(input a, b, e, unused, input [1:0] w, inout p, spare, output t, q, r, s);
        BIDIR pad(.A(a), .OE(e), .PAD(p)); DIODE diode(.A(b)); macro #(.N(5)) m(w, q); inner i(a, b, r);
        assign t = e ? a : 1'bz, s = ~b;
      endmodule`);
    expect(await verdictOn(text)).toBe('proved');
    const added = (line: string) => [/endmodule\s*$/, `${line} endmodule`] as const;
    const changes = [
      ['inout p', 'output p', /should be inout p/],
      [/\[1:0\] w/g, '[0:1] w', /should be input \[1:0\] w/],
      ['a, b, e,', 'b, a, e,', /should be input a/],
      [/DIODE [^;]+;/, '', /0 instances of DIODE/],
      [/BIDIR [^;]+;/, '', /port p|BIDIR/],
      ['.PAD(p)', '.PAD(spare)', /port p|port spare|pin PAD/],
      ['101)', '100)', /m in module top is macro/],
      ['.d(w)', '.d({ w[0], w[1] })', /pin d\[0\] of m/],
      [/TRI (\S+) [^;]+;/, 'BUF_X1 $1 (.A(a), .Y(t));', /port t .* should be able to float/],
      [/module inner[^]*?endmodule/, '', /module inner is missing/],
      ['XOR2', 'XNOR2', /port y in module inner/],
      [/\.A\(b\),\s*\.Y\(s\)/, '.A(s), .Y(s)', /new combinational loop/],
      [...added('TIELO tie (.Y(spare));'), /port spare .* should be able to float/],
      [...added('TIELO tie (.Y(unused));'), /drive one net/],
      [...added('DIODE more (.A(a));'), /more in module top is new/],
      [...added('initial $finish;'), /line \d+/],
    ] as const;
    for (const [from, to, problem] of changes) expect(await verdictOn(text.replace(from, to))).toMatch(problem);
  });

  test("names what lies behind the design's own loop", async () => {
    const { text, verdictOn } = await written(
      'module top(input s, r, output q, qn, y); assign q = ~(r | qn), qn = ~(s | q), y = s ^ r; endmodule',
    );
    expect(await verdictOn(text)).toBe('partial');
    expect(await verdictOn(text.replace(/\.Y\(y\)/, '.Y()'))).toMatch(/port y/);
  });
});

const SQUARE = 'module top(input [4:0] a, output [9:0] y); assign y = a * a; endmodule';
/** Turns the first new cell of one of these kinds into its opposite. */
const SPOIL = `sed -i -E '0,/^( *(cell .)?)(NAND2|XNOR2|NOR2)_X/s//\\1AND2_X/'`;

describe.runIf(needsTool('yosys', 'sed', 'grep'))('a step that goes wrong after the proof', () => {
  test.each([
    [
      'the writer',
      `yosys "$@" && if grep -q write_verilog "$3"; then ${SPOIL} "\${3%/*}/output1"; fi`,
      /netlist differs/,
    ],
    [
      'the splice',
      `if grep -q dnsize "\${3%/*}/abc.script"; then ${SPOIL} "\${3%/*}/changed.il"; fi; yosys "$@"`,
      /does not hold/,
    ],
  ])('of synth, %s, gives exit 1 and no output', async (_, script, problem) => {
    const cwd = folderWith({ 'top.v': SQUARE, 'out.v': 'old', faulty: `#!/bin/sh\n${script}\n` });
    const words = ['top.v', '-o', 'out.v', '--yosys', './faulty', '--effort', 'low', '--goal', 'area', '--jobs', '1'];
    const { exitCode, stderr } = await runMulsmith(['synth', ...words], { cwd });
    expect([exitCode, stderr, readIn(cwd, 'out.v')]).toEqual([1, expect.stringMatching(problem), 'old']);
  });

  test('of the command in Yosys leaves the design as it was', async () => {
    const cwd = folderWith({
      'top.v': SQUARE,
      faulty: `#!/bin/sh\n"${process.execPath}" "$@" && if [ "$3" = map ]; then ${SPOIL} "$4/changed.il"; fi\n`,
      'script.tcl': `source {${packagePath('passes', 'mulsmith.tcl')}}
        yosys read_verilog top.v
        catch { mulsmith -effort low -jobs 1 } message
        yosys log $message
        yosys select -assert-count 1 t:*`,
    });
    const result = await yosys(cwd, ['-c', 'script.tcl'], { MULSMITH_NODE: join(cwd, 'faulty') });
    expectSuccess(result);
    expect(result.log).toContain('Yosys does not hold the design that was proved');
  });
});

// The check starts from Yosys's one-bit gates, so it trusts the maps that help to make them.
test.runIf(needsTool('yosys')).each(['RIPPLE', 'SKLANSKY', 'KOGGE_STONE', 'HAN_CARLSON'])(
  'Yosys proves the adders with %s carries',
  async (graph) => {
    const sums = [1, 2, 3, 6, 8, 13, 17, 34].map((width) => `{1'b0, a[${width - 1}:0]} + b[${width - 1}:0]`);
    const cwd = folderWith({
      'top.v': `module top(input [33:0] a, b, output [127:0] y); assign y = {a[12:0] - b[12:0], ${sums}}; endmodule`,
    });
    const script = `read_verilog top.v; copy top gold; alumacc top
      techmap -map +/techmap.v -D ${graph} -map ${packagePath('passes', 'carries.v')} top
      miter -equiv -flatten gold top miter; sat -verify -prove trigger 0 miter`;
    const result = await yosys(cwd, ['-p', script.replaceAll('\n', ';')]);
    expectSuccess(result);
    expect(result.log).toContain('mulsmith_carries');
  },
);
