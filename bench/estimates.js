// How well the delay of unmapped logic is estimated. Each operator feeds a tiny multiplier, whose `delayNs` in the
// report is set beside OpenSTA's figure for the finished netlist.
//
//   node bench/estimates.js --liberty FILE
import { parseArgs } from 'node:util';
import { synthesizeTexts, tablePrinter } from './whole-design.js';

const { values } = parseArgs({ options: { liberty: { type: 'string', multiple: true } } });

const OPERATORS = [
  'a[7:0] + b[7:0] >> 7',
  'a - b >> 30',
  'a < b',
  'a == b',
  '^a',
  'a >> b[4:0]',
  'a[7:0] / b[7:0]',
  'a[0] ? a[2:1] ^ b[1:0] : a[4:3] & b[3:2]',
];

const print = tablePrinter('operand, from 32-bit ports', 'estimated ns', 'OpenSTA', 'ratio');
for (const operator of OPERATORS) {
  const source = `module top(input [31:0] a, b, input [1:0] c, output [3:0] y);
    wire [31:0] result = ${operator};
    assign y = result[1:0] * c;
  endmodule`;
  const { report, delayNs } = await synthesizeTexts([source], { ...values, effort: 'low', minBits: 0, fuse: false });
  const estimated = report.multipliers[0].delayNs;
  print(`\`${operator}\``, estimated.toFixed(3), delayNs.toFixed(3), (estimated / delayNs).toFixed(2));
}
