// What a net does over many operations, as one list of edges.
import type { Boundary } from '../boundary.js';

/** Operation k starts at k times this, in ns, which is long after the one before it has settled. */
export const OPERATION_SPAN = 2 ** 20;

export class Waveform {
  /** The value before the first edge. */
  start = 0;
  count = 0;
  /** Ascending, and followed by infinity. */
  times = Float64Array.of(Infinity);

  /** Forgets the edges, and makes room for so many. */
  reserve(count: number): Float64Array {
    if (this.times.length <= count) this.times = new Float64Array(count + (count >> 1) + 1);
    return this.times;
  }

  end(start: number, count: number): this {
    this.start = start;
    this.count = count;
    this.times[count] = Infinity;
    return this;
  }

  /** Takes one value for each operation, of which the first only sets the state. */
  follow(values: ArrayLike<number>, arrival: number): this {
    const times = this.reserve(values.length);
    let count = 0;
    for (let at = 1; at < values.length; at++) {
      if (values[at] !== values[at - 1]) times[count++] = at * OPERATION_SPAN + arrival;
    }
    return this.end(values[0], count);
  }

  /** The edges, of which those of a pulse narrower than `width` count only in part. */
  edgesWiderThan(width: number): number {
    const { times, count } = this;
    let lost = 0;
    for (let at = 1; at < count; at++) {
      const gap = times[at] - times[at - 1];
      if (gap >= width) continue;
      lost += width - gap;
      at++;
    }
    return lost > 0 ? count - (2 * lost) / width : count;
  }
}

/** When each input changes, counted from the first that does. */
export function inputTimes({ inputs }: Boundary): number[] {
  const first = inputs.reduce(
    (least, { arrival }) => (arrival > -Infinity ? Math.min(least, arrival) : least),
    Infinity,
  );
  return inputs.map(({ arrival }) => Math.max(0, arrival - first));
}
