// A polynomial as a graph of sums, none of whose terms has more than two factors.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { type Draft, type DraftTerm, times, type Value, valueOf } from './draft.js';
import { lowZerosOf, oddPartOf, powerOfTwo } from './integers.js';
import { boundsOf, dividedBy, isMultilinear, keyOf, type Monomial, type Polynomial, powerIn } from './polynomial.js';
import { type Variable, variablesIn } from './polynomial.js';

/**
 * Horner's scheme takes out one variable at a time, wherever two products have it. Estrin's takes out the highest power
 * that squaring reaches, and leaves products of two words as they are.
 */
export type Scheme = 'horner' | 'estrin';

export class PolynomialBuilder {
  /** The new bits for nets of the source that the same rewrite replaces. */
  readonly replaced = new Map<number, Operand['bits'][number]>();
  private readonly values = new Map<string, Value>();

  /** No result has more than `width` bits. */
  constructor(
    private readonly draft: Draft,
    private readonly scheme: Scheme,
    private readonly width: number,
  ) {}

  build(polynomial: Polynomial, width = this.width): Value {
    const make = (): Value =>
      this.draft.sum(this.termsOf(polynomial), width, isMultilinear(polynomial) ? boundsOf(polynomial) : undefined);
    return this.remembered(`${width} ${keyOf(polynomial)}`, make);
  }

  private termsOf(polynomial: Polynomial): DraftTerm[] {
    const variable = this.variableToTakeOut(polynomial);
    if (!variable) {
      return polynomial.map(({ coefficient, factors }) => times(coefficient, ...factors.map((x) => this.power(x, 1))));
    }
    const degree = Math.max(...polynomial.map((each) => powerIn(each, variable)));
    const power = this.scheme === 'horner' ? 1 : 2 ** Math.floor(Math.log2(degree));
    const inside = polynomial.filter((each) => powerIn(each, variable) >= power);
    const others = this.termsOf(polynomial.filter((each) => !inside.includes(each)));
    const quotient = inside.map((each) => dividedBy(each, variable, power));
    if (quotient.length === 1 && quotient[0].factors.length === 0) {
      return [times(quotient[0].coefficient, this.power(variable, power)), ...others];
    }
    // A common sign and a common shift cost nothing outside the factor.
    const sign = quotient.every(({ coefficient }) => coefficient < 0n) ? -1n : 1n;
    const common = sign * powerOfTwo(Math.min(...quotient.map(({ coefficient }) => lowZerosOf(coefficient))));
    const factor = this.build(quotient.map((each) => ({ ...each, coefficient: each.coefficient / common })));
    return [times(common, this.power(variable, power), factor), ...others];
  }

  private variableToTakeOut(polynomial: Polynomial): Variable | undefined {
    const isTooLong = ({ coefficient, factors }: Monomial): boolean =>
      factors.length + Number(oddPartOf(coefficient) > 1n) > 2;
    const products = polynomial.filter((each) =>
      this.scheme === 'horner' ? each.factors.length > 1 : isTooLong(each),
    );
    const rated = variablesIn(products).map((variable) => {
      const own = products.filter((each) => powerIn(each, variable) > 0);
      const count = own.reduce((total, each) => total + powerIn(each, variable), 0);
      return { variable, count: own.length > 1 || own.some(isTooLong) ? count : 0 };
    });
    return rated.filter(({ count }) => count > 0).sort((a, b) => b.count - a.count)[0]?.variable;
  }

  /** The exponent is a power of two. */
  private power(variable: Variable, exponent: number): Value {
    return this.remembered(`${variable.key}^${exponent}`, () => {
      if (exponent === 1) return this.valueOfVariable(variable);
      const root = this.power(variable, exponent / 2);
      return this.draft.sum([times(1n, root, root)], this.width);
    });
  }

  private valueOfVariable(variable: Variable): Value {
    if ('sum' in variable) return this.build(variable.sum);
    if ('operand' in variable) {
      const { bits, signed } = variable.operand;
      return valueOf({ bits: bits.map((bit) => this.replaced.get(bit as number) ?? bit), signed });
    }
    const [weight, high, low] = [variable.weight, variable.high, variable.low].map((each) => this.power(each, 1));
    const rows = weight.bits.map((bit, place) => times(powerOfTwo(place), this.draft.select(bit, high, low)));
    return this.draft.sum(rows, this.width);
  }

  private remembered(key: string, make: () => Value): Value {
    return this.values.get(key) ?? this.values.set(key, make()).get(key)!;
  }
}
