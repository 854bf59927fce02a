// Freezes the logic's arcs at the slews and loads that the timer finds, and adds what a register would cost at each net.

import type { Technology } from '../formats/liberty/library.js';
import type { Net } from '../netlist/netlist.js';
import type { Boundary } from '../timing/boundary.js';
import { EDGES, forEachArcDelay, type Edge } from '../timing/delay-calculation.js';
import { arcSource, cellNamed, connectOpenOutputs, timeNetlist } from '../timing/block.js';
import { typicalGateOf } from '../timing/typical-gate.js';
import type { RegisterCost } from './register-builder.js';
import { inputCycles, outputCycles, type RegisteredLogic } from './registered-logic.js';
import { transitionsOf, type DelayArc, type DelayGraph, type DelayNode } from './schedule.js';

/** The load that `RegisterCost.launch` is for, in small gates. More takes buffers, or a larger flip-flop. */
const LAUNCHED_PINS = 2;

/** Its nodes are the instances, but that one which is only a part goes with the next. */
export function delayGraphOf(
  source: RegisteredLogic,
  boundary: Boundary,
  { launch, setup }: RegisterCost,
  technology: Technology,
): DelayGraph {
  const { logic, layers, firstCycle, lastCycle } = source;
  const timing = timeNetlist(logic, technology, { ...boundary, inputs: boundary.inputs.slice(0, logic.inputCount) });
  const { fo4, pinLoad } = typicalGateOf(technology);
  const launchOf = (net: Net): number =>
    launch + (fo4 * Math.log(Math.max(1, timing.load.rise[net] / (LAUNCHED_PINS * pinLoad)))) / Math.log(4);
  const transition = (net: Net, edge: Edge): number => transitionsOf(net)[EDGES.indexOf(edge)];

  const { instances, netCount } = connectOpenOutputs(logic);
  const nodes: DelayNode[] = [];
  let node = { inputs: [] as Net[], outputs: [] as Net[], arcs: [] as DelayArc[] };
  instances.forEach((instance, index) => {
    const cell = cellNamed(instance.cell, technology);
    node.inputs.push(...instance.inputs.filter((net) => !node.outputs.includes(net)));
    node.outputs.push(...instance.outputs);
    cell.outputs.forEach((pin, place) => {
      const [net, sources] = [instance.outputs[place], pin.arcs.map((arc) => arcSource(arc, cell, instance))];
      const conditions = {
        load: (edge: Edge) => timing.load[edge][net],
        slew: (arc: number, cause: Edge) => timing.slew[cause][sources[arc]],
      };
      forEachArcDelay(pin, conditions, (arc, cause, edge, delay) => {
        const from = sources[arc];
        const launched = node.outputs.includes(from) ? -Infinity : launchOf(from) + delay;
        node.arcs.push({ from: transition(from, cause), to: transition(net, edge), delay, launched });
      });
    });
    if (logic.instances[index].isPart) return;
    nodes.push(node);
    node = { inputs: [], outputs: [], arcs: [] };
  });

  const inputs = inputCycles(source).map((cycle, net) => ({
    cycle,
    arrival: EDGES.map((edge) => timing.arrival[edge][net]),
  }));
  const outputs = outputCycles(source).flatMap((cycle, bit) => {
    const net = logic.outputs[bit];
    return typeof net === 'number' ? { net, cycle, tail: boundary.outputs[bit].tail } : [];
  });
  return { nodes, netCount, inputs, outputs, setup, latency: layers.length, firstCycle, lastCycle };
}
