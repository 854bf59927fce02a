// Absolute figures of whole modules through synth, so that a change which makes every design worse cannot pass. When a
// change improves a figure, pin the better one.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { synthesize } from '../../src/index.js';
import { needsLibraries, needsTool, realPlatforms } from '../support/needs.js';
import { folderWith } from './tools.js';

const TOLERANCE = 1.02;

const MODULES = {
  clipped: `module top(input clk, input signed [7:0] a, b, input signed [11:0] bias, input [1:0] by, output reg [7:0] y);
    wire signed [16:0] sum = a * b + bias;
    wire signed [16:0] scaled = sum >>> by;
    always @(posedge clk) y <= scaled < 0 ? 0 : scaled > 255 ? 255 : scaled[7:0];
  endmodule`,
  accumulator: `module top(input clk, clear, on, input [7:0] a, b, output reg [19:0] total);
    reg [7:0] x, w;
    always @(posedge clk) begin
      {x, w} <= {a, b};
      if (clear) total <= 0; else if (on) total <= total + x * w;
    end
  endmodule`,
  pipeline: `module top(input clk, input [9:0] a, b, output reg [19:0] y);
    reg [9:0] x, w;
    reg [19:0] product;
    always @(posedge clk) begin {x, w} <= {a, b}; product <= x * w; y <= product; end
  endmodule`,
};

test.runIf(needsLibraries() && needsTool('yosys')).each([
  ['clipped', 'sky130hd', {}, 3.005032, 2076.992],
  ['accumulator', 'nangate45', { clockPeriod: 0.8 }, 0.789906, 577.486],
  ['pipeline', 'nangate45', { goal: 'delay', retime: true }, 0.357446, 1268.554],
] as const)('%s on %s for %j takes %f ns and an area of %f', async (name, platform, settings, periodNs, area) => {
  const [{ conditions }] = realPlatforms(platform);
  const files = [join(folderWith({ 'top.v': MODULES[name] }), 'top.v')];
  const { report } = await synthesize({ files, top: 'top', ...conditions, ...settings, strict: true, jobs: 1 });
  expect(report.multipliers.map(({ status }) => status)).toEqual(['replaced']);
  expect(report.design.periodNs).toBeLessThanOrEqual(TOLERANCE * periodNs);
  expect(report.design.area).toBeLessThanOrEqual(TOLERANCE * area);
});
