import type { Architecture, TreeName } from '../sum/choices.js';
import type { Sum } from '../sum/sum.js';
import { addColumns } from './adders/index.js';
import { approximateCells, approximateConverter, approximateRows } from './approximate/array.js';
import { shapeOf } from './approximate/shape.js';
import type { Shape } from './approximate/shape.js';
import { CircuitBuilder } from './builder.js';
import { FALSE } from './circuit.js';
import type { Circuit, Literal } from './circuit.js';
import { checkCombination } from './combination.js';
import type { DelayModel } from './delay-model.js';
import { timeWithFanout } from './fanout.js';
import { BitHeap, absorbOnes } from './heap.js';
import type { Columns } from './heap.js';
import { addTerm } from './products/index.js';
import { Site } from './products/site.js';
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

export { variantsOf } from './variants.js';

export interface Parts extends Omit<Architecture, 'adder'> {
  readonly variant?: Variant;
}

/** A sum that lacks only its final adder. */
export interface Reduction extends Reduced {
  readonly builder: CircuitBuilder;
  /** The bits that enter the tree, by column. */
  readonly dots: Columns;
  /** For the report: the variant that was built, and where a part fell back on its plain form. */
  readonly notes: readonly string[];
  /** Every bit of the sum, from the final adder's. Above the columns, they repeat its sign or are zero. */
  outputsOf(added: readonly Literal[]): Literal[];
}

type ReducedDots = Reduced & Pick<Reduction, 'dots'>;

const BINARY_TREES: Record<Exclude<TreeName, 'rb'>, Tree> = {
  tdm: tdmTree,
  sorted: sortedTree,
  dadda: daddaTree,
  wallace: wallaceTree,
  '4-2': compressorTree,
};

export function reduceSum(sum: Sum, parts: Parts, inputArrivals: readonly number[], model: DelayModel): Reduction {
  checkCombination(parts);
  const builder = new CircuitBuilder(inputArrivals, model);
  const notes = new Set<string>();
  const trimmed = trimSum(sum);
  const shape = parts.approximate && shapeOf(sum, parts.approximate);
  const heap = new BitHeap(shape?.width ?? trimmed.width);
  const site = new Site(builder, parts.variant ?? {}, notes, heap);

  const array = shape ? reduceApproximately(site, shape) : reduceExactly(site, heap, trimmed.terms, parts);
  const { signed } = shape ?? trimmed;
  const outputsOf = (bits: readonly Literal[]): Literal[] =>
    listOf(sum.width, (index) => (index < trimmed.readWidth ? bitOf({ bits, signed }, index) : FALSE));
  return { ...array, builder, notes: [...notes], outputsOf };
}

export function buildCircuit(
  sum: Sum,
  architecture: Architecture & Parts,
  inputArrivals: readonly number[],
  model: DelayModel,
): Circuit {
  const { builder, columns, outputsOf } = reduceSum(sum, architecture, inputArrivals, model);
  return builder.finish(outputsOf(addColumns(architecture.adder, builder, columns)));
}

function reduceExactly(site: Site, heap: BitHeap, terms: Sum['terms'], { partialProducts, tree }: Parts): ReducedDots {
  const { builder, width } = site;
  const rows = terms.flatMap((term) =>
    addTerm(site.shifted(term.shift, term.negated), term, partialProducts).map((row) =>
      placeRow(row, term.shift, term.negated, width),
    ),
  );
  if (tree === 'rb') {
    rows.push(...rowsOfHeap(heap));
    const dots = timedDots(builder, rows, width);
    const { row, stages } = redundantTree(builder, rows);
    return { dots, columns: converterColumns(row, width), stages };
  }
  // The TDM tree places each constant one itself, where the column's parity makes it cheapest.
  const dots = tree === 'tdm' ? heap.columns() : absorbOnes(heap.columns());
  timeWithFanout(builder, dots.flat());
  return { dots, ...BINARY_TREES[tree](builder, dots, site.variant) };
}

function reduceApproximately(site: Site, shape: Shape): ReducedDots {
  const { builder, width } = site;
  const rows = approximateRows(site, shape).map((row) => placeRow(row, 0, false, width));
  const dots = timedDots(builder, rows, width);
  const { row, stages } = redundantTree(builder, rows, approximateCells(shape));
  const shifted = (columns: Columns): Columns => [...listOf(shape.shift, () => []), ...columns];
  return { dots: shifted(dots), columns: shifted(approximateConverter(builder, row, shape)), stages };
}

function timedDots(builder: CircuitBuilder, rows: readonly RedundantDigit[][], width: number): Columns {
  const dots = listOf(width, (column) =>
    rows.flatMap((row) => (isZeroDigit(row[column]) ? [] : row[column].filter((bit) => bit !== FALSE))),
  );
  timeWithFanout(builder, dots.flat());
  return dots;
}
