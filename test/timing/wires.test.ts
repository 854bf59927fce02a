import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { type Conditions, loadTechnology } from '../../src/formats/liberty/technology.js';
import type { GateNetlist, Instance } from '../../src/netlist/netlist.js';
import { wiresOf } from '../../src/timing/wires.js';
import { expectSuccess, folderWith, GENERIC, readIn } from '../flows/tools.js';
import { needsTool, osuPlatforms, runMulsmith } from '../support/needs.js';

const WIRES = { netFf: 0.3, sinkFf: 0.1, sideFf: 0.01, columnFf: 0.2, rowFf: 0.4 };
const MODELLED = { version: 2, name: 'modelled', driver: 'BUF_X2', loadFf: 3, wireCapFf: 0.5, wires: WIRES };

const fileWith = (name: string, text: string) => join(folderWith({ [name]: text }), name);
const presetFile = (preset: object) => fileWith('preset.json', JSON.stringify(preset));
const layer = (name: string, body: string) => `LAYER ${name}\n  TYPE ROUTING ;\n  ${body}\nEND ${name}\n`;
const FINE = 'PITCH 0.2 ; WIDTH 0.1 ; CAPACITANCE CPERSQDIST 1e-3 ; EDGECAPACITANCE 1e-4 ;';

test('a net has the wire of the box around its placed pins, and the mean for each other sink', () => {
  const gate = (input: number, output: number, x?: number, y = 0): Instance => ({
    cell: 'INV_X1',
    inputs: [input],
    outputs: [output],
    stage: 'tree',
    column: 0,
    place: x === undefined ? undefined : { x, y, side: 10 },
  });
  const instances = [gate(0, 1, 1, 1), gate(1, 2, 4, 0), gate(1, 3, 2, 2), gate(1, 4)];
  const netlist: GateNetlist = { inputCount: 1, netCount: 5, instances, outputs: [2, 3, 4] };
  expect(wiresOf(netlist, { wireCapacitance: 0.5, wires: WIRES })[1]).toBeCloseTo(0.3 + 0.2 + 0.2 + 0.6 + 0.8 + 0.5);
  expect(wiresOf(netlist, { wireCapacitance: 0.5 })).toEqual([0.5, 1.5, 0, 0, 0]);
});

test('wires come from the flag, else the preset, else the LEF file, else the library', () => {
  const lef = fileWith('tech.lef', layer('m1', FINE));
  const wiresUnder = (conditions: Conditions) => {
    const { technology, origins } = loadTechnology(conditions);
    return [origins.wireCap, technology.wireCapacitance, technology.wires];
  };
  const platform = presetFile(MODELLED);
  expect(wiresUnder({ platform, lef, wireCap: 2 })).toEqual(['given', 2, undefined]);
  expect(wiresUnder({ platform, lef })).toEqual(['preset', 0.5, WIRES]);
  const old = presetFile({ version: 1, name: 'old', wireCapFf: 0.7 });
  expect(wiresUnder({ platform: old, lef })).toEqual(['preset', 0.7, undefined]);
  expect(wiresUnder({ platform: 'none', lef })).toEqual(['lef', 0.96, expect.any(Object)]);
  expect(wiresUnder({ platform: 'none' })[0]).toBe('derived');
});

describe('a technology LEF', () => {
  const capacitanceOf = (text: string) =>
    loadTechnology({ platform: 'none', lef: fileWith('tech.lef', text) }).technology.wireCapacitance;

  test('counts by its signal layers: not by comments, strings, vias or the back side', () => {
    const plain = layer('m1', 'PITCH 0.3 ; WIDTH 0.1 ;') + layer('m2', FINE) + layer('m3', FINE);
    const cluttered = [
      '# LAYER old TYPE ROUTING ;\n',
      layer('back', 'PITCH 2 ; WIDTH 1 ;'),
      plain.replace('PITCH 0.2', 'PROPERTY rule "; PITCH 9 ; END m2 " ; $&'),
      layer('top', 'PITCH 3 ; WIDTH 1 ;'),
      'LAYER cut TYPE CUT ; END cut\nVIA v LAYER m1 ; RECT 0 0 1 1 ; END v\n',
    ];
    expect([plain, cluttered.join('')].map(capacitanceOf)).toEqual([0.96, 0.96]);
  });

  test.each([
    [`\n${layer('m1', 'WIDTH 1 ;')}`, /tech.lef:2: the layer m1 has no PITCH/],
    [layer('m1', 'PITCH wide ; WIDTH 1 ;'), /m1 has a PITCH that is no number/],
  ])('%j is refused', (text, message) => {
    expect(() => capacitanceOf(text)).toThrow(message);
  });
});

test.each(osuPlatforms())('$name gets about the 1 fF for each sink that qrouter leaves', ({ conditions }) => {
  for (const lef of [undefined, conditions.liberty[0].replace(/lib$/, 'lef')])
    expect(Math.abs(loadTechnology({ ...conditions, lef }).technology.wireCapacitance - 1)).toBeLessThan(0.35);
});

test.runIf(needsTool('yosys', 'sta'))("under a wire model and a margin, the report's timing is OpenSTA's", async () => {
  const cwd = folderWith({
    'top.v': 'module top(input [4:0] a, b, output [9:0] y); assign y = a * b; endmodule',
    'preset.json': JSON.stringify(MODELLED),
  });
  const flags = '--platform preset.json --effort low --min-bits 0 --clock-period 1 --clock-margin 20 --report r.json';
  expectSuccess(await runMulsmith(['synth', 'top.v', '-o', 'out.json', ...flags.split(' ')], { cwd }));
  const { ports, cells } = JSON.parse(readIn(cwd, 'out.json')).modules.top;
  const unit = 1 / loadTechnology().technology.library.units.capacitance;
  const nets = new Map<number, { places: number[][]; wire: number }>();
  const netOf = (bit: number) => nets.get(bit) ?? nets.set(bit, { places: [], wire: 0 }).get(bit)!;
  const lines = Object.values(cells).map(({ type, attributes, connections, port_directions }, index) => {
    const place = attributes.mulsmith_place?.split(',').map(Number);
    const pins = Object.entries<number[]>(connections).map(([pin, [bit]]) => {
      if (place) netOf(bit).places.push(place);
      if (port_directions[pin] === 'input') netOf(bit).wire += place ? WIRES.sinkFf + WIRES.sideFf * place[2] : 0.5;
      return `.${pin}(n${bit})`;
    });
    return `${type} c${index} (${pins});`;
  });
  expect([...nets.values()].filter(({ places }) => places.length > 1).length).toBeGreaterThan(40);
  const [inputs, outputs] = [[...ports.a.bits, ...ports.b.bits], ports.y.bits].map((bits) =>
    bits.map((bit) => `n${bit}`),
  );
  const loads = [...nets].map(([bit, { places, wire }]) => {
    const span = (axis: number) =>
      Math.max(...places.map((at) => at[axis])) - Math.min(...places.map((at) => at[axis]));
    const reach = wire > 0 && places.length > 0 ? WIRES.netFf + WIRES.columnFf * span(0) + WIRES.rowFf * span(1) : 0;
    return `set_load ${(wire + reach + (ports.y.bits.includes(bit) ? 0.5 : 0)) * unit} [get_nets n${bit}]`;
  });
  const folder = folderWith({
    'top.v': `module top(${[...inputs, ...outputs]}); input ${inputs}; output ${outputs};\n${lines.join('\n')}\nendmodule\n`,
    'run.tcl': `read_liberty {${GENERIC}}; read_verilog top.v; link_design top
      set_driving_cell -lib_cell BUF_X2 [all_inputs]; set_load ${3 * unit} [all_outputs]
      ${loads.join('\n')}
      report_checks -unconstrained -digits 5\n`,
  });
  const { stdout } = await execa('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder });
  const arrival = Number(/(\S+) +data arrival time/.exec(stdout)![1]);
  const { slackNs } = JSON.parse(readIn(cwd, 'r.json')).design;
  expect(slackNs).toBeCloseTo(0.8 - arrival, 2);
  expect(slackNs).toBeGreaterThanOrEqual(0);
});
