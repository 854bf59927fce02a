// Buffer trees for operands that many sums share. Each sum buffers only its own sinks, and ABC does not see library
// cells, so that one register would be left to drive them all.

import { cellsThatAre, cheapest, worstDelay } from '../liberty/defaults.js';
import type { Cell, Technology } from '../liberty/library.js';
import type { Bit, ModuleCell, ModuleEdit } from '../netlist/design.js';
import type { Replacement } from '../pass/replace.js';
import { cellOf, scalarWire } from '../pass/splice.js';
import { addTo, groupBy } from '../support/groups.js';
import { UNBUFFERED_PINS, yardstickOf } from '../surroundings/yardstick.js';

/** Fewer sums than this were each built for the load of the others. */
const LEAST_SUMS = 4;
/** What each buffer drives, in inputs of a small inverter. */
const PINS_PER_BUFFER = 24;

interface Sink {
  readonly load: number;
  readonly connect: (net: number) => void;
}

/** The pass's edits, with buffers added. A library that has no buffer gets none. */
export function bufferSharedOperands(
  edits: ReadonlyMap<string, ModuleEdit>,
  replacements: readonly Replacement[],
  technology: Technology,
): Map<string, ModuleEdit> {
  const { pinLoad } = yardstickOf(technology);
  const cost = (cell: Cell): number => cell.area * worstDelay(cell, PINS_PER_BUFFER * pinLoad) ** 2;
  const buffer = cheapest(cellsThatAre('buffer', technology.usable), cost);
  const buffered = new Map(edits);
  for (const sums of buffer ? groupBy(replacements, ({ site }) => site.module) : []) {
    const { name } = sums[0].site.module;
    buffered.set(name, bufferModule(edits.get(name)!, sums, buffer!, pinLoad, technology));
  }
  return buffered;
}

function bufferModule(
  edit: ModuleEdit,
  sums: readonly Replacement[],
  buffer: Cell,
  pinLoad: number,
  { library, wireCapacitance }: Technology,
): ModuleEdit {
  const shared = sharedOperands(sums);
  const cells: ModuleCell[] = [];
  const wires = [...edit.addedWires];
  let nextNet = wires.reduce((next, { bits }) => Math.max(next, Number(bits[0]) + 1), sums[0].site.module.netLimit);
  const add = (cell: ModuleCell): Sink[] => {
    const connections = new Map(cell.connections);
    cells.push({ ...cell, connections });
    return library.cells.get(cell.type)!.inputs.map(({ name, riseCapacitance }) => ({
      load: riseCapacitance + wireCapacitance,
      connect: (net) => connections.set(name, [net]),
    }));
  };

  const sinksOf = new Map<number, Sink[]>();
  for (const cell of edit.addedCells) {
    const { inputs } = library.cells.get(cell.type)!;
    add(cell).forEach((sink, pin) => {
      const [net] = cell.connections.get(inputs[pin].name)!;
      if (shared.has(net)) addTo(sinksOf, net as number, sink);
    });
  }
  for (const [root, leaves] of sinksOf) {
    let sinks = leaves;
    while (sinks.length > 1 && totalLoad(sinks) > UNBUFFERED_PINS * pinLoad) {
      sinks = split(sinks, PINS_PER_BUFFER * pinLoad).flatMap((group) => {
        const output = nextNet++;
        const name = `${sums[0].entry.prefix}shared_${output}`;
        for (const { connect } of group) connect(output);
        wires.push(scalarWire(`${name}_net`, output));
        const instance = { cell: buffer.name, inputs: [root], outputs: [output] };
        return add(cellOf(instance, library, name, new Map(), (net) => net));
      });
    }
  }
  return { ...edit, addedCells: cells, addedWires: wires };
}

/** A sum's result is not among them: that sum was built for its load. */
function sharedOperands(sums: readonly Replacement[]): Set<Bit> {
  const readers = new Map<Bit, number>();
  for (const { site } of sums) for (const net of site.inputs) readers.set(net, (readers.get(net) ?? 0) + 1);
  for (const { site } of sums) for (const net of site.outputs) readers.delete(net);
  return new Set([...readers.keys()].filter((net) => readers.get(net)! >= LEAST_SUMS));
}

const totalLoad = (sinks: readonly Sink[]): number => sinks.reduce((total, { load }) => total + load, 0);

/** Runs of neighbours, of about equal load, and fewer than there are sinks. */
function split(sinks: readonly Sink[], most: number): Sink[][] {
  const total = totalLoad(sinks);
  const count = Math.min(Math.ceil(total / most), sinks.length >> 1);
  let passed = 0;
  return groupBy(sinks, ({ load }) => Math.floor((((passed += load) - load / 2) * count) / total));
}
