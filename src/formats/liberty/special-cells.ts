// Cells with a plain function and another purpose, which kits keep out of synthesis. Liberty does not mark them, so
// liberty/special-cells.json has patterns for their names, in small letters. They decide warnings, never a netlist.
import { readFileSync } from 'node:fs';
import { matchesCell } from '../../support/glob.js';
import { groupBy } from '../../support/groups.js';
import { packagePath } from '../../support/package-root.js';
import { listSome } from '../../support/printable.js';
import type { Cell, Technology } from './library.js';

let patterns: [purpose: string, patterns: string[]][] | undefined;

/** What a cell's name suggests that it is for, such as `delay` or `clock`. */
export function specialPurposeOf(cell: string): string | undefined {
  patterns ??= Object.entries(JSON.parse(readFileSync(packagePath('liberty', 'special-cells.json'), 'utf8')));
  return patterns.find(([, globs]) => globs.some((glob) => matchesCell(glob, cell.toLowerCase())))?.[0];
}

/** Those of the cells that look special, unless the user has allowed them by name. */
export function specialCellsAmong(cells: readonly Cell[], allow: readonly string[] = []): string[] {
  const names = cells.map(({ name }) => name).filter(specialPurposeOf);
  return names.filter((name) => !allow.some((pattern) => matchesCell(pattern, name)));
}

/** A warning for each purpose among the cell types that were chosen. */
export function describeSpecialCells(types: Iterable<string>, { specialCells = [] }: Technology): string[] {
  const chosen = new Set(types);
  const byPurpose = groupBy(
    specialCells.filter((name) => chosen.has(name)),
    specialPurposeOf,
  );
  return byPurpose.map((names) => {
    const purpose = specialPurposeOf(names[0]);
    const likeness = names.length > 1 ? `look like ${purpose} cells` : `looks like a ${purpose} cell`;
    return (
      `The netlist has ${listSome(names)}, which ${likeness}. Kits often exclude those: ` +
      'give your list with --dont-use or --dont-use-file, or confirm the choice with --allow.'
    );
  });
}
