import type { Edge } from '../timer.js';
import type { TimingNode } from './graph.js';

/** One edge of one node. */
export type Vertex = number;

export const vertexOf = (node: TimingNode, edge: Edge): Vertex => 2 * node + Number(edge === 'fall');

/** Delays between vertices. All the arcs into a vertex are added before any out of it. */
export class Arcs {
  private ends = new Int32Array(2048);
  private delays = new Float64Array(1024);
  private count = 0;

  add(from: Vertex, to: Vertex, delay: number): void {
    if (this.count === this.delays.length) {
      const { ends, delays } = this;
      (this.ends = new Int32Array(2 * ends.length)).set(ends);
      (this.delays = new Float64Array(2 * delays.length)).set(delays);
    }
    this.ends[2 * this.count] = from;
    this.ends[2 * this.count + 1] = to;
    this.delays[this.count++] = delay;
  }

  /** From the times at which paths start to the latest arrival everywhere. */
  propagateForward(times: Float64Array): void {
    for (let arc = 0; arc < this.count; arc++) this.relax(times, this.ends[2 * arc], this.ends[2 * arc + 1], arc);
  }

  /** From the times that the ends of paths need to the longest tail everywhere. */
  propagateBackward(times: Float64Array): void {
    for (let arc = this.count - 1; arc >= 0; arc--) this.relax(times, this.ends[2 * arc + 1], this.ends[2 * arc], arc);
  }

  private relax(times: Float64Array, from: Vertex, to: Vertex, arc: number): void {
    times[to] = Math.max(times[to], times[from] + this.delays[arc]);
  }
}
