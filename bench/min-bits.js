// Where the pass starts to pay: narrow multipliers through `mulsmith synth`, with it and without, as ratios of delay
// and area. Each stands alone, and among other logic that ABC could merge it with. Then constants
// times a few bits, and the indices of part-selects.
//
//   node bench/min-bits.js --liberty FILE [--effort normal]
import { parseArgs } from 'node:util';
import { synthesizeTexts, tablePrinter } from './whole-design.js';

const { values } = parseArgs({
  options: { liberty: { type: 'string', multiple: true }, effort: { type: 'string', default: 'normal' } },
});

const SHAPES = [2, 3, 4, 5, 6].map((bits) => [bits, bits]).concat([1, 2, 3, 4].map((bits) => [bits, 16]));
const SETTINGS = {
  alone: 'assign y = a * b;',
  'among logic': 'assign y = enable ? (a ^ c) * (b & d) : {c, d};',
};

const CONSTANTS = [3, 4, 5, 6].map((bits) => [
  `${bits} bits x 107`,
  `(input [${bits - 1}:0] s, output [${bits + 6}:0] y); assign y = s * 107;`,
]);
const INDICES = [5, 6].flatMap((bits) => [
  [
    `reading d[s * 11 + 2 +: 11], s of ${bits} bits`,
    `(input [${bits - 1}:0] s, input [${11 * 2 ** bits + 1}:0] d, output [10:0] y); assign y = d[s * 11 + 2 +: 11];`,
  ],
  [
    `writing y[s * 9 +: 9], s of ${bits} bits`,
    `(input clock, input [${bits - 1}:0] s, input [8:0] d, output reg [${9 * 2 ** bits - 1}:0] y);
      always @(posedge clock) y[s * 9 +: 9] <= d;`,
  ],
]);

async function ratiosOf(module) {
  const source = [`module top${module} endmodule`];
  const plain = await synthesizeTexts(source, { ...values, multipliers: false });
  const passed = await synthesizeTexts(source, { ...values, minBits: 0 });
  return ['delayNs', 'area'].map((figure) => (passed[figure] / plain[figure]).toFixed(2)).join(' / ');
}

const print = tablePrinter('shape', ...Object.keys(SETTINGS).map((name) => `${name}: delay / area`));
for (const [narrow, wide] of SHAPES) {
  const ports = `input enable, input [${narrow - 1}:0] a, c, input [${wide - 1}:0] b, d, output [${narrow + wide - 1}:0] y`;
  const ratios = [];
  for (const body of Object.values(SETTINGS)) ratios.push(await ratiosOf(`(${ports}); ${body}`));
  print(`${narrow}x${wide}`, ...ratios);
}

console.log();
const printScaled = tablePrinter('design', 'delay / area');
for (const [name, module] of [...CONSTANTS, ...INDICES]) printScaled(name, await ratiosOf(module));
