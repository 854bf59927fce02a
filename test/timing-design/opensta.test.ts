// Random gates stand for a built sum here: timing does not care what they compute.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { timeNetlist } from '../../src/timing/block.js';
import type { Technology } from '../../src/formats/liberty/library.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { type Bit, isNet, type Module } from '../../src/design/module.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { writeVerilog } from '../../src/formats/yosys/verilog.js';
import { writeDesign } from '../../src/formats/yosys/write.js';
import { splice } from '../../src/pass/splice.js';
import { readBytes } from '../../src/support/files.js';
import { Random } from '../../src/support/random.js';
import { randomNetlist } from '../timing/random-netlist.js';
import { Sketch, textOf } from '../formats-yosys/sketch.js';
import { GENERIC_PLATFORM, needsTool, realPlatforms, scratchFolder } from '../support/needs.js';
import { gate, timingOf } from './designs.js';

/** Ports and registers on two clocks, gates, a 12x12 product, more gates, and registers and ports again. */
function chip(technology: Technology) {
  const random = new Random(5);
  const gates = technology.usable.filter(({ inputs }) => inputs.length > 0 && inputs.length <= 3).slice(0, 60);
  const plain = technology.flipFlops.find(({ inputs, flipFlop }) => inputs.length === 2 && flipFlop!.clock.activeHigh)!;
  const top = new Sketch();
  const clocks = [top.input('fast', 1), top.input('slow', 1)].flat();
  const stored = (name: string, bits: Bit[]) =>
    bits.map((bit, index) => {
      const pins = plain.inputs.map((pin) => (pin.name === plain.flipFlop!.data ? bit : clocks[index % 2]));
      return gate(top, plain, pins, `${name}${index}`)[0];
    });
  const logic = (bits: Bit[]) =>
    bits.map((bit) => {
      const cell = random.pick(gates);
      return gate(top, cell, [bit, ...cell.inputs.slice(1).map(() => random.pick(bits))])[0];
    });

  const netlist = randomNetlist(gates, 3, 40);
  const product = top.cell('$mul', [logic(top.input('a', 12)), logic(stored('before', top.input('b', 12)))], 24);
  const results = logic(logic(product));
  top.output('y', results.slice(0, 12));
  top.output('z', stored('after', results.slice(12)));
  return { top, netlist: { ...netlist, outputs: netlist.outputs.slice(-24) } };
}

/** Times in the library's unit are written as multiples of $ns. */
const COMMON = `
  create_clock -period [expr 4 * $ns] fast
  create_clock -period [expr 8 * $ns] slow
  set_input_delay [expr 0.3 * $ns] -clock fast [get_ports {a* b*}]
  set_output_delay [expr 0.2 * $ns] -clock slow [get_ports {y* z*}]`;
const CASES = [
  '',
  'set_input_delay [expr 2 * $ns] -clock slow -clock_fall [get_ports {a[3]}]; set_clock_transition [expr 0.1 * $ns] [all_clocks]',
  'set_clock_uncertainty [expr 0.25 * $ns] [all_clocks]; set_clock_latency [expr 0.4 * $ns] [get_clocks slow]',
  'set_false_path -from [get_clocks fast]; set_false_path -to [get_clocks fast]',
  'set_clock_groups -asynchronous -group fast -group slow',
  'set_multicycle_path 2 -from [get_ports a*]; set_multicycle_path 3 -from [get_cells before*]',
  'set_multicycle_path 2 -start -to [get_clocks slow]; set_false_path -to [get_cells after*]',
  'set_multicycle_path 4 -from [all_clocks]; set_max_delay [expr 1.5 * $ns] -from [get_ports a*] -to [get_ports y*]',
];

/** For each case, the slack of the worst path through some nets. */
async function openStaSlacks(module: Module, technology: Technology, through: Bit[], scripts: string[]) {
  const { library, wireCapacitance } = technology;
  const sinks = new Map<Bit, number>();
  const count = (bits: readonly Bit[] = []) => bits.forEach((bit) => sinks.set(bit, (sinks.get(bit) ?? 0) + 1));
  for (const { type, connections } of module.cells) {
    for (const { name } of library.cells.get(type)!.inputs) count(connections.get(name));
  }
  for (const { bits, direction } of module.ports) if (direction === 'output') count(bits);
  const nets = [...sinks.keys()].filter(isNet);
  const names = new Map<Bit, string>(nets.map((net) => [net, `w${net}`]));
  for (const { name, bits } of module.ports)
    bits.forEach((bit, at) => names.set(bit, bits[1] ? `${name}[${at}]` : name));
  const wires = nets.map((net) => ({ name: `w${net}`, bits: [net], attributes: new Map(), offset: 0, upto: false }));

  const folder = scratchFolder();
  writeFileSync(join(folder, 'top.v'), writeVerilog({ ...module, cells: [...module.cells], wires }));
  library.sources.forEach(({ file }, index) => writeFileSync(join(folder, `${index}.lib`), readBytes(file, 'library')));
  const load = (net: Bit) => (sinks.get(net)! * wireCapacitance) / library.units.capacitance;
  const run = scripts.flatMap((script) => [
    'read_verilog top.v; link_design top',
    script,
    ...nets.map((net) => `set_load ${load(net)} [get_nets {${names.get(net)}}]`),
    `puts CASE; report_checks -digits 5 -through [get_nets {${through.map((net) => names.get(net)).join(' ')}}]`,
  ]);
  const reads = library.sources.map((_, index) => `read_liberty ${index}.lib`);
  writeFileSync(join(folder, 'run.tcl'), [...reads, ...run].join('\n'));
  const { stdout } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder });
  expect(stdout).not.toMatch(/^Error/m);
  const slackIn = (report: string) => Math.min(...Array.from(report.matchAll(/(\S+)\s+slack/g), (found) => +found[1]));
  return stdout
    .split('CASE')
    .slice(1)
    .map((report) => slackIn(report) * library.units.time);
}

describe.runIf(needsTool('sta'))('through library cells and flip-flops', () => {
  test.each([GENERIC_PLATFORM, ...realPlatforms('nangate45', 'sky130hd')])(
    'the slack is OpenSTA’s, on $name',
    async ({ conditions }) => {
      const { technology } = loadTechnology(conditions);
      const { units } = technology.library;
      const { top, netlist } = chip(technology);
      const ports = `set_driving_cell -lib_cell ${technology.driver.name} [get_ports {a* b*}]
        set_load ${7 / units.capacitance} [all_outputs]`;
      const scripts = CASES.map((more) => [`set ns ${1 / units.time}`, COMMON, ports, more].join('\n'));
      const timings = scripts.map((script) => timingOf({ top }, script, technology));

      const [{ design, sites }] = timings;
      const edits = splice([{ site: sites[0], netlist, prefix: 'm_' }], technology);
      const module = parseYosysJson(textOf(writeDesign(design.copy().apply(edits)))).modules.get('top')!;
      const expected = await openStaSlacks(module, technology, [...sites[0].outputs], scripts);
      expect(new Set(expected).size).toBeGreaterThanOrEqual(CASES.length - 1);

      timings.forEach(({ time }, index) => {
        const [{ slack, surroundings }] = time([netlist]);
        expect(slack, CASES[index]).toBeCloseTo(expected[index], 3);
        // The boundary has one time for both edges, and one limit, so it may only err on the safe side.
        const seen = surroundings.limit! - timeNetlist(netlist, technology, surroundings.boundary).delay;
        expect(seen, CASES[index]).toBeLessThan(slack! + 0.02);
        if (index === 0) expect(seen).toBeGreaterThan(slack! - 0.15);
      });
    },
  );
});
