export const SOURCE = 0;
export const SINK = 1;

/**
 * A minimum cut by Dinic's maximum flow. Edges may be added between solves: the flow found so far stays valid, so
 * each later solve only pays for the difference. Some cut must be finite.
 */
export class CutNetwork {
  private readonly firstEdge: number[] = [-1, -1];
  // Edges come in pairs: edge ^ 1 is the reverse of edge.
  private readonly nextEdge: number[] = [];
  private readonly head: number[] = [];
  private readonly residual: number[] = [];

  addNode(): number {
    return this.firstEdge.push(-1) - 1;
  }

  /** It costs `capacity` to have `from` on the source's side and `to` on the sink's. */
  addEdge(from: number, to: number, capacity: number): void {
    if (from === to || from === SINK || to === SOURCE) return;
    this.link(from, to, capacity);
    this.link(to, from, 0);
  }

  /** Tells which nodes are on the source's side of a minimum cut. */
  solve(): (node: number) => boolean {
    for (;;) {
      const distance = this.distancesFromSource();
      if (distance[SINK] < 0) return (node) => distance[node] >= 0;
      this.saturateShortestPaths(distance);
    }
  }

  private link(from: number, to: number, capacity: number): void {
    this.nextEdge.push(this.firstEdge[from]);
    this.firstEdge[from] = this.head.push(to) - 1;
    this.residual.push(capacity);
  }

  private distancesFromSource(): Int32Array {
    const distance = new Int32Array(this.firstEdge.length).fill(-1);
    distance[SOURCE] = 0;
    const queue = [SOURCE];
    for (const node of queue) {
      if (node === SINK) break;
      for (let edge = this.firstEdge[node]; edge >= 0; edge = this.nextEdge[edge]) {
        if (this.residual[edge] <= 0 || distance[this.head[edge]] >= 0) continue;
        distance[this.head[edge]] = distance[node] + 1;
        queue.push(this.head[edge]);
      }
    }
    return distance;
  }

  private saturateShortestPaths(distance: Int32Array): void {
    const untried = Int32Array.from(this.firstEdge);
    const path: number[] = [];
    for (;;) {
      const node = path.length === 0 ? SOURCE : this.head[path[path.length - 1]];
      const edge = untried[node];
      if (node === SINK) {
        this.augment(path.splice(0));
      } else if (edge < 0) {
        if (path.pop() === undefined) return;
        distance[node] = -1;
      } else if (this.residual[edge] > 0 && distance[this.head[edge]] === distance[node] + 1) {
        path.push(edge);
      } else {
        untried[node] = this.nextEdge[edge];
      }
    }
  }

  private augment(path: readonly number[]): void {
    const flow = path.reduce((least, edge) => Math.min(least, this.residual[edge]), Infinity);
    if (flow === Infinity) throw new Error('The network has no finite cut.');
    for (const edge of path) {
      this.residual[edge] -= flow;
      this.residual[edge ^ 1] += flow;
    }
  }
}
