/** The index of one of a sum's inputs, or a constant. An input may appear any number of times. */
export type SumBit = number | '0' | '1';

export interface Operand {
  /** Least significant first. */
  readonly bits: readonly SumBit[];
  /** The top bit weighs negatively. */
  readonly signed: boolean;
}

/** An addend or a product, times 2^shift. The two factors may differ in signedness. */
export interface Term {
  readonly factors: readonly [Operand] | readonly [Operand, Operand];
  readonly negated: boolean;
  readonly shift: number;
}

/** What must be computed: the terms, added as integers, modulo 2^width. */
export interface Sum {
  readonly inputCount: number;
  readonly width: number;
  readonly terms: readonly Term[];
  /** For each result bit, whether anything reads it. */
  readonly read: readonly boolean[];
}

export const isProduct = (term: Term): boolean => term.factors.length === 2;

/** How many columns a term has when nothing is cut from it, its shift aside. */
export const columnsOf = ({ factors }: Term): number => factors.reduce((total, { bits }) => total + bits.length, 0);

/** Only such a sum can be approximate. */
export const isLoneProduct = ({ terms }: Sum): boolean =>
  terms.length === 1 && isProduct(terms[0]) && !terms[0].negated;
