// Small designs written by hand, and their timing.
import { bitNames } from '../../src/formats/sdc/constraints.js';
import { parseSdc } from '../../src/formats/sdc/sdc.js';
import { extractSums } from '../../src/datapath/extract.js';
import type { GateNetlist } from '../../src/netlist/netlist.js';
import type { Cell, Technology } from '../../src/formats/liberty/library.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import type { Bit } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { DesignTiming } from '../../src/timing/sums/design-timing.js';
import { binary, jsonOf, type Sketch } from '../formats-yosys/sketch.js';
import { GENERIC_PLATFORM } from '../support/needs.js';

export const { technology: GENERIC } = loadTechnology(GENERIC_PLATFORM.conditions);

export function place(sketch: Sketch, type: string, connections: Record<string, Bit[]>, name?: string) {
  const cell = { type, parameters: {}, attributes: {}, connections };
  return (sketch.cells[name ?? `u${Object.keys(sketch.cells).length}`] = cell);
}

/** A library cell, with its inputs in the order of its pins. Gives its outputs. */
export function gate(sketch: Sketch, cell: Cell, inputs: Bit[], name?: string) {
  const outputs = sketch.nets(cell.outputs.length);
  const bits = [...inputs, ...outputs];
  const pins = [...cell.inputs, ...cell.outputs].map((pin, index) => [pin.name, [bits[index]]]);
  place(sketch, cell.name, Object.fromEntries(pins), name);
  return outputs;
}

/** An unmapped register, whose output is the wire `name`. */
export function register(sketch: Sketch, name: string, clock: Bit[], data: Bit[], polarity = 1) {
  const stored = sketch.wire(name, sketch.nets(data.length));
  place(sketch, '$dff', { CLK: clock, D: data, Q: stored }).parameters = { CLK_POLARITY: binary(polarity, 1) };
  return stored;
}

export function timingOf(modules: Record<string, Sketch>, sdc = '', technology: Technology = GENERIC) {
  const design = parseYosysJson(jsonOf(modules));
  const { sites } = extractSums(design);
  const ports = design.modules
    .get('top')!
    .ports.flatMap((port) => bitNames(port).map((name) => ({ name, direction: port.direction })));
  const { constraints } = parseSdc(sdc, 'top.sdc', { ...technology.library, ports, environment: {} });
  const timing = new DesignTiming(design, sites, technology, constraints, true);
  const time = (netlists: (GateNetlist | undefined)[] = [], maxDelay?: number) =>
    timing.time({ netlists, maxDelays: sites.map(() => maxDelay) });
  return { design, sites, timing, time };
}

export const surroundingsOf = (modules: Record<string, Sketch>, sdc = '') =>
  timingOf(modules, sdc)
    .time()
    .map(({ surroundings }) => surroundings);
