// Two products with a factor in common are one product, whose other factor is a sum in carry-save form.

import { isProduct, type Operand, type Term } from './sum.js';

/** `multiplicand` times the total of two addends. */
export interface ProductPair {
  readonly multiplicand: Operand;
  /** The wider comes first. */
  readonly addends: readonly [Term, Term];
}

export const keyOfOperand = ({ bits, signed }: Operand): string =>
  `${signed ? 's' : 'u'}${bits.map((bit) => (typeof bit === 'number' ? bit : `'${bit}`))}`;

const isVariable = ({ bits }: Operand): boolean => bits.some((bit) => typeof bit === 'number');

export function pairTerms(terms: readonly Term[]): { pairs: ProductPair[]; singles: Term[] } {
  const singles = new Set(terms.map((term) => ({ ...term })));
  const pairs: ProductPair[] = [];
  const waiting = new Map<string, { term: Term; addend: Term }>();
  for (const term of [...singles]) {
    const keys = term.factors.map(keyOfOperand);
    if (!isProduct(term) || !term.factors.every(isVariable) || keys[0] === keys[1]) continue;
    for (const [side, multiplicand] of term.factors.entries()) {
      // A mask that two addends share makes no array.
      if (!singles.has(term) || multiplicand.bits.length < 2) continue;
      const addend: Term = { ...term, factors: [term.factors[1 - side]] };
      const other = waiting.get(keys[side]);
      if (other && singles.has(other.term) && overlap(other.addend, addend)) {
        const isWider = lengthOf(addend) > lengthOf(other.addend);
        pairs.push({ multiplicand, addends: isWider ? [addend, other.addend] : [other.addend, addend] });
        singles.delete(term);
        singles.delete(other.term);
      } else waiting.set(keys[side], { term, addend });
    }
  }
  return { pairs, singles: [...singles] };
}

const lengthOf = ({ factors }: Term): number => factors[0].bits.length;

const overlap = (a: Term, b: Term): boolean =>
  Math.max(lengthOf(a), lengthOf(b)) > 1 && a.shift < b.shift + lengthOf(b) && b.shift < a.shift + lengthOf(a);
