// The box that stands for the pass's gates while Yosys maps the other logic.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { NO_EDIT } from '../../src/design/module.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { attemptPass } from '../../src/pass/map.js';
import { checkHeld } from '../../src/proof/written/held.js';
import { elaborate } from '../../src/yosys/elaborate.js';
import { BoxedGates } from '../../src/yosys/lowering/boxed-gates.js';
import { lower } from '../../src/yosys/lowering/lower.js';
import { prepareSources } from '../../src/yosys/sources/sources.js';
import { needsTool } from '../support/needs.js';
import { folderWith, GENERIC } from './tools.js';

const CHAINED = `module top(input [3:0] a, b, c, output [7:0] square, output [11:0] y, output [8:0] scaled);
    wire [7:0] first = a * b;
    assign square = c * c, y = (first ^ square) * c, scaled = a * 5'd21;
  endmodule`;

const MANY = `module top(input [479:0] a, b, output [959:0] y);
    for (genvar at = 0; at < 80; at = at + 1) assign y[12 * at +: 12] = a[6 * at +: 6] * b[6 * at +: 6];
  endmodule`;

async function passOn(verilog: string) {
  const files = [join(folderWith({ 'top.v': verilog }), 'top.v')];
  const options = { files, top: 'top', liberty: [GENERIC], effort: 'low', minBits: 0, jobs: 1 };
  const flow = { yosys: 'yosys', technology: loadTechnology(options).technology };
  const source = await elaborate(flow, prepareSources(options));
  const { edits } = await attemptPass(source.design, options);
  return { flow, source, edits, proved: source.design.copy().apply(edits) };
}

describe.runIf(needsTool('yosys'))('boxed gates', () => {
  test('come back as they were, with the bits that sums pass on or hold constant', async () => {
    const { flow, source, edits, proved } = await passOn(CHAINED);
    expect(edits.get('top').aliases.size).toBeGreaterThan(0);
    const boxed = new BoxedGates(source.design, edits, flow.technology.library, 1);
    const { addedCells } = boxed.edits.get('top');
    expect(addedCells).toHaveLength(1);
    const withBox = () => source.design.copy().apply(boxed.edits);
    expect(() => checkHeld(proved, ['top'], withBox())).toThrow(/is missing/);
    expect(() => checkHeld(proved, ['top'], boxed.restoreIn(withBox()))).not.toThrow();

    const copied = withBox().apply(
      new Map([['top', { ...NO_EDIT, addedCells: [{ ...addedCells[0], name: 'copy' }] }]]),
    );
    expect(() => boxed.restoreIn(copied)).toThrow(/moved or copied/);
  });

  test('never reach Yosys when they are many, and are in all that it gives', async () => {
    const { flow, source, edits, proved } = await passOn(MANY);
    const { design, rtlil, evidence } = await lower(flow, source, edits, { abcScript: 'strash; map' });
    const [{ name }] = edits.get('top').addedCells;
    expect(rtlil.includes(name)).toBe(false);
    expect(() => checkHeld(proved, ['top'], evidence.held())).not.toThrow();
    const cellsOf = ({ modules }) => [...modules.get('top').cells].map((cell) => `${cell.type} ${cell.name}`).sort();
    expect(cellsOf(evidence.gates())).toEqual(cellsOf(proved));
    expect(cellsOf(design)).toEqual(cellsOf(proved));
  });
});
