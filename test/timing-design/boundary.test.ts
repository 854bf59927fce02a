import { describe, expect, test } from 'vitest';
import { portBoundary, timeNetlist } from '../../src/timing/block.js';
import type { Bit } from '../../src/design/module.js';
import { groupAlike } from '../../src/timing/sums/merge.js';
import { netlistOf } from '../timing/random-netlist.js';
import { multiplier, Sketch } from '../formats-yosys/sketch.js';
import { gate, GENERIC, place, register, surroundingsOf, timingOf } from './designs.js';

const BUFFER = GENERIC.library.cells.get('BUF_X1')!;
const PORT_LOAD = GENERIC.load + GENERIC.wireCapacitance;

const buffered = (sketch: Sketch, bits: Bit[], count: number): Bit[] =>
  bits.map((bit) => Array.from({ length: count }).reduce<Bit>((net) => gate(sketch, BUFFER, [net])[0], bit));

describe('among top-level ports', () => {
  test('the boundary is that of ports, to the last digit', () => {
    const { time } = timingOf({ top: multiplier(3, 4) });
    expect(time()[0].surroundings).toEqual({ boundary: portBoundary(GENERIC, 7, 7), limit: undefined });
    expect(time([], 0.812)[0].surroundings).toEqual({ boundary: portBoundary(GENERIC, 7, 7), limit: 0.812 });
    expect(surroundingsOf({ top: multiplier(3, 4) }, 'create_clock -name c -period 0.7')).toEqual([
      { boundary: portBoundary(GENERIC, 7, 7), limit: 0.7 },
    ]);
  });

  test('each output bit on a net loads it', () => {
    const top = new Sketch();
    const y = top.cell('$mul', [top.input('a', 2), top.input('b', 2)], 4);
    top.output('y', [y[0], y[2], y[3], y[3], y[3]]);
    const loads = surroundingsOf({ top })[0].boundary.outputs.map(({ load }) => load / PORT_LOAD);
    expect(loads).toEqual([1, 1, 1, 3].map((count) => expect.closeTo(count, 9)));
  });

  test('an input bears the other sums that read it: first by estimate, then by their gates', () => {
    const top = new Sketch();
    const a = top.input('a', 1);
    top.output('y', top.cell('$mul', [a, top.input('b', 1)], 1));
    top.output('z', top.cell('$mul', [a, top.input('c', 1)], 1));
    const { time } = timingOf({ top });
    const loads = (...netlists: Parameters<typeof time>) => time(...netlists)[0].surroundings.boundary.inputs;
    expect(loads().map(({ load }) => load > 0)).toEqual([true, false]);

    const [small, large] = ['AND2_X1', 'NAND2_X4'].map((cell) => netlistOf(2, [[cell, 0, 1]]));
    const [pin] = GENERIC.library.cells.get('NAND2_X4')!.inputs;
    const load = Math.max(pin.riseCapacitance, pin.fallCapacitance) + GENERIC.wireCapacitance;
    expect(loads([small, large])[0]).toMatchObject({ arrival: 0, load: expect.closeTo(load, 6) });
    expect(time([small, large])[0].arrival).toBeGreaterThan(time([small, small])[0].arrival);
    expect(time([small, small])[0].arrival).toBeGreaterThan(
      timeNetlist(small, GENERIC, portBoundary(GENERIC, 2, 1)).delay,
    );
  });

  test('constraints give each bit its own time, driver and load', () => {
    const [{ boundary, limit }] = surroundingsOf(
      { top: multiplier(2, 2) },
      `create_clock -name c -period 2; set_clock_uncertainty 0.1 c
       set_input_delay 0.2 -clock c [all_inputs]; set_input_delay 0.5 -clock c {b[1]}
       set_output_delay 0.3 -clock c y; set_output_delay 0.4 -clock c {y[0]}
       set_driving_cell -lib_cell INV_X4 a; set_load ${30 / GENERIC.library.units.capacitance} {y[3]}`,
    );
    expect(limit).toBe(1.4);
    expect(boundary.inputs.map(({ arrival }) => arrival)).toEqual([0, 0, 0, 0.3]);
    expect(boundary.inputs.map(({ driver }) => driver.cell === 'INV_X4')).toEqual([true, true, false, false]);
    expect(boundary.outputs.map(({ tail }) => tail)).toEqual([0.1, 0, 0, 0]);
    expect(boundary.outputs[3].load).toBeCloseTo(30 + GENERIC.wireCapacitance);
  });
});

describe('across the hierarchy', () => {
  /** Instances of a 2x2 multiplier, each with some buffers before its `a` and after its `y`. */
  function instances(...buffers: [number, number][]) {
    const top = new Sketch();
    buffers.forEach(([before, after], index) => {
      const [a, b, y] = [top.input(`a${index}`, 2), top.input(`b${index}`, 2), top.nets(4)];
      place(top, 'wrapper', { a: buffered(top, a, before), b, y });
      top.output(`y${index}`, buffered(top, y, after));
    });
    const wrapper = new Sketch();
    const y = wrapper.output('y', wrapper.nets(4));
    place(wrapper, 'product', { a: wrapper.input('a', 2), b: wrapper.input('b', 2), y });
    return surroundingsOf({ product: multiplier(2, 2), wrapper, top }, 'create_clock -name c -period 3')[0];
  }

  test('a sum sees what it would in a flat design', () => {
    const top = new Sketch();
    top.output('y', buffered(top, top.cell('$mul', [buffered(top, top.input('a', 2), 3), top.input('b', 2)], 4), 2));
    const [flat] = surroundingsOf({ top }, 'create_clock -name c -period 3');
    expect(flat.boundary.inputs[0].arrival).toBeGreaterThan(0.03);
    expect(instances([3, 2])).toEqual(flat);
  });

  test('a module suits all its instances, without adding up their worst sides', () => {
    const timeFrom = ({ boundary, limit }: ReturnType<typeof instances>, input: number) =>
      limit! - boundary.inputs[input].arrival - boundary.outputs[0].tail;
    const [late, hurried, both] = [instances([9, 0]), instances([0, 6]), instances([9, 0], [0, 6])];
    expect(timeFrom(both, 0)).toBeCloseTo(Math.min(timeFrom(late, 0), timeFrom(hurried, 0)), 6);
    expect(timeFrom(both, 2)).toBeLessThanOrEqual(timeFrom(hurried, 2));
    expect(both.boundary.outputs[0].load).toBe(
      Math.max(...[late, hurried].map((each) => each.boundary.outputs[0].load)),
    );
  });

  test('a hierarchy of a million instances is sampled, and one that contains itself ends', () => {
    const modules: Record<string, Sketch> = { level0: multiplier(1, 1, 1) };
    for (let level = 1; level <= 20; level++) {
      const module = (modules[level === 20 ? 'top' : `level${level}`] = new Sketch());
      for (const name of ['left', 'right']) place(module, `level${level - 1}`, {}, name);
    }
    expect(timingOf(modules).timing.warnings[0]).toMatch(/so many instances/);

    const top = multiplier(2, 2);
    place(top, 'top', { a: top.ports.y.bits.slice(0, 2) });
    expect(timingOf({ top }).timing.warnings).toEqual([expect.stringContaining('black box top')]);
  });
});

describe('between unmapped registers', () => {
  function limitOf(sdc: string, polarity = 1) {
    const top = new Sketch();
    const [clock, other] = [top.input('clk', 1), top.input('other', 1)];
    const a = register(top, 'u.operand', top.cell('$and', [clock, top.input('gate', 1)], 1), top.input('a', 4));
    top.output('y', register(top, 'result', other, top.cell('$mul', [a.slice(0, 2), a.slice(2)], 4), polarity));
    return surroundingsOf({ top }, `create_clock -period 2 clk; create_clock -period 2 other; ${sdc}`)[0].limit;
  }
  const plain = limitOf('')!;

  test('the library’s flip-flop takes its share of the period', () => {
    expect(plain).toBeGreaterThan(1.7);
    expect(plain).toBeLessThan(1.95);
  });

  test.each([
    ['set_multicycle_path 3 -from [get_cells u/operand_reg*]', 4],
    ['set_multicycle_path 2 -to [get_pins {result[*]$_DFF_P_/D}]', 2],
    ['set_multicycle_path 2 -from [all_registers] -to [all_registers]', 2],
    ['set_multicycle_path 2 -from [get_cells result*]', 0],
    ['set_multicycle_path 3 -from u.operand; set_multicycle_path 2 -from clk', 4],
    ['create_clock -period 3 other', -1],
    ['set_clock_uncertainty 0.5 -from clk -to other', -0.5],
  ])('%s', (sdc, more) => expect(limitOf(sdc)).toBeCloseTo(plain + more, 6));

  test('a falling edge halves the period, and a false path has no limit', () => {
    expect(limitOf('', 0)).toBeCloseTo(plain - 1, 6);
    expect(limitOf('set_false_path -from clk -to other')).toBeUndefined();
  });
});

test('behind an unmapped adder, the high bits come last', () => {
  const top = new Sketch();
  const total = top.cell('$add', [top.input('a', 16), top.input('b', 16)], 16);
  top.output('y', top.cell('$mul', [total, top.input('c', 16)], 32));
  const arrivals = surroundingsOf({ top })[0].boundary.inputs.map(({ arrival }) => arrival);
  expect(arrivals.slice(0, 16)).toEqual(arrivals.slice(0, 16).toSorted((a, b) => a - b));
  expect(arrivals[15]).toBeGreaterThan(2 * arrivals[0]);
  expect(arrivals[0]).toBeGreaterThan(0);
  expect(new Set(arrivals.slice(16))).toEqual(new Set([0]));
});

test('a loop and a black box each get a warning', () => {
  const top = new Sketch();
  const [feedback, opaque] = [top.wire('feedback', top.nets(1)), top.nets(2)];
  place(top, 'mystery', { Q: opaque });
  const y = top.output('y', top.cell('$mul', [[...feedback, ...top.input('a', 1)], opaque], 4));
  place(top, '$not', { A: [y[3]], Y: feedback });
  const { timing, time } = timingOf({ top }, 'create_clock -name c -period 2');
  expect(timing.warnings).toEqual([
    expect.stringMatching(/loop through (feedback|y)/),
    expect.stringMatching(/box mystery/),
  ]);
  expect(time()[0].slack).toBeGreaterThan(0);
});

test('a deep cone is walked without recursion, and logic elsewhere is not decoded', () => {
  const top = new Sketch();
  const chain = (bits: Bit[], length: number) => {
    for (let link = 0; link < length; link++) {
      const next = top.nets(1);
      place(top, '$_AND_', { A: bits, B: bits, Y: next }, `link${next[0]}`);
      bits = next;
    }
    return bits;
  };
  top.output('y', chain(top.cell('$mul', [chain(top.input('a', 1), 12_000), top.input('b', 1)], 1), 12_000));
  const elsewhere = top.nets(1);
  place(top, 'mystery', { D: elsewhere }, 'far');
  const { timing, time } = timingOf({ top });
  expect(time()[0].arrival).toBeGreaterThan(12_000 * 0.5 * timing.setting.typicalGate.fo4);
  expect(timing.warnings).toEqual([]);
});

test('like surroundings are grouped, and many unlike ones into few groups', () => {
  const { sites, timing } = timingOf({ top: multiplier(8, 8) });
  const groupsOf = (limits: number[]) => {
    const all = limits.map((limit) => ({ boundary: portBoundary(GENERIC, 16, 16), limit }));
    return groupAlike(all, sites[0].sum, timing.setting);
  };
  expect(groupsOf([1, 2, 1.001, 2.001, 3])).toEqual([0, 1, 0, 1, 2]);
  expect(new Set(groupsOf(Array.from({ length: 100 }, (_, index) => 1 + index / 10))).size).toBeLessThanOrEqual(10);
});
