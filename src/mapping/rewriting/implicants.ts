import type { Random } from '../../support/random.js';

export const MOST_FUNCTIONS = 13;
const MOST_PRODUCTS = 20;
/** Each rail may be a product by itself. */
const ROOM = 2 * MOST_FUNCTIONS + MOST_PRODUCTS;

/** Truth tables of six variables, as a low and a high word. Rail 2k is function k, and rail 2k + 1 its complement. */
export interface Rails {
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly railCount: number;
}

/** Products of one to three rails that imply a function, the shortest first. */
export class Implicants {
  count = 0;
  /** For each product: its truth table, and a bit for each of its rails. */
  readonly low = new Int32Array(ROOM);
  readonly high = new Int32Array(ROOM);
  readonly rails = new Int32Array(ROOM);
  readonly sizes = new Int32Array(ROOM);
  /** The rails that are no product by themselves, but overlap the function. */
  private readonly open = new Int32Array(4 * MOST_FUNCTIONS);
  /** For each rail, the rails with which it makes a product already, or none at all. */
  private readonly closed = new Int32Array(2 * MOST_FUNCTIONS);

  /** Finds prime products that miss the off-set. */
  find({ low, high, railCount }: Rails, offLow: number, offHigh: number, random: Random): void {
    const { open, closed } = this;
    let openCount = (this.count = 0);
    for (let a = 0; a < railCount; a++) {
      closed[a] = 0;
      if (((low[a] & offLow) | (high[a] & offHigh)) === 0) this.keep(1 << a, 1, low[a], high[a]);
      else if (((low[a] & ~offLow) | (high[a] & ~offHigh)) !== 0) open[openCount++] = a;
    }
    // The list of products is cut short, so the search starts anywhere and wraps round.
    const start = random.below(openCount);
    const end = start + openCount;
    for (let at = 0; at < start; at++) open[openCount + at] = open[at];
    for (let i = start; i < end && this.count < MOST_PRODUCTS; i++) {
      const a = open[i];
      for (let j = i + 1; j < end && this.count < MOST_PRODUCTS; j++) {
        const b = open[j];
        const pairLow = low[a] & low[b];
        const pairHigh = high[a] & high[b];
        const implies = ((pairLow & offLow) | (pairHigh & offHigh)) === 0;
        if (implies) this.keep((1 << a) | (1 << b), 2, pairLow, pairHigh);
        // A third rail is of no use to a pair that misses the function, or that equals one of its own rails.
        const isIdle =
          ((pairLow & ~offLow) | (pairHigh & ~offHigh)) === 0 ||
          (pairLow === low[a] && pairHigh === high[a]) ||
          (pairLow === low[b] && pairHigh === high[b]);
        if (implies || isIdle) closed[a] |= 1 << b;
      }
    }
    if (random.below(2) === 0) return;
    for (let i = start; i < end; i++) {
      const a = open[i];
      for (let j = i + 1; j < end && this.count < MOST_PRODUCTS; j++) {
        const b = open[j];
        if ((closed[a] >> b) & 1) continue;
        const badLow = low[a] & low[b] & offLow;
        const badHigh = high[a] & high[b] & offHigh;
        const excluded = closed[a] | closed[b];
        for (let k = j + 1; k < end && this.count < MOST_PRODUCTS; k++) {
          const c = open[k];
          if (((badLow & low[c]) | (badHigh & high[c]) | ((excluded >> c) & 1)) !== 0) continue;
          this.keep((1 << a) | (1 << b) | (1 << c), 3, low[a] & low[b] & low[c], high[a] & high[b] & high[c]);
        }
      }
    }
  }

  railsOf(product: number): number[] {
    const rails: number[] = [];
    for (let rest = this.rails[product]; rest !== 0; rest &= rest - 1) rails.push(31 - Math.clz32(rest & -rest));
    return rails;
  }

  /** Unless it is empty, or a shorter product covers it. */
  private keep(rails: number, size: number, productLow: number, productHigh: number): void {
    const { low, high, sizes } = this;
    if ((productLow | productHigh) === 0) return;
    for (let other = 0; other < this.count && sizes[other] < size; other++) {
      if (((productLow & ~low[other]) | (productHigh & ~high[other])) === 0) return;
    }
    low[this.count] = productLow;
    high[this.count] = productHigh;
    sizes[this.count] = size;
    this.rails[this.count++] = rails;
  }
}
