// Small Liberty texts, in ns and fF, whose figures can be followed by hand.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLibrary } from '../../src/formats/liberty/read.js';
import { loadTechnology, type Conditions } from '../../src/formats/liberty/technology.js';
import { InputError } from '../../src/support/errors.js';
import { scratchFolder } from '../support/needs.js';

export const HEADER = `
  delay_model : table_lookup;
  time_unit : "1ns";
  capacitive_load_unit (1,ff);
  leakage_power_unit : "1nW";
  nom_voltage : 2;
  nom_temperature : 25;
  lu_table_template (grid) {
    variable_1 : input_net_transition;
    variable_2 : total_output_net_capacitance;
    index_1 ("0, 1");
    index_2 ("0, 10");
  }`;

export function library(cells: string, header = HEADER, name = 'sample') {
  return `library (${name}) {${header}\n${cells}\n}\n`;
}

/** The delay is `delay` + 0.5 slew + 0.01 load, and the slew is 0.02 load. */
export function timing(from: string, delay = 0.1, attributes = '') {
  const delays = `values ("${delay}, ${delay + 0.1}", "${delay + 0.5}, ${delay + 0.6}");`;
  const tables = ['rise', 'fall'].map(
    (edge) => `cell_${edge} (grid) { ${delays} }\n        ${edge}_transition (grid) { values ("0, 0.2", "0, 0.2"); }`,
  );
  return `timing () {\n        related_pin : "${from}"; ${attributes}\n        ${tables.join('\n        ')}\n      }`;
}

/** A cell with inputs of 1 fF and one output, Y. The other options are more text for the cell, each input, and Y. */
export function gate(
  name: string,
  inputs: string,
  logic: string,
  { delay = 0.1, cell = '', input = '', output = '' } = {},
) {
  const pins = inputs.match(/\S+/g) ?? [];
  return `  cell (${name}) {
    area : 2; ${cell}
    ${pins.map((pin) => `pin (${pin}) { direction : input; capacitance : 1; ${input} }`).join('\n    ')}
    pin (Y) {
      direction : output;
      function : "${logic}"; ${output}
      ${pins.map((pin) => timing(pin, delay)).join('\n      ')}
    }
  }\n`;
}

export const INVERTER = gate('INV', 'A', '!A');
export const NAND = gate('NAND', 'A B', '!(A&B)');
export const SMALLEST = library(INVERTER + NAND);

export function fileWith(content: string | Uint8Array, name = 'sample.lib', folder = scratchFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export function read(...contents: (string | Uint8Array)[]) {
  return readLibrary(contents.map((content, index) => fileWith(content, `sample${index || ''}.lib`)));
}

export function cellOf(text: string, name = 'X') {
  return read(library(text)).library.cells.get(name)!;
}

export function load(text: string, conditions: Conditions = {}) {
  return loadTechnology({ ...conditions, liberty: [fileWith(text)] });
}

/** The `InputError` that an action must throw. */
export function refusal(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}
