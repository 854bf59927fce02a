// Seeded designs with all that is more than gates between flip-flops, and SDC files that name their parts.
import type { Bit } from '../../src/design/module.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import type { Random } from '../../src/support/random.js';
import { fileWith, HEADER, library, timing } from '../formats-liberty/samples.js';
import { Sketch } from '../formats-yosys/sketch.js';
import { GENERIC_PLATFORM } from '../support/needs.js';
import { gate, GENERIC, place } from './designs.js';

const typed = (from: string, delay: number, type: string, sense = '') =>
  timing(from, delay, `timing_type : ${type}; ${sense && `timing_sense : ${sense}_unate;`}`);
/** On a net with several drivers, old releases of OpenSTA miss the slews at their inputs. */
const withoutSlew = (arcs: string) => arcs.replace(/values \(("[^"]*"), "[^"]*"\)/g, 'values ($1, $1)');
const setup = (clock: string, type: string, time: number, when = '') => `timing () {
  related_pin : "${clock}"; timing_type : ${type}; ${when && `when : "${when}";`}
  rise_constraint (scalar) { values ("${time}"); } fall_constraint (scalar) { values ("${2 * time}"); } }`;
const input = (name: string, body = '') => `pin (${name}) { direction : input; capacitance : 1; ${body} }`;
const output = (name: string, body = '') => `pin (${name}) { direction : output; ${body} }`;
const bus = (name: string, type: string, direction: string, body = '') =>
  `bus (${name}) { bus_type : ${type}; direction : ${direction}; capacitance : 1; ${body} }`;
const thresholds = Object.entries({ input: 50, output: 50, slew_lower: 20, slew_upper: 80 })
  .flatMap(([name, percent]) => ['rise', 'fall'].map((edge) => `${name}_threshold_pct_${edge} : ${percent};`))
  .join(' ');

const SPECIAL_CELLS = library(
  `type (down) { base_type : array; data_type : bit; bit_width : 2; bit_from : 1; bit_to : 0; }
  type (up) { base_type : array; data_type : bit; bit_width : 2; bit_from : 0; bit_to : 1; }
  cell (TRI) { area : 1; ${input('A')} ${input('EN')} ${output(
    'Z',
    withoutSlew(`function : "A"; three_state : "EN"; capacitance : 2; ${timing('A')}
    ${typed('EN', 0.3, 'three_state_enable', 'negative')} ${typed('EN', 0.25, 'three_state_disable', 'positive')}`),
  )} }
  cell (PAD) { area : 1; ${input('A')} ${input('OE')}
    pin (P) { direction : inout; capacitance : 9; function : "A"; three_state : "!OE";
      ${timing('A', 0.4)} ${typed('OE', 0.5, 'three_state_enable', 'positive')} }
    ${output('C', `function : "P"; ${timing('P', 0.2)}`)} }
  cell (ROM) { area : 1; ${bus('A', 'down', 'input')} ${bus('B', 'up', 'input')}
    ${bus('Y', 'down', 'output', timing('A', 0.3).replace('related_pin', 'related_bus_pins'))}
    ${bus('Z', 'down', 'output', timing('B', 0.4, 'timing_sense : negative_unate;'))} }
  cell (RAM) { area : 1; ${input('CK', 'clock : true;')} ${input('EN', setup('CK', 'setup_falling', 0.03))}
    ${bus('D', 'down', 'input', `${setup('CK', 'setup_rising', 0.05, 'EN')} ${setup('CK', 'setup_rising', 0.01, '!EN')}`)}
    ${bus('Q', 'down', 'output', typed('CK', 0.3, 'rising_edge'))} }
  cell (PLL) { area : 1; ${input('REF')} ${output('C0', timing('REF', 0.1, 'timing_sense : positive_unate;'))} ${output('C1')} }
  cell (ICG) { area : 1; clock_gating_integrated_cell : latch_posedge;
    ${input('CK', 'clock : true;')} ${input('E', setup('CK', 'setup_rising', 0.04))}
    ${output('G', timing('CK', 0.1, 'timing_sense : positive_unate;'))} }`,
  HEADER + thresholds,
  'special',
);

/** The bundled library and those cells, without wires. */
export function systemTechnology() {
  const liberty = [...GENERIC_PLATFORM.conditions.liberty, fileWith(SPECIAL_CELLS)];
  return loadTechnology({ liberty, wireCap: 0, load: 0 }).technology;
}

const cell = (name: string) => GENERIC.library.cells.get(name)!;
const GATES = GENERIC.usable.filter(({ inputs }) => inputs.length <= 3);

function flipFlop(sketch: Sketch, name: string, clock: Bit, data: Bit, type = 'DFF_X1') {
  return gate(
    sketch,
    cell(type),
    cell(type).inputs.map((pin) => (pin.name === 'D' ? data : clock)),
    name,
  )[0];
}

/** Registers `r0` and `r1` behind a gate `g`, and an inverted clock for others. */
function core() {
  const module = new Sketch();
  const [[clock], data] = [module.input('clk', 1), module.input('d', 2)];
  const first = flipFlop(module, 'r0', clock, gate(module, cell('NAND2_X1'), data, 'g')[0]);
  module.output('q', [gate(module, cell('XOR2_X1'), [first, data[0]], 'x')[0], flipFlop(module, 'r1', clock, first)]);
  module.output('cko', gate(module, cell('INV_X1'), [clock], 'ci'));
  return module;
}

/** Every path ends behind a buffer `e*` of its own, whose nets are the `probes`. */
export function randomSystem(random: Random, hasLatches: boolean) {
  const top = new Sketch();
  const [[clk], [aux], [feed], [mode]] = ['clk', 'aux', 'feed', 'mode'].map((name) => top.input(name, 1));
  const [signals, clocks, probes] = [[...top.input('a', 3)], [clk, aux], [] as Bit[]];
  let gates = 0;
  const logic = (): Bit => {
    const chosen = random.pick(GATES);
    return random.pick(
      gate(
        top,
        chosen,
        chosen.inputs.map(() => random.pick(signals)),
        `g${gates++}`,
      ),
    );
  };
  const probe = (bit = logic()) => probes[probes.push(gate(top, cell('BUF_X1'), [bit], `e${probes.length}`)[0]) - 1];
  const add = (type: string, name: string, inputs: Record<string, Bit[]>, outputs: Record<string, number>) => {
    const driven = Object.entries(outputs).map(([pin, width]) => [pin, top.nets(width)] as const);
    place(top, type, { ...inputs, ...Object.fromEntries(driven) }, name);
    return driven.map(([, bits]) => bits);
  };
  const clock = () => random.pick(clocks);

  signals.push(flipFlop(top, 'first', clk, probe()));
  clocks.push(
    flipFlop(top, 'divider', random.pick([clk, aux]), probe()),
    ...add('PLL', 'pll', { REF: [aux] }, { C0: 1, C1: 1 }).flat(),
  );
  const plain = cell(random.pick(['AND2_X1', 'OR2_X1', 'NAND2_X1', 'NOR2_X1', 'AOI21_X1', 'OAI21_X1']));
  const clockPin = random.below(plain.inputs.length);
  const gated = gate(
    top,
    plain,
    plain.inputs.map((_, pin) => (pin === clockPin ? clock() : probe())),
    'gating',
  )[0];
  clocks.push(gated, add('ICG', 'icg', { CK: [clock()], E: [probe()] }, { G: 1 })[0][0]);
  // OpenSTA lends time on only one of a latch's clocks.
  const single = [...clocks];
  clocks.push(gate(top, cell('MUX2_X1'), [clock(), clock(), mode], 'choice')[0]);
  for (const name of ['u0', 'u1']) {
    // Where a clock is defined on a module's pin, OpenSTA takes it from a gate's other sinks too.
    const own = random.pick([name === 'u0' ? [feed] : [clk], gate(top, cell('BUF_X1'), [clock()], `b${name}`)]);
    const [q, cko] = add('core', name, { clk: own, d: [probe(), probe()] }, { q: 2, cko: 1 });
    signals.push(...q);
    clocks.push(...cko);
  }
  signals.push(...add('ROM', 'rom', { A: [logic(), logic()], B: [logic(), logic()] }, { Y: 2, Z: 2 }).flat());
  signals.push(
    ...add('RAM', 'ram', { CK: [clock()], EN: [random.pick([mode, probe()])], D: [probe(), probe()] }, { Q: 2 })[0],
  );
  for (let index = 0; hasLatches && index < 3; index++)
    signals.push(flipFlop(top, `l${index}`, random.pick(single), probe(), 'LATCH_X1'));
  const shared = top.nets(1);
  for (const name of ['t0', 't1'])
    place(top, 'TRI', { A: [probe()], EN: [random.pick([mode, probe()])], Z: shared }, name);
  const pad = top.input('pad', 1);
  top.ports.pad.direction = 'inout';
  signals.push(...shared, ...add('PAD', 'io', { A: [probe()], OE: [probe()], P: pad }, { C: 1 })[0]);
  [gated, clock(), clock(), clock()].forEach((each, index) => signals.push(flipFlop(top, `r${index}`, each, probe())));
  top.output('y', [probe(), probe(), probe(signals.at(-5))]);
  top.output('forwarded', [probe(clock())]);

  return { modules: { top: nameNets(top), core: nameNets(core()) }, probes };
}

function nameNets(module: Sketch) {
  const ports = new Set(Object.values(module.ports).flatMap(({ bits }) => bits));
  const nets = new Set(Object.values(module.cells).flatMap(({ connections }) => Object.values(connections).flat()));
  for (const net of nets) if (!ports.has(net)) module.wire(`w${net}`, [net]);
  return module;
}

/** OpenSTA lets a latch lend time to a path between asynchronous clocks, so `hasGroups` is for designs without any. */
export function randomSystemSdc(random: Random, hasGroups: boolean) {
  const pick = (...choices: string[]) => random.pick(choices);
  const maybe = (text: string, chance = 0.5) => (random.fraction() < chance ? text : '');
  const time = (most: number) => (most * random.fraction()).toFixed(3);
  const waveform = () => pick('-period 1', '-period 2', '-period 1.5', '-period 2 -waveform {0.5 1.25}');
  const names = ['clk', 'aux'];
  const define = (name: string, command: string, chance = 0.6) =>
    random.fraction() < chance ? (names.push(name), command) : '';
  const clock = () => random.pick(names);
  const pins = (pattern: string) =>
    pick(`[get_pins ${pattern}]`, `{${pattern}}`, `[get_pins -hsc | ${pattern.replaceAll('/', '|')}]`);
  const cells = () =>
    pick(
      ...['[get_cells r*]', '[get_cells u0/r?]', '[get_cells */r0]', '[get_cells ram]', '[get_cells {first u1/*}]'],
      ...['[get_cells -hierarchical r1]', '[get_cells -hier *0]', '[get_cells -hierarchical * -filter {name =~ r0}]'],
      '[get_cells -hierarchical * -filter {ref_name == DFF_X1}]',
    );
  const through = () =>
    `-through ${pick(`[get_pins g${random.below(20)}/*]`, `[get_pins e${random.below(20)}/A]`, '[get_pins u0/d*]', '[get_pins {u1/q[0]}]', '[get_pins u?/g/A]', '[get_cells rom]', '[get_pins rom/Z*]', `[get_nets w${12 + random.below(40)}]`, '[get_ports {a[0]}]')}`;
  const paths = () =>
    pick(
      `-from ${cells()}`,
      `-to ${cells()}`,
      through(),
      `${through()} ${through()}`,
      `-from ${cells()} ${through()}`,
      `${through()} -to [get_clocks ${clock()}]`,
      '-to [get_pins -hierarchical r?/D]',
    );
  const definitions = [
    `create_clock ${waveform()} clk`,
    `create_clock ${waveform()} aux; create_clock ${waveform()} feed`,
    define('inner', `create_clock -name inner ${waveform()} ${pins(pick('u0/clk', 'u1/cko', 'u0/ci/*', 'u?/r1/CK'))}`),
    define('own', `create_clock -name own ${waveform()} ${pins(pick('r1/CK', 'ram/CK', 'choice/A', 'icg/G'))}`),
    define('c0', `create_clock -name c0 ${waveform()} ${pins('pll/C0')}`),
    define('c1', `create_clock -name c1 ${waveform()} ${pins('pll/C1')}`, 1),
    define(
      'half',
      `create_generated_clock -name half -source [get_pins divider/CK] -divide_by 2 ${pins('divider/Q')}`,
      1,
    ),
  ];
  const commands = [
    () =>
      `set_case_analysis ${pick('0', '1')} ${pick('mode', pins('choice/S'), pins('t0/EN'), pins('io/OE'), pins('first/Q'), '[get_pins {u0/d[1]}]')}`,
    () =>
      maybe(`set_clock_groups ${pick('-asynchronous', '-physically_exclusive')} -group ${clock()}`, Number(hasGroups)),
    // A clock that is used as data is derated as data here.
    () => 'set_timing_derate -late -data 1.1; set_false_path -to forwarded',
    () => `set_timing_derate -late ${pick('', '-cell_delay', '-cell_check')} ${pick('1.2', '1.05', '1.0', '0.9')}`,
    () =>
      `set_clock_uncertainty [expr [get_property [get_clocks ${pick('clk', 'aux', 'c1')}] period] / 20] [get_clocks ${clock()}]`,
    () => `set_clock_latency ${maybe('-source')} ${time(0.3)} [get_clocks ${clock()}]`,
    () => `set_clock_transition ${time(0.1)} [get_clocks ${clock()}]`,
    () => `set_clock_gating_check -setup ${time(0.2)} ${maybe(`[get_clocks ${clock()}]`)}`,
    () => `set_driving_cell -lib_cell PAD -pin P -from_pin A [get_ports {a[1]}]`,
    () => `set_false_path ${paths()}`,
    () => `set_multicycle_path 2 ${paths()}`,
  ];
  return [
    definitions[0],
    maybe('set_clock_groups -asynchronous -group clk', hasGroups ? 0.2 : 0),
    ...definitions.slice(1),
    `set_input_delay [expr [get_property [get_clocks clk] period] * 0.2] -clock ${clock()} [get_ports {a[*] mode pad}]`,
    `set_output_delay ${time(0.3)} -clock ${clock()} [get_ports {y* pad forwarded}]`,
    'set_input_transition 0.02 [get_ports {a[*] mode pad}]',
    ...Array.from({ length: random.below(7) }, () => random.pick(commands)()),
  ].join('\n');
}
