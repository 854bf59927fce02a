/** A seeded generator (Marsaglia's xorshift on a scrambled seed), so that every run gives the same bytes. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  /** 32 random bits, as a signed integer. */
  word(): number {
    let state = this.state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
  }

  /** Uniform in (0, 1). */
  fraction(): number {
    return ((this.word() >>> 0) + 0.5) / 2 ** 32;
  }

  /** Uniform in 0 .. bound - 1. */
  below(bound: number): number {
    return Math.floor(this.fraction() * bound);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}
