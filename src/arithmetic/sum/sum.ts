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
  /** The result may err by less than one unit of the lowest bit that is read. In a datapath, the ends with a `lowestRead` may. */
  readonly faithful?: boolean;
  /** If there is one, it says what the `width` result bits are, and `terms` only lists its distinct terms for estimates. */
  readonly datapath?: Datapath;
}

/** Any logic is made of these. */
export type Choice = readonly [select: SumBit, high: SumBit, low: SumBit];

/** One carry-propagate addition: the terms modulo 2^width. Terms that several ends have are built once. */
export interface End {
  readonly width: number;
  readonly terms: readonly Term[];
  /** While this bit is set, the end gives the complement of the total. */
  readonly inverted: SumBit;
  /** A gate that is set exactly if all the end's bits are clear. That can be seen without adding. */
  readonly zero?: number;
  /** Of a faithful end: nobody reads the bits below this one, and the total may err by less than its weight. */
  readonly lowestRead?: number;
  /** Of a faithful end: it is the negation of the user's sum, whose error has the other sign. */
  readonly isNegation?: boolean;
}

/**
 * Sums with logic around them. Bits are numbered on from the inputs: the gates `before`, the bits of each end, and the
 * gates `after`. The result is the bits of each end, and then `outputs`.
 */
export interface Datapath {
  readonly before: readonly Choice[];
  readonly ends: readonly End[];
  readonly after: readonly Choice[];
  readonly outputs: readonly SumBit[];
}

export const isProduct = (term: Term): boolean => term.factors.length === 2;

/** How many columns a term has when nothing is cut from it, its shift aside. */
export const columnsOf = ({ factors }: Term): number => factors.reduce((total, { bits }) => total + bits.length, 0);

/** Only such a sum can be approximate. */
export const isLoneProduct = ({ terms, datapath }: Sum): boolean =>
  !datapath && terms.length === 1 && isProduct(terms[0]) && !terms[0].negated;
