import type { PartialProductsName } from '../sum/choices.js';
import type { Operand, Term } from '../sum/sum.js';
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { RedundantRow } from '../redundant.js';
import { isConstantOperand, isSquare, rangeOf } from '../terms.js';
import type { Word } from '../word.js';
import { andArray, foldedSquare } from './and.js';
import { shortBooth16Array } from './booth16-short.js';
import { shortBooth4Array } from './booth4-short.js';
import { constantProduct } from './constant.js';
import { highRadixArray } from './high-radix.js';
import { boothDigits, leanDigits } from './radix4-digits.js';
import { booth4Array, leanArray, radix4Square } from './radix4.js';
import { correctedRows, modifiedRows, radix16Rows } from './redundant.js';
import type { TermColumns } from './term-columns.js';
import { yehJenArray } from './yeh-jen.js';

interface PartialProducts {
  /** Adds bits to the site, or returns redundant-binary rows. */
  readonly product: (site: TermColumns, multiplicand: Word, multiplier: Word) => RedundantRow[] | void;
  /** Without it, a square is built as any other product. */
  readonly square?: (site: TermColumns, operand: Word) => void;
  readonly redundant?: boolean;
  /** It heeds a variant's `mergedBits`. */
  readonly merges?: boolean;
}

export const GENERATORS: Record<PartialProductsName, PartialProducts> = {
  and: { product: andArray, square: foldedSquare },
  booth4: { product: booth4Array, square: (site, operand) => radix4Square(site, operand, boothDigits), merges: true },
  'booth4-lean': {
    product: leanArray,
    square: (site, operand) => radix4Square(site, operand, leanDigits),
    merges: true,
  },
  'booth4-yeh-jen': { product: yehJenArray },
  'booth4-short': { product: shortBooth4Array },
  booth8: { product: (site, multiplicand, multiplier) => highRadixArray(site, multiplicand, multiplier, 3) },
  booth16: { product: (site, multiplicand, multiplier) => highRadixArray(site, multiplicand, multiplier, 4) },
  'booth16-short': { product: shortBooth16Array },
  rb: { product: modifiedRows, redundant: true },
  'rb-ecw': { product: correctedRows, redundant: true },
  rb16: { product: radix16Rows, redundant: true },
};

/** Puts a trimmed term's bits on its site, or gives its redundant-binary rows. */
export function addTerm(site: TermColumns, term: Term, name: PartialProductsName): RedundantRow[] {
  const { product, square } = GENERATORS[name];
  const wordOf = (operand: Operand): Word => wordOfOperand(site.builder, operand);
  const { factors } = term;
  const constant = factors.findLastIndex(isConstantOperand);
  if (factors.length === 1) {
    site.addWord(wordOf(factors[0]));
  } else if (constant >= 0) {
    constantProduct(site, wordOf(factors[1 - constant]), rangeOf(factors[constant])[0]);
  } else if (square !== undefined && isSquare(term)) {
    site.notes.add('a folded square');
    square(site, wordOf(factors[0]));
  } else {
    const [multiplicand, multiplier] = rolesOf(factors, site.variant.swap).map(wordOf);
    if (site.variant.swap) site.notes.add('operands swapped');
    return product(site, multiplicand, multiplier) ?? [];
  }
  return [];
}

/** The narrower factor is recoded, for the fewest rows; of two equal ones, the second. */
export function rolesOf([a, b]: readonly Operand[], swap = false): [multiplicand: Operand, multiplier: Operand] {
  return a.bits.length < b.bits.length === swap ? [a, b] : [b, a];
}

export function wordOfOperand(builder: CircuitBuilder, { bits, signed }: Operand): Word {
  return { bits: bits.map((bit) => (bit === '0' ? FALSE : bit === '1' ? TRUE : builder.input(bit))), signed };
}
