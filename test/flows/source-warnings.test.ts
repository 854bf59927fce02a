// Nothing that the source says is dropped or overruled in silence.

import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { elaborated, FRONT_ENDS } from './elaborated.js';
import { folderWith } from './tools.js';

describe.each(FRONT_ENDS)('with $yosys and $frontend', (options) => {
  async function warningsOf(body: string) {
    const source = `module tie(output y); assign y = 0; endmodule
      module top(input clk, en, input [1:0] a, b, output [2:1] y); ${body} endmodule\n`;
    const { warnings } = await elaborated({
      ...options,
      top: 'top',
      files: [join(folderWith({ 'top.v': source }), 'top.v')],
    });
    return warnings.join('\n');
  }

  test.each([
    ['wire [5:4] w = a & b; tie t(w[5]); assign y = ~w;', /conflicting drivers for w\[5\] in top/],
    ['wire w = 0; assign w = 1; assign y = a ^ w;', /conflicting drivers for w in top/],
    ['wire [1:0] w = a | b; assign w = a & 0; assign y = ~w;', /conflicting drivers for w\[0\] in top/],
    [
      'reg [1:0] t [0:3], k = 2; initial begin t[0] = 1; t[1] = 3; t[2] = 0; t[3] = 2; end always @(posedge clk) if (en) k <= t[a]; assign y = k;',
      /no initial value, so those of k are/,
    ],
    ['reg [1:0] m [0:3]; initial m[1] = 2; always @(posedge clk) m[a] <= b; assign y = m[b];', /those of m are/],
    ['wire [63:0] w; assign y = ^w ^ a;', /^Yosys: .*w \[\d+\] is used but has no driver.* 63 more of its bits\.$/],
  ])('%s', async (body, warning) => expect(await warningsOf(body)).toMatch(warning));

  test('a shared index, a constant register and a bus are no cause for a warning', async () => {
    const body = `integer i; reg [1:0] p, q, one = 1; wire bus;
      always @* for (i = 0; i < 2; i = i + 1) p[i] = a[1 - i];
      always @(posedge clk) for (i = 0; i < 2; i = i + 1) q[i] <= b[1 - i];
      assign bus = en ? a[0] : 1'bz, bus = !en ? b[0] : 1'bz, y = p ^ q ^ one ^ bus;`;
    expect(await warningsOf(body)).not.toMatch(/multiple conflicting|initial/);
  });
});
