// The schedule with the fewest registers for a clock period: Leiserson and Saxe's minimum-area retiming, with one
// register chain shared by all readers of a net. It is solved as a minimum cut over the statements "this instance
// works before this register". A path that is too long for one cycle joins the network only once a cut has used it.
import { OPEN } from '../netlist/netlist.js';
import { CutNetwork, SINK, SOURCE } from './min-cut.js';
import { CycleTimer, earliestSchedule, latestSchedule } from './schedule.js';
import type { DelayGraph, Depth, CycleSchedule } from './schedule.js';

/** The period must be at least `shortestPeriod`. */
export function retime(graph: DelayGraph, depth: Depth, period: number): CycleSchedule {
  const earliest = earliestSchedule(graph, depth, period);
  if (!earliest) throw new RangeError(`No schedule meets a period of ${period} ns.`);
  const latest = latestSchedule(graph, depth, period, earliest);

  const network = new CutNetwork();
  const undecided = earliest.map((cycle, index) =>
    Array.from({ length: latest[index] - cycle }, () => network.addNode()),
  );
  /** On the source's side if the instance's cycle is less than `cycle`. */
  const before = (instance: number, cycle: number): number =>
    cycle > latest[instance] ? SOURCE : (undecided[instance][cycle - earliest[instance] - 1] ?? SINK);
  for (const nodes of undecided) nodes.slice(1).forEach((node, index) => network.addEdge(nodes[index], node, Infinity));
  addRegisterCosts(network, graph, depth, before);

  for (;;) {
    const holds = network.solve();
    const schedule = latest.map((cycle, instance) => cycle - undecided[instance].filter(holds).length);
    const timer = new CycleTimer(graph, depth);
    let met = true;
    schedule.forEach((cycle, instance) => {
      const path = timer.place(instance, cycle);
      if (path.period <= period) return;
      network.addEdge(before(instance, cycle + 1), before(path.origin, cycle), Infinity);
      met = false;
    });
    if (met) return schedule;
  }
}

/** A net costs one register wherever its driver works before it and some reader does not. */
function addRegisterCosts(
  network: CutNetwork,
  { netlist }: DelayGraph,
  depth: Depth,
  before: (instance: number, cycle: number) => number,
): void {
  const drivers = new Array<number | undefined>(netlist.netCount).fill(undefined);
  const readers = Array.from({ length: netlist.netCount }, (): number[] => []);
  netlist.instances.forEach(({ inputs, outputs }, instance) => {
    for (const net of inputs) readers[net].push(instance);
    for (const net of outputs) if (net !== OPEN) drivers[net] = instance;
  });
  const outputs = new Set(netlist.outputs);

  drivers.forEach((driver, net) => {
    for (let cycle = 1; cycle <= depth.latency; cycle++) {
      const driven = driver === undefined ? SOURCE : before(driver, cycle);
      const reads = readers[net].map((reader) => before(reader, cycle));
      if (outputs.has(net)) reads.push(SINK);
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
