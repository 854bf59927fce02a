import { MOST_OPERATIONS, type Traces } from './dump.js';

/** Operations are kept in runs, since energy depends on each one's predecessor. */
const RUN = 64;

/** Keeps an even sample of a group's operations in bounded memory: when it is full, every other run is dropped. */
export class Recorder {
  private runs: Uint8Array[] = [];
  /** One run in so many is kept. */
  private stride = 1;
  private seen = 0;
  private filled = 0;
  private readonly last: Uint8Array;

  constructor(private readonly bits: readonly number[]) {
    this.last = new Uint8Array(bits.length);
  }

  /** `values` has every bit of the dump. An operation is a change of any bit of the group. */
  sample(values: Uint8Array): void {
    const { bits, last } = this;
    let changed = this.seen === 0;
    for (let input = 0; input < bits.length; input++) {
      const value = bits[input] < 0 ? 0 : values[bits[input]];
      changed ||= value !== last[input];
      last[input] = value;
    }
    if (!changed) return;
    const [run, place] = [Math.floor(this.seen / RUN), this.seen++ % RUN];
    if (place === 0 && run === this.stride * (MOST_OPERATIONS / RUN)) {
      this.runs = this.runs.filter((_, index) => index % 2 === 0);
      this.stride *= 2;
    }
    if (run % this.stride !== 0) return;
    if (place === 0) this.runs.push(new Uint8Array(RUN * bits.length));
    this.runs.at(-1)!.set(last, place * bits.length);
    this.filled = place + 1;
  }

  traces(): Traces | undefined {
    if (this.seen < 2) return undefined;
    const { runs, bits } = this;
    const length = (runs.length - 1) * RUN + this.filled;
    const valueAt = (at: number, input: number): number => runs[Math.floor(at / RUN)][(at % RUN) * bits.length + input];
    return bits.map((bit, input) => (bit < 0 ? '' : Array.from({ length }, (_, at) => valueAt(at, input)).join('')));
  }
}
