import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { parseCertificate, writeCertificate } from '../../src/pass/certificate.js';
import { type PassOptions, replaceMultipliers } from '../../src/pass/map.js';
import { verifyDesign } from '../../src/proof/design.js';
import { expectSuccess, folderWith, readIn } from '../flows/tools.js';
import { textOf } from '../formats-yosys/sketch.js';
import { expectSameInIcarus, installedYosys } from '../pass/tools.js';
import { needsTool, runMulsmith } from '../support/needs.js';

const PORTS = 'input clk, en, other, input [2:0] a, b, output reg [5:0] y';
const moduleOf = (body: string, name = 'top') => `module ${name}(${PORTS}); wire [5:0] p = a * b; ${body} endmodule\n`;
const ENABLED = 'always @(posedge clk) if (en) y <= p;';

async function run(source: string, options: PassOptions = {}, more = 'opt') {
  const { 'in.json': json } = await installedYosys(`read_verilog in.v; prep; ${more}; write_json in.json`, {
    'in.v': source,
  });
  const result = await replaceMultipliers(parseYosysJson(json), {
    goal: 'power',
    effort: 'low',
    jobs: 1,
    fuse: false,
    ...options,
  });
  const gated = result.replacements.flatMap(({ entry }) =>
    entry.notes.filter((note) => /gated/.test(note)).map((note) => `${entry.module}: ${note}`),
  );
  return { ...result, before: json, after: textOf(result.json), gated };
}

describe.runIf(needsTool('yosys', 'iverilog'))('operand isolation', () => {
  test('gates what an enable or a select leaves unused, and nothing else', async () => {
    const source = Object.entries({
      enabled: ENABLED,
      low: 'always @(posedge clk) if (!en) y <= p;',
      through: 'always @(posedge clk) if (en) y <= p > 30 ? 30 : p ^ 5;',
      selected: 'always @* y = en ? {a, b} : p;',
      cased: 'always @* (* parallel_case *) case ({en, other}) 0: y = a; 1: y = p; 2: y = b; default: y = 0; endcase',
      free: 'always @(posedge clk) y <= p;',
      leaks: 'always @(posedge clk) begin if (en) y[4:0] <= p; y[5] <= p[5]; end',
      two: 'always @(posedge clk) begin if (en) y[2:0] <= p; if (other) y[5:3] <= p[5:3]; end',
      own: 'always @(posedge clk) if (p[0]) y <= p;',
      kept: `(* keep *) wire seen = p[1]; ${ENABLED}`,
    })
      .map(([name, body]) => moduleOf(body, `m_${name}`))
      .join('');
    const { gated, before, after, certificate, technology, replacements } = await run(source);
    expect(gated.sort()).toEqual([
      'm_cased: operands gated while its select is 0',
      'm_enabled: operands gated while en is 0',
      'm_low: operands gated while en is 1',
      'm_selected: operands gated while en is 1',
      'm_through: operands gated while en is 0',
    ]);
    expect(replacements.every(({ entry }) => entry.check === 'proved')).toBe(true);
    verifyDesign(
      parseYosysJson(before),
      parseYosysJson(after),
      parseCertificate([...writeCertificate(certificate)].join('')),
      technology.library,
    );
    await expectSameInIcarus(source, after, installedYosys);
  });

  test('is refused by the checker if the register loads while the operands are gated', async () => {
    const { before, after, certificate, technology } = await run(moduleOf(ENABLED));
    const edits: ((register: {
      type: string;
      parameters: Record<string, string>;
      connections: Record<string, unknown>;
    }) => void)[] = [
      ({ parameters }) => (parameters.EN_POLARITY = '0'),
      ({ connections }) => (connections.EN = connections.CLK),
      (register) => (register.type = 'an_instance'),
    ];
    for (const edit of edits) {
      const [source, result] = [before, after].map((text) => {
        const json = JSON.parse(text);
        edit(Object.values<Parameters<typeof edit>[0]>(json.modules.top.cells).find(({ type }) => type === '$dffe')!);
        return parseYosysJson(JSON.stringify(json));
      });
      expect(() => verifyDesign(source, result, certificate, technology.library)).toThrow(
        /read while its operands are gated/,
      );
    }
  });

  test('is left out where it is switched off, too slow, or would move held operands', async () => {
    const held = `module top(${PORTS}); reg [2:0] c, d;
      always @(posedge clk) begin if (other) {c, d} <= {a, b}; if (en) y <= c * d; end endmodule`;
    expect((await run(held)).gated).toEqual([]);
    expect((await run(held, {}, 'opt_clean')).gated).toEqual([]);
    for (const options of [{ isolation: 'off' }, { goal: 'area' }, { maxDelay: 0.01 }] as const) {
      expect((await run(moduleOf(ENABLED), options)).gated).toEqual([]);
    }
  });

  test('follows the recorded enable, and saves energy on it', async () => {
    const dump = (period: number) => {
      const lines = Array.from({ length: 200 }, (_, at) => {
        const value = Math.imul(at, 0x9e3779b1) >>> 26;
        return `#${at} b${(value & 7).toString(2)} a b${(value >> 3).toString(2)} b ${Number(at % period === 0)}e`;
      });
      return `$var wire 3 a a $end $var wire 3 b b $end $var wire 1 e en $end $enddefinitions $end\n${lines.join('\n')}\n`;
    };
    const cwd = folderWith({ seldom: dump(10), always: dump(1) });
    const [seldom, always] = [
      await run(moduleOf(ENABLED), { activity: join(cwd, 'seldom') }),
      await run(moduleOf(ENABLED), { activity: join(cwd, 'always') }),
    ];
    expect([seldom.gated.length, always.gated.length]).toEqual([1, 0]);
    const [gated, plain] = [seldom, always].map(({ replacements }) => replacements[0].entry.energy!.totalFj);
    expect(gated).toBeLessThan(0.5 * plain);
  });

  test("passes synth's check of the whole netlist", async () => {
    const cwd = folderWith({ 'top.v': moduleOf('always @(posedge clk) if (en) y <= y + p;') });
    const words = 'synth top.v --goal power --effort low --min-bits 0 --clock-period 5 -o out.v --report r.json';
    expectSuccess(await runMulsmith(words.split(' '), { cwd }));
    const { design, multipliers } = JSON.parse(readIn(cwd, 'r.json'));
    expect(design.check).toBe('proved');
    expect(multipliers[0].notes).toContain('operands gated while en is 0');
  });
});
