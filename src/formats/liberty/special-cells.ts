// Cells with a plain function and another purpose, which kits keep out of synthesis. Liberty does not mark them, so
// liberty/special-cells.json has patterns for their names, in small letters. They decide warnings, never a netlist.
import { readFileSync } from 'node:fs';
import { matchesCell } from '../../support/glob.js';
import { groupBy } from '../../support/groups.js';
import { packagePath } from '../../support/package-root.js';
import { listSome } from '../../support/printable.js';

let patterns: [purpose: string, patterns: string[]][] | undefined;

/** What a cell's name suggests that it is for, such as `delay` or `clock`. */
export function specialPurposeOf(cell: string): string | undefined {
  patterns ??= Object.entries(JSON.parse(readFileSync(packagePath('liberty', 'special-cells.json'), 'utf8')));
  return patterns.find(([, globs]) => globs.some((glob) => matchesCell(glob, cell.toLowerCase())))?.[0];
}

/** One warning for each purpose. */
export function describeSpecialCells(cells: readonly string[], state: 'is used' | 'may be used'): string[] {
  return groupBy(cells.filter(specialPurposeOf), specialPurposeOf).map(
    (names) =>
      `What looks like a ${specialPurposeOf(names[0])} cell ${state}: ${listSome(names)}. ` +
      'If your kit excludes it, give its list with --dont-use-file, or the cell with --dont-use.',
  );
}
