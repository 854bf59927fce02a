import type { AdderName } from './sum/choices.js';

/**
 * How a radix-4 Booth row makes a bit. The first two give each multiplicand bit the digit's sign, by an XOR or by an
 * AND-OR of its two polarities, and then choose between neighbours. The last chooses, and then inverts.
 */
export type Selector = 'xor-first' | 'and-or' | 'xor-last';

/** Choices within one architecture. Any value is correct for any sum, and a part ignores what is not for it. */
export interface Variant {
  /** Recode the operand that would not be recoded by default. */
  readonly swap?: boolean;
  readonly selector?: Selector;
  /** How many low multiplier bits get plain AND rows. They come early, and can spare a last, nearly empty digit. */
  readonly andRows?: number;
  /** How many low bits of a radix-4 row have its negation bit already added. By default, what is smallest. */
  readonly mergedBits?: number;
  /** `booth4-lean`: use the digits 0 to 3 and an adder for three times the multiplicand, instead of -1 to 2. */
  readonly tripled?: boolean;
  /** Three times the multiplicand comes from a chain, with or without skips, instead of an adder. */
  readonly tripleChain?: 'plain' | 'skipping';
  /** `booth4-lean`: every so many digits, a Booth digit cuts the recoder's carry chain. 0 is never. */
  readonly cutEvery?: number;
  /** `booth4-lean`: the recoder's carries come from a prefix network instead of a ripple. */
  readonly prefixCarries?: boolean;
  /** The adder for hard multiples, short additions and shared subterms. */
  readonly innerAdder?: AdderName;
  /** How many odd multiples a product by a constant may compute once and use in several rows. */
  readonly subterms?: number;
  /** A folded square adds each diagonal bit to its neighbour, which lowers the array for one more AND each. */
  readonly mergeDiagonal?: boolean;
  /** `tdm`: below this column, an odd column ends in a full adder and one bit, instead of starting with a half adder. */
  readonly singleBitsBelow?: number;
}
