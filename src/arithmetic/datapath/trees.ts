// A datapath up to its final adders: the logic before it, the trees that several ends share, and each end's own tree.

import { fillArray, type ProductArray, smallestArray } from '../array.js';
import { CircuitBuilder } from '../builder.js';
import { FALSE, type Literal, signalOf, TRUE } from '../circuit.js';
import type { DelayModel } from '../delay-model.js';
import type { Columns } from '../heap.js';
import type { PartialProductsName } from '../sum/choices.js';
import { pairTerms } from '../sum/pairs.js';
import { shareTerms } from '../sum/sharing.js';
import type { Choice, Datapath, SumBit, Term } from '../sum/sum.js';
import { trimTerms } from '../terms.js';
import { truncateHeap } from '../truncation.js';
import type { Variant } from '../variant.js';
import { addProductPair } from './carry-save-factor.js';

interface ReducedTrees {
  readonly builder: CircuitBuilder;
  readonly columns: Columns;
  readonly dots: Columns;
  readonly notes: readonly string[];
}

export const literalOfBit = (builder: CircuitBuilder, bit: SumBit): Literal =>
  bit === '0' ? FALSE : bit === '1' ? TRUE : builder.input(bit);

export function buildChoice(builder: CircuitBuilder, choice: Choice, stage: 'recode' | 'adder'): Literal {
  const [select, high, low] = choice.map((bit) => literalOfBit(builder, bit));
  return builder.at(stage, 0, stage === 'recode').mux(select, high, low);
}

export function reduceDatapath(
  { before, ends }: Datapath,
  name: PartialProductsName,
  variant: Variant,
  inputArrivals: readonly number[],
  model: DelayModel,
  reduce: (array: ProductArray) => ReducedTrees,
): ReducedTrees {
  const start = (): CircuitBuilder => {
    const builder = new CircuitBuilder(inputArrivals, model);
    for (const choice of before) builder.derive(buildChoice(builder, choice, 'recode'));
    return builder;
  };
  const fill = (builder: CircuitBuilder, all: readonly Term[], width: number, chosen: Variant): ProductArray => {
    const terms = trimTerms(all, width);
    const { pairs, singles } = name === 'booth4' ? pairTerms(terms) : { pairs: [], singles: terms };
    const array = fillArray(builder, { terms: singles, width }, name, chosen);
    for (const pair of pairs) addProductPair(array.site, pair);
    return array;
  };

  const builder = start();
  const notes = new Set<string>();
  const treeOf = (terms: readonly Term[], width: number, complete?: (array: ProductArray) => void): ReducedTrees => {
    const chosen = smallestArray(name, variant, (each) => fill(start(), terms, width, each)).site.variant;
    builder.startTree();
    // Each tree's timing adds the inputs' fan-out to their arrivals.
    inputArrivals.forEach((arrival, input) => builder.setArrival(signalOf(builder.input(input)), arrival));
    const array = fill(builder, terms, width, chosen);
    complete?.(array);
    const tree = reduce(array);
    for (const note of tree.notes) notes.add(note);
    return tree;
  };

  const { shared, own } = shareTerms(ends);
  const sharedTrees = shared.map(({ terms, width }) => treeOf(terms, width));
  const trees = ends.map(({ width, lowestRead }, end) =>
    treeOf(own[end], width, ({ site, heap }) => {
      shared.forEach(({ uses }, tree) => {
        for (const { shift, negated } of uses.filter((use) => use.end === end)) {
          const place = site.shifted(shift, negated);
          sharedTrees[tree].columns.forEach((bits, column) => bits.forEach((bit) => place.addBit(bit, column)));
        }
      });
      const first = ends.slice(0, end).reduce((total, earlier) => total + earlier.width, 0);
      if (lowestRead) builder.claimTruncation(truncateHeap(heap, builder, lowestRead, first));
    }),
  );
  const dots: Columns = [];
  for (const tree of sharedTrees.length > 0 ? sharedTrees : trees) {
    tree.dots.forEach((bits, column) => (dots[column] = [...(dots[column] ?? []), ...bits]));
  }
  return { builder, columns: trees.flatMap((tree) => tree.columns), dots, notes: [...notes] };
}
