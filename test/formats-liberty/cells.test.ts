import { describe, expect, test, vi } from 'vitest';
import { lookup, setupTime } from '../../src/formats/liberty/lookup.js';
import { cellOf, gate, HEADER, INVERTER, library, NAND, read, SMALLEST, timing } from './samples.js';

vi.stubEnv('MULSMITH_CACHE', 'off');

describe('tables', () => {
  const delayTable = (variables: string[], body: string, header = HEADER) => {
    const template = variables.map(
      (variable, index) => `variable_${index + 1} : ${variable}; index_${index + 1} ("7, 8");`,
    );
    const arc = `timing () { related_pin : A; cell_rise (${variables.length > 0 ? 'own' : 'scalar'}) { ${body} } }`;
    const text = `lu_table_template (own) { ${template.join(' ')} } ${gate('X', 'A', 'A', { output: arc })}`;
    return read(library(text, header)).library.cells.get('X')!.outputs[0].arcs[0].rise!.delay;
  };
  const [SLEW, LOAD] = ['input_net_transition', 'total_output_net_capacitance'];

  test('interpolation, and extrapolation from the outermost segment', () => {
    const table = { slews: [1, 2], loads: [10, 20, 40], values: [1, 2, 3, 5, 8, 20] };
    expect([lookup(table, 1.5, 15), lookup(table, 2, 40), lookup(table, 1, 0), lookup(table, 3, 60)]).toEqual([
      4, 20, 0, 60,
    ]);
  });

  test('the template says which axis is which, and a table may have its own indices', () => {
    const table = delayTable([LOAD, SLEW], 'index_1 ("1, 2, 3"); values ("1, 2", "3, 4", "5, 6");');
    expect(table).toEqual({ slews: [7, 8], loads: [1, 2, 3], values: [1, 3, 5, 2, 4, 6] });
  });

  test('scalar, one-point, one-axis and three-axis tables', () => {
    expect(lookup(delayTable([], 'values ("3");'), 5, 5)).toBe(3);
    expect(lookup(delayTable([SLEW, LOAD], 'index_1 ("1"); values ("1, 2");'), 99, 9)).toBe(3);
    expect(lookup(delayTable([LOAD], 'values ("1, 2");'), 0, 9)).toBe(3);
    expect(lookup(delayTable([SLEW], 'values ("1, 2");'), 9, 0)).toBe(3);
    const other = 'related_out_total_output_net_capacitance';
    expect(delayTable([SLEW, LOAD, other], 'values ("1, 2", "3, 4", "5, 6", "7, 8");').values).toEqual([1, 3, 5, 7]);
  });

  test('units become ns and fF, and are ns and pF unless stated', () => {
    const body = 'values ("100, 200", "300, 400");';
    const scaled = delayTable([SLEW, LOAD], body, HEADER.replace('1ns', '10ps').replace('(1,ff)', '(0.1,pf)'));
    expect(scaled).toEqual({ slews: [0.07, 0.08], loads: [700, 800], values: [1, 2, 3, 4] });
    expect(read(library('', '')).library.units).toEqual({ time: 1, capacitance: 1000 });
  });

  test('the linear model', () => {
    const arc = 'timing () { related_pin : A; intrinsic_rise : 0.5; rise_resistance : 0.25; }';
    expect(lookup(cellOf(gate('X', 'A', 'A', { output: arc })).outputs[0].arcs[0].rise!.delay, 1, 6)).toBe(2);
  });
});

describe('pins and arcs', () => {
  test('a missing sense follows from the function', () => {
    const { arcs } = cellOf(gate('X', 'A B S', '(A & !S) | (!B & S)')).outputs[0];
    expect(arcs.map(({ sense }) => sense)).toEqual(['positive', 'negative', 'non-unate']);
  });

  test('conditional, one-edge and shared arcs are all kept', () => {
    const output = timing('A B', 0.2, 'timing_type : combinational_rise; timing_sense : negative_unate; when : "C";');
    const { arcs } = cellOf(gate('X', 'A B', 'A^B', { output })).outputs[0];
    expect(arcs.map(({ from, sense, fall }) => `${from} ${sense} ${!!fall}`)).toEqual([
      'A negative false',
      'B negative false',
      'A non-unate true',
      'B non-unate true',
    ]);
  });

  test("ranges win over edges, and the library's defaults fill gaps", () => {
    const input = 'rise_capacitance : 2; fall_capacitance : 3; fall_capacitance_range (4, 5); max_transition : 0.5;';
    const cell = cellOf(`default_max_transition : 2; default_output_pin_cap : 6; ${gate('X', 'A', 'A', { input })}`);
    expect(cell.inputs[0]).toMatchObject({ riseCapacitance: 2, fallCapacitance: 5, maxTransition: 0.5 });
    expect(cell.outputs[0]).toMatchObject({ riseCapacitance: 6, maxTransition: 2 });
  });

  test('buses and bundles are spelt out, and their bits inherit', () => {
    const cell = cellOf(`type (word) { bit_from : 2; bit_to : 0; } cell (X) {
      bus (D) { bus_type : word; direction : input; capacitance : 2; pin (D[2:1]) { capacitance : 3; } }
      bundle (E) { members (E0, E1); direction : input; pin (E1) { capacitance : 4; } } }`);
    expect(cell.inputs.map(({ name, riseCapacitance }) => `${name} ${riseCapacitance}`)).toEqual([
      'D[0] 2',
      'D[1] 3',
      'D[2] 3',
      'E0 0',
      'E1 4',
    ]);
  });

  test("one output's function may name another", () => {
    const cell = cellOf(gate('X', 'A B', '!Z', { cell: 'pin (Z) { direction : output; function : "A B"; }' }));
    expect(cell.outputs.map(({ truth }) => truth)).toEqual([0b1000n, 0b0111n]);
  });

  test('leakage is the total, or the mean over the states', () => {
    const states = ['A', '!A']
      .map((when, index) => `leakage_power () { when : "${when}"; value : ${2 + 4 * index}; }`)
      .join('');
    expect(cellOf(gate('X', 'A', 'A', { cell: states })).leakage).toBe(4);
    expect(cellOf(gate('X', 'A', 'A', { cell: `${states} cell_leakage_power : 5;` })).leakage).toBe(5);
  });
});

describe('flip-flops', () => {
  const register = (inputs: string, state: string, output = 'S') =>
    cellOf(
      `cell (X) { pin (${inputs}) { direction : input; } pin (Q) { direction : output; function : ${output} ; } ff (S, SN) { ${state} } }`,
    );

  test('unquoted controls, an enable, and state that is declared after its use', () => {
    expect(register('C, D, E, R', 'clear : !R ; clocked_on : (C) ; next_state : "D !E + S E";').flipFlop).toEqual({
      clock: { pin: 'C', activeHigh: true },
      data: 'D',
      enable: { pin: 'E', activeHigh: false },
      reset: { pin: 'R', activeHigh: false },
      outputs: [{ pin: 'Q', inverted: false }],
    });
  });

  test('a state that is the complement of the data swaps set and reset', () => {
    expect(register('C, D, R', 'clear : R; clocked_on : "!C"; next_state : "!D";').flipFlop).toEqual({
      clock: { pin: 'C', activeHigh: false },
      data: 'D',
      set: { pin: 'R', activeHigh: true },
      outputs: [{ pin: 'Q', inverted: true }],
    });
  });

  test.each([
    ['C, D, SE, SI', 'clocked_on : C; next_state : "D !SE + SI SE";'],
    ['C, D, G', 'clocked_on : "C G"; next_state : D;'],
    ['C, D, SPARE', 'clocked_on : C; next_state : D;'],
  ])('one with the pins %s has no description', (inputs, state) => {
    expect(register(inputs, state)).toMatchObject({ kind: 'flip-flop', flipFlop: undefined });
  });

  test("setup times follow the data's and the clock's slew", () => {
    const cell =
      cellOf(`lu_table_template (check) { variable_1 : related_pin_transition; variable_2 : constrained_pin_transition; index_1 ("0, 1"); index_2 ("0, 1"); }
      cell (X) { pin (D) { direction : input; timing () { related_pin : C; timing_type : setup_rising; rise_constraint (check) { values ("1, 2", "5, 6"); } } }
      pin (C) { direction : input; } }`);
    expect([
      setupTime(cell.inputs[0], 'rise', 0.5),
      setupTime(cell.inputs[0], 'rise', 0, 0.5),
      setupTime(cell.inputs[0], 'fall', 0),
    ]).toEqual([1.5, 3, 0]);
  });
});

test.each([
  ['three-state output', gate('X', 'A E', 'A', { output: 'three_state : "!E";' })],
  ['pad', gate('X', 'A', 'A', { cell: 'pad_cell : true;' })],
  ['level shifter', gate('X', 'A', 'A', { cell: 'is_level_shifter : true;' })],
  ['input without effect', gate('X', 'A B', 'A')],
  ['delay tables missing', gate('X', 'A B', 'A B').replace('related_pin : "B"', 'related_pin : "A"')],
  ['too many pins', gate('X', 'A B C D E F G H I J K L M', 'A')],
  ['no area', INVERTER + gate('X', 'A', 'A').replace('area : 2;', '')],
])('a cell is unfit: %s', (reason, text) => {
  expect(cellOf(text).unfit).toBe(reason);
});

test.each([
  [gate('X', 'A', 'S'), /names "S", which is no pin/],
  [gate('X', 'A', '!Y'), /depends on itself/],
  [gate('X', 'A', 'A').replace('area : 2', 'area : big'), /area is "big"/],
  [gate('X', 'A', 'A').replace('capacitance : 1', 'capacitance : -1'), /negative capacitance/],
  [gate('X', 'A', 'A').replace('"0, 0.2", ', ''), /has 2 values where .* call for 4/],
  [gate('X', 'A', 'A').replace('values', 'index_1 ("1, 1"); values'), /not a list of rising numbers/],
  [gate('X', 'A[99999999:0]', '1'), /more than 65536 pins/],
])('a cell that cannot be understood costs that cell and a warning (%#)', (text, problem) => {
  const { library: found, warnings } = read(library(INVERTER + text + NAND));
  expect([...found.cells.keys()]).toEqual(['INV', 'NAND']);
  expect(warnings).toEqual([expect.stringMatching(/sample\.lib:\d+: cell X is left out/)]);
  expect(found.unreadable.get('X')).toMatch(problem);
});

describe('several files', () => {
  test('each keeps its own units, and a repeated file is read once', () => {
    const inPicoseconds = library(NAND, HEADER.replace('1ns', '1ps'));
    const { library: found, warnings } = read(library(INVERTER), inPicoseconds, inPicoseconds);
    expect([...found.cells.values()].map(({ outputs }) => outputs[0].arcs[0].rise!.delay.values[0])).toEqual([
      0.1, 0.0001,
    ]);
    expect(warnings).toEqual([]);
  });

  test('of two definitions the first counts, and both that and mixed corners are said', () => {
    const other = library(INVERTER.replace('area : 2', 'area : 9'), HEADER.replace('25', '125'));
    const { library: found, warnings } = read(SMALLEST, other);
    expect(found.cells.get('INV')!.area).toBe(2);
    expect(warnings).toEqual([
      expect.stringMatching(/sample1\.lib.*INV.*first definition counts/),
      expect.stringMatching(/corners are mixed.* 25 C.* 125 C/),
    ]);
  });

  test("a macro's file neither names the library nor mixes corners", () => {
    const macro = library('cell (RAM) { pin (Q) { direction : output; } }', HEADER.replace('25', '125'), 'ram');
    expect(read(macro, SMALLEST)).toMatchObject({ library: { name: 'sample' }, warnings: [] });
  });

  test('two libraries in one file', () => {
    expect([...read(library(INVERTER) + library(NAND)).library.cells.keys()]).toEqual(['INV', 'NAND']);
  });
});

test('without any areas, pins are counted', () => {
  const { library: found, warnings } = read(SMALLEST.replaceAll('area : 2;', ''));
  expect([...found.cells.values()].map(({ area }) => area)).toEqual([2, 3]);
  expect(warnings).toEqual([expect.stringMatching(/states no areas/)]);
});

describe('the roles of arcs', () => {
  const TYPES = 'type (down) { bit_from : 1; bit_to : 0; } type (up) { bit_from : 0; bit_to : 1; }';
  const busArcs = (type: string, relation: string) =>
    cellOf(`${TYPES} cell (X) { bus (A) { bus_type : ${type}; direction : input; }
      bus (Y) { bus_type : down; direction : output; ${timing('').replace('related_pin : ""', relation)} } }`).outputs.map(
      ({ arcs }) => arcs.map(({ from }) => from).join(' '),
    );

  test.each([
    ['down', 'related_pin : A', ['A[0]', 'A[1]']],
    ['up', 'related_pin : A', ['A[1]', 'A[0]']],
    ['down', 'related_pin : "A[0:1]"', ['A[1]', 'A[0]']],
    ['down', 'related_pin : "A[1]"', ['A[1]', 'A[1]']],
    ['down', 'related_bus_pins : A', ['A[1] A[0]', 'A[1] A[0]']],
  ])('a bus that runs %s, with %s', (type, relation, arcs) => expect(busArcs(type, relation)).toEqual(arcs));

  test('an enable acts on one edge, and a disable on the other', () => {
    const arcs = ['enable', 'disable'].map((type) => timing('E', 0.1, `timing_type : three_state_${type};`));
    const { otherPins } = cellOf(`cell (X) { pin (A, E) { direction : input; }
      pin (P) { direction : inout; function : A; three_state : "!E"; ${timing('A')} ${arcs.join(' ')} } }`);
    expect(otherPins![0].arcs.map(({ sense }) => sense)).toEqual(['positive', 'on-rise', 'on-fall']);
  });

  test('what gets no role is named', () => {
    const output = `${timing('Z')} ${timing('A', 0, 'timing_type : nochange_low_low;')} timing () { related_pin : A; }`;
    expect(
      cellOf(gate('X', 'A', 'A', { output: `${output} ${timing('A', 0, 'timing_type : clear;')}` })).untimedArcs,
    ).toEqual([
      'the combinational arc to Y is from no pin of the cell',
      'the nochange_low_low arc to Y is of a kind that is not modelled',
      'the combinational arc to Y has no delay table',
    ]);
  });
});
