// The cells of a mapped module that closure may change, and some of them as one netlist.

import type { Cell, Technology } from '../../formats/liberty/library.js';
import { type Bit, isNet, type Module, type ModuleCell } from '../../design/module.js';
import { isSet } from '../../design/values.js';
import { canOptimize } from '../../mapping/optimize.js';
import { type GateNetlist, type Instance, OPEN, type ArrayPlace } from '../../netlist/netlist.js';
import { placeIn } from '../../netlist/place-attribute.js';

export interface ModuleBlock {
  readonly module: Module;
  readonly netlist: GateNetlist;
  /** By the netlist's instance: the module's cell. */
  readonly cells: readonly number[];
  /** By the netlist's net: the module's. */
  readonly nets: readonly number[];
}

export type CellTest = (module: Module, cell: number) => boolean;

/** The second marks what the user instantiated. */
const STAYING = ['keep', 'mulsmith_instance'];

export interface Gate {
  /** The id of its cell. */
  readonly index: number;
  readonly type: Cell;
  readonly inputs: readonly number[];
  readonly outputs: readonly (number | undefined)[];
  readonly place?: ArrayPlace;
}

/** `gates` are in the order of `inOrder`. */
export function blockOf(module: Module, gates: readonly Gate[]): ModuleBlock {
  const driven = new Set(gates.flatMap(({ outputs }) => outputs));
  const inputs = [...new Set(gates.flatMap((gate) => gate.inputs))].filter((net) => !driven.has(net));
  const nets = [...inputs, ...[...driven].filter((net) => net !== undefined)];
  const netOf = new Map(nets.map((net, at) => [net, at]));

  const cells = gates.map(({ index }) => index);
  const [inside, atPorts] = [new Set(cells), portNetsOf(module)];
  const isReadOutside = (net: number): boolean =>
    atPorts.has(net) || module.cells.on(net).some((id) => !inside.has(id));
  const outputs = nets.flatMap((net, at) => (at >= inputs.length && isReadOutside(net) ? [at] : []));
  const instances = gates.map((gate): Instance => ({
    cell: gate.type.name,
    inputs: gate.inputs.map((net) => netOf.get(net)!),
    outputs: gate.outputs.map((net) => (net === undefined ? OPEN : netOf.get(net)!)),
    stage: 'tree',
    column: 0,
    place: gate.place,
  }));
  return { module, netlist: { inputCount: inputs.length, netCount: nets.length, instances, outputs }, cells, nets };
}

const portNets = new WeakMap<Module['ports'], Set<Bit>>();

export function portNetsOf({ ports }: Module): ReadonlySet<Bit> {
  return portNets.get(ports) ?? portNets.set(ports, new Set(ports.flatMap(({ bits }) => bits))).get(ports)!;
}

/** In the order of `inOrder`. `isFixed` tells cells that stay, besides those that are the user's, make a clock or close a loop. */
export function movableGates(module: Module, technology: Technology, isFixed: CellTest): Gate[] {
  const byId = new Map(module.cells.ids().map((id) => [id, module.cells.at(id)]));
  const cells = [...byId.values()];
  const atPorts = portNetsOf(module);
  const pinned = new Set<Bit | undefined>([
    ...clockNets(cells, technology),
    ...[...module.wires].flatMap(({ attributes, bits }) => (isSet(attributes, 'keep') ? bits : [])),
    ...module.ports.flatMap(({ direction, bits }) => (direction === 'output' ? [] : bits)),
    ...sharedNets(cells),
  ]);
  const gates = [...byId].flatMap(([index, { type: typeName, attributes, connections }]): Gate[] => {
    if (!canOptimize(typeName, technology) || STAYING.some((mark) => isSet(attributes, mark)) || isFixed(module, index))
      return [];
    const type = technology.library.cells.get(typeName)!;
    const [inputs, outputs] = [type.inputs, type.outputs].map((pins) =>
      pins.map((pin): Bit | undefined => connections.get(pin.name)?.[0]),
    );
    if (!inputs.every(isConnected) || outputs.some((net) => pinned.has(net))) return [];
    // Back ends want a cell between two ports.
    const joinsPorts = inputs.length === 1 && [...inputs, ...outputs].every((net) => atPorts.has(net!));
    if (joinsPorts && type.outputs[0].truth === 0b10n) return [];
    const connected = outputs.map((net) => (isConnected(net) ? net : undefined));
    return [{ index, type, inputs, outputs: connected, place: placeIn(attributes) }];
  });
  return inOrder(gates);
}

const isConnected = (bit: Bit | undefined): bit is number => bit !== undefined && isNet(bit);

/** The nets that more than one pin may drive. */
function sharedNets(cells: readonly ModuleCell[]): Bit[] {
  const driven = new Set<Bit>();
  return cells.flatMap(({ connections, directions }) =>
    [...connections]
      .flatMap(([pin, bits]) => (directions.get(pin) === 'input' ? [] : bits))
      .filter((bit) => driven.has(bit) || !driven.add(bit)),
  );
}

/** The nets on clock pins, and all that gates make them from. Other gates there could let a glitch through. */
function clockNets(cells: readonly ModuleCell[], { library }: Technology): Set<Bit> {
  const nets = new Set<Bit>();
  const sources = new Map<Bit, () => Bit[]>();
  const clockPins = new Map<Cell, string[]>();
  for (const { type: name, connections } of cells) {
    const type = library.cells.get(name);
    if (!type) continue;
    const bitsOn = (pins: readonly { name: string }[]): Bit[] => pins.flatMap((pin) => connections.get(pin.name) ?? []);
    if (type.kind === 'combinational')
      for (const net of bitsOn(type.outputs)) sources.set(net, () => bitsOn(type.inputs));
    if (!clockPins.has(type)) clockPins.set(type, clockPinsOf(type));
    for (const pin of clockPins.get(type)!) for (const net of connections.get(pin) ?? []) nets.add(net);
  }
  for (const net of nets) for (const source of sources.get(net)?.() ?? []) nets.add(source);
  return nets;
}

function clockPinsOf({ inputs, outputs }: Cell): string[] {
  const launching = outputs.flatMap(({ arcs }) => arcs.filter(({ sense }) => sense.endsWith('clock')));
  const capturing = inputs.flatMap(({ setups = [] }) => setups.map(({ clock }) => clock));
  return [...new Set([...launching.map(({ from }) => from), ...capturing])];
}

/** Flip-flops first, then each gate after those that it reads. A gate that closes a loop is left out. */
export function inOrder(gates: readonly Gate[]): Gate[] {
  const logic = gates.filter(({ type }) => type.kind === 'combinational');
  const ordered = gates.filter(({ type }) => type.kind !== 'combinational');
  const drivers = new Map(logic.flatMap((gate) => gate.outputs.map((net) => [net, gate] as const)));
  const [open, done] = [new Set<Gate>(), new Set<Gate>()];
  const stack = logic.toReversed();
  while (stack.length > 0) {
    const gate = stack.at(-1)!;
    if (done.has(gate) || open.delete(gate)) {
      if (!done.has(gate)) ordered.push(gate);
      done.add(stack.pop()!);
      continue;
    }
    const sources = gate.inputs.flatMap((net) => drivers.get(net) ?? []).filter((source) => !done.has(source));
    if (sources.some((source) => source === gate || open.has(source))) done.add(gate);
    else {
      open.add(gate);
      stack.push(...sources);
    }
  }
  return ordered;
}
