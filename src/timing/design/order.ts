import type { TimingNode, NodeData } from './graph.js';

enum State {
  New,
  Open,
  Done,
}

/** Puts every node after its sources, by a depth-first search without recursion. Gives the first loop that it cuts. */
export function orderNodes(nodes: readonly NodeData[]): { order: TimingNode[]; loop?: TimingNode[] } {
  const order: TimingNode[] = [];
  const states = new Uint8Array(nodes.length);
  const visited = new Int32Array(nodes.length);
  let loop: TimingNode[] | undefined;
  for (const root of nodes.keys()) {
    if (states[root] !== State.New) continue;
    const path = [root];
    states[root] = State.Open;
    while (path.length > 0) {
      const node = path.at(-1)!;
      const { from } = nodes[node].source;
      if (visited[node] === from.length) {
        states[node] = State.Done;
        order.push(path.pop()!);
        continue;
      }
      const source = from[visited[node]++];
      if (source === undefined) continue;
      if (states[source] === State.Open) loop ??= path.slice(path.indexOf(source));
      if (states[source] !== State.New) continue;
      states[source] = State.Open;
      path.push(source);
    }
  }
  return { order, loop };
}
