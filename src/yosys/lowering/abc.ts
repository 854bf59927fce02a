// What ABC needs to map the logic around the multipliers. It reads one plain Liberty file and knows few units and
// habits, so it gets one written from the usable cells, whatever files they came from.

import type { Cell, Table, Technology, TimingArc } from '../../formats/liberty/library.js';
import { cellsThatAre, cheapest } from '../../formats/liberty/defaults.js';
import { lookup } from '../../formats/liberty/lookup.js';
import { allOnes, senseOf } from '../../formats/liberty/truth.js';
import { leakageSurcharge } from '../../mapping/gates/gate-types.js';
import type { Goal } from '../../arithmetic/sum/choices.js';

const MAX_ABC_INPUTS = 6;
const SIZING = 'topo; buffer -p -c; topo; stime -c; upsize -c; dnsize -c';

const SMALLEST = 'strash; dc2; dch; amap -m; topo; buffer -p -c; topo; stime -c; dnsize -c';

export const ABC_SCRIPTS: Readonly<Record<Goal, string>> = {
  delay: `strash; dch; map; ${SIZING}`,
  balanced: `&get -n; &st; &dch; &nf; &put; ${SIZING}`,
  area: SMALLEST,
  power: SMALLEST,
};

/** As small as the area script makes it but for a few percent, and much faster: adders do not come to ripple. */
export const LEAN_ABC_SCRIPT = ABC_SCRIPTS.area.replace('dc2; ', '');

/** For a netlist that is only timed. Most of the balanced script's time goes into its choices. */
export const ROUGH_ABC_SCRIPT = ABC_SCRIPTS.balanced.replace('&dch', '&b');

/** ABC cannot work without a buffer. A library that has none lends it this one, which becomes two inverters. */
const STAND_IN_BUFFER = 'mulsmith_buffer';

export function smallestBuffer({ usable }: Technology): Cell {
  const [buffer, inverter] = (['buffer', 'inverter'] as const).map((gate) =>
    cheapest(cellsThatAre(gate, usable), ({ area }) => area),
  );
  if (buffer) return buffer;
  const [output] = inverter!.outputs;
  return { ...inverter!, name: STAND_IN_BUFFER, area: 2 * inverter!.area, outputs: [{ ...output, truth: 0b10n }] };
}

/** The files that `abcCommand` reads. `script` has ABC's commands, between semicolons. */
export function abcFiles(technology: Technology, script: string): Record<string, string> {
  return {
    'abc.lib': abcLiberty(technology),
    'abc.constr': `set_driving_cell ${technology.driver.name}\nset_load ${technology.load}\n`,
    'abc.script': `${script.replaceAll('; ', '\n')}\n`,
  };
}

export function abcCommand(folder: string): string {
  return `abc -liberty ${folder}/abc.lib -constr ${folder}/abc.constr -script ${folder}/abc.script`;
}

/** A techmap file that takes the stand-in buffer out again. */
export function bufferMap(technology: Technology): string {
  const inverter = cheapest(cellsThatAre('inverter', technology.usable), ({ area }) => area)!;
  const [input, output] = [inverter.inputs[0].name, inverter.outputs[0].name].map((name) => `\\${name} `);
  return `module ${STAND_IN_BUFFER} (input ${input}, output ${output});
  wire inverted_;
  \\${inverter.name} first_ (.${input}(${input}), .${output}(inverted_));
  \\${inverter.name} second_ (.${input}(inverted_), .${output}(${output}));
endmodule
`;
}

function abcLiberty(technology: Technology): string {
  const gates = technology.usable.filter(
    ({ inputs, outputs }) => outputs.length === 1 && inputs.length <= MAX_ABC_INPUTS,
  );
  const cells = [...new Set([...gates, smallestBuffer(technology)])]
    .map((cell) => cellGroup({ ...cell, area: cell.area * leakageSurcharge(cell, gates) }))
    .join('');
  return `library (mulsmith) {
time_unit : "1ns";
capacitive_load_unit (1, ff);
wire_load ("per_sink") {
capacitance : ${technology.wireCapacitance};
resistance : 0;
slope : 1;
fanout_length (1, 1);
fanout_length (2, 2);
}
default_wire_load : "per_sink";
${templatesFor(cells)}${cells}}
`;
}

/** ABC wants each table's template to have the table's own size. */
function templatesFor(cells: string): string {
  const axis = (length: string) => `"${Array.from({ length: Number(length) }, (_, index) => index).join(', ')}"`;
  const templates = [...new Set(cells.match(/(?<=\()table_\d+_\d+(?=\))/g))].map((name) => {
    const [, slews, loads] = name.split('_');
    return `lu_table_template (${name}) {
variable_1 : input_net_transition;
variable_2 : total_output_net_capacitance;
index_1 (${axis(slews)});
index_2 (${axis(loads)});
}
`;
  });
  return templates.join('');
}

function cellGroup({ name, area, inputs, outputs: [output] }: Cell): string {
  const names = inputs.map((pin) => pin.name);
  const pins = inputs.map(
    (pin) => `pin ("${pin.name}") {
direction : input;
capacitance : ${Math.max(pin.riseCapacitance, pin.fallCapacitance)};
rise_capacitance : ${pin.riseCapacitance};
fall_capacitance : ${pin.fallCapacitance};
}
`,
  );
  const timings = names.map((from, index) => {
    const sense = senseOf(output.truth!, index, names.length)!;
    const arcs = output.arcs.filter((arc) => arc.from === from);
    return `timing () {
related_pin : "${from}";
timing_sense : ${sense === 'non-unate' ? 'non' : sense}_unate;
${edgeTables(arcs, 'rise')}${edgeTables(arcs, 'fall')}}
`;
  });
  return `cell ("${name}") {
area : ${area};
${pins.join('')}pin ("${output.name}") {
direction : output;
function : "${expressionOf(output.truth!, names)}";
${timings.join('')}}
}
`;
}

function edgeTables(arcs: readonly TimingArc[], edge: 'rise' | 'fall'): string {
  const timings = arcs.flatMap((arc) => arc[edge] ?? []);
  const delays = timings.map(({ delay }) => delay);
  const slews = timings.map(({ slew }) => slew);
  return tableGroup(`cell_${edge}`, delays) + tableGroup(`${edge}_transition`, slews);
}

/** The worst of several tables, with at least two points on each axis. */
function tableGroup(type: string, tables: readonly Table[]): string {
  const [slews, loads] = [tables[0].slews, tables[0].loads].map((axis) => (axis.length > 1 ? axis : [0, 1]));
  const quoted = (numbers: readonly number[]) => `"${numbers.map((value) => Number(value.toPrecision(6))).join(', ')}"`;
  const worst = (slew: number, load: number) => Math.max(...tables.map((table) => lookup(table, slew, load)));
  const rows = slews.map((slew) => quoted(loads.map((load) => worst(slew, load))));
  return `${type} (table_${slews.length}_${loads.length}) {\nindex_1 (${quoted(slews)});\nindex_2 (${quoted(loads)});\nvalues (${rows.join(', ')});\n}\n`;
}

/** A function that is not constant, by Shannon's expansion in its last input. */
function expressionOf(truth: bigint, names: readonly string[]): string {
  const [rest, name] = [names.slice(0, -1), names.at(-1)!];
  const ones = allOnes(rest.length);
  const [low, high] = [truth & ones, truth >> (1n << BigInt(rest.length))];
  if (low === high) return expressionOf(low, rest);
  const term = (literal: string, cofactor: bigint) =>
    cofactor === 0n ? [] : cofactor === ones ? [literal] : [`${literal}&(${expressionOf(cofactor, rest)})`];
  return [...term(`!${name}`, low), ...term(name, high)].map((text) => `(${text})`).join('|');
}
