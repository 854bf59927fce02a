// Seeded mapped designs, and what OpenSTA makes of them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import type { Cell, Technology } from '../../src/formats/liberty/library.js';
import { bitNames } from '../../src/formats/sdc/constraints.js';
import { parseSdc } from '../../src/formats/sdc/sdc.js';
import type { Design } from '../../src/design/design.js';
import { type Bit, isNet, type Module } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeVerilog } from '../../src/formats/yosys/verilog.js';
import { readBytes } from '../../src/support/files.js';
import { Random } from '../../src/support/random.js';
import { isClockPin } from '../../src/timing/block.js';
import { jsonOf, Sketch } from '../formats-yosys/sketch.js';
import { scratchFolder } from '../support/needs.js';
import { gate } from './designs.js';

export interface ChipOptions {
  /** The share of pins that are tied, on small gates: in large ones, old releases of OpenSTA overlook some constants. */
  tied?: number;
  clocks?: string[];
  /** Registers with a reset, on the falling edge or behind an inverted or gated clock. */
  mixed?: boolean;
  gated?: boolean;
  /** The registers `q*` are latches. */
  latches?: boolean;
}

const WIDTH = 6;

/** Ports `a` and `b`, registers `p*`, `q*` and `r*` with gates `g*` between them, and ports `y` and `z`. */
export function randomChip(technology: Technology, seed: number, options: ChipOptions = {}) {
  const { tied = 0, clocks = ['clk'], mixed = false, gated = mixed, latches = false } = options;
  const random = new Random(seed);
  const top = new Sketch();
  const clockNets = clocks.flatMap((name) => top.input(name, 1));
  const [reset] = top.input('rst', 1);
  let gateCount = 0;
  const add = (cell: Cell, inputs: Bit[]) => gate(top, cell, inputs, `g${gateCount++}`);
  const withTruth = (count: number, truth: bigint) =>
    technology.usable.find(({ inputs, outputs }) => inputs.length === count && outputs[0].truth === truth)!;
  const constant = (): Bit => {
    const tie = random.pick([undefined, technology.ties.low, technology.ties.high]);
    if (!tie) return random.pick(['0', '1'] as const);
    const cell = technology.library.cells.get(tie.cell)!;
    return add(cell, [])[cell.outputs.findIndex(({ name }) => name === tie.pin)];
  };
  const layer = (bits: Bit[]) =>
    Array.from({ length: WIDTH }, () => {
      const cell = random.pick(technology.usable);
      const inputs = cell.inputs.map((_, pin) =>
        pin > 0 && cell.inputs.length <= 3 && random.fraction() < tied ? constant() : random.pick(bits),
      );
      return random.pick(add(cell, inputs));
    });
  const logic = (bits: Bit[], depth = 4): Bit[] => (depth === 0 ? bits : logic(layer(bits), depth - 1));

  const plain = technology.flipFlops.filter(
    ({ flipFlop }) => !flipFlop!.enable && (mixed || flipFlop!.clock.activeHigh),
  );
  const latchCells = [...technology.library.cells.values()].filter(
    ({ kind, inputs, unfit }) => kind === 'latch' && inputs.length === 2 && !unfit,
  );
  const stored = (name: string, bits: Bit[], cells = plain) =>
    bits.map((bit, index) => {
      const cell = random.pick(cells);
      let clock = random.pick(clockNets);
      const chance = mixed ? random.fraction() : 1;
      if (chance < 0.15) [clock] = add(withTruth(1, 1n), [clock]);
      else if (gated && chance < 0.3 && withTruth(2, 8n)) [clock] = add(withTruth(2, 8n), [clock, bits[0]]);
      const data = cell.flipFlop?.data ?? cell.inputs.find((pin) => !isClockPin(cell, pin))!.name;
      const pins = cell.inputs.map((pin) => (isClockPin(cell, pin) ? clock : pin.name === data ? bit : reset));
      return gate(top, cell, pins, `${name}${index}`)[0];
    });

  const [a, b] = [top.input('a', WIDTH), top.input('b', WIDTH)];
  const first = logic([...stored('p', logic(a, 2)), ...b]);
  const second = logic(stored('q', first, latches ? latchCells : plain));
  const buffered = (bits: Bit[]) => bits.map((bit) => add(withTruth(1, 1n), [bit])[0]);
  top.output('y', buffered(logic([...stored('r', second), ...b], 2)));
  top.output('z', buffered(second));
  return { top, design: parseYosysJson(jsonOf({ top })) };
}

export function constraintsOf(design: Design, sdc: string, { library }: Technology) {
  const { ports } = design.modules.get('top')!;
  const bits = ports.flatMap((port) => bitNames(port).map((name) => ({ name, direction: port.direction })));
  return parseSdc(sdc, 'top.sdc', { ...library, ports: bits, environment: {} });
}

/** What mulsmith assumes of ports unless it is told otherwise. */
export const portConditions = ({ driver, load, library }: Technology, inputs: string) =>
  `set_driving_cell -lib_cell ${driver.name} [get_ports {${inputs}}]\n` +
  `set_load ${load / library.units.capacitance} [all_outputs]\n`;

/** Old releases of OpenSTA stop at an exception that names no path. */
export const tolerant = (line: string) =>
  `if {[catch {${line}} why] && ![regexp {no valid objects|command failed} $why]} { error $why }`;

export interface StaCase {
  module: Module;
  sdc: string;
  /** Only paths through these nets count. */
  through?: readonly Bit[];
}

/** The least slack of each case in ns, and its report. Infinite where no path is constrained. */
export async function openStaSlacks(cases: readonly StaCase[], technology: Technology) {
  const { library, wireCapacitance } = technology;
  const folder = scratchFolder();
  const run = cases.flatMap(({ module, sdc, through }, index) => {
    const sinks = new Map<Bit, number>();
    const count = (bits: readonly Bit[] = [], more = 1) =>
      bits.forEach((bit) => sinks.set(bit, (sinks.get(bit) ?? 0) + more));
    for (const { type, connections } of module.cells) {
      const { inputs, outputs } = library.cells.get(type)!;
      for (const { name } of inputs) count(connections.get(name));
      for (const { name } of outputs) count(connections.get(name), 0);
    }
    for (const { bits, direction } of module.ports) if (direction === 'output') count(bits);
    const nets = [...sinks.keys()].filter(isNet);
    const names = new Map<Bit, string>(nets.map((net) => [net, `w${net}`]));
    for (const port of module.ports) bitNames(port).forEach((name, at) => names.set(port.bits[at], name));
    const wires = nets.map((net) => ({ name: `w${net}`, bits: [net], attributes: new Map(), offset: 0, upto: false }));
    writeFileSync(join(folder, `${index}.v`), writeVerilog({ ...module, cells: [...module.cells], wires }));
    writeFileSync(join(folder, `${index}.sdc`), sdc.split('\n').map(tolerant).join('\n'));
    const load = (net: Bit) => (sinks.get(net)! * wireCapacitance) / library.units.capacitance;
    const only = through ? `-through [get_nets {${through.map((net) => names.get(net)).join(' ')}}]` : '';
    return [
      `puts CASE; read_verilog ${index}.v; link_design top`,
      ...nets.map((net) => `set_load ${load(net)} [get_nets {${names.get(net)}}]`),
      `source ${index}.sdc`,
      `set_cmd_units -time ${library.units.time === 1 ? 'ns' : 'ps'} -capacitance ${library.units.capacitance === 1 ? 'fF' : 'pF'}`,
      `report_checks -digits 5 -fields {slew cap} ${only}`,
    ];
  });
  library.sources.forEach(({ file }, index) => writeFileSync(join(folder, `${index}.lib`), readBytes(file, 'library')));
  const reads = library.sources.map((_, index) => `read_liberty ${index}.lib`);
  writeFileSync(join(folder, 'run.tcl'), [...reads, ...run].join('\n'));
  const { stdout } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder });
  const reports = stdout.split('CASE\n').slice(1);
  expect(reports.length).toBe(cases.length);
  return reports.map((report, index) => {
    expect(report, cases[index].sdc).not.toMatch(/^Error(?!.*no valid objects)/m);
    const slacks = Array.from(report.matchAll(/(\S+)\s+slack/g), (found) => +found[1]);
    return { slack: Math.min(...slacks) * library.units.time, report };
  });
}
