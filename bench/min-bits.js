// Where the pass starts to pay: narrow multipliers through `mulsmith synth`, with it and without, as ratios of delay
// and area. Each stands alone, and among other logic that ABC could merge it with.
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

const print = tablePrinter('shape', ...Object.keys(SETTINGS).map((name) => `${name}: delay / area`));
for (const [narrow, wide] of SHAPES) {
  const ports = `input enable, input [${narrow - 1}:0] a, c, input [${wide - 1}:0] b, d, output [${narrow + wide - 1}:0] y`;
  const ratios = [];
  for (const body of Object.values(SETTINGS)) {
    const source = [`module top(${ports}); ${body} endmodule`];
    const plain = await synthesizeTexts(source, { ...values, multipliers: false });
    const passed = await synthesizeTexts(source, { ...values, minBits: 0 });
    ratios.push(['delayNs', 'area'].map((figure) => (passed[figure] / plain[figure]).toFixed(2)).join(' / '));
  }
  print(`${narrow}x${wide}`, ...ratios);
}
