import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bitNames } from '../../src/formats/sdc/constraints.js';
import { readSdc } from '../../src/formats/sdc/sdc.js';
import { InputError } from '../../src/support/errors.js';
import { scratchFolder } from '../support/needs.js';
import { CONTEXT, read } from './context.js';

const FLOW = `# As a flow writes it: größe
current_design top
set period $::env(PERIOD)
set clock_port [get_ports clk]
create_clock -name core -period $period $clock_port
create_clock -name io -period $period -waveform [list 100 [expr $period / 2]]
set_clock_latency 300 [all_clocks]
set_clock_latency -source 50 core
set_clock_uncertainty 25 [get_clocks core]
set index [lsearch [all_inputs] $clock_port]
set data [lreplace [all_inputs] $index $index ""]
set_input_delay [expr $period * 0.2] -clock io $data
set_output_delay -clock [get_clocks core] -max 100 \\
    [all_outputs]
set_driving_cell -lib_cell [lindex [split $::env(DRIVER) /] 0] [all_inputs -no_clocks]
set_load 0.02 [get_ports {y[*]}]
set_max_fanout 10.0 [current_design]
set_max_transition 750 [current_design]
if { [info exists ::env(UNSET)] } { set_max_fanout 4 [current_design] }
set_false_path -from reset
`;

const portsGiven = (pattern: string) => [...read(`set_load 1 ${pattern}`).constraints.ports.keys()].join(' ');

test('a flow’s file is read in the library’s units', () => {
  const { constraints, warnings } = read(FLOW);
  expect(warnings).toEqual([]);
  expect(constraints.clocks).toMatchObject([
    { name: 'core', period: 2, rise: 0, fall: 1, ports: ['clk'], latency: { late: 0.35 }, uncertainty: 0.025 },
    { name: 'io', period: 2, rise: 0.1, ports: [], latency: { late: 0.3 }, uncertainty: 0 },
  ]);
  expect(constraints.ports.has('clk')).toBe(false);
  expect(constraints.ports.get('a[1]')).toMatchObject({
    inputDelays: [{ clock: 'io', delay: 0.4 }],
    driver: { cell: 'BUF', pin: 'Z' },
  });
  expect(constraints.ports.get('y[0]')).toMatchObject({ outputDelays: [{ clock: 'core', delay: 0.1 }], load: 20 });
  expect(constraints).toMatchObject({ maxFanout: 10, maxTransition: 0.75 });
  expect(constraints.exceptions).toMatchObject([{ rule: { kind: 'false' }, from: { ports: new Set(['reset']) } }]);
});

test.each([
  ['a', 'a[0] a[1]'],
  ['a[1]', 'a[1]'],
  ['[get_ports a[*]]', 'a[0] a[1]'],
  ['[get_ports {a\\[1\\] y[0]}]', 'a[1] y[0]'],
  ['[get_ports a*]', 'a[0] a[1] ab[0] ab[1]'],
  ['[get_ports clk?]', 'clk2'],
  ['[get_ports -filter {name =~ re*}]', 'reset'],
  ['{reset[0]}', 'reset'],
  ['[get_ports {}]', ''],
  ['[get_ports [remove_from_collection [all_inputs] [all_inputs]]]', ''],
  ['[get_ports -filter {direction == out}]', 'y[0] y[1]'],
  ['[remove_from_collection [all_inputs] {a ab clk clk2}]', 'reset'],
  ['[list [get_ports y] [list clk]]', 'y[0] y[1] clk'],
  ['[remove_from_collection [all_inputs] [get_ports {a* clk*}]]', 'reset'],
])('the pattern %s', (pattern, ports) => expect(portsGiven(pattern)).toBe(ports));

test('bits are named by the declared range', () => {
  expect(bitNames({ name: 'a', bits: [2, 3], offset: 4, upto: false })).toEqual(['a[4]', 'a[5]']);
  expect(bitNames({ name: 'a', bits: [2, 3], offset: 0, upto: true })).toEqual(['a[1]', 'a[0]']);
  expect(bitNames({ name: '\\2', bits: [2], offset: 0, upto: false })).toEqual(['2']);
});

test('a later value replaces an earlier one edge by edge', () => {
  const { ports } = read(`
    create_clock -period 1000 clk; create_clock -period 500 clk2
    set_input_delay 900 -clock clk {a ab}; set_input_delay 100 -clock clk a
    set_input_delay -rise 200 -clock clk a; set_input_delay -min 700 -clock clk a
    set_input_delay -50 -clock clk2 -add_delay ab
    set_load 9 y; set_load -pin_load 0.001 y; set_load -wire_load 0.002 y`).constraints;
  expect(ports.get('a[0]')!.inputDelays.map(({ delay }) => delay)).toEqual([0.1, 0.2]);
  expect(ports.get('ab[0]')!.inputDelays.map(({ delay }) => delay)).toEqual([0.9, -0.05]);
  expect(ports.get('y[0]')!.load).toBe(3);
});

test('set_cmd_units, generated clocks and clock groups', () => {
  const { clocks, exceptions } = read(`
    set_cmd_units -time ns -capacitance 1.0fF
    create_clock -period 9 -name old clk; create_clock -period 2 clk
    create_generated_clock -name half -source clk -divide_by 2 [get_pins divider/Q]
    set_clock_groups -asynchronous -group clk`).constraints;
  expect(clocks).toMatchObject([{ period: 2 }, { name: 'half', period: 4, pins: [{ path: 'divider', pin: 'Q' }] }]);
  expect(exceptions.map(({ from, to }) => [...from!.clocks, ...to!.clocks].join())).toEqual(['clk,half', 'half,clk']);
});

test('limits: the last on the design counts, and a port has its own', () => {
  const { constraints, warnings } = read(`create_clock -period 1000 clk; unset_propagated_clock [all_clocks]
    set_max_transition 100 [current_design]; set_max_transition 300 [current_design]; set_max_transition 50 y
    set_max_capacitance 0.2 [current_design]; group_path -name all -from [all_inputs]`);
  expect([constraints.maxTransition, constraints.maxCapacitance, warnings]).toEqual([0.3, 200, []]);
  expect(constraints.ports.get('y[1]')!.maxTransition).toBe(0.05);
});

test('get_property counts in the script’s units, and is no integer', () => {
  const { ports } = read(`create_clock -period 1001 clk
    set_input_delay [expr [get_property [get_clocks clk] period] / 2] -clock clk reset
    foreach port [all_inputs] { if {[get_property $port full_name] eq "clk2"} { set_load 1 $port } }`).constraints;
  expect([...ports.keys()]).toEqual(['reset', 'clk2']);
  expect(ports.get('reset')!.inputDelays[0].delay).toBeCloseTo(0.5005, 9);
});

test('set_units changes nothing, and says so where it names another unit', () => {
  const { constraints, warnings } = read('set_units -time ns -capacitance pF\ncreate_clock -period 3 clk');
  expect(constraints.clocks[0].period).toBe(0.003);
  expect(warnings).toEqual([expect.stringMatching(/^top.sdc:1: set_units -time ns changes nothing/)]);
});

test('a query that is not modelled frees no path, and leaves none without its delay', () => {
  const { constraints, warnings } = read(`create_clock -period 1000 clk
    set_false_path -from [remove_from_collection [all_inputs] [get_ports -regexp a.*]]
    set_input_delay 400 -clock clk [all_fanin -to y]`);
  expect(constraints.exceptions).toEqual([]);
  expect(constraints.ports.get('a[0]')!.inputDelays).toMatchObject([{ delay: 0.4 }]);
  expect(warnings.join()).toMatch(/ignored get_ports -regexp.*tighter stands for set_input_delay/);
});

test('what has no effect is named once, with its line', () => {
  const { constraints, warnings } = read(
    [
      'set_max_area 0',
      'set_max_area 1',
      'set_false_path -rise_through [get_pins u/A]',
      'set_multicycle_path 1 -hold -to y',
      'set_load 1 [get_nets n]',
      'set_load 1 [get_ports missing]',
    ].join('\n'),
  );
  expect(warnings).toEqual([
    'top.sdc: ignored set_max_area (line 1), set_false_path -rise_through (line 3), set_multicycle_path -hold ' +
      '(line 4), set_load on other than ports (line 5).',
    'top.sdc: no port or clock matches missing (line 6).',
  ]);
  expect(constraints.exceptions).toEqual([]);
});

test('an exception whose objects are not found applies to no path', () => {
  const [{ from }] = read('set_false_path -from [get_ports missing]').constraints.exceptions;
  expect(from).toEqual({ ports: new Set(), clocks: new Set(), inside: [] });
});

describe('files', () => {
  const utf16 = Buffer.from(`\ufeff${FLOW}`, 'utf16le');
  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${FLOW}`)],
    ['CRLF', Buffer.from(FLOW.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(FLOW.replaceAll('\n', '\r'))],
    ['blanks at the ends of lines', Buffer.from(FLOW.replaceAll('\n', ' \t\n'))],
    ['UTF-16', utf16],
    ['Latin-1', Buffer.from(FLOW, 'latin1')],
    ['gzip', gzipSync(FLOW)],
  ])('with %s give the same constraints', (_, bytes) => {
    const path = join(scratchFolder(), 'größe $x.sdc');
    writeFileSync(path, bytes);
    expect(readSdc(path, CONTEXT)).toEqual(read(FLOW));
  });

  test('may source others, but not without end', () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'base.sdc'), 'create_clock -period $period clk');
    writeFileSync(join(folder, 'top.sdc'), 'set period 500\nsource base.sdc');
    writeFileSync(join(folder, 'self.sdc'), 'source [info script]');
    expect(readSdc(join(folder, 'top.sdc'), CONTEXT).constraints.clocks[0].period).toBe(0.5);
    expect(() => readSdc(join(folder, 'self.sdc'), CONTEXT)).toThrow(/self.sdc:1: This nests more than 100 deep/);
  });

  test('cannot run commands or write files', () => {
    const path = join(scratchFolder(), 'made');
    for (const script of [`exec touch ${path}`, `set f [open ${path} w]`, `eval ::exec touch ${path}`]) {
      expect(() => read(script)).toThrow(/An SDC file cannot use/);
    }
    expect(() => read(`file mkdir ${path}`)).toThrow(/not available/);
    expect(existsSync(path)).toBe(false);
  });
});

test.each([
  ['\ncreate_clock -period 1 [get_ports clk', /top.sdc:2: A bracket opens here and never closes/],
  ['if 1 {\n\n  create_clock -period $p clk\n}', /top.sdc:3: The variable p is not set/],
  ['create_clock -period $::env(NONE) clk', /environment variable NONE is not set/],
  ['create_clock -perod 1 clk', /no option -perod.\n {2}Did you mean "-period"/],
  ['create_clock -period 0 clk', /more than zero, not "0"/],
  ['create_clock -period 2ns clk', /not "2ns"/],
  ['create_clock -period 1 clock', /no name, and no port/],
  ['create_clock -period 1 clk; set_input_delay 0 -clock clck a', /no clock "clck".\n {2}Did you mean "clk"/],
  ['set_driving_cell -lib_cell BUFF a', /"BUFF" is not in the library.\n {2}Did you mean "BUF"/],
  ['set_load 1', /Give a capacitance and the ports/],
  ['expr 1 / 0', /division by zero/],
  ['module top(input a);', /"module" is no SDC command/],
  ['{ "modules": {} }', /is no SDC command/],
  ['while 1 {}', /too much work/],
  ['while 1 { catch { while 1 {} } }', /too much work/],
  ['set x 1; while 1 { set x $x$x }', /A value is longer/],
  ['proc f {} { f }; f', /nests more than 100 deep/],
  ['set x ' + '['.repeat(1e5), /nests more than 100 deep/],
  ['expr ' + '('.repeat(1e5), /nests more than 100 deep/],
])('refusal %#', (text, message) => {
  expect(() => read(text)).toThrow(InputError);
  expect(() => read(text)).toThrow(message);
});

test('a damaged file is read, or refused with its line', () => {
  const words = FLOW.split(/(\s+|[[\]{}])/);
  const strange = [...'[]{}"$\\;#()*', '-', '', '1e999', '{*}', 'expr', 'if', 'proc', 'break', '-from', 'toString'];
  const edits = fc.array(fc.tuple(fc.nat(words.length - 1), fc.constantFrom(...words, ...strange)), { maxLength: 4 });
  let refused = 0;
  const property = fc.property(edits, (changes) => {
    try {
      const { clocks } = read(changes.reduce((text, [at, word]) => text.with(at, word), words).join('')).constraints;
      for (const { period } of clocks) expect(period).toBeGreaterThan(0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.place.line).toBeGreaterThan(0);
      refused++;
    }
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
  expect(refused).toBeGreaterThan(200);
  expect(refused).toBeLessThan(1800);
});
