// The exported proof of a generated module, and what check.sh makes of faults.

import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { combinationsOf } from '../../src/arithmetic/combination.js';
import { ADDERS, PARTIAL_PRODUCTS } from '../../src/arithmetic/sum/choices.js';
import { generate } from '../../src/index.js';
import { AWKWARD, expectSuccess, folderWith, GENERIC, readIn, yosys } from '../flows/tools.js';
import { needsTool, runMulsmith } from '../support/needs.js';
import { check, mutated, picker, QUICK, QUICK_FLAGS, runCheck } from './tools.js';

const SMALL = { a: { width: 5 }, b: { width: 4 } };
const ARRAY = { ...QUICK, partialProducts: 'and', tree: 'dadda', adder: 'sklansky' } as const;

describe.runIf(needsTool('yosys', 'yosys-abc', 'awk'))('the exported proof of a module', () => {
  const architectures = ADDERS.map((adder, at) => {
    const trees = combinationsOf({ partialProducts: PARTIAL_PRODUCTS[at % PARTIAL_PRODUCTS.length] });
    return { ...trees[at % trees.length], adder, at };
  });
  test.each(architectures)('holds for $partialProducts, $tree and $adder', async ({ at, ...parts }) => {
    const signed = at % 3 === 1;
    const shape = {
      a: { width: 8, signed },
      b: { width: 8, signed: at % 3 === 2 || signed },
      ...[{ c: { width: 11, signed } }, { result: 11 }, { drop: 3 }, {}][at % 4],
    };
    const { proof, verilog, json } = await generate(shape, { ...QUICK, ...parts });
    expectSuccess(await check(proof, at % 2 === 0 ? verilog : json));
  });

  test('gives exit 1 for just those seeded mutants that Yosys can tell from a * b', async () => {
    const { proof, verilog } = await generate(SMALL, ARRAY);
    const pick = picker(31);
    const inputs = verilog.match(/[ab]\[\d\]/g)!;
    const mutations = [
      [/\b(N?AND|X?N?OR)(?=2_X)/g, () => pick(['AND', 'NAND', 'OR', 'NOR', 'XOR', 'XNOR'])],
      [/(?<=\.[AB]\()[^)]+/g, () => pick([...inputs, "1'b0", "1'b1"])],
      [/(?<=\.A\()[^)]+\), \.B\([^)]+/g, (pins: string) => pins.replace(/^([^)]+)(.+\()(.+)$/, '$3$2$1')],
    ] as const;
    const exits = [];
    for (let count = 0; count < 12; count++) {
      const [pattern, change] = mutations[count % mutations.length];
      const mutant = mutated(verilog, pattern, change, pick);
      const gold = 'module gold(input [4:0] a, input [3:0] b, output [8:0] y); assign y = a * b; endmodule';
      const script = `read_liberty -ignore_miss_func ${GENERIC}; read_verilog all.v; miter -equiv -flatten gold multiplier m; sat -verify -prove trigger 0 m`;
      const wanted = (await yosys(folderWith({ 'all.v': mutant + gold }), ['-q', '-p', script])).exitCode;
      const { exitCode, log } = await check(proof, mutant);
      expect(exitCode, log).toBe(wanted);
      exits.push(exitCode);
    }
    expect(new Set(exits)).toEqual(new Set([0, 1]));
  });

  test('finds a missing cell, a short, a loop, a missing port, and a fault for one input in 2^24', async () => {
    const { proof, verilog } = await generate({ a: { width: 12 }, b: { width: 12 } }, ARRAY);
    const added = (line: string, to = verilog) => to.replace('endmodule', `${line}\nendmodule`);
    const faults = [
      [verilog.replace(/^ {2}XN?OR2.*\n/m, ''), /nothing drives/],
      [added('INV_X1 more (.A(a[0]), .Y(y[3]));'), /two drivers/],
      [verilog.replace(/(\.A\()[^)]+(.*\(y\[5\]\))/, '$1y[5]$2'), /loop/],
      [verilog.replace('output [23:0] y', 'wire [23:0] y').replace(', y);', ');'), /lacks port/],
      [
        added("wire y0; assign y[0] = y0 ^ ({a, b} == 24'h9e3779);", verilog.replaceAll('(y[0])', '(y0)')),
        /value is wrong.*\nport multiplier y 0$/,
      ],
    ] as const;
    for (const [netlist, problem] of faults) {
      expect(await check(proof, netlist)).toEqual({ exitCode: 1, log: expect.stringMatching(problem) });
    }
  });

  test('believes no hint', async () => {
    const { proof, verilog } = await generate(SMALL, ARRAY);
    // This netlist and these hints agree with each other, and are of another function.
    const signed = await generate({ ...SMALL, a: { width: 5, signed: true } }, ARRAY);
    expect(await check({ ...proof, 'hints.txt': signed.proof!['hints.txt'] }, signed.verilog)).toEqual({
      exitCode: 2,
      log: expect.stringMatching(/does not compute it/),
    });
    const [hints, pick] = [proof!['hints.txt'] as string, picker(7)];
    const faulty = [
      ...[1, 2, 3, 4].map(() => mutated(hints, /(?<=^and )\d+/gm, (literal) => `${Number(literal) ^ 1}`, pick)),
      hints.replace(/^output (\d+)\noutput (\d+)/m, 'output $2\noutput $1'),
      hints.replace(/^and \d+/m, 'and 9999'),
      hints.replace(/^end/m, ''),
      '',
    ];
    for (const text of faulty) expect((await check({ ...proof, 'hints.txt': text }, verilog)).exitCode).toBe(2);
    // A literal is one net however it is spelt. As a net of its own it would be undriven, as this netlist's result is.
    const padded = { ...proof, 'hints.txt': hints.replace(/^output /gm, 'output 0') };
    expect((await check(padded, verilog.replace(/^ {2}\w+_X\d .*\n/gm, ''))).exitCode).toBe(1);
    const sums = (proof!['sums.v'] as string).replace('*', '+');
    expect((await check({ ...proof, 'sums.v': sums }, verilog)).exitCode).toBe(2);
  });

  test('cannot tell if a tool is missing, fails, says nothing or never ends', async () => {
    const { proof, verilog } = await generate(SMALL, ARRAY);
    const second = (action: string) =>
      `#!/bin/sh\ncase "$*" in *read_blif*) ${action} ;; *) exec yosys-abc "$@" ;; esac\n`;
    const tools = folderWith({
      silent: '#!/bin/sh\n',
      failing: '#!/bin/sh\nexit 1\n',
      'silent-later': second(':'),
      endless: second('while :; do :; done'),
    });
    const environments = [
      ...['absent', 'silent', 'failing'].map((name) => ({ YOSYS: join(tools, name), ABC: 'yosys-abc' })),
      ...['absent', 'silent', 'failing', 'silent-later'].map((name) => ({ ABC: join(tools, name) })),
      { ABC: join(tools, 'endless'), CPU_LIMIT: '1' },
    ];
    for (const env of environments) {
      expect(await check(proof, verilog, env)).toEqual({ exitCode: 2, log: expect.stringMatching(/Cannot tell/) });
    }
    const unknownCell = verilog.replace('endmodule', 'UNKNOWN more (.Y(y[3]));\nendmodule');
    for (const netlist of ['', 'module other; endmodule', verilog.slice(0, 999), unknownCell]) {
      expect((await check(proof, netlist)).exitCode).toBe(2);
    }
  });

  test('looks back through a pipeline, and says what it assumes', async () => {
    const { proof, verilog } = await generate(SMALL, { ...ARRAY, pipeline: 2, enable: true, reset: true });
    const { exitCode, log } = await check(proof, verilog);
    expect([exitCode, log]).toEqual([
      0,
      expect.stringMatching(/2 clock cycles .* en\[0\] = 1, rst\[0\] = 0[^]*hold and reset/),
    ]);
    const bypassed = verilog.replace(/DFF\w* (\S+) .*\.D\(([^)]+)\).*\.Q\(([^)]+)\).*/, 'BUF_X1 $1 (.A($2), .Y($3));');
    for (const netlist of [
      bypassed,
      verilog.replace('(clk)', '(en)'),
      verilog.replace('XOR2', 'NAND2').replace('XNOR2', 'NOR2'),
    ]) {
      expect((await check(proof, netlist)).exitCode).toBe(1);
    }
  });

  test('is written under any name, and only if the run succeeds', async () => {
    const cwd = folderWith({ file: '' });
    const run = (...words: string[]) =>
      runMulsmith(['generate', '--width', '4x4', ...QUICK_FLAGS, '-o', `${AWKWARD}.v`, ...words], { cwd });
    expect((await run('--export-proof', 'file')).stderr).toMatch(/needs a folder/);
    expect((await run('--export-proof', 'new', '--max-delay', '0.001', '--strict')).exitCode).not.toBe(0);
    expect((await run('--export-proof', 'new', '--approximate', 'r4arbm1')).stderr).toMatch(/it is approximate/);
    expect(readdirSync(cwd)).toEqual(['file']);

    expectSuccess(await run('--export-proof', `${AWKWARD}/`, '--name', 'a;b$(touch{x})'));
    const first = readIn(cwd, join(AWKWARD, 'hints.txt'));
    expectSuccess(await run('--export-proof', AWKWARD, '--name', 'a;b$(touch{x})'));
    expect(readIn(cwd, join(AWKWARD, 'hints.txt'))).toBe(first);
    expectSuccess(await runCheck(cwd, AWKWARD, `${AWKWARD}.v`));
    expect(existsSync(join(cwd, 'x'))).toBe(false);
  });
});
