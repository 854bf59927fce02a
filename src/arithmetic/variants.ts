import type { PartialProductsName } from './sum/choices.js';
import type { Operand, Sum } from './sum/sum.js';
import { planConstant } from './products/constant.js';
import { GENERATORS, rolesOf } from './products/index.js';
import { isConstantOperand, isSquare, rangeOf, trimSum } from './terms.js';
import type { Variant } from './variant.js';
import { signedLength } from './word.js';

const MOST_SUBTERMS = 3;
const TRIPLE_CHAINS: readonly Variant[] = [{ tripleChain: 'plain' }, { tripleChain: 'skipping' }];

/**
 * The variants worth trying, likeliest first. The first is the default, `{}`, and each other makes one change, so a
 * search can merge those that helped. `singleBitsBelow` is for the `tdm` tree only. A large sum gets
 * only the first few, so their order depends on whether area counts for far more than delay.
 */
export function variantsOf(sum: Sum, partialProducts: PartialProductsName, forArea = false): Variant[] {
  const { terms, width } = trimSum(sum);
  const { square, redundant } = GENERATORS[partialProducts];
  const changes = terms.flatMap((term): Variant[] => {
    const { factors } = term;
    const constant = factors.findLastIndex(isConstantOperand);
    if (factors.length === 1) return [];
    if (constant >= 0) return constantVariants(factors[1 - constant], factors[constant], width - term.shift);
    const [multiplicand, multiplier] = rolesOf(factors);
    if (square !== undefined && isSquare(term)) return squareVariants(partialProducts, multiplier);
    const isSymmetric =
      multiplicand.signed === multiplier.signed && multiplicand.bits.length === multiplier.bits.length;
    const swaps = partialProducts === 'and' ? [] : [{ swap: true }];
    const others = productVariants(partialProducts, multiplier, width - term.shift, forArea);
    return isSymmetric ? [...others, ...swaps] : [...swaps, ...others];
  });
  const endings = redundant ? [] : [width, Math.floor(width / 3)].map((singleBitsBelow) => ({ singleBitsBelow }));
  const variants = [{}, ...changes.slice(0, 3), ...endings, ...changes.slice(3)];
  return [...new Map(variants.map((variant) => [JSON.stringify(variant), variant])).values()];
}

function productVariants(name: PartialProductsName, multiplier: Operand, width: number, forArea: boolean): Variant[] {
  const length = signedLength(multiplier);
  const andRows = (counts: number[]): Variant[] =>
    counts.filter((count) => count < multiplier.bits.length - 1).map((count) => ({ andRows: count }));
  const spare = (digitBits: number): number => (length > width ? 0 : length % digitBits);
  const radix4 = andRows([spare(2) + 2, spare(2) + 4, 1 - spare(2)]);
  const innerAdders: Variant[] = [{ innerAdder: 'ripple' }, { innerAdder: 'brent-kung' }];
  switch (name) {
    case 'booth4':
      return [{ selector: 'xor-first' }, { selector: 'xor-last' }, ...radix4];
    case 'booth4-lean': {
      const tripled = [...TRIPLE_CHAINS, ...innerAdders].map((variant) => ({ ...variant, tripled: true }));
      const chains = chainVariants(length, forArea);
      if (multiplier.signed || !forArea) return [...chains, ...radix4, ...tripled];
      return [...tripled.slice(0, 2), ...chains.slice(0, 2), ...tripled.slice(2), ...chains.slice(2), ...radix4];
    }
    case 'booth4-short':
      return [{ selector: 'and-or' }, { selector: 'xor-first' }];
    case 'booth8':
    case 'booth16': {
      const digitBits = name === 'booth8' ? 3 : 4;
      return [...andRows([spare(digitBits) || digitBits]), ...innerAdders];
    }
    case 'booth16-short':
      return innerAdders;
    default:
      return [];
  }
}

function squareVariants(name: PartialProductsName, operand: Operand): Variant[] {
  if (name === 'and') return [{ mergeDiagonal: true }];
  const own: Variant[] = name === 'booth4' ? [{ selector: 'xor-first' }] : chainVariants(signedLength(operand));
  return [{ andRows: 1 }, ...own, { andRows: 2 }, { andRows: 3 }];
}

function chainVariants(multiplierBits: number, forArea = true): Variant[] {
  const cuts = (forArea ? [4, 2, 3, 8] : [2, 3, 4, 8])
    .filter((digits) => 2 * digits + 1 < multiplierBits)
    .map((cutEvery) => ({ cutEvery }));
  return multiplierBits > 7 ? [{ prefixCarries: true }, ...cuts] : cuts;
}

function constantVariants(operand: Operand, constant: Operand, width: number): Variant[] {
  const { length } = planConstant(rangeOf(constant)[0], operand.bits.length, width, MOST_SUBTERMS).subterms;
  const shared = [...new Set([length, 1])].filter((count) => count > 0 && count <= length);
  return shared.flatMap((subterms): Variant[] => [{ subterms, innerAdder: 'ripple' }, { subterms }]);
}
