import type { Bit, Module } from '../design/module.js';
import { isSet } from '../design/values.js';

const portNets = new WeakMap<Module['ports'], ReadonlySet<Bit>>();

/** Whether a net is on a port or a `keep` wire, and so must keep its value even if no cell reads it. */
export function isPortOrKept({ ports, wires }: Module, net: number): boolean {
  if (!portNets.has(ports)) portNets.set(ports, new Set(ports.flatMap(({ bits }) => bits)));
  return portNets.get(ports)!.has(net) || wires.on(net).some((wire) => isSet(wires.at(wire).attributes, 'keep'));
}
