// Buffer trees for operands that several sums share. Each sum buffers only its own sinks, and ABC does not see library
// cells, so that one register would be left to drive them all. Yosys also merges equal registers after the pass, so
// only the finished netlist shows what is shared.

import { cellsThatAre, cheapest, worstDelay } from '../../formats/liberty/defaults.js';
import type { Cell, OutputPin, Technology } from '../../formats/liberty/library.js';
import {
  type Bit,
  type YosysDesign,
  isNet,
  type Module,
  type ModuleCell,
  type ModuleEdit,
} from '../../formats/yosys/design.js';
import type { Wire } from '../../formats/yosys/design.js';
import { moduleCellOf, scalarWire, sumOfCell } from '../../pass/splice.js';
import { addTo, groupBy } from '../../support/groups.js';
import { loadDelay, UNBUFFERED_PINS, typicalGateOf } from '../../timing/typical-gate.js';

/** What each buffer drives, in inputs of a small inverter. */
const PINS_PER_BUFFER = 24;

/** An input pin of one of the module's cells, or of a new buffer. */
interface Sink {
  readonly load: number;
  readonly connect: (net: number) => void;
}

interface Buffering {
  readonly buffer: Cell;
  readonly pinLoad: number;
  readonly technology: Technology;
}

/** Cells of sums, and the first net number that is free beside them. */
interface SumCells {
  readonly cells: readonly ModuleCell[];
  readonly netLimit: number;
}

interface Trees {
  /** By the place among the sums' cells. */
  readonly rewired: ReadonlyMap<number, ModuleCell>;
  readonly buffers: readonly ModuleCell[];
  readonly addedWires: readonly Wire[];
}

/** The edits of a mapped design's modules that need any. A library that has no buffer gets none. */
export function bufferSharedOperands(design: YosysDesign, technology: Technology): Map<string, ModuleEdit> {
  const buffering = bufferingOf(technology);
  const edits = new Map<string, ModuleEdit>();
  if (!buffering) return edits;
  for (const module of design.modules.values()) {
    const { cells, netLimit } = module;
    const indices = [...Array(cells.count).keys()].filter((index) => sumOfCell(cells.nameAt(index)) !== undefined);
    const sums = { cells: indices.map((index) => cells.at(index)), netLimit };
    const { rewired, buffers, addedWires } = buildTrees(module, sums, buffering);
    if (buffers.length === 0) continue;
    const removedCells = new Set([...rewired.keys()].map((place) => indices[place]));
    edits.set(module.name, {
      removedCells,
      addedCells: [...rewired.values(), ...buffers],
      addedWires,
      aliases: new Map(),
    });
  }
  return edits;
}

/** The pass's own edits with such trees, for a flow whose finished netlist mulsmith does not get to see. */
export function withSharedOperandsBuffered(
  design: YosysDesign,
  edits: ReadonlyMap<string, ModuleEdit>,
  technology: Technology,
): ReadonlyMap<string, ModuleEdit> {
  const buffering = bufferingOf(technology);
  if (!buffering) return edits;
  return new Map(
    [...edits].map(([name, edit]) => {
      const module = design.modules.get(name)!;
      const netLimit = edit.addedWires.reduce(
        (limit, { bits }) => Math.max(limit, Number(bits[0]) + 1),
        module.netLimit,
      );
      const { rewired, buffers, addedWires } = buildTrees(module, { cells: edit.addedCells, netLimit }, buffering);
      const addedCells = [...edit.addedCells.map((cell, place) => rewired.get(place) ?? cell), ...buffers];
      return [name, { ...edit, addedCells, addedWires: [...edit.addedWires, ...addedWires] }];
    }),
  );
}

function bufferingOf(technology: Technology): Buffering | undefined {
  const { pinLoad } = typicalGateOf(technology);
  const cost = (cell: Cell): number => cell.area * worstDelay(cell, PINS_PER_BUFFER * pinLoad) ** 2;
  const buffer = cheapest(cellsThatAre('buffer', technology.usable), cost);
  return buffer && { buffer, pinLoad, technology };
}

function buildTrees(module: Module, { cells, netLimit }: SumCells, buffering: Buffering): Trees {
  const { buffer, pinLoad, technology } = buffering;
  const rewired = new Map<number, ModuleCell>();
  const buffers: ModuleCell[] = [];
  const addedWires: Wire[] = [];
  const connect = (cell: ModuleCell, pin: string, net: number): ModuleCell => ({
    ...cell,
    connections: new Map(cell.connections).set(pin, [net]),
  });

  for (const [root, readers] of sharedOperands(cells, technology)) {
    const [{ sum: name }] = readers;
    let sinks = readers.map(({ index, pin, load }): Sink => ({
      load,
      connect: (net) => rewired.set(index, connect(rewired.get(index) ?? cells[index], pin, net)),
    }));
    const driver = driverOf(module, root, technology);
    while (paysToBuffer(sinks, driver, buffering)) {
      sinks = split(sinks, PINS_PER_BUFFER * pinLoad).map((group) => {
        const [at, output] = [buffers.length, netLimit + buffers.length];
        const instance = { cell: buffer.name, inputs: [root], outputs: [output] };
        buffers.push(moduleCellOf(instance, technology.library, `${name}shared_${output}`, new Map(), (net) => net));
        addedWires.push(scalarWire(`${name}shared_n${output}`, output));
        for (const sink of group) sink.connect(output);
        const [{ name: pin, riseCapacitance }] = buffer.inputs;
        return {
          load: riseCapacitance + technology.wireCapacitance,
          connect: (net) => (buffers[at] = connect(buffers[at], pin, net)),
        };
      });
    }
  }
  return { rewired, buffers, addedWires };
}

interface Reader {
  readonly sum: string;
  readonly index: number;
  readonly pin: string;
  readonly load: number;
}

/** By net: the pins of two or more sums. A sum's result is not among them, since that sum was built for its load. */
function sharedOperands(cells: readonly ModuleCell[], { library, wireCapacitance }: Technology): Map<number, Reader[]> {
  const readers = new Map<number, Reader[]>();
  const results = new Set<Bit>();
  for (const [index, cell] of cells.entries()) {
    const [sum, type] = [sumOfCell(cell.name), library.cells.get(cell.type)];
    if (sum === undefined || !type) continue;
    const { connections } = cell;
    for (const { name } of type.outputs) for (const net of connections.get(name) ?? []) results.add(net);
    for (const { name: pin, riseCapacitance } of type.inputs) {
      const [net] = connections.get(pin) ?? [];
      if (isNet(net)) addTo(readers, net, { sum, index, pin, load: riseCapacitance + wireCapacitance });
    }
  }
  return new Map(
    [...readers].filter(([net, pins]) => !results.has(net) && pins.some(({ sum }) => sum !== pins[0].sum)),
  );
}

function driverOf({ cells }: Module, net: number, { library, driver }: Technology): OutputPin {
  const pins = cells.on(net).flatMap((index) => {
    const { type, connections } = cells.at(index);
    return library.cells.get(type)?.outputs.filter(({ name }) => connections.get(name)?.[0] === net) ?? [];
  });
  return pins[0] ?? driver.outputs[0];
}

function paysToBuffer(sinks: readonly Sink[], driver: OutputPin, { buffer, pinLoad }: Buffering): boolean {
  const load = totalLoad(sinks);
  const bufferDelay = worstDelay(buffer, Math.min(load, PINS_PER_BUFFER * pinLoad));
  return sinks.length > 1 && load > UNBUFFERED_PINS * pinLoad && loadDelay(driver, load) > bufferDelay;
}

const totalLoad = (sinks: readonly Sink[]): number => sinks.reduce((total, { load }) => total + load, 0);

/** Runs of neighbours, of about equal load, and fewer than there are sinks. */
function split(sinks: readonly Sink[], most: number): Sink[][] {
  const total = totalLoad(sinks);
  const count = Math.min(Math.ceil(total / most), sinks.length >> 1);
  let passed = 0;
  return groupBy(sinks, ({ load }) => Math.floor((((passed += load) - load / 2) * count) / total));
}
