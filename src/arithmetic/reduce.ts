// A sum's partial products and their tree: everything but the final adder, which the search builds apart.

import type { Architecture, TreeName } from './sum/choices.js';
import type { Sum } from './sum/sum.js';
import { approximateCells, approximateConverter, approximateRows } from './approximate/array.js';
import { approximateShapeOf } from './approximate/shape.js';
import type { ApproximateShape } from './approximate/shape.js';
import { buildArray } from './array.js';
import type { ProductArray } from './array.js';
import { CircuitBuilder } from './builder.js';
import { FALSE } from './circuit.js';
import type { Literal } from './circuit.js';
import { checkCombination } from './combination.js';
import { reduceDatapath } from './datapath/trees.js';
import type { DelayModel } from './delay-model.js';
import { timeWithFanout } from './fanout.js';
import { BitHeap, absorbOnes } from './heap.js';
import type { Columns } from './heap.js';
import { TermColumns } from './products/term-columns.js';
import { isZeroDigit, placeRow, rowsOfHeap } from './redundant.js';
import type { RedundantDigit } from './redundant.js';
import { trimSum } from './terms.js';
import { converterColumns, redundantTree } from './trees/redundant.js';
import { sortedTree } from './trees/sorted.js';
import { compressorTree, daddaTree, wallaceTree } from './trees/staged.js';
import { tdmTree } from './trees/tdm.js';
import type { Reduced, Tree } from './trees/tree.js';
import type { Variant } from './variant.js';
import { bitOf, listOf } from './word.js';

export interface Parts extends Omit<Architecture, 'adder'> {
  readonly variant?: Variant;
}

/** A sum that lacks only its final adder. A datapath has the columns of its ends in turn, and `addEnds` finishes it. */
export interface Reduction extends Reduced {
  readonly builder: CircuitBuilder;
  /** The bits that enter the tree, by column. */
  readonly dots: Columns;
  /** For the report: the variant that was built, and where a part fell back on its plain form. */
  readonly notes: readonly string[];
  /** Every bit of the sum, from the final adder's. Above the columns, they repeat its sign or are zero. */
  outputsOf(added: readonly Literal[]): Literal[];
}

const BINARY_TREES: Record<Exclude<TreeName, 'rb'>, Tree> = {
  tdm: tdmTree,
  sorted: sortedTree,
  dadda: daddaTree,
  wallace: wallaceTree,
  '4-2': compressorTree,
};

export function reduceSum(sum: Sum, parts: Parts, inputArrivals: readonly number[], model: DelayModel): Reduction {
  checkCombination(parts);
  const { partialProducts, tree, approximate, variant = {} } = parts;
  if (sum.datapath) {
    const reduced = reduceDatapath(sum.datapath, partialProducts, variant, inputArrivals, model, (array) =>
      reduceExactly(array, tree),
    );
    return { ...reduced, outputsOf: (added) => [...added] };
  }
  const trimmed = trimSum(sum);
  const shape = approximate && approximateShapeOf(sum, approximate);
  const reduced = shape
    ? reduceApproximately(new CircuitBuilder(inputArrivals, model), shape)
    : reduceExactly(buildArray(trimmed, partialProducts, variant, inputArrivals, model), tree);
  const { signed } = shape ?? trimmed;
  const outputsOf = (bits: readonly Literal[]): Literal[] =>
    listOf(sum.width, (index) => (index < trimmed.readWidth ? bitOf({ bits, signed }, index) : FALSE));
  return { ...reduced, outputsOf };
}

function reduceExactly({ site, heap, rows }: ProductArray, tree: TreeName): Omit<Reduction, 'outputsOf'> {
  const { builder, width } = site;
  const notes = [...site.notes];
  if (tree === 'rb') {
    const allRows = [...rows, ...rowsOfHeap(heap)];
    const dots = timedDots(builder, allRows, width);
    const { row, stages } = redundantTree(builder, allRows);
    return { builder, notes, dots, columns: converterColumns(row, width), stages };
  }
  // The TDM tree places each constant one itself, where the column's parity makes it cheapest.
  const dots = tree === 'tdm' ? heap.columns() : absorbOnes(heap.columns());
  timeWithFanout(builder, dots.flat());
  return { builder, notes, dots, ...BINARY_TREES[tree](builder, dots, site.variant) };
}

function reduceApproximately(builder: CircuitBuilder, shape: ApproximateShape): Omit<Reduction, 'outputsOf'> {
  const site = new TermColumns(builder, {}, new BitHeap(shape.width));
  const rows = approximateRows(site, shape).map((row) => placeRow(row, 0, false, shape.width));
  const dots = timedDots(builder, rows, shape.width);
  const { row, stages } = redundantTree(builder, rows, approximateCells(shape));
  const shifted = (columns: Columns): Columns => [...listOf(shape.shift, () => []), ...columns];
  return {
    builder,
    notes: shape.signed || shape.inexact === 0 ? [] : ['an unsigned product that errs below zero wraps around'],
    dots: shifted(dots),
    columns: shifted(approximateConverter(builder, row, shape)),
    stages,
  };
}

function timedDots(builder: CircuitBuilder, rows: readonly RedundantDigit[][], width: number): Columns {
  const dots = listOf(width, (column) =>
    rows.flatMap((row) => (isZeroDigit(row[column]) ? [] : row[column].filter((bit) => bit !== FALSE))),
  );
  timeWithFanout(builder, dots.flat());
  return dots;
}
