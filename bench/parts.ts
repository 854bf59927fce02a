// Builds a multiplier with each part in turn, and prints its delay and area by the report.
import type { Command } from 'commander';
import { combinationsOf } from '#mulsmith/arithmetic/combination.js';
import { ADDERS, type Architecture, type Goal, PARTIAL_PRODUCTS, TREES } from '#mulsmith/arithmetic/sum/choices.js';
import { SETTING_PARSERS, wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { generate } from '#mulsmith/index.js';
import { benchmark, type CommonFlags, listFlag } from './flags.js';
import { tablePrinter } from './table.js';

/** What stays fixed while one part changes. */
const BASE = { partialProducts: 'booth4', tree: 'tdm', adder: 'fitted' } as const;

const GROUPS: Record<string, [name: string, parts: Omit<Partial<Architecture>, 'approximate'>][]> = {
  'Partial products': PARTIAL_PRODUCTS.map((partialProducts) => [
    partialProducts,
    { partialProducts, tree: combinationsOf({ partialProducts })[0].tree },
  ]),
  Tree: TREES.filter((tree) => tree !== 'rb').map((tree) => [tree, { tree }]),
  Adder: ADDERS.map((adder) => [adder, { adder }]),
};

export function addPartsBenchmark(program: Command): void {
  benchmark(program, 'parts', 'each array, tree and adder in turn', 'low')
    .addOption(listFlag('--bits <list>', 'of each operand', wholeNumber(2), '16,32'))
    .addOption(listFlag('--goals <list>', 'what is asked for', SETTING_PARSERS.goal, 'balanced'))
    .action(async ({ bits, goals, ...flags }: CommonFlags & { bits: number[]; goals: Goal[] }) => {
      const cases = bits.flatMap((width) => goals.map((goal) => ({ width, goal })));
      for (const [heading, group] of Object.entries(GROUPS)) {
        const print = tablePrinter(heading, ...cases.map(({ width, goal }) => `${width} bits, ${goal}: ns / area`));
        for (const [name, parts] of group) {
          const cells = [];
          for (const { width, goal } of cases) {
            // That array's saving is for unsigned operands.
            const operand = { width, signed: name !== 'booth16-short' };
            const { report } = await generate({ a: operand, b: operand }, { ...flags, ...BASE, ...parts, goal });
            const [entry] = report.multipliers;
            cells.push(entry.status === 'replaced' ? `${entry.delayNs.toFixed(3)} / ${entry.area.toFixed(0)}` : '');
          }
          print(`\`${name}\``, ...cells);
        }
      }
    });
}
