// Finds forms that equal a target when their inputs are divisors: sums of up to three short products, and parities.
import type { Random } from '../../support/random.js';
import type { Form } from '../recipes/forms.js';

/** Rail 2k is function k, and rail 2k + 1 its complement. */
export interface GateExpression {
  readonly form: Form;
  readonly rails: readonly number[];
  /** The form gives the target's complement. */
  readonly inverted: number;
}

interface Product {
  readonly rails: readonly number[];
  readonly low: number;
  readonly high: number;
}

export const MOST_FUNCTIONS = 13;
const MOST_PRODUCTS = 20;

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
  /** For each rail, the later rails with which it makes a product already. */
  private readonly closed = new Int32Array(2 * MOST_FUNCTIONS);
  private found: GateExpression[] = [];

  constructor(private readonly random: Random) {}

  find(low: number, high: number): GateExpression[] {
    this.found = [];
    this.findParities(low, high);
    this.findSums(low, high, 0);
    this.findSums(~low, ~high, 1);
    return this.found;
  }

  private findParities(targetLow: number, targetHigh: number): void {
    const { low, high, railCount } = this;
    const isConstant = (restLow: number, restHigh: number): boolean =>
      restLow === restHigh && (restLow + 1) >>> 1 === 0;
    for (let a = 0; a < railCount; a += 2) {
      for (let b = a + 2; b < railCount; b += 2) {
        const restLow = targetLow ^ low[a] ^ low[b];
        const restHigh = targetHigh ^ high[a] ^ high[b];
        if (isConstant(restLow, restHigh)) this.found.push({ form: 'xor', rails: [a, b], inverted: restLow & 1 });
        for (let c = b + 2; c < railCount; c += 2) {
          if (!isConstant(restLow ^ low[c], restHigh ^ high[c])) continue;
          this.found.push({ form: 'xor3', rails: [a, b, c], inverted: (restLow ^ low[c]) & 1 });
        }
      }
    }
  }

  private findSums(targetLow: number, targetHigh: number, inverted: number): void {
    const products = this.implicants(~targetLow, ~targetHigh, this.random.below(2) === 0);
    for (let a = 0; a < products.length; a++) {
      for (let b = a + 1; b < products.length; b++) {
        const low = products[a].low | products[b].low;
        const high = products[a].high | products[b].high;
        if (low === targetLow && high === targetHigh) this.addSum([products[b], products[a]], inverted);
        else {
          for (let c = b + 1; c < products.length; c++) {
            const last = products[c];
            if ((low | last.low) !== targetLow || (high | last.high) !== targetHigh) continue;
            const covers = (other: Product): boolean =>
              (other.low | last.low) === targetLow && (other.high | last.high) === targetHigh;
            if (!covers(products[a]) && !covers(products[b])) this.addSum([last, products[b], products[a]], inverted);
          }
        }
      }
    }
    const singles = products.filter((product) => product.rails.length === 1).slice(-4);
    const all = (half: 'low' | 'high'): number => singles.reduce((sum, product) => sum | product[half], 0);
    if (singles.length === 4 && all('low') === targetLow && all('high') === targetHigh) this.addSum(singles, inverted);
  }

  /** Prime products of one to three rails that miss the off-set, the shortest first. */
  private implicants(offLow: number, offHigh: number, withTriples: boolean): Product[] {
    const { low, high, railCount } = this;
    const products: Product[] = [];
    const open: number[] = [];
    for (let a = 0; a < railCount; a++) {
      if (((low[a] & offLow) | (high[a] & offHigh)) === 0) products.push({ rails: [a], low: low[a], high: high[a] });
      else if (((low[a] & ~offLow) | (high[a] & ~offHigh)) !== 0) open.push(a);
    }
    const closed = this.closed.fill(0);
    const keep = (rails: number[], productLow: number, productHigh: number): void => {
      if (products.length < MOST_PRODUCTS) products.push({ rails, low: productLow, high: productHigh });
    };
    const isNew = (productLow: number, productHigh: number, length: number): boolean => {
      if ((productLow | productHigh) === 0) return false;
      for (const other of products) {
        if (other.rails.length < length && ((productLow & ~other.low) | (productHigh & ~other.high)) === 0)
          return false;
      }
      return true;
    };
    // The list is cut short, so it starts anywhere.
    open.push(...open.splice(0, this.random.below(open.length)));
    for (let i = 0; i < open.length; i++) {
      for (let j = i + 1; j < open.length; j++) {
        const a = open[i];
        const b = open[j];
        if (((low[a] & low[b] & offLow) | (high[a] & high[b] & offHigh)) !== 0) continue;
        closed[a] |= 1 << b;
        if (isNew(low[a] & low[b], high[a] & high[b], 2)) keep([a, b], low[a] & low[b], high[a] & high[b]);
      }
    }
    for (let i = 0; withTriples && i < open.length && products.length < MOST_PRODUCTS; i++) {
      for (let j = i + 1; j < open.length; j++) {
        const a = open[i];
        const b = open[j];
        if ((closed[a] >> b) & 1) continue;
        const pairLow = low[a] & low[b];
        const pairHigh = high[a] & high[b];
        const excluded = closed[a] | closed[b];
        for (let k = j + 1; k < open.length; k++) {
          const c = open[k];
          if (((pairLow & low[c] & offLow) | (pairHigh & high[c] & offHigh)) !== 0 || (excluded >> c) & 1) continue;
          if (isNew(pairLow & low[c], pairHigh & high[c], 3)) keep([a, b, c], pairLow & low[c], pairHigh & high[c]);
        }
      }
    }
    return products;
  }

  /** The products come largest first. */
  private addSum(products: readonly Product[], inverted: number): void {
    const sizes = products.reduce((digits, product) => 10 * digits + product.rails.length, 0);
    const form = SUMS[sizes];
    if (form === undefined && products[0].rails.length > 1) return;
    const rails: number[] = [];
    for (const product of products) rails.push(...product.rails);
    if (form === undefined) {
      const conjunction = (['and', 'and3', 'and4'] as const)[rails.length - 2];
      this.found.push({ form: conjunction, rails: rails.map((rail) => rail ^ 1), inverted: 1 - inverted });
      return;
    }
    const factored = factor(sizes, products[0].rails, products[1].rails, rails);
    this.found.push(factored ? { ...factored, inverted } : { form, rails, inverted });
    if (factored?.form === 'mux') this.found.push({ form, rails, inverted });
  }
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
