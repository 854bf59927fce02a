// What the timer says where it cannot follow the constraints or the library to the letter.
import { describe, expect, test } from 'vitest';
import type { Technology } from '../../src/formats/liberty/library.js';
import { loadTechnology } from '../../src/formats/liberty/technology.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { Timer } from '../../src/timing/timer.js';
import { fileWith, gate as gateText, library, timing } from '../formats-liberty/samples.js';
import { jsonOf, Sketch } from '../formats-yosys/sketch.js';
import { GENERIC_PLATFORM } from '../support/needs.js';
import { constraintsOf } from './chips.js';
import { gate, GENERIC, place, register } from './designs.js';

const CLOCK = 'create_clock -period 1 clk; set_false_path -from a; set_false_path -to [all_outputs]';
const cell = (name: string) => GENERIC.library.cells.get(name)!;

function timerOf(modules: Record<string, Sketch>, sdc: string, technology: Technology = GENERIC, exactNames = false) {
  const design = parseYosysJson(jsonOf(modules));
  return new Timer(design, technology, { ...constraintsOf(design, sdc, technology).constraints, exactNames });
}

/** The registers of the wires `x` and `sum`, named as Yosys names them, in a row. */
function registers(isMapped = true) {
  const module = new Sketch();
  const [clock, a] = [module.input('clk', 1), module.input('a', 1)];
  const stored = (name: string, data: typeof a) =>
    isMapped
      ? module.wire(name, gate(module, cell('DFF_X1'), [...clock, ...data], `${name}$_DFFE_PP_`))
      : register(module, name, clock, data);
  module.output('y', gate(module, cell('BUF_X1'), stored('sum', stored('x', a))));
  return module;
}

function wrapped() {
  const top = new Sketch();
  place(top, 'core', { clk: top.input('clk', 1), a: top.input('a', 1), y: top.output('y', top.nets(1)) }, 'u');
  return { top, core: registers() };
}

describe('a pattern for registers', () => {
  const withTwoCycles = (modules: Record<string, Sketch>, objects: string, exactNames = false) => {
    const { slack, warnings } = timerOf(modules, `${CLOCK}; set_multicycle_path 2 -to ${objects}`, GENERIC, exactNames);
    return { isHonoured: slack! > 1, warnings };
  };

  test.each(['[get_cells sum*]', '[get_pins sum*/D]', '[all_registers]'])('%s holds without a word', (objects) => {
    for (const isMapped of [true, false])
      expect(withTwoCycles({ top: registers(isMapped) }, objects)).toEqual({ isHonoured: true, warnings: [] });
  });

  test.each(['sum_reg*', 'sum', 'sum_reg/D'])('%s holds, with the name that the netlist has', (pattern) => {
    for (const isMapped of [true, false]) {
      const warnings = [expect.stringContaining(`${pattern} for names like sum$_DFF`)];
      expect(withTwoCycles({ top: registers(isMapped) }, pattern)).toEqual({ isHonoured: true, warnings });
    }
    expect(withTwoCycles({ top: registers() }, pattern, true).isHonoured).toBe(false);
  });

  test.each(['smu*', 'sum*/DIN'])('%s, which matches nothing, is named', (pattern) => {
    expect(withTwoCycles({ top: registers() }, pattern)).toEqual({
      isHonoured: false,
      warnings: [expect.stringContaining(`matches ${pattern}`)],
    });
  });

  test('a wildcard stays within its level, as it will in OpenSTA', () => {
    for (const objects of ['[get_cells u/sum*]', '[get_cells -hierarchical sum*]'])
      expect(withTwoCycles(wrapped(), objects).warnings).toEqual([]);
    expect(withTwoCycles(wrapped(), '[get_cells *sum*]').warnings).toEqual([
      expect.stringContaining('like u/sum$_DFFE_PP_'),
    ]);
  });
});

test('a register that no clock reaches is not timed, unless none has a clock', () => {
  const top = registers();
  top.input('spare', 1);
  top.cells['sum$_DFFE_PP_'].connections.CK = top.input('other', 1);
  const [some, none] = ['clk', 'spare'].map((port) => timerOf({ top }, CLOCK.replace('clk', port)));
  expect([some.slack, some.warnings]).toEqual([undefined, [expect.stringMatching(/registers on other: .* not timed/)]]);
  expect([none.slack! < 1, none.warnings]).toEqual([true, [expect.stringMatching(/on the fastest clock/)]]);
});

describe('a cell', () => {
  const withCell = (text: string, connect: (top: Sketch) => void) => {
    const { technology } = loadTechnology({
      liberty: [...GENERIC_PLATFORM.conditions.liberty, fileWith(library(text))],
    });
    const top = new Sketch();
    connect(top);
    return timerOf({ top }, '', technology);
  };

  test('without timing is named, and the paths to it still count', () => {
    const { period, warnings } = withCell(
      `cell (BARE) { area : 1; ff (S, SB) { clocked_on : C; next_state : I; }
        pin (C, I) { direction : input; } pin (O) { direction : output; function : S; } }`,
      (top) =>
        place(top, 'BARE', {
          C: top.input('clk', 1),
          I: gate(top, cell('BUF_X1'), top.input('a', 1)),
          O: top.output('y', top.nets(1)),
        }),
    );
    expect(warnings).toEqual([expect.stringContaining('cell BARE')]);
    expect(period).toBeGreaterThan(0.01);
  });

  test('with an arc of an unknown kind is named', () => {
    const { warnings } = withCell(
      gateText('ODD', 'A', 'A', { output: timing('A', 1, 'timing_type : novel;') }),
      (top) => place(top, 'ODD', { A: top.input('a', 1), Y: top.output('y', top.nets(1)) }),
    );
    expect(warnings).toEqual([expect.stringMatching(/cell ODD, the novel arc to Y/)]);
  });
});

test('limits hold on resets and across modules, but not on clocks', () => {
  const [top, bank] = [new Sketch(), new Sketch()];
  const pins = (module: Sketch) => ({
    CK: module.input('clk', 1),
    D: module.input('a', 1),
    RN: module.input('rst', 1),
  });
  const inner = pins(bank);
  for (let bit = 0; bit < 3; bit++) place(bank, 'DFFR_X1', { ...inner, D: ['0'], Q: bank.nets(1) });
  const outer = pins(top);
  const reset = top.wire('reset', gate(top, cell('INV_X1'), outer.RN, 'driver'));
  for (const name of ['u', 'v']) place(top, 'bank', { clk: outer.CK, rst: reset }, name);
  const timer = timerOf(
    { top, bank },
    'create_clock -period 1 clk; set_false_path -from rst; set_max_fanout 4 [current_design]',
  );
  expect(timer.violations()).toMatchObject([{ limit: 'fanout', value: 6, allowed: 4, name: 'reset', net: reset[0] }]);

  const [{ module }] = timer.violations();
  const { boundary } = timer.surroundingsOf({
    module,
    cells: [0],
    inputs: outer.RN as number[],
    outputs: reset as number[],
  });
  expect(boundary.outputs).toMatchObject([{ sinks: 6, maxTransition: 0.32 }]);
});

test('an ideal clock loads no boundary, and is no wide net', () => {
  const top = new Sketch();
  const [CK, D] = [top.input('clk', 1), top.input('a', 1)];
  for (let bit = 0; bit < 70; bit++) place(top, 'DFFR_X1', { CK, D, RN: ['1'], Q: top.nets(1) });
  const timer = timerOf({ top }, 'create_clock -period 1 clk');
  expect(timer.wideNets(70)).toEqual([]);
  expect(timer.wideNets(69)).toMatchObject([{ limit: 'fanout', value: 70, name: 'a' }]);

  const module = timer.design.modules.get('top');
  const { inputs } = timer.surroundingsOf({ module, cells: [0], inputs: [...CK, ...D], outputs: [] }).boundary;
  expect(inputs).toMatchObject([{ load: 0, sinks: 0 }, { sinks: 69 }]);
  expect(inputs[1].load).toBeGreaterThan(0);
});
