// Prints generic.lib:  node liberty/make-generic.js > liberty/generic.lib
//
// The cells follow the method of logical effort (Sutherland, Sproull and Harris, "Logical Effort: Designing Fast CMOS
// Circuits"). A gate of size s loads an input with effort x s unit inverters, and takes TAU x (parasitic + load / s).
// The constants are round figures of about a 45 nm process. Nothing here was measured or laid out.
import { stdout } from 'node:process';

const TAU = 0.004; // ns: a unit inverter, whose input is 1 fF, driving 1 fF
const VOLTAGE = 1;
const COLUMN_AREA = 0.25; // um2 for each pair of transistors, and once more for the cell's edges
const COLUMN_LEAKAGE = 5; // nW
const EDGE_FACTORS = { rise: 1.05, fall: 0.95 };
const SLEWS = [0, 0.02, 0.08, 0.32];
const LOADS = [0.5, 2, 8, 32]; // fF for each unit of size
const STACK_STEP = 0.3; // parasitic delay for each place further from the output
const SETUP = 6 * TAU;

/** One stage: every transistor grows with the size. `efforts` maps each input to its logical effort. */
const gate = (
  name,
  sizes,
  logic,
  efforts,
  parasitic,
  sense = 'negative_unate',
  columns = Object.keys(efforts).length,
) =>
  sizes.map((size) => ({
    name: `${name}_X${size}`,
    size,
    columns: columns * size,
    inputs: Object.entries(efforts).map(([pin, effort]) => [pin, effort * size]),
    outputs: [{ pin: 'Y', logic, sense, parasitic, inner: 0 }],
  }));

/** Small first stages, with `inner` delay, and then an inverter of the cell's size at each output. */
const buffered = (name, sizes, columns, capacitances, outputs, more = {}) =>
  sizes.map((size) => {
    const front = Math.max(1, size / 4);
    return {
      name: `${name}_X${size}`,
      size,
      columns: columns * front + outputs.length * size,
      inputs: Object.entries(capacitances).map(([pin, capacitance]) => [pin, capacitance * front]),
      outputs: outputs.map(([pin, logic, sense, inner]) => ({
        pin,
        logic,
        sense,
        parasitic: 1,
        inner: inner + size / front,
      })),
      ...more,
    };
  });

const flipFlop = (name, sizes, columns, controls) => {
  const capacitances = { CK: 1, D: 1, ...Object.fromEntries(Object.values(controls).map((pin) => [pin, 1.5])) };
  return buffered(name, sizes, columns, capacitances, [['Q', 'IQ', 'non_unate', columns]], { controls });
};

const tie = (name, logic) => ({ name, size: 1, columns: 1, inputs: [], outputs: [{ pin: 'Y', logic }] });

const CELLS = [
  gate('INV', [1, 2, 4, 8, 16], '!A', { A: 1 }, 1),
  buffered('BUF', [1, 2, 4, 8, 16], 1, { A: 1 }, [['Y', 'A', 'positive_unate', 1.5]]),
  gate('NAND2', [1, 2, 4], '!(A&B)', { A: 4 / 3, B: 4 / 3 }, 2),
  gate('NAND3', [1, 2], '!(A&B&C)', { A: 5 / 3, B: 5 / 3, C: 5 / 3 }, 3),
  gate('NOR2', [1, 2, 4], '!(A|B)', { A: 5 / 3, B: 5 / 3 }, 2),
  gate('NOR3', [1, 2], '!(A|B|C)', { A: 7 / 3, B: 7 / 3, C: 7 / 3 }, 3),
  gate('AOI21', [1, 2, 4], '!(A|(B1&B2))', { A: 5 / 3, B1: 2, B2: 2 }, 7 / 3),
  gate('OAI21', [1, 2, 4], '!(A&(B1|B2))', { A: 4 / 3, B1: 2, B2: 2 }, 8 / 3),
  gate('AOI22', [1, 2], '!((A1&A2)|(B1&B2))', { A1: 2, A2: 2, B1: 2, B2: 2 }, 4),
  gate('OAI22', [1, 2], '!((A1|A2)&(B1|B2))', { A1: 2, A2: 2, B1: 2, B2: 2 }, 4),
  gate('XOR2', [1, 2], 'A^B', { A: 3, B: 3 }, 5, 'non_unate', 5),
  gate('XNOR2', [1, 2], '!(A^B)', { A: 3, B: 3 }, 5, 'non_unate', 5),
  buffered('AND2', [1, 2, 4], 2, { A: 1, B: 1 }, [['Y', 'A&B', 'positive_unate', 3]]),
  buffered('OR2', [1, 2, 4], 2, { A: 1, B: 1 }, [['Y', 'A|B', 'positive_unate', 4]]),
  buffered('MUX2', [1, 2], 5, { A: 1, B: 1, S: 2 }, [
    ['Y', '(A&!S)|(B&S)', { A: 'positive_unate', B: 'positive_unate', S: 'non_unate' }, 6],
  ]),
  buffered('HA', [1], 5, { A: 2.5, B: 2.5 }, [
    ['CO', 'A&B', 'positive_unate', 4],
    ['S', 'A^B', 'non_unate', 8],
  ]),
  buffered('FA', [1, 2], 12, { CI: 3, A: 4, B: 4 }, [
    ['CO', '(A&B)|(A&CI)|(B&CI)', 'positive_unate', 11],
    ['S', 'A^B^CI', 'non_unate', 18],
  ]),
  flipFlop('DFF', [1, 2], 12, {}),
  flipFlop('DFFR', [1, 2], 14, { clear: 'RN' }),
  flipFlop('DFFS', [1], 14, { preset: 'SN' }),
  flipFlop('DFFRS', [1], 16, { clear: 'RN', preset: 'SN' }),
  flipFlop('LATCH', [1], 7, {}).map((cell) => ({ ...cell, transparent: true })),
  tie('TIELO', '0'),
  tie('TIEHI', '1'),
].flat();

const figure = (value) => Number(value.toPrecision(4));
const list = (values) => `"${values.map(figure).join(', ')}"`;
const attributes = (values) => Object.entries(values).map(([name, value]) => `${name} : ${value};`);
const group = (head, ...body) => [`${head} {`, ...body.flat(Infinity).map((line) => `  ${line}`), '}'];

function table(type, template, size, valueAt) {
  const rows = SLEWS.map((slew) => list(LOADS.map((load) => valueAt(slew, load))));
  return group(`${type} (${template}_x${size})`, `values (${rows.join(', ')});`);
}

function templates(size) {
  const indices = [`index_1 (${list(SLEWS)});`, `index_2 (${list(LOADS.map((load) => load * size))});`];
  const variables = (slew) => attributes({ variable_1: slew, variable_2: 'total_output_net_capacitance' });
  return [
    group(`lu_table_template (delay_x${size})`, variables('input_net_transition'), indices),
    group(`power_lut_template (energy_x${size})`, variables('input_transition_time'), indices),
  ];
}

/** A slow input edge adds a fifth of its slew to the delay, and shows in the output's slew less after an inner stage. */
function arc({ size }, { parasitic, inner }, place, head, edges = Object.keys(EDGE_FACTORS)) {
  const tables = edges.map((edge) => {
    const step = (load) => EDGE_FACTORS[edge] * TAU * (parasitic + STACK_STEP * place + load);
    return [
      table(`cell_${edge}`, 'delay', size, (slew, load) => TAU * inner + step(load) + slew / 5),
      table(`${edge}_transition`, 'delay', size, (slew, load) => Math.hypot(1.6 * step(load), slew / (inner ? 16 : 4))),
    ];
  });
  return group('timing ()', attributes(head), tables);
}

/** The cell's own nodes take half of C V^2 at each edge, and a slow input adds short-circuit current. */
function energy({ size }, { parasitic, inner }, from) {
  const valueAt = (slew) => (parasitic * size + inner / 2) * (VOLTAGE ** 2 / 2) + 5 * slew * (inner ? 1 : size);
  const tables = Object.keys(EDGE_FACTORS).map((edge) => table(`${edge}_power`, 'energy', size, valueAt));
  return group('internal_power ()', attributes({ related_pin: `"${from}"` }), tables);
}

function outputPin(cell, output) {
  const { pin, logic, sense } = output;
  const head = (from, timing_type, timing_sense) => ({ related_pin: `"${from}"`, timing_type, timing_sense });
  const causes = cell.controls && !cell.transparent ? ['CK'] : cell.inputs.map(([from]) => from);
  const arcs = causes.map((from, place) =>
    arc(cell, output, place, head(from, from === 'CK' ? 'rising_edge' : 'combinational', sense[from] ?? sense)),
  );
  const forced = Object.entries(cell.controls ?? {}).map(([type, from]) =>
    type === 'clear'
      ? arc(cell, output, 0, head(from, type, 'positive_unate'), ['fall'])
      : arc(cell, output, 0, head(from, type, 'negative_unate'), ['rise']),
  );
  const own = { direction: 'output', function: `"${logic}"`, max_capacitance: LOADS.at(-1) * cell.size };
  return group(
    `pin (${pin})`,
    attributes(own),
    arcs,
    forced,
    causes.map((from) => energy(cell, output, from)),
  );
}

function inputPin(cell, [pin, capacitance]) {
  const check = (timing_type, time) => {
    const tables = Object.keys(EDGE_FACTORS).map((edge) =>
      group(`${edge}_constraint (check)`, `values (${list(SLEWS.map(time))});`),
    );
    return group('timing ()', attributes({ related_pin: '"CK"', timing_type }), tables);
  };
  const closing = cell.transparent ? 'falling' : 'rising';
  const ofRegister = {
    CK: attributes({ clock: true }),
    D: [check(`setup_${closing}`, (slew) => SETUP + slew / 5), check(`hold_${closing}`, () => 0)],
  };
  return group(
    `pin (${pin})`,
    attributes({ direction: 'input', capacitance: figure(capacitance) }),
    (cell.controls && ofRegister[pin]) ?? [],
  );
}

function cellGroup(cell) {
  const forcing = Object.fromEntries(Object.entries(cell.controls ?? {}).map(([type, pin]) => [type, `"!${pin}"`]));
  const whenBoth = forcing.clear && forcing.preset ? { clear_preset_var1: 'L', clear_preset_var2: 'H' } : {};
  return group(
    `cell (${cell.name})`,
    attributes({ area: (cell.columns + 1) * COLUMN_AREA, cell_leakage_power: cell.columns * COLUMN_LEAKAGE }),
    cell.transparent ? group('latch (IQ, IQN)', attributes({ enable: '"CK"', data_in: '"D"' })) : [],
    cell.controls && !cell.transparent
      ? group('ff (IQ, IQN)', attributes({ clocked_on: '"CK"', next_state: '"D"', ...forcing, ...whenBoth }))
      : [],
    cell.inputs.map((input) => inputPin(cell, input)),
    cell.outputs.map((output) => outputPin(cell, output)),
  );
}

const thresholds = Object.entries({ input: 50, output: 50, slew_lower: 20, slew_upper: 80 }).flatMap(
  ([name, percent]) => Object.keys(EDGE_FACTORS).map((edge) => `${name}_threshold_pct_${edge} : ${percent};`),
);
const library = group(
  'library (mulsmith_generic)',
  attributes({ comment: '"A logical-effort model. Not for tape-out."', delay_model: 'table_lookup' }),
  attributes({
    time_unit: '"1ns"',
    voltage_unit: '"1V"',
    current_unit: '"1mA"',
    leakage_power_unit: '"1nW"',
    pulling_resistance_unit: '"1kohm"',
  }),
  'capacitive_load_unit (1, ff);',
  attributes({ nom_process: 1, nom_voltage: VOLTAGE, nom_temperature: 25, default_max_transition: SLEWS.at(-1) }),
  thresholds,
  group('operating_conditions (model)', attributes({ process: 1, voltage: VOLTAGE, temperature: 25 })),
  attributes({ default_operating_conditions: 'model' }),
  group(
    'lu_table_template (check)',
    attributes({ variable_1: 'constrained_pin_transition' }),
    `index_1 (${list(SLEWS)});`,
  ),
  [...new Set(CELLS.map(({ size }) => size))].map(templates),
  CELLS.map(cellGroup),
);
stdout.write(
  `/* A model, NOT FOR TAPE-OUT: no process has these cells. Written by make-generic.js; edit that. */\n${library.join('\n')}\n`,
);
