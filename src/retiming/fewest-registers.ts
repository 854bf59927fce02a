// The schedule with the fewest registers for a clock period: the minimum-area retiming of Leiserson and Saxe, "Retiming
// Synchronous Circuitry", with one register chain shared by all readers of a net. It is solved as a minimum cut over
// the statements "this node works before this register". A path that is too long for one cycle joins the network only
// once a cut has used it.
import { CutNetwork, SINK, SOURCE } from './min-cut.js';
import { CycleTimer, earliestSchedule, latestSchedule, FROM_INPUT } from './schedule.js';
import type { CycleSchedule, DelayGraph } from './schedule.js';

/** The period must be at least `shortestPeriod`. */
export function fewestRegisters(graph: DelayGraph, period: number): CycleSchedule {
  const earliest = earliestSchedule(graph, period);
  if (!earliest) throw new RangeError(`No schedule meets a period of ${period} ns.`);
  const latest = latestSchedule(graph, period, earliest);

  const network = new CutNetwork();
  const undecided = earliest.map((cycle, index) =>
    Array.from({ length: latest[index] - cycle }, () => network.addNode()),
  );
  /** On the source's side if the node's cycle is less than `cycle`. */
  const before = (node: number, cycle: number): number =>
    cycle > latest[node] ? SOURCE : (undecided[node][cycle - earliest[node] - 1] ?? SINK);
  for (const nodes of undecided) nodes.slice(1).forEach((node, index) => network.addEdge(nodes[index], node, Infinity));
  addRegisterCosts(network, graph, before);

  for (;;) {
    const holds = network.solve();
    const schedule = latest.map((cycle, node) => cycle - undecided[node].filter(holds).length);
    const timer = new CycleTimer(graph);
    let met = true;
    schedule.forEach((cycle, node) => {
      const path = timer.place(node, cycle);
      // The margin is for rounding: the latest schedule adds the same delays up in another order.
      if (path.period <= period * (1 + 1e-9)) return;
      network.addEdge(
        before(node, cycle + 1),
        path.origin === FROM_INPUT ? SINK : before(path.origin, cycle),
        Infinity,
      );
      met = false;
    });
    if (met) return schedule;
  }
}

/** A net costs one register wherever its driver works before it and some reader does not. */
function addRegisterCosts(
  network: CutNetwork,
  { nodes, netCount, inputs, outputs, latency }: DelayGraph,
  before: (node: number, cycle: number) => number,
): void {
  const drivers = new Array<number | undefined>(netCount).fill(undefined);
  const readers = Array.from({ length: netCount }, (): number[] => []);
  nodes.forEach((node, index) => {
    for (const net of node.inputs) readers[net].push(index);
    for (const net of node.outputs) drivers[net] = index;
  });
  const lastOutput = new Int32Array(netCount);
  for (const { net, cycle } of outputs) lastOutput[net] = Math.max(lastOutput[net], cycle);

  drivers.forEach((driver, net) => {
    for (let cycle = (inputs[net]?.cycle ?? 0) + 1; cycle <= latency; cycle++) {
      const driven = driver === undefined ? SOURCE : before(driver, cycle);
      const reads = readers[net].map((reader) => before(reader, cycle));
      if (lastOutput[net] >= cycle) reads.push(SINK);
      if (driven === SINK || reads.every((read) => read === SOURCE)) continue;
      const allRead = reads.includes(SINK) ? SINK : network.addNode();
      network.addEdge(driven, allRead, 1);
      for (const read of reads) {
        network.addEdge(allRead, read, Infinity);
        network.addEdge(read, driven, Infinity);
      }
    }
  });
}
