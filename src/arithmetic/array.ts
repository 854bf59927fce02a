// The partial products of a whole sum, before any of them is added.

import type { PartialProductsName } from './sum/choices.js';
import { CircuitBuilder } from './builder.js';
import { TRUE } from './circuit.js';
import type { DelayModel } from './delay-model.js';
import { liveMacros } from './fanout.js';
import { BitHeap } from './heap.js';
import { GENERATORS, addTerm } from './products/index.js';
import { TermColumns } from './products/term-columns.js';
import { placeRow } from './redundant.js';
import type { RedundantDigit } from './redundant.js';
import type { TrimmedSum } from './terms.js';
import { truncateHeap } from './truncation.js';
import type { Variant } from './variant.js';

export interface ProductArray {
  readonly site: TermColumns;
  readonly heap: BitHeap;
  /** What the redundant-binary generators gave. */
  readonly rows: readonly RedundantDigit[][];
}

export function buildArray(
  sum: TrimmedSum,
  name: PartialProductsName,
  variant: Variant,
  inputArrivals: readonly number[],
  model: DelayModel,
): ProductArray {
  return smallestArray(name, variant, (chosen) => {
    const builder = new CircuitBuilder(inputArrivals, model);
    const array = fillArray(builder, sum, name, chosen);
    // Redundant-binary rows are not on the heap.
    if (!sum.lowestRead || GENERATORS[name].redundant) return array;
    const truncation = truncateHeap(array.heap, builder, sum.lowestRead);
    if (truncation.dropped.length > 0) builder.claimTruncation(truncation);
    return array;
  });
}

export function fillArray(
  builder: CircuitBuilder,
  { terms, width }: Pick<TrimmedSum, 'terms' | 'width'>,
  name: PartialProductsName,
  variant: Variant,
): ProductArray {
  const heap = new BitHeap(width);
  const site = new TermColumns(builder, variant, heap);
  const rows = terms.flatMap((term) =>
    addTerm(site.shifted(term.shift, term.negated), term, name).map((row) =>
      placeRow(row, term.shift, term.negated, width),
    ),
  );
  return { site, heap, rows };
}

/**
 * Whether merging a row's negation bit spares a half adder or costs one depends on the parity of every column, and so
 * on all the terms. Unless the variant says how many bits to merge, each way is built and the smallest kept.
 */
export function smallestArray(
  name: PartialProductsName,
  variant: Variant,
  build: (variant: Variant) => ProductArray,
): ProductArray {
  if (!GENERATORS[name].merges || variant.mergedBits !== undefined) return build(variant);
  const arrays = [0, 1, 2].map((mergedBits) => build({ ...variant, mergedBits }));
  const areas = arrays.map(estimateArea);
  return arrays[areas.indexOf(Math.min(...areas))];
}

/** The array's own gates, and the fewest adders that can add its bits. */
function estimateArea({ site: { builder }, heap }: ProductArray): number {
  const { model } = builder;
  const columns = heap.columns();
  let area = liveMacros(builder.finish(columns.flat())).reduce((total, { kind }) => total + model.area(kind), 0);
  let carries = 0;
  for (const bits of columns) {
    const count = bits.length + carries;
    const variables = count - Number(bits.includes(TRUE));
    const fullAdders = Math.max((variables - 1) >> 1, 0);
    area += fullAdders * model.area('fullAdder');
    if (variables > 0 && variables % 2 === 0) area += model.area('halfAdder');
    carries = count >> 1;
  }
  return area;
}
