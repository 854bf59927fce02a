// What the tests of the flows' hooks share: designs, libraries made from the bundled one, and OpenSTA's verdict.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { runMulsmith } from '../support/needs.js';
import { GENERIC } from './tools.js';

export const DESIGN = `
  module scale(input [3:0] a, k, output [7:0] y); assign y = a * k; endmodule
  (* mulsmith_skip *) module spared(input [1:0] a, b, output [3:0] y); assign y = a * b; endmodule
  module top(input clk, clear, input [3:0] a, b, output reg [7:0] y, output [7:0] s, output [3:0] t);
    always @(posedge clk) y <= clear ? 8'd0 : y + (a & 4'd7) * b;
    scale u(a, 4'd11, s);
    spared v(a[1:0], b[1:0], t);
  endmodule`;
/** The shape of its accumulator. */
export const MASKED = 'u8 + u3*u4 -> 8';

export const PRODUCT =
  'module top(input clk, input [3:0] a, b, output reg [7:0] y); always @(posedge clk) y <= a * b; endmodule';

export const QUICK = '-effort low -jobs 1 -min-bits 0';

/** The bundled library with every delay 1.6 times as long. */
export const SLOW_LIBRARY = readFileSync(GENERIC, 'utf8')
  .replace('mulsmith_generic', 'slow')
  .replace(/cell_(?:rise|fall) \(\w+\) \{[^}]*/g, (table) =>
    table.replace(/values.*/, (line) => line.replace(/[\d.]+/g, (value) => (1.6 * Number(value)).toFixed(5))),
  );

/** A macro whose outputs come `delay` ns after its clock. */
export const counterLibrary = (delay: number) => `library (counter_${delay * 1000}) {
  delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, ff);
  type (byte) { base_type : array; data_type : bit; bit_width : 8; bit_from : 7; bit_to : 0; }
  cell (counter) {
    area : 50;
    pin (clk) { direction : input; clock : true; capacitance : 2; }
    bus (q) {
      bus_type : byte; direction : output;
      timing () {
        related_pin : "clk"; timing_type : rising_edge;
        cell_rise (scalar) { values ("${delay}"); } cell_fall (scalar) { values ("${delay}"); }
        rise_transition (scalar) { values ("0.02"); } fall_transition (scalar) { values ("0.02"); }
      }
    }
  }
}`;

export const pathOf = async (what: string) => (await runMulsmith(['path', what])).stdout;
export const shapesOf = ({ multipliers }) => multipliers.map(({ shape }) => shape);
export const modulesOf = ({ multipliers }) => multipliers.map(({ module, status }) => `${module} ${status}`).sort();

/** The worst slack of a netlist without wires, in ns. `variables` are for the SDC file. */
export async function openStaSlack(cwd: string, libraries: string[], netlist: string, sdc: string, variables = {}) {
  const script = [
    ...libraries.map((file) => `read_liberty {${file}}`),
    ...Object.entries(variables).map(([name, value]) => `set ::env(${name}) {${value}}`),
    `read_verilog {${netlist}}; link_design top; source {${sdc}}; report_worst_slack -digits 4`,
  ];
  writeFileSync(join(cwd, 'sta.tcl'), script.join('\n'));
  const { stdout } = await execa('sta', ['-no_splash', '-exit', 'sta.tcl'], { cwd });
  return Number(/worst slack (\S+)/.exec(stdout)![1]);
}

/** With these flags, a hook's slack must be OpenSTA's. */
export const WITHOUT_MARGINS = '-wire-cap 0 -clock-margin 0';
