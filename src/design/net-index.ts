/** Which entries connect to each net: a chained hash table in flat arrays, since net numbers may be sparse. */
export class NetIndex {
  /** Pairs of a net and an entry. */
  private pairs = new Int32Array(16);
  private count = 0;
  private chains?: { readonly heads: Int32Array; readonly next: Int32Array };

  /** Entries come in ascending order, and all before the first `find`. */
  add(net: number, entry: number): void {
    if (2 * this.count === this.pairs.length) {
      const larger = new Int32Array(2 * this.pairs.length);
      larger.set(this.pairs);
      this.pairs = larger;
    }
    this.pairs[2 * this.count] = net;
    this.pairs[2 * this.count++ + 1] = entry;
  }

  find(net: number): number[] {
    const { heads, next } = (this.chains ??= this.link());
    const entries: number[] = [];
    for (let pair = heads[net % heads.length]; pair >= 0; pair = next[pair]) {
      const entry = this.pairs[2 * pair + 1];
      if (this.pairs[2 * pair] === net && entries.at(-1) !== entry) entries.push(entry);
    }
    return entries;
  }

  private link(): { heads: Int32Array; next: Int32Array } {
    const heads = new Int32Array(this.count | 1).fill(-1);
    const next = new Int32Array(this.count);
    for (let pair = this.count - 1; pair >= 0; pair--) {
      const bucket = this.pairs[2 * pair] % heads.length;
      next[pair] = heads[bucket];
      heads[bucket] = pair;
    }
    return { heads, next };
  }
}
