import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runSynthesis } from '../../src/commands/synth/synthesize.js';
import { needsTool } from '../support/needs.js';
import { expectSameBehaviour, folderWith } from './tools.js';

const hasTools = needsTool('yosys', 'iverilog');

/** Each product has a register of its own, whose bits from `a` Yosys merges only after the pass. */
const sourceOf = (count) => `module top(input clk, input [2:0] a, input [23:0] b, c, output [${6 * count - 1}:0] y);
  genvar i;
  for (i = 0; i < ${count}; i = i + 1) begin : product
    reg [5:0] both;
    always @(posedge clk) both <= {a, b[3 * (i % 8) +: 3] ^ c[3 * (i / 8) +: 3]};
    assign y[6 * i +: 6] = both[5:3] * both[2:0];
  end
endmodule`;

async function synthesized(count, options = {}) {
  const cwd = folderWith({ 'top.v': sourceOf(count) });
  const { netlist, report } = await runSynthesis({ files: [join(cwd, 'top.v')], effort: 'low', jobs: 1, ...options });
  return { cwd, netlist, report };
}

test('an operand of many sums is buffered', async () => {
  const { netlist, report } = await synthesized(40, { format: 'json' });
  const { cells, ports } = JSON.parse(netlist).modules.top;
  const pins = Object.values(cells).flatMap(({ connections }) => Object.values(connections).flat());
  const mostPins = Math.max(
    ...pins.filter((net) => net !== ports.clk.bits[0]).map((net) => pins.filter((each) => each === net).length),
  );
  // Each bit of `a` is read by three gates of each of the sums.
  expect(mostPins).toBeLessThan(2 * 40);
  expect(report.design.periodNs).toBeLessThan((await synthesized(40, { multipliers: false })).report.design.periodNs);
});

test.runIf(hasTools)('the buffered netlist behaves as its source', async () => {
  const { cwd, netlist } = await synthesized(16);
  writeFileSync(join(cwd, 'out.v'), netlist);
  await expectSameBehaviour(cwd, sourceOf(16), 'out.v');
});
