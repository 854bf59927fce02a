// Buffer trees on operands that several sums share, for a flow whose finished netlist mulsmith does not get to see.
// Each sum buffers only its own sinks, and ABC does not see library cells, so one driver would be left to feed them all.

import type { Technology } from '../formats/liberty/library.js';
import { type Bit, isNet, type Module, type ModuleCell, type ModuleEdit, scalarWire } from '../design/module.js';
import { GOAL_WEIGHTS } from '../mapping/objective.js';
import { optimizeNetlist } from '../mapping/optimize.js';
import type { GateNetlist } from '../netlist/netlist.js';
import type { Boundary } from '../timing/boundary.js';
import { fanoutDelay } from '../timing/estimates/word-delays.js';
import { type Driver, loadDelay, typicalGateOf, UNBUFFERED_PINS } from '../timing/typical-gate.js';
import { addTo, groupBy } from '../support/groups.js';
import { moduleCellOf } from '../netlist/module-cell.js';
import { sumOfCell } from './splice.js';

/** An input pin of one of the added cells. */
interface Reader {
  readonly sum: string;
  readonly cell: number;
  readonly pin: string;
  readonly load: number;
}

/** A tree may take this much longer than the timing of the sums has assumed, before area stops counting. */
const LEEWAY = 1.25;

/** The pass's edit of a module, with such trees for the sums of these prefixes. It comes before the proof, which then covers them. */
export function withSharedOperandsBuffered(
  module: Module,
  edit: ModuleEdit,
  prefixes: ReadonlySet<string>,
  technology: Technology,
): ModuleEdit {
  const { fo4, pinLoad } = typicalGateOf(technology);
  const operands = [...sharedOperands(edit, prefixes, technology)].filter(
    ([, pins]) => loadOf(pins) > UNBUFFERED_PINS * pinLoad,
  );
  if (operands.length === 0) return edit;

  const drivers = operands.map(([net]) => driverOf(module, net, technology));
  const allowances = operands.map(([, pins], input) => {
    const excess = loadOf(pins) / (UNBUFFERED_PINS * pinLoad);
    return LEEWAY * (loadDelay(drivers[input].pin, UNBUFFERED_PINS * pinLoad) + fo4 * (1 + fanoutDelay(4 * excess)));
  });
  const maxDelay = allowances.reduce((a, b) => Math.max(a, b));
  const branches = operands.flatMap(([, pins], input) =>
    groupBy(pins, ({ sum }) => sum).map((own) => ({ input, own })),
  );
  const boundary: Boundary = {
    inputs: drivers.map(({ cell, pin }, at) => ({
      arrival: maxDelay - allowances[at],
      driver: { cell, pin: pin.name },
      load: 0,
    })),
    outputs: branches.map(({ own }) => ({ tail: 0, load: loadOf(own) })),
  };
  const wires: GateNetlist = {
    inputCount: operands.length,
    netCount: operands.length,
    instances: [],
    outputs: branches.map(({ input }) => input),
  };
  const { netlist } = optimizeNetlist(wires, boundary, { ...GOAL_WEIGHTS.balanced, maxDelay }, technology, {
    areaWeight: 0.3,
  });

  const first = edit.addedWires.reduce((limit, { bits }) => Math.max(limit, Number(bits[0]) + 1), module.netLimit);
  const netOf = (net: number): number => operands[net]?.[0] ?? first + net - operands.length;
  const cells = [...edit.addedCells];
  branches.forEach(({ own }, at) => {
    for (const { cell, pin } of own) {
      const connections = new Map(cells[cell].connections).set(pin, [netOf(netlist.outputs[at] as number)]);
      cells[cell] = { ...cells[cell], connections };
    }
  });
  const prefix = `${operands[0][1][0].sum}shared_`;
  const buffers = netlist.instances.map((instance, at) =>
    moduleCellOf(instance, technology.library, `${prefix}${at}`, new Map(), netOf),
  );
  const addedWires = netlist.instances.map(({ outputs: [net] }) => scalarWire(`${prefix}n${net}`, netOf(net)));
  return { ...edit, addedCells: [...cells, ...buffers], addedWires: [...edit.addedWires, ...addedWires] };
}

/** By net: the pins of two or more sums. A sum's result is not among them, since that sum was built for its load. */
function sharedOperands(
  { addedCells, aliases }: ModuleEdit,
  prefixes: ReadonlySet<string>,
  { library, wireCapacitance }: Technology,
): Map<number, Reader[]> {
  const readers = new Map<number, Reader[]>();
  const results = new Set<Bit>(aliases.keys());
  addedCells.forEach(({ name, type, connections }: ModuleCell, cell) => {
    const [sum, { inputs, outputs }] = [sumOfCell(name)!, library.cells.get(type)!];
    for (const pin of outputs) for (const net of connections.get(pin.name) ?? []) results.add(net);
    for (const { name: pin, riseCapacitance } of inputs) {
      const [net] = connections.get(pin)!;
      if (isNet(net) && prefixes.has(sum))
        addTo(readers, net, { sum, cell, pin, load: riseCapacitance + wireCapacitance });
    }
  });
  return new Map(
    [...readers].filter(([net, pins]) => !results.has(net) && pins.some(({ sum }) => sum !== pins[0].sum)),
  );
}

/** A library cell's output, a port's driver, or the smallest flip-flop, which stands for all that is not mapped yet. */
function driverOf({ cells, ports }: Module, net: number, technology: Technology): Driver {
  const found = cells.on(net).flatMap((index) => {
    const { type, connections } = cells.at(index);
    const pins = technology.library.cells.get(type)?.outputs ?? [];
    return pins
      .filter(({ name, arcs }) => connections.get(name)?.[0] === net && arcs.length > 0)
      .map((pin) => ({ cell: type, pin }));
  });
  const { driver, register } = typicalGateOf(technology);
  return (
    found[0] ??
    (ports.some(({ bits, direction }) => direction === 'input' && bits.includes(net)) ? driver : register.driver)
  );
}

const loadOf = (pins: readonly Reader[]): number => pins.reduce((total, { load }) => total + load, 0);
