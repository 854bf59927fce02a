// The papers' figures beside ours.
import type { Command } from 'commander';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { UNIT_DELAYS } from '#mulsmith/arithmetic/unit-delays.js';
import { loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import { delayModelOf } from '#mulsmith/mapping/search/library-model.js';
import { benchmark, type CommonFlags, listFlag } from '../flags.js';
import { arrayTables, tableSix } from './arrays.js';
import { dasKhatriTable } from './das-khatri.js';
import { stellingTable } from './stelling.js';
import { yehJenTable } from './yeh-jen.js';

export function addPapersBenchmark(program: Command): void {
  benchmark(program, 'papers', "the papers' figures beside ours", 'low')
    .addOption(listFlag('--bits <list>', 'the widths of Table VI', wholeNumber(8, 64), '8,16,32,64'))
    .action(async (flags: CommonFlags & { bits: number[] }) => {
      const { technology } = loadTechnology(flags);
      const print = (heading: string, text: string): void => console.log(`## ${heading}\n\n${text}\n`);
      print("Yeh and Jen's Table 5, in XOR delays", yehJenTable());
      print("Stelling and Oklobdzija's 62-bit adders, in XOR delays", stellingTable());
      print("Das and Khatri's search, in XOR delays", dasKhatriTable(UNIT_DELAYS));
      print(`Das and Khatri's search, in ns on ${technology.library.name}`, dasKhatriTable(delayModelOf(technology)));
      print('Partial products and trees', arrayTables());
      const table = flags.liberty && (await tableSix(technology, flags.bits, flags.effort));
      print("Cui et al.'s Table VI", table || 'It needs a library: give --liberty FILE.');
    });
}
