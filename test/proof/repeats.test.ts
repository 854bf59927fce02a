// Equal logic is proved once. A fault in any one copy must still be found.

import { describe, expect, test } from 'vitest';
import { mapDesign, parseDesign, verify } from '../../src/index.js';
import { Aig } from '../../src/proof/written/aig.js';
import { decideMiter } from '../../src/proof/written/miter.js';
import { distinctParts } from '../../src/proof/written/parts.js';
import { runAbc } from '../../src/yosys/run-abc.js';
import { needsTool } from '../support/needs.js';

const WIDTH = 40;

/** Two chains that AND a word of its own with a shared one, from opposite ends. A faulty one leaves a bit out. */
function lanes(count: number, faulty = -1) {
  const aig = new Aig();
  const pairs = Array.from({ length: count }, (_, lane) => {
    // The inputs come into being in another order in each lane.
    for (let bit = 0; bit < WIDTH; bit++) aig.input(`${lane} ${(bit * 7 + lane) % WIDTH}`);
    const recoded = (bit: number) => aig.and(aig.input(`shared ${bit}`), aig.input(`shared ${bit + 1}`));
    const bits = Array.from({ length: WIDTH }, (_, bit) => aig.and(aig.input(`${lane} ${bit}`), recoded(bit)));
    const other = lane === faulty ? bits.slice(1) : bits;
    const literals = [bits.reduce((a, b) => aig.and(a, b)), other.reduceRight((a, b) => aig.and(a, b))] as const;
    return { name: `lane ${lane}`, literals };
  });
  return { aig, pairs };
}

describe('the miter of the written netlist', () => {
  test('has one part for lanes that are equal, though they share gates', () => {
    const { aig, pairs } = lanes(9, 4);
    const differences = pairs.map(({ literals: [a, b] }) => aig.choose(a, b ^ 1, b));
    expect(distinctParts(aig, differences).map(({ standsFor }) => standsFor)).toEqual([
      [[0, 1, 2, 3, 5, 6, 7, 8]],
      [[4]],
    ]);
  });

  test.runIf(needsTool('yosys'))('finds the one lane that differs, in a later batch', async () => {
    const abc = (job) => runAbc({ yosys: 'yosys' } as never, job);
    for (const faulty of [-1, 4]) {
      const { aig, pairs } = lanes(9, faulty);
      const { differs, open } = await decideMiter(aig, pairs, abc, 1);
      expect([differs, open.map(({ name }) => name)]).toEqual(faulty < 0 ? [false, []] : [true, ['lane 4']]);
    }
  });
});

test('of equal sums, one with other cells or another source is not taken for proved', async () => {
  const word = (first: number, width: number) => Array.from({ length: width }, (_, bit) => first + bit);
  const design = (lastIsSigned: boolean) => {
    const [ports, cells] = [{}, {}];
    for (const lane of [0, 1, 2]) {
      const [A, B, Y] = [word(2 + 16 * lane, 4), word(6 + 16 * lane, 4), word(10 + 16 * lane, 8)];
      const signed = Number(lastIsSigned && lane === 2);
      ports[`in${lane}`] = { direction: 'input', bits: [...A, ...B] };
      ports[`out${lane}`] = { direction: 'output', bits: Y };
      cells[`m${lane}`] = {
        type: '$mul',
        parameters: { A_SIGNED: signed, B_SIGNED: signed, A_WIDTH: 4, B_WIDTH: 4, Y_WIDTH: 8 },
        connections: { A, B, Y },
      };
    }
    return parseDesign(JSON.stringify({ modules: { top: { ports, cells, netnames: {} } } }));
  };
  const { json, certificate } = await mapDesign(design(false), { effort: 'low', goal: 'area', jobs: 1 });
  const text = Buffer.concat([...json].map((piece) => Buffer.from(piece))).toString();
  verify(design(false), parseDesign(text), certificate);
  expect(() => verify(design(true), parseDesign(text), certificate)).toThrow(/m2/);
  const faulty = text.replace(/("mulsmith2_[^}]*"type": ")N?AND2/, '$1NOR2');
  expect(() => verify(design(false), parseDesign(faulty), certificate)).toThrow(/m2/);
});
