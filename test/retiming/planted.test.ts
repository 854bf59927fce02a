// What `verify` accepts must behave as the source does, whatever was done to the netlists or to the certificate.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CheckError, parseDesign, verify } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { needsTool } from '../support/needs.js';
import { compareInIcarus, FRONTS, mapVerilog, PORTS } from './designs.js';

const SOURCE = `module behind(${PORTS});
reg [7:0] p1, p2; assign y = p2 ^ c, z = 0;
always @(posedge clk) if (rst) begin p1 <= 8'h1d; p2 <= 8'h2f; end else if (en) begin p1 <= a * b; p2 <= p1; end
endmodule
module ahead(${PORTS});
reg [3:0] ra, rb; wire [7:0] p = ra * rb; assign y = p + 0, z = 0;
always @(posedge clk or posedge rst) if (rst) begin ra <= 11; rb <= 7; end else if (en) begin ra <= ~a; rb <= ~b; end
endmodule
module summed(${PORTS});
reg [7:0] p; reg [9:0] acc; assign y = acc, z = 0;
always @(posedge clk) if (rst) begin p <= 0; acc <= 0; end else begin if (en) p <= a * b; acc <= acc + p; end
endmodule`;

describe.runIf(needsTool('yosys', 'iverilog'))('verify', () => {
  let mapped: Awaited<ReturnType<typeof mapVerilog>>;
  beforeAll(async () => {
    const folder = mkdtempSync(join(tmpdir(), 'mulsmith-test-'));
    mapped = await mapVerilog(SOURCE, FRONTS.folded, {}, folder);
    return () => rmSync(folder, { recursive: true });
  });

  /** Why it is refused, if it is. `plant` may change copies of the two designs' modules and of the certificate. */
  function problemWith(plant: (copies: Record<'source' | 'result' | 'retiming', never>) => void) {
    const [source, result] = [JSON.parse(mapped.source), JSON.parse(mapped.result)];
    const certificate = structuredClone(mapped.certificate);
    plant({ source: source.modules, result: result.modules, retiming: certificate.retiming });
    try {
      verify(parseDesign(JSON.stringify(source)), parseDesign(JSON.stringify(result)), certificate, {
        liberty: mapped.liberty,
      });
      return { result };
    } catch (error) {
      if (error instanceof CheckError) return { result, problem: error.problem };
      throw error;
    }
  }
  const registers = (module) => Object.values(module.cells).filter(({ type }) => /dff/i.test(type));
  const flip = (bits: string): string => bits.slice(0, -1) + (bits.endsWith('1') ? '0' : '1');
  const claimOn = (retiming, name) => retiming.pipelines.find(({ module }) => module === name);

  test('accepts what the pass wrote', () => {
    expect(mapped.report.multipliers.map(({ retiming }) => retiming.moved.toSorted())).toEqual([
      ['ra', 'rb'],
      ['p1', 'p2'],
      ['p'],
    ]);
    expect(problemWith(() => {}).problem).toBeUndefined();
  });

  test.each(['behind', 'ahead', 'summed'])('refuses another enable or reset value in the source of %s', (name) => {
    const parameterOf = (source, pattern: RegExp) => {
      const { parameters } = registers(source[name]).find((cell) => 'EN_POLARITY' in cell.parameters);
      const key = Object.keys(parameters).find((each) => pattern.test(each))!;
      parameters[key] = flip(parameters[key]);
    };
    for (const pattern of [/EN_POLARITY/, /RST_VALUE/, /RST_POLARITY/, /CLK_POLARITY/]) {
      expect(problemWith(({ source }) => parameterOf(source, pattern)).problem, `${pattern}`).toMatch(/has another/);
    }
  });

  test.each(['behind', 'ahead'])(
    'refuses them in %s too if the certificate is made to agree with the source',
    (name) => {
      const otherValue = problemWith(({ source, retiming }) => {
        const [{ parameters, connections }] = registers(source[name]);
        const key = Object.keys(parameters).find((each) => /RST_VALUE/.test(each))!;
        parameters[key] = flip(parameters[key]);
        const register = claimOn(retiming, name).registers.find(([stored]) => stored === connections.Q[0]);
        register[2] = flip(register[2]);
      });
      expect(otherValue.problem).toMatch(/new cells do not follow|another value|reset value|no register of its own/);
      const otherEnable = problemWith(({ source, retiming }) => {
        for (const { parameters } of registers(source[name])) parameters.EN_POLARITY = flip(parameters.EN_POLARITY);
        for (const { overrides } of claimOn(retiming, name).layers) overrides.at(-1).activeHigh = true;
      });
      expect(otherEnable.problem).toMatch(/flip-flop .* another enable/);
    },
  );

  test('refuses a latency that is one cycle too long', () => {
    const { problem } = problemWith(({ result }) => {
      const { cells, ports } = result.behind;
      const reader = Object.values(cells).find(({ type }) => type === '$xor');
      const [model] = registers(result.behind);
      const driver = Object.values(cells).find(({ connections }) => connections.Y?.[0] === reader.connections.A[3]);
      cells.extra = { ...model, connections: { CK: ports.clk.bits, D: [99999], Q: driver.connections.Y } };
      driver.connections.Y = [99999];
    });
    expect(problem).toMatch(/flip-flop extra stands for no register/);
  });

  test('refuses a latency that is one cycle too short', () => {
    const { problem } = problemWith(({ source, retiming }) => {
      const { cells, netnames } = source.behind;
      const last = registers(source.behind).find(({ connections }) => connections.Q[0] === netnames.p2.bits[0]);
      const between = last.connections.D.map((_, bit) => 90000 + bit);
      cells.extra = { ...last, connections: { ...last.connections, Q: between } };
      const claim = claimOn(retiming, 'behind');
      claim.layers.push(claim.layers[0]);
      last.connections.Q.forEach((stored, bit) => {
        const register = claim.registers.find(([net]) => net === stored);
        claim.registers.push([between[bit], register[1], register[2]]);
        register[1] = between[bit];
      });
      last.connections.D = between;
    });
    expect(problem).toMatch(/another latency/);
  });

  test('accepts no netlist with a changed wire or cycle, unless it still behaves', async () => {
    const random = new Random(1);
    let refused = 0;
    for (let trial = 0; trial < 60; trial++) {
      const name = random.pick(['behind', 'ahead', 'summed']);
      const { result, problem } = problemWith(({ result, retiming }) => {
        if (trial % 6 === 0) return void (random.pick(claimOn(retiming, name).cycles)[1] ^= 1);
        const cells = Object.values(result[name].cells).filter(({ type }) => !type.startsWith('$'));
        const { connections, port_directions: directions } = random.pick(cells);
        const pin = random.pick(Object.keys(connections).filter((each) => directions[each] === 'input'));
        connections[pin] = random.pick(Object.values(random.pick(cells).connections));
      });
      if (problem !== undefined) refused++;
      if (problem !== undefined || trial % 6 === 0) continue;
      writeFileSync(join(mapped.folder, 'result.json'), JSON.stringify(result));
      expect((await compareInIcarus(mapped.folder, [name], mapped.liberty))[0].wrong).toBe(0);
    }
    expect(refused).toBeGreaterThan(50);
  });
});
