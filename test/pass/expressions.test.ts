// Random Verilog expressions with mixed signs, widths, sharing and registers, mapped and compared in Icarus.
import { describe, expect, test } from 'vitest';
import { Random } from '../../src/support/random.js';
import { needsTool } from '../support/needs.js';
import { expectSameInIcarus, installedYosys, map } from './tools.js';

function randomModule(name: string, random: Random) {
  const chance = (share: number) => random.fraction() < share;
  const typeOf = (width: number) => `${chance(0.6) ? 'signed ' : ''}[${width - 1}:0]`;
  const inputs = ['a', 'b', 'c', 'd'];
  const ports = inputs.map((input) => `input ${typeOf(1 + random.below(4))} ${input}`);
  const earlier: string[] = [];

  const leaf = (fromEarlier: number) => {
    if (chance(0.12)) return `4'${chance(0.6) ? 's' : ''}d${random.below(16)}`;
    const signal = earlier.length > 0 && chance(fromEarlier) ? random.pick(earlier) : random.pick(inputs);
    if (chance(0.7)) return signal;
    return random.pick([
      `$signed(${signal})`,
      `$unsigned(${signal})`,
      `$signed({1'b0, ${signal}})`,
      `{${signal}, 1'b${random.below(2)}}`,
    ]);
  };
  const product = () => (chance(0.1) ? `${random.pick(inputs)} ** 2` : `${leaf(0.1)} * ${leaf(0.1)}`);
  const expression = (depth: number): string => {
    if (depth === 0) return chance(0.5) ? product() : leaf(0.7);
    const inner = `(${expression(depth - 1)})`;
    if (chance(0.7)) return `${inner} ${random.pick(['+', '+', '-'])} (${expression(random.below(depth))})`;
    return random.pick([
      `-${inner}`,
      `${inner} <<< ${random.below(3)}`,
      `${inner} >>> 1`,
      `$signed(${inner})`,
      `~${inner}`,
    ]);
  };

  const body = ['p', 'q', 'r'].map((signal) => {
    const [type, isRegister] = [typeOf(2 + random.below(11)), chance(0.2)];
    if (isRegister) earlier.push(signal);
    const value = expression(random.below(3));
    if (!isRegister) earlier.push(signal);
    return isRegister
      ? `reg ${type} ${signal} = 0; always @(posedge clk) ${signal} <= ${value};`
      : `wire ${type} ${signal} = ${value};`;
  });
  const outputs = `output ${typeOf(1 + random.below(14))} y, output [3:0] z`;
  return `module ${name}(input clk, ${ports.join(', ')}, ${outputs});
    ${body.join('\n    ')}
    assign y = r ${random.pick(['+', '-'])} ${expression(1)};
    assign z = ${chance(0.3) ? random.pick(earlier) : 'a'};
  endmodule\n`;
}

describe.runIf(needsTool('yosys', 'iverilog'))('random expressions keep their values', () => {
  test.each([
    ['proc; opt_clean', 1],
    ['prep', 2],
    ['prep; alumacc; opt_clean', 3],
  ])('after %s', async (script, seed) => {
    const random = new Random(seed);
    const source = Array.from({ length: 15 }, (_, index) => randomModule(`m${index}`, random)).join('');
    const files = await installedYosys(`read_verilog in.v; ${script}; write_json in.json`, { 'in.v': source });
    const { json, entries } = await map(files['in.json'], { partialProducts: 'and' });
    expect(entries.filter((entry) => entry.status === 'replaced' && entry.absorbed.length > 1).length).toBeGreaterThan(
      3,
    );
    await expectSameInIcarus(source, json, installedYosys);
  });
});
