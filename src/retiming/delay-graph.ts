// Freezes a timed netlist's arcs at the slews and loads that the timer found.
import { OPEN, type GateNetlist, type Net } from '../netlist/netlist.js';
import { EDGES, arcSource, causingEdges, cellNamed, connectOpenOutputs, type Timing } from '../timing/timer.js';
import type { Table, Technology } from '../formats/liberty/library.js';
import { lookup } from '../formats/liberty/lookup.js';
import type { TimedRegister } from './register-options.js';
import { netOf, transitionsOf, type DelayArc, type DelayGraph } from './schedule.js';

interface FrozenArc extends Omit<DelayArc, 'launched'> {
  readonly table: Table;
  readonly load: number;
  /** It starts at another output of its cell. */
  readonly inner: boolean;
}

/** By instance. Open outputs have the nets that `connectOpenOutputs` gives them. */
export function freezeArcs(netlist: GateNetlist, technology: Technology, timing: Timing): FrozenArc[][] {
  return connectOpenOutputs(netlist).instances.map((instance) => {
    const cell = cellNamed(instance.cell, technology);
    const arcs: FrozenArc[] = [];
    cell.outputs.forEach((pin, index) => {
      const net = instance.outputs[index];
      for (const arc of pin.arcs) {
        const source = arcSource(arc, cell, instance);
        EDGES.forEach((edge, at) => {
          const table = arc[edge]?.delay;
          if (!table) return;
          const load = timing.load[edge][net];
          for (const cause of causingEdges(arc, edge)) {
            const from = transitionsOf(source)[EDGES.indexOf(cause)];
            const delay = lookup(table, timing.slew[cause][source], load);
            arcs.push({
              from,
              to: transitionsOf(net)[at],
              delay,
              table,
              load,
              inner: instance.outputs.includes(source),
            });
          }
        });
      }
    });
    return arcs;
  });
}

/** `registerOn` gives the register that would drive all the readers of a net. */
export function delayGraphOf(
  netlist: GateNetlist,
  technology: Technology,
  timing: Timing,
  registerOn: (net: Net) => TimedRegister,
): DelayGraph {
  const connected = connectOpenOutputs(netlist);
  const arcs = freezeArcs(netlist, technology, timing).map((frozen) =>
    frozen.map(({ from, to, delay, table, load, inner }) => {
      if (inner) return { from, to, delay, launched: -Infinity };
      const { launch, slew } = registerOn(netOf(from));
      return { from, to, delay, launched: launch[from & 1] + lookup(table, slew[from & 1], load) };
    }),
  );
  const nets = Array.from({ length: connected.netCount }, (_, net) => (net < netlist.netCount ? net : OPEN));
  return {
    netlist: connected,
    arcs,
    inputArrival: nets.slice(0, netlist.inputCount).flatMap((net) => EDGES.map((edge) => timing.arrival[edge][net])),
    setup: nets.flatMap((net) => EDGES.map(() => (net === OPEN ? 0 : registerOn(net).setup))),
  };
}
