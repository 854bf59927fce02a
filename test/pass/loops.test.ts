// Designs whose products feed back to their operands, though no bit depends on itself.
import { expect, test } from 'vitest';
import { needsTool } from '../support/needs.js';
import { installedYosys, map } from './tools.js';

const PORTS = 'input clk, input [5:0] a, k, output [5:0] x';
const PRODUCT = 'module product(input [5:0] a, b, output [5:0] p); assign p = a * b; endmodule';
const SHIFT = "module shift(input [5:0] p, k, output [5:0] x); assign x = {p[4:0], 1'b0} ^ k; endmodule";

async function statusesOf(body: string, others = '') {
  const script = 'read_verilog -sv in.v; prep -top top; write_json in.json';
  const files = await installedYosys(script, { 'in.v': `module top(${PORTS}); ${body} endmodule ${others}` });
  return (await map(files['in.json'])).entries.map((entry) => entry.reason?.match(/feeds back/)?.[0] ?? entry.status);
}

test.runIf(needsTool('yosys')).each([
  ['a gate', "wire [5:0] p = a * x; assign x = {p[4:0], 1'b0} ^ k;"],
  ['an addition', "wire [5:0] p = a * x; assign x = {p[4:0], 1'b0} + k;"],
  ['its parent', "wire [5:0] p; product m(a, x, p); assign x = {p[4:0], 1'b0} ^ k;", PRODUCT],
  ['a submodule', 'wire [5:0] p = a * x; shift s(p, k, x);', SHIFT],
  ['a sibling', 'wire [5:0] p; product m(a, x, p); shift s(p, k, x);', PRODUCT + ' ' + SHIFT],
  [
    "a memory's read port",
    `reg [5:0] m [0:63]; always @(posedge clk) m[a] <= k; wire [5:0] p = a * x; assign x = m[p];`,
  ],
])('a product that returns through %s is left alone', async (_, body, others = '') => {
  expect(await statusesOf(body, others)).toEqual(['feeds back']);
});

test.runIf(needsTool('yosys'))('two products that feed each other are left, and one behind them is not', async () => {
  const body = `wire [5:0] q, p = a * ({q[4:0], 1'b0} ^ k);
    assign q = k * (p ^ a);
    assign x = (p ^ q) * a;`;
  expect((await statusesOf(body)).sort()).toEqual(['feeds back', 'feeds back', 'replaced']);
});

test.runIf(needsTool('yosys')).each([
  ['a register', 'reg [5:0] r; always @(posedge clk) r <= a * r ^ k; assign x = r;'],
  ['other bits of a wide gate', 'wire [5:0] p, m; assign {x, m} = {p, a} & {a, k}; assign p = m * k;'],
  ["a memory's write port", 'reg [5:0] m [0:63]; assign x = m[k]; always @(posedge clk) m[a] <= x * a;'],
])('a product that returns through %s is replaced', async (_, body) => {
  expect(await statusesOf(body)).toEqual(['replaced']);
});
