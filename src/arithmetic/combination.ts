import { PARTIAL_PRODUCTS, TREES } from './sum/choices.js';
import type { Architecture, PartialProductsName, TreeName } from './sum/choices.js';
import { InputError } from '../support/errors.js';
import { GENERATORS } from './products/index.js';

type Forced = Partial<Pick<Architecture, 'partialProducts' | 'tree'>> & { readonly approximate?: unknown };

export interface Combination {
  readonly partialProducts: PartialProductsName;
  readonly tree: TreeName;
}

/** Every pair of partial products and tree that agrees with what is forced. Any adder goes with each. */
export function combinationsOf(forced: Forced): Combination[] {
  return PARTIAL_PRODUCTS.flatMap((partialProducts) => TREES.map((tree) => ({ partialProducts, tree }))).filter(
    ({ partialProducts, tree }) =>
      (tree === 'rb') === (GENERATORS[partialProducts].redundant ?? false) &&
      (forced.approximate === undefined || partialProducts === 'rb') &&
      partialProducts === (forced.partialProducts ?? partialProducts) &&
      tree === (forced.tree ?? tree),
  );
}

export function checkCombination(forced: Forced): void {
  if (combinationsOf(forced).length > 0) return;
  const asked = [
    forced.approximate !== undefined && 'an approximate multiplier',
    forced.partialProducts && `the partial products ${forced.partialProducts}`,
    forced.tree && `the tree ${forced.tree}`,
  ].filter(Boolean);
  const generatorsFor = (tree: TreeName): string =>
    combinationsOf({ tree })
      .map(({ partialProducts }) => partialProducts)
      .join(', ');
  const binaryTrees = TREES.filter((tree) => tree !== 'rb').join(', ');
  throw new InputError(
    'impossible-combination',
    `${asked.join(' and ')} do not go together.`,
    `The trees ${binaryTrees} take the partial products ${generatorsFor('tdm')}. ` +
      `The tree rb takes ${generatorsFor('rb')}. An approximate multiplier is rb with the tree rb.`,
  );
}
