// Puts a netlist of gates into the graph.

import type { Cell, Technology } from '../../formats/liberty/library.js';
import { type GateNetlist, OPEN } from '../../netlist/netlist.js';
import { wiresOf } from '../wires.js';
import type { GraphInstance, TimingGraph, TimingNode } from './graph.js';
import { libraryModel } from './library-model.js';

export function cellNamed(name: string, { library }: Pick<Technology, 'library'>): Cell {
  const cell = library.cells.get(name);
  if (!cell) throw new Error(`The library ${library.name} has no cell ${name}.`);
  return cell;
}

/** Gives its instances. The nodes of its nets count up from `first`, and an ideal clock loads none of them. */
export function addNetlist(
  graph: TimingGraph,
  netlist: GateNetlist,
  first: TimingNode,
  technology: Technology,
): GraphInstance[] {
  const models = netlist.instances.map(({ cell }) => libraryModel(cellNamed(cell, technology)));
  const wires = wiresOf(netlist, technology, (instance, pin) => !models[instance].pins[pin].isClock);
  wires.forEach((wire, net) => (graph.givenWires[first + net] = wire));
  return netlist.instances.map(({ inputs, outputs }, index) => {
    const nodes = models[index].pins.map(({ isClock }, slot) => {
      const net = (slot < inputs.length ? inputs[slot] : outputs[slot - inputs.length]) ?? OPEN;
      return net === OPEN || isClock ? graph.addNodes() : first + net;
    });
    return graph.add(models[index], nodes);
  });
}
