// What knowing its surroundings gains a multiplier, for the five kinds of input arrival in Das and Khatri's
// "Generation of the Optimal Bit-Width Topology of the Fast Hybrid Adder in a Parallel Multiplier".
import type { Command } from 'commander';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { flag } from '#mulsmith/cli/flags.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { SynthOptions } from '#mulsmith/index.js';
import { benchmark, type CommonFlags } from './flags.js';
import { type Synthesized, synthesizeTexts } from './synthesis.js';
import { tablePrinter } from './table.js';

export function addSurroundingsBenchmark(program: Command): void {
  benchmark(program, 'surroundings', 'what a multiplier gains by being built in place')
    .addOption(flag('--width <bits>', 'of each operand', wholeNumber(4)).default(16))
    .action(compare);
}

async function compare({ width, ...flags }: CommonFlags & { width: number }): Promise<void> {
  const wireCap = loadTechnology(flags).technology.wireCapacitance;
  const half = width >> 1;
  const low = (name: string): string => `${name}[${half - 1}:0]`;

  /** What drives the operands `a` and `b`. */
  const FRONTS = {
    'adder, subtractor': 'assign a = p + q, b = r - s;',
    'multiplier, divider': `assign a = ${low('p')} * ${low('q')}, b = r / s[3:0];`,
    'sum of products, multiply-add': `assign a = ${low('p')} * ${low('q')} + ${low('r')} * ${low('s')};
    assign b = (p >> ${half}) * (q >> ${half}) + r;`,
    'shifter, incrementer': `assign a = p >> q[${Math.ceil(Math.log2(width)) - 1}:0], b = r + 1'b1;`,
    registers: `reg [${width - 1}:0] x, z; always @(posedge clock) begin x <= p; z <= q; end assign a = x, b = z;`,
  };

  const [operand, result] = [`[${width - 1}:0]`, `[${2 * width - 1}:0]`];
  const INPUTS = `input clock, input ${operand} p, q, r, s`;
  const MULTIPLIER = `module multiplier(input ${operand} a, b, output ${result} y); assign y = a * b; endmodule`;
  const TOP = `module top(${INPUTS}, output ${result} y);
  wire ${operand} a, b;
  front front(clock, p, q, r, s, a, b);
  multiplier multiplier(a, b, y);
endmodule`;

  const run = (texts: string[], options?: Partial<SynthOptions>): Promise<Synthesized> =>
    synthesizeTexts(texts, { ...flags, wireCap, goal: 'delay', ...options });
  const show = ({ delayNs, area }: Synthesized): string => `${delayNs.toFixed(3)} / ${area.toFixed(0)}`;

  const blind = await run([MULTIPLIER], { top: 'multiplier' });
  const print = tablePrinter(
    'operands from',
    'built alone, ns / area',
    'in place',
    'delay',
    'in place, smallest at the first delay',
    'area',
    'all from source',
  );
  for (const [name, body] of Object.entries(FRONTS)) {
    const source = `module front(${INPUTS}, output ${operand} a, b); ${body} endmodule`;
    // The first three runs share these gates, so that only the multiplier differs.
    const front = (await run([source], { top: 'front' })).netlist;
    const alone = await run([TOP, front, blind.netlist]);
    const inPlace = await run([TOP, front, MULTIPLIER]);
    const smallest = await run([TOP, front, MULTIPLIER], { goal: 'area', maxDelay: alone.delayNs });
    const fromSource = await run([TOP, source, MULTIPLIER]);
    print(
      name,
      show(alone),
      show(inPlace),
      (inPlace.delayNs / alone.delayNs).toFixed(3),
      show(smallest),
      (smallest.area / alone.area).toFixed(3),
      show(fromSource),
    );
  }
}
