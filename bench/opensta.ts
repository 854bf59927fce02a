// Measures a mapped netlist with OpenSTA, for every benchmark. OpenSTA reads the library's own files; of mulsmith it
// gets only the conditions: the driver, the output load, and one wire capacitance for each sink of a net.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Library } from '#mulsmith/formats/liberty/library.js';
import { type Conditions, loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import type { Design } from '#mulsmith/design/design.js';
import { type Bit, isNet, type Module, type ModuleCell, type Port } from '#mulsmith/design/module.js';
import { parseYosysJson, readYosysJson } from '#mulsmith/formats/yosys/read.js';
import { isBox, isSet } from '#mulsmith/design/values.js';
import { readBytes } from '#mulsmith/support/files.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { runProgram } from '#mulsmith/yosys/process.js';
import { blackBox } from '#mulsmith/formats/yosys/rtlil.js';
import { prepareSources } from '#mulsmith/yosys/sources/sources.js';
import { findYosys, runScript } from '#mulsmith/yosys/yosys.js';

const PERIOD_NS = 100;

export interface Measurement {
  readonly delayNs: number;
  readonly area: number;
  readonly cellCount: number;
  readonly criticalPath: string;
}

export interface MeasureOptions {
  /** More SDC, in the library's units. Ports have their own names. */
  readonly constraints?: string;
  /** A net's wire in fF, from its number and its count of sinks. */
  readonly netCapacitance?: (net: Bit, sinks: number) => number;
}

interface NetFacts {
  readonly name: string;
  readonly isPort: boolean;
  readonly isInput: boolean;
  sinks: number;
  extraOutputs: number;
  driver?: ModuleCell;
}

type Nets = Map<Bit | undefined, NetFacts>;

/**
 * `netlist` is the path of structural Verilog, or of flat Yosys JSON. `conditions` are those of `loadTechnology`.
 *
 * All registers are on one ideal clock, called `clock`, and so are the ports. `delayNs` is the shortest period that
 * the design meets: without registers, its longest path. `criticalPath` is OpenSTA's report of that path.
 */
export async function measureNetlist(
  netlist: string,
  conditions: Conditions = {},
  options: MeasureOptions = {},
): Promise<Measurement> {
  const { technology, files } = loadTechnology(conditions);
  const { cells: library, units } = technology.library;
  const module = await readTopModule(netlist, technology.library);
  const cells = [...module.cells].filter(({ type }) => type !== '$scopeinfo');
  const unmapped = cells.find(({ type }) => !library.has(type));
  if (unmapped) throw new Error(`${netlist}: ${unmapped.type} is not a cell of the library.`);

  const nets = describeNets(module, cells, library);
  const { constraints = '', netCapacitance = (_net, sinks) => sinks * technology.wireCapacitance } = options;
  const capacitance = (femtofarads: number): number => femtofarads / units.capacitance;
  const ports = (names: string[]): string => `[get_ports {${names.join(' ')}}]`;
  const clocks = clockPorts(cells, nets, library);
  const inputs = [...nets.values()].filter(({ isInput, name }) => isInput && !clocks.includes(name));
  const script = [
    ...files.map((_, index) => `read_liberty library${index}.lib`),
    'read_verilog netlist.v',
    'link_design top',
    `create_clock -name clock -period ${PERIOD_NS / units.time} ${clocks.length > 0 ? ports(clocks) : ''}`,
    `set inputs ${ports(inputs.map(({ name }) => name))}`,
    'set_input_delay 0 -clock clock $inputs',
    'set_output_delay 0 -clock clock [all_outputs]',
    `set_driving_cell -lib_cell ${technology.driver.name} $inputs`,
    `set_load ${capacitance(technology.load)} [all_outputs]`,
    ...[...nets].map(([net, { name, sinks, extraOutputs }]) => {
      const load = netCapacitance(net!, sinks) + extraOutputs * technology.load;
      return `set_load ${capacitance(load)} [get_nets {${name}}]`;
    }),
    constraints,
    'report_checks -digits 5 -fields {capacitance slew}',
  ];
  const criticalPath = await runOpenSta(script.join('\n'), plainVerilog(module, cells, nets), files);
  const slacks = Array.from(criticalPath.matchAll(/(-?[\d.]+)\s+slack/g), ([, slack]) => Number(slack) * units.time);
  if (slacks.length === 0) throw new Error(`OpenSTA found no path in ${netlist}:\n${criticalPath}`);
  return {
    delayNs: Number((PERIOD_NS - Math.min(...slacks)).toFixed(5)),
    area: cells.reduce((sum, { type }) => sum + library.get(type)!.area, 0),
    cellCount: cells.length,
    criticalPath,
  };
}

/** The top module of a netlist; one in Verilog is flattened. */
export async function readTopModule(netlist: string, library: Library): Promise<Module> {
  const design = /\.json$/.test(netlist) ? readYosysJson(netlist) : await readVerilog(netlist, library);
  const modules = [...design.modules.values()].filter((module) => !isBox(module));
  return modules.find(({ attributes }) => isSet(attributes, 'top')) ?? modules[0];
}

async function readVerilog(netlist: string, library: Library): Promise<Design> {
  const { outputs } = await runScript(findYosys(), {
    sources: prepareSources({ files: [netlist] }),
    files: { 'cells.il': [...library.cells.values()].map(blackBox).join('') },
    commands: (folder) => [
      `read_rtlil ${folder}/cells.il`,
      'hierarchy -check -auto-top',
      'setattr -mod -unset keep_hierarchy',
      'flatten',
    ],
    writers: ['write_json'],
  });
  return parseYosysJson(outputs[0], netlist);
}

const portName = ({ name }: Port): string => name.replace(/\W/g, '_');
const isBus = ({ bits, offset }: Port): boolean => bits.length > 1 || offset !== 0;

/** A net is named after the first port that it reaches. Further outputs on it become load, so no `assign` is needed. */
function describeNets({ ports }: Module, cells: readonly ModuleCell[], library: Library['cells']): Nets {
  const nets: Nets = new Map();
  const netOf = (bit: Bit, name?: string, isInput = false): NetFacts => {
    if (!nets.has(bit)) nets.set(bit, { name: name ?? `_n${bit}`, isPort: !!name, isInput, sinks: 0, extraOutputs: 0 });
    return nets.get(bit)!;
  };
  for (const port of ports.toSorted((a, b) => Number(b.direction === 'input') - Number(a.direction === 'input'))) {
    for (const [index, bit] of port.bits.entries()) {
      if (!isNet(bit)) continue;
      const position = port.offset + (port.upto ? port.bits.length - 1 - index : index);
      const name = isBus(port) ? `${portName(port)}[${position}]` : portName(port);
      const net = netOf(bit, name, port.direction === 'input');
      if (port.direction !== 'input') net.sinks++;
      if (net.name !== name) net.extraOutputs++;
    }
  }
  for (const cell of cells) {
    for (const [pin, [bit]] of cell.connections) {
      if (!isNet(bit)) continue;
      if (library.get(cell.type)!.outputs.some(({ name }) => name === pin)) netOf(bit).driver = cell;
      else netOf(bit).sinks++;
    }
  }
  return nets;
}

/** The inputs that reach a register's clock pin, through buffers and inverters at most. */
function clockPorts(cells: readonly ModuleCell[], nets: Nets, library: Library['cells']): string[] {
  const sourceOf = (net?: NetFacts): NetFacts | undefined => {
    const inputs = net?.driver && library.get(net.driver.type)!.inputs;
    return inputs?.length === 1 ? sourceOf(nets.get(net!.driver!.connections.get(inputs[0].name)?.[0])) : net;
  };
  const sources = cells.flatMap(({ type, connections }) =>
    library
      .get(type)!
      .outputs.flatMap(({ arcs }) => arcs.filter(({ sense }) => sense.endsWith('clock')))
      .map(({ from }) => sourceOf(nets.get(connections.get(from)?.[0]))),
  );
  return [...new Set(sources)].flatMap((net) => (net?.isInput ? net.name : []));
}

function plainVerilog({ ports }: Module, cells: readonly ModuleCell[], nets: Nets): string {
  const range = (port: Port): string => (isBus(port) ? `[${port.offset + port.bits.length - 1}:${port.offset}] ` : '');
  const signal = (bit: Bit): string => (isNet(bit) ? nets.get(bit)!.name : `1'b${bit === '1' ? 1 : 0}`);
  const instance = ({ type, connections }: ModuleCell, index: number): string => {
    const pins = [...connections]
      .filter(([, bits]) => bits.length > 0)
      .map(([pin, [bit]]) => `.${pin}(${signal(bit)})`);
    return `${type} _c${index} (${pins.join(', ')});`;
  };
  return [
    `module top (${ports.map(portName).join(', ')});`,
    ...ports.map((port) => `${port.direction} ${range(port)}${portName(port)};`),
    ...[...nets.values()].filter(({ isPort }) => !isPort).map(({ name }) => `wire ${name};`),
    ...cells.map(instance),
    'endmodule\n',
  ].join('\n');
}

function runOpenSta(script: string, verilog: string, files: readonly string[]): Promise<string> {
  return withTemporaryFolder(async (cwd) => {
    // Not every OpenSTA reads gzip.
    files.forEach((file, index) => writeFileSync(join(cwd, `library${index}.lib`), readBytes(file, 'Liberty file')));
    writeFileSync(join(cwd, 'netlist.v'), verilog);
    writeFileSync(join(cwd, 'timing.tcl'), `${script}\n`);
    const { exitCode, startError, output } = await runProgram('sta', ['-no_splash', '-exit', 'timing.tcl'], { cwd });
    if (startError) throw new Error('The benchmarks need OpenSTA on PATH, as sta (Debian: opensta).');
    if (exitCode !== 0 || /^Error/m.test(output)) throw new Error(`OpenSTA failed:\n${output.slice(-2000)}`);
    return output.slice(Math.max(0, output.indexOf('Startpoint')));
  });
}
