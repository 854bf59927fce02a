import type { Edge } from '../delay-calculation.js';
import type { TimingNode } from './graph.js';

/** One edge of one node. */
export type Vertex = number;

export const vertexOf = (node: TimingNode, edge: Edge): Vertex => 2 * node + Number(edge === 'fall');

export const nodeOfVertex = (vertex: Vertex): TimingNode => vertex >> 1;
export const edgeOfVertex = (vertex: Vertex): Edge => (vertex & 1 ? 'fall' : 'rise');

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

  forEach(visit: (from: Vertex, to: Vertex, delay: number) => void): void {
    for (let arc = 0; arc < this.count; arc++) visit(this.ends[2 * arc], this.ends[2 * arc + 1], this.delays[arc]);
  }

  /** The vertices of the path that gives a vertex its arrival, from the start on. */
  pathTo(end: Vertex, arrivals: Float64Array): Vertex[] {
    const path = [end];
    for (let arc = this.count - 1, at = end; arc >= 0; arc--) {
      const from = this.ends[2 * arc];
      if (this.ends[2 * arc + 1] === at && arrivals[from] + this.delays[arc] === arrivals[at]) path.push((at = from));
    }
    return path.reverse();
  }

  private relax(times: Float64Array, from: Vertex, to: Vertex, arc: number): void {
    times[to] = Math.max(times[to], times[from] + this.delays[arc]);
  }
}
