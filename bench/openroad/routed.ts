// Period, area and wire length after OpenROAD's routing, with mulsmith and with the flow's own recipes.
import type { Command } from 'commander';
import { oneOf } from '#mulsmith/arithmetic/sum/settings.js';
import { flag } from '#mulsmith/cli/flags.js';
import { listFlag } from '../flags.js';
import { tablePrinter } from '../table.js';
import { flowBenchmark, type FlowFlags, parseDesign, routeDesign } from './designs.js';
import { FlowFailure, type Recipe, RECIPES } from './flow.js';

export function addRoutedBenchmark(program: Command): void {
  const names = Object.keys(RECIPES) as Recipe[];
  flowBenchmark(program, 'routed', "designs through OpenROAD-flow-scripts, beside the flow's own recipes")
    .addOption(listFlag('--recipes <list>', names.join(', '), oneOf(names), 'mulsmith,default,booth,swap'))
    .addOption(flag('--detailed', 'go on through detailed routing and extraction (default: end at global routing)'))
    .action(async (words: string[], flags: FlowFlags & { recipes: Recipe[] }) => {
      const designs = words.map((word) => parseDesign(word, flags));
      const print = tablePrinter(
        'design',
        'clock',
        'recipe',
        'reported period',
        'routed period',
        'area µm²',
        'wire µm',
        'violations',
      );
      for (const design of designs) {
        for (const recipe of flags.recipes) {
          const figures = await routeDesign(design, recipe, flags).then(
            ({ reportedPeriod, period, area, wireLength, violations }) => [
              reportedPeriod?.toPrecision(4) ?? '',
              period.toPrecision(4),
              area.toFixed(0),
              wireLength,
              violations ?? '',
            ],
            (error: unknown) => {
              if (!(error instanceof FlowFailure)) throw error;
              process.exitCode = 1;
              return ['', `failed: ${error.message}`, '', '', ''];
            },
          );
          print(design.name, design.clock, recipe, ...figures);
        }
      }
    });
}
