// Finds forms that equal a target when their inputs are divisors: sums of up to three short products, and parities.
// This is resubstitution by truth tables, as in Mishchenko and Brayton, "Scalable Logic Synthesis using a Simple
// Circuit Structure".
import type { Random } from '../../support/random.js';
import type { Form } from '../recipes/forms.js';
import { TUNING } from '../tuning.js';
import { Implicants, MOST_FUNCTIONS } from './implicants.js';

export interface GateExpression {
  readonly form: Form;
  readonly rails: readonly number[];
  /** The form gives the target's complement. */
  readonly inverted: number;
}

/** By the sizes of the products, largest first. */
const SUMS: Partial<Record<number, Form>> = {
  21: 'andOr21',
  22: 'andOr22',
  31: 'andOr31',
  32: 'andOr32',
  211: 'andOr211',
  221: 'andOr221',
  222: 'andOr222',
  321: 'andOr321',
};

export class ExpressionFinder {
  /** The truth tables of the rails, over a cone's leaves. */
  readonly low = new Int32Array(2 * MOST_FUNCTIONS);
  readonly high = new Int32Array(2 * MOST_FUNCTIONS);
  railCount = 0;
  private readonly products = new Implicants();
  /** A random sample of the `seen` expressions, kept by Vitter's reservoir method. */
  private found: GateExpression[] = [];
  private seen = 0;

  constructor(private readonly random: Random) {}

  find(low: number, high: number): GateExpression[] {
    this.found = [];
    this.seen = 0;
    this.findParities(low, high);
    this.findSums(low, high, 0);
    this.findSums(~low, ~high, 1);
    return this.found;
  }

  /** Where the next expression goes in the sample, or -1 if it need not even be made. */
  private nextPlace(): number {
    const most = TUNING.rewrite.mostExpressions;
    const place = this.seen++ < most ? this.found.length : this.random.below(this.seen);
    return place < most ? place : -1;
  }

  private findParities(targetLow: number, targetHigh: number): void {
    const { low, high, railCount } = this;
    for (let a = 0; a < railCount; a += 2) {
      for (let b = a + 2; b < railCount; b += 2) {
        const restLow = targetLow ^ low[a] ^ low[b];
        const restHigh = targetHigh ^ high[a] ^ high[b];
        if (isConstant(restLow, restHigh)) this.addParity([a, b], restLow & 1);
        for (let c = b + 2; c < railCount; c += 2) {
          if (isConstant(restLow ^ low[c], restHigh ^ high[c])) this.addParity([a, b, c], (restLow ^ low[c]) & 1);
        }
      }
    }
  }

  private addParity(rails: number[], inverted: number): void {
    const place = this.nextPlace();
    if (place >= 0) this.found[place] = { form: rails.length === 2 ? 'xor' : 'xor3', rails, inverted };
  }

  private findSums(targetLow: number, targetHigh: number, inverted: number): void {
    this.products.find(this, ~targetLow, ~targetHigh, this.random);
    const { low, high, sizes, count } = this.products;
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < count; b++) {
        const restLow = targetLow & ~(low[a] | low[b]);
        const restHigh = targetHigh & ~(high[a] | high[b]);
        if ((restLow | restHigh) === 0) this.addSum(b, a, -1, inverted);
        else if (sizes[a] < 3 && sizes[b] < 3) {
          for (let c = b + 1; c < count; c++) {
            if (((restLow & ~low[c]) | (restHigh & ~high[c])) !== 0) continue;
            const needsA = (low[b] | low[c]) !== targetLow || (high[b] | high[c]) !== targetHigh;
            const needsB = (low[a] | low[c]) !== targetLow || (high[a] | high[c]) !== targetHigh;
            if (needsA && needsB) this.addSum(c, b, a, inverted);
          }
        }
      }
    }
    let singles = 0;
    while (singles < count && sizes[singles] === 1) singles++;
    if (singles < 4) return;
    const four = [1, 2, 3, 4].map((back) => singles - back);
    const all = (half: Int32Array): number => four.reduce((sum, product) => sum | half[product], 0);
    const place = all(low) === targetLow && all(high) === targetHigh ? this.nextPlace() : -1;
    if (place >= 0)
      this.found[place] = disjunction(
        four.map((product) => this.products.railsOf(product)[0]),
        inverted,
      );
  }

  /** The products come largest first, and a missing third is -1. */
  private addSum(first: number, second: number, third: number, inverted: number): void {
    const { products, found } = this;
    const pair = 10 * products.sizes[first] + products.sizes[second];
    const sizes = third < 0 ? pair : 10 * pair + products.sizes[third];
    const form = SUMS[sizes];
    const place = form === undefined && products.sizes[first] > 1 ? -1 : this.nextPlace();
    if (place < 0) return;
    const [firstRails, secondRails] = [products.railsOf(first), products.railsOf(second)];
    const rails = firstRails.concat(secondRails, third < 0 ? [] : products.railsOf(third));
    if (form === undefined) return void (found[place] = disjunction(rails, inverted));
    const factored = factor(sizes, firstRails, secondRails, rails);
    found[place] = { form: factored?.form ?? form, rails: factored?.rails ?? rails, inverted };
    const unfactored = factored?.form === 'mux' ? this.nextPlace() : -1;
    if (unfactored >= 0) found[unfactored] = { form, rails, inverted };
  }
}

const isConstant = (low: number, high: number): boolean => low === high && (low === 0 || low === -1);

/** An OR of two to four rails is the complement of an AND. */
function disjunction(rails: readonly number[], inverted: number): GateExpression {
  const form = rails.length === 2 ? 'and' : rails.length === 3 ? 'and3' : 'and4';
  return { form, rails: rails.map((rail) => rail ^ 1), inverted: 1 - inverted };
}

/** A form with fewer inputs, where the first two products share a rail or have it in both polarities. */
function factor(
  sizes: number,
  first: readonly number[],
  second: readonly number[],
  all: readonly number[],
): Omit<GateExpression, 'inverted'> | undefined {
  if (second.length !== 2) return undefined;
  for (const side of [0, 1]) {
    const [shared, other] = [second[side], second[1 - side]];
    const rest = first.filter((rail) => rail >> 1 !== shared >> 1);
    if (sizes === 22 && first.includes(shared ^ 1)) return { form: 'mux', rails: [shared, other, rest[0]] };
    if (!first.includes(shared)) continue;
    if (sizes === 221) return { form: 'shortChain', rails: [rest[0], other, shared, all[4]] };
    if (sizes === 321) return { form: 'chain', rails: [rest[0], rest[1], shared, other, all[5]] };
    if (sizes === 222 && [rest[0], other].every((rail) => all.slice(4).includes(rail))) {
      return { form: 'majority', rails: [shared, other, rest[0]] };
    }
  }
  return undefined;
}
