import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { summarize, synthesize } from '../../src/index.js';
import { GENERIC_PLATFORM, needsTool, scratchFolder } from '../support/needs.js';
import { compareInIcarus, FRONTS, mapVerilog, PORTS } from './designs.js';

/** ra, rb -> product -> p1 -> p2 -> q, of which the first two and the last sit at ports. */
function chain({ p1 = '', p2 = 'always @(posedge clk) p2 <= p1;', z = '0', declare = 'reg [7:0] p2;' }) {
  return `reg [3:0] ra, rb; reg [7:0] p1, q; ${declare}
always @(posedge clk) begin ra <= a; rb <= b; q <= p2; end
${p1 || 'always @(posedge clk) p1 <= ra * rb;'} ${p2}
assign y = q, z = ${z};`;
}

const CASES: Record<string, [body: string, moved: string[], stayed: Record<string, RegExp>]> = {
  plain: [chain({}), ['p1', 'p2'], { q: /port/, ra: /port/, rb: /port/ }],
  kept: [chain({ declare: '(* keep *) reg [7:0] p2;' }), ['p1'], { p2: /keep/ }],
  initialised: [chain({ declare: 'reg [7:0] p2 = 5;' }), ['p1'], { p2: /initial/ }],
  other_clock: [chain({ p2: 'always @(posedge clk2) p2 <= p1;' }), ['p1'], { p2: /clock/ }],
  other_enable: [chain({ p2: 'always @(posedge clk) if (en) p2 <= p1;' }), ['p1'], { p2: /enable/ }],
  tapped: [chain({ z: 'p1 ^ c' }), ['p1'], { p2: /else reads/ }],
  tapped_in_part: [chain({ z: 'p1[1:0] ^ c[1:0]' }), ['p1', 'p2[7:2]'], { 'p2[1:0]': /else reads/ }],
  valid_bits: [
    chain({
      p1: 'reg v; always @(posedge clk) begin v <= !rst && en; if (en) p1 <= s ? (ra * rb) ^ c : ra * rb; end',
      p2: 'always @(posedge clk) if (v) p2 <= p1;',
    }),
    ['p1', 'p2'],
    {},
  ],
  one_wide_register: [
    `reg [3:0] ra, rb; reg [23:0] line; wire [7:0] p = ra * rb; assign y = line[23:16], z = 0;
always @(posedge clk) begin ra <= a; rb <= b; if (rst) line <= 24'h0b1d2f; else if (en) line <= {line, p}; end`,
    ['line[15:0]'],
    { 'line[23:16]': /port/ },
  ],
  accumulated: [
    `reg [3:0] ra, rb; reg [7:0] p; reg [9:0] acc; assign y = acc, z = 0;
always @(posedge clk) if (rst) {ra, rb, p, acc} <= 0; else begin ra <= a; rb <= b; p <= ra * rb; acc <= acc + p; end`,
    ['p'],
    { acc: /port/ },
  ],
  looped: [
    `reg [9:0] acc; assign y = acc ^ c, z = 0; always @(posedge clk) acc <= rst ? 0 : acc + a * b;`,
    [],
    { acc: /loop/ },
  ],
};
const moduleOf = (name: string): string => `module ${name}(${PORTS});\n${CASES[name][0]}\nendmodule\n`;

describe.runIf(needsTool('yosys', 'iverilog'))('retiming', () => {
  test('says which registers moved, and why the others stayed', async () => {
    const names = Object.keys(CASES);
    const { folder, report, liberty } = await mapVerilog(names.map(moduleOf).join(''), FRONTS.folded);
    for (const [name, [, moved, stayed]] of Object.entries(CASES)) {
      const { retiming } = report.multipliers.find(({ module }) => module === name)!;
      expect(retiming.moved, name).toEqual(moved);
      const reasons = Object.fromEntries(retiming.stayed.map(({ register, reason }) => [register, reason]));
      for (const [register, reason] of Object.entries(stayed))
        expect(reasons[register] ?? '', `${register} of ${name}`).toMatch(reason);
    }
    expect(report.multipliers.find(({ module }) => module === 'accumulated')!.shape).toBe('u10 + u4*u4 -> 10');
    expect(
      (await compareInIcarus(folder, names, liberty)).filter(({ known, wrong }) => wrong > 0 || known < 300),
    ).toEqual([]);
  });

  test('takes a register at a port whose delay is given, and leaves one that the SDC names', async () => {
    const sdc = join(scratchFolder(), 'top.sdc');
    const retimingUnder = async (...lines: string[]) => {
      writeFileSync(sdc, ['create_clock -name c -period 0.3 [get_ports clk]', ...lines].join('\n'));
      return (await mapVerilog(moduleOf('plain'), FRONTS.folded, { sdc })).report.multipliers[0].retiming;
    };
    expect((await retimingUnder('set_output_delay 0 -clock c [all_outputs]')).moved).toEqual(['p1', 'p2', 'q']);
    const { moved, stayed } = await retimingUnder('set_dont_touch [get_cells {p2_reg[*]}]');
    expect([moved, stayed[0]]).toEqual([['p1'], { register: 'p2', reason: 'the SDC names it' }]);
  });

  test('moves nothing unless it is asked to, and tells what it could', async () => {
    const asked = moduleOf('kept').replace('reg [7:0] p1, q', '(* mulsmith_retime *) reg [7:0] p1; reg [7:0] q');
    const { report, result } = await mapVerilog(moduleOf('plain') + asked, FRONTS.folded, { retime: undefined });
    const [kept, plain] = report.multipliers;
    expect(kept.retiming.moved).toEqual(['p1']);
    expect(Object.values(JSON.parse(result).modules.plain.cells).filter(({ type }) => type === '$dff')).toHaveLength(5);
    expect(summarize(report)).toMatch(/--retime would move p1, p2 into it, for a period of about/);
    const [{ delayNs }] = (await mapVerilog(moduleOf('plain'), FRONTS.folded)).report.multipliers;
    expect(Math.abs(plain.idleRegisters.periodNs / delayNs - 1)).toBeLessThan(0.2);
  });

  test('neither advises nor makes a move where another path sets the period', async () => {
    const slow = chain({ z: 'slow' }) + 'reg [9:0] slow; always @(posedge clk) slow <= slow % (slow ^ c) + 1;';
    const source = `module top(${PORTS});\n${slow}\nendmodule\n`;
    const [plain, asked] = await Promise.all(
      [undefined, true].map((retime) => mapVerilog(source, FRONTS.folded, { retime })),
    );
    expect(summarize(plain.report)).not.toContain('--retime');
    expect(summarize(asked.report)).toContain("p1, p2 stayed: another path sets the design's period");
    expect(asked.result).toBe(plain.result);
  });

  test('synth keeps no move that a recursion has made vain', async () => {
    const files = [join(scratchFolder(), 'source.v')];
    writeFileSync(
      files[0],
      `module top(input clk, input [3:0] a, b, output reg [7:0] y, output reg [5:0] state);
        reg [3:0] ra, rb; reg [7:0] p;
        always @(posedge clk) begin {ra, rb} <= {a, b}; p <= ra * rb; y <= p; state <= state * {ra, rb[1:0]}; end
      endmodule`,
    );
    const [plain, asked] = await Promise.all(
      [false, true].map((retime) => synthesize({ files, retime, goal: 'balanced', effort: 'low', jobs: 1 })),
    );
    expect(summarize(plain.report)).not.toContain('--retime');
    expect(summarize(asked.report)).toContain("p stayed: another path sets the design's period");
    expect(asked.netlist).toBe(plain.netlist);
  });

  test('names the register, and no wire that reads it', async () => {
    const files = [join(scratchFolder(), 'source.v')];
    writeFileSync(
      files[0],
      `module stage(input clk, input [7:0] d, output [7:0] q);
        wire [7:0] a; reg [7:0] contents; always @(posedge clk) contents <= d; assign a = contents, q = a;
      endmodule
      module top(input clk, input [3:0] a, b, output reg [11:0] y);
        wire [7:0] p; wire [11:0] w = {p, 4'b0}; stage s(clk, a * b, p); always @(posedge clk) y <= w;
      endmodule`,
    );
    const { report } = await synthesize({ files, retime: true, goal: 'delay', effort: 'low', jobs: 1 });
    expect(report.multipliers[0].retiming.moved).toEqual(['s.contents']);
  });

  test.each(['one_wide_register', 'accumulated'])('works in synth: %s', async (top) => {
    const folder = scratchFolder();
    const files = [join(folder, 'source.v')];
    writeFileSync(files[0], moduleOf(top));
    const { conditions } = GENERIC_PLATFORM;
    const options = {
      ...conditions,
      files,
      top,
      retime: true,
      goal: 'delay',
      effort: 'low',
      minBits: 0,
      jobs: 1,
    } as const;
    const { netlist, report } = await synthesize(options);
    expect(report.multipliers[0].retiming.moved).toEqual(CASES[top][1]);
    writeFileSync(join(folder, 'netlist.v'), netlist);
    const [{ known, wrong }] = await compareInIcarus(folder, [top], conditions.liberty, 'read_verilog netlist.v');
    expect([known > 300, wrong]).toEqual([true, 0]);
  });
});
