// An optimised block as an edit of its module. A net keeps its number, and so its names, wherever it still carries the
// same value, and a cell that has not changed is not touched.

import { cellsThatAre, cheapest } from '../../formats/liberty/defaults.js';
import type { Technology } from '../../formats/liberty/library.js';
import { type Bit, type ModuleCell, type ModuleEdit, type Wire, scalarWire } from '../../design/module.js';
import type { DerivedNetlist } from '../../mapping/logic-block.js';
import { type GateNetlist, type Instance, type Net, OPEN } from '../../netlist/netlist.js';
import { PLACE_ATTRIBUTE } from '../../netlist/place-attribute.js';
import { moduleCellOf } from '../../netlist/module-cell.js';
import { type ModuleBlock, portNetsOf } from './block.js';

/** An instance, with the module's cell that it is or descends from. */
interface CellInstance extends Instance {
  readonly origin: number;
}

/** Ends the name of a cell that descends from another. The number is its id, so no two names are alike. */
const DESCENDANT = /_x\d+$/;

export function editOf(block: ModuleBlock, changed: DerivedNetlist<Instance>, technology: Technology): ModuleEdit {
  const { module, nets, netlist: before } = block;
  const descendants = changed.netlist.instances.map((instance, at) => ({
    ...instance,
    origin: block.cells[changed.origins[at]],
  }));
  const { instances, outputs } = withPortsApart(block, { ...changed.netlist, instances: descendants }, technology);
  const numbers = new Map<Net, number>(nets.slice(0, before.inputCount).entries());
  const taken = new Set(numbers.values());
  const claim = (net: Net, earlier: Net): void => {
    if (numbers.has(net) || taken.has(nets[earlier])) return;
    numbers.set(net, nets[earlier]);
    taken.add(nets[earlier]);
  };
  const aliases = new Map<number, Bit>();
  outputs.forEach((net, at) => {
    const earlier = before.outputs[at] as Net;
    if (typeof net === 'number') claim(net, earlier);
    const bit = typeof net === 'number' ? numbers.get(net)! : net;
    if (bit !== nets[earlier]) aliases.set(nets[earlier], bit);
    taken.add(nets[earlier]);
  });
  const driven = new Set(instances.flatMap((instance) => instance.outputs));
  for (const [net, earlier, inverted] of changed.ties) if (!inverted && driven.has(net)) claim(net, earlier);
  const addedWires: Wire[] = [];
  for (const net of driven) {
    if (net === OPEN || numbers.has(net)) continue;
    numbers.set(net, module.netLimit + addedWires.length);
    addedWires.push(scalarWire(`$mulsmith$closure$${numbers.get(net)}`, numbers.get(net)!));
  }

  const removedCells = new Set(block.cells);
  const named = new Set<number>();
  const addedCells: ModuleCell[] = [];
  const isRegister = ({ cell }: CellInstance): boolean => technology.library.cells.get(cell)!.kind !== 'combinational';
  const registers = new Set(instances.filter(isRegister).map(({ origin }) => origin));
  for (const instance of instances) {
    const old = module.cells.at(instance.origin);
    const keepsName = isRegister(instance) || !(registers.has(instance.origin) || named.has(instance.origin));
    const name = keepsName
      ? old.name
      : `${old.name.replace(DESCENDANT, '')}_x${module.cells.idLimit + addedCells.length}`;
    const cell = moduleCellOf(instance, technology.library, name, old.attributes, (net) => numbers.get(net)!);
    if (keepsName) named.add(instance.origin);
    if (keepsName && isSame(cell, old) && !touches(old, aliases)) removedCells.delete(instance.origin);
    else addedCells.push(cell);
  }
  return { removedCells, addedCells, addedWires, aliases };
}

/** Puts a buffer, or two inverters, wherever two ports have come to share a net. */
function withPortsApart(
  { module, nets, cells, netlist: before }: ModuleBlock,
  netlist: GateNetlist<CellInstance>,
  { usable }: Technology,
): GateNetlist<CellInstance> {
  const portNets = portNetsOf(module);
  const atPorts = new Set(nets.slice(0, before.inputCount).flatMap((net, at) => (portNets.has(net) ? [at] : [])));
  const [buffer, inverter] = (['buffer', 'inverter'] as const).map((gate) =>
    cheapest(cellsThatAre(gate, usable), ({ area }) => area),
  );
  const instances = [...netlist.instances];
  let { netCount } = netlist;
  const outputs = netlist.outputs.map((net, at) => {
    const earlier = before.outputs[at] as Net;
    if (typeof net !== 'number' || !portNets.has(nets[earlier])) return net;
    let last = net;
    for (const { name } of atPorts.has(net) ? (buffer ? [buffer] : [inverter!, inverter!]) : []) {
      const driver = before.instances.findIndex((instance) => instance.outputs.includes(earlier));
      instances.push({
        ...before.instances[driver],
        origin: cells[driver],
        cell: name,
        inputs: [last],
        outputs: [(last = netCount++)],
      });
    }
    atPorts.add(last);
    return last;
  });
  return { ...netlist, instances, outputs, netCount };
}

function isSame(cell: ModuleCell, old: ModuleCell): boolean {
  const pins = [...old.connections].filter(([, bits]) => bits.length > 0);
  return (
    cell.type === old.type &&
    cell.attributes.get(PLACE_ATTRIBUTE) === old.attributes.get(PLACE_ATTRIBUTE) &&
    cell.connections.size === pins.length &&
    pins.every(([pin, [bit]]) => cell.connections.get(pin)?.[0] === bit)
  );
}

function touches({ connections }: ModuleCell, aliases: ReadonlyMap<number, Bit>): boolean {
  return [...connections.values()].some(([bit]) => aliases.has(bit as number));
}
