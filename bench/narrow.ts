// Where the pass starts to pay: narrow multipliers through `mulsmith synth`, with it and without, as ratios of delay
// and area. Each stands alone, and among other logic that ABC could merge it with. Then constants
// times a few bits, and the indices of part-selects.
import type { Command } from 'commander';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import { benchmark, type CommonFlags } from './flags.js';
import { synthesizeTexts } from './synthesis.js';
import { tablePrinter } from './table.js';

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

async function ratiosOf(module: string, flags: CommonFlags): Promise<string> {
  const wireCap = loadTechnology(flags).technology.wireCapacitance;
  const source = [`module top${module} endmodule`];
  const plain = await synthesizeTexts(source, { ...flags, wireCap, multipliers: false });
  const passed = await synthesizeTexts(source, { ...flags, wireCap, minBits: 0 });
  return (['delayNs', 'area'] as const).map((figure) => (passed[figure] / plain[figure]).toFixed(2)).join(' / ');
}

export function addNarrowBenchmark(program: Command): void {
  benchmark(program, 'narrow', 'the narrowest multipliers for which the pass pays').action(compare);
}

async function compare(flags: CommonFlags): Promise<void> {
  const print = tablePrinter('shape', ...Object.keys(SETTINGS).map((name) => `${name}: delay / area`));
  for (const [narrow, wide] of SHAPES) {
    const ports = `input enable, input [${narrow - 1}:0] a, c, input [${wide - 1}:0] b, d, output [${narrow + wide - 1}:0] y`;
    const ratios = [];
    for (const body of Object.values(SETTINGS)) ratios.push(await ratiosOf(`(${ports}); ${body}`, flags));
    print(`${narrow}x${wide}`, ...ratios);
  }

  const printScaled = tablePrinter('design', 'delay / area');
  for (const [name, module] of [...CONSTANTS, ...INDICES]) printScaled(name, await ratiosOf(module, flags));
}
