// generate --certificate, and verify on what it wrote.

import { describe, expect, test } from 'vitest';
import { generate, parseDesign, verify, verifyGenerated } from '../../src/index.js';
import { parseCertificate, writeCertificate } from '../../src/pass/certificate.js';
import { mutated, picker, QUICK_FLAGS } from '../exported-proof/tools.js';
import { folderWith, readIn } from '../flows/tools.js';
import { runMulsmith } from '../support/needs.js';

const QUICK = {
  effort: 'low',
  goal: 'area',
  jobs: 1,
  partialProducts: 'booth4',
  tree: 'dadda',
  adder: 'ripple',
} as const;
const SHAPE = { a: { width: 6, signed: true }, b: { width: 5 } };

const stored = (certificate) => parseCertificate([...writeCertificate(certificate)].join(''));

describe('the certificate of a generated module', () => {
  test.each([
    [
      { ...SHAPE, c: { width: 4 }, result: 14 },
      {},
      /bits 0 to 13 of a \* b \+ c, where a has 6 signed bits, b has 5 unsigned/,
    ],
    [{ ...SHAPE, drop: 5 }, { faithful: true }, /bits 5 to 10 of a \* b, to less than one unit/],
    [{ ...SHAPE, drop: 2 }, { pipeline: 2, enable: true, reset: true }, /latency 2, an enable and a reset/],
  ])('proves %j with %j, and no mutant of it', async (shape, options, statement) => {
    const { verilog, json, certificate } = await generate(shape, { ...QUICK, ...options });
    for (const netlist of [verilog, json])
      expect(verifyGenerated(netlist, stored(certificate)).statement).toMatch(statement);

    const pick = picker(3);
    const added = (line: string) => verilog.replace('endmodule', `${line} endmodule`);
    const mutants = [
      ...[1, 2, 3].map(() => mutated(verilog, /XN?OR2/g, (type) => (type === 'XOR2' ? 'XNOR2' : 'XOR2'), pick)),
      verilog.replaceAll('(y[0])', '(y[1])'),
      verilog.replace('input [4:0] b', 'input [0:4] b'),
      added('assign y[2] = a[0];'),
      added('assign a[0] = a[1];'),
      added('INV_X1 more (.A(a[0]), .Y(b[0]));'),
      `${verilog} module INV_X1 (); endmodule`,
    ];
    for (const mutant of mutants) expect(() => verifyGenerated(mutant, certificate)).toThrow(/not proved/);

    const { generated } = certificate;
    const statements = [
      { operands: generated!.operands.map(({ width }) => ({ width, signed: true })) },
      { drop: generated!.drop + 1 },
      ...(generated!.pipeline ? [{ pipeline: { ...generated!.pipeline, latency: 3 } }] : []),
    ];
    for (const other of statements) {
      expect(() => verifyGenerated(verilog, { ...certificate, generated: { ...generated!, ...other } })).toThrow(
        /not proved/,
      );
    }
    expect(() => verify(parseDesign(json), parseDesign(json), certificate)).toThrow(/from generate/);
  });

  test('is written and verified by the command', async () => {
    const cwd = folderWith({});
    await runMulsmith(['generate', '--width', '4x3', '-o', 'm.v', '--certificate', 'c.json', ...QUICK_FLAGS], { cwd });
    expect(await runMulsmith(['verify', 'm.v', '--certificate', 'c.json'], { cwd })).toMatchObject({
      exitCode: 0,
      stderr: expect.stringMatching(/^Proved: y of module multiplier is bits 0 to 6 of a \* b/m),
    });
    const input = readIn(cwd, 'm.v').replace('(a[0])', '(a[1])');
    expect((await runMulsmith(['verify', '-', '--certificate', 'c.json'], { cwd, input })).exitCode).toBe(1);
  });
});
