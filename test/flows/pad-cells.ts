// Cells that the generic library lacks, and their models for Icarus.

const input = (name: string, more = '') => `pin (${name}) { direction : input; capacitance : 2; ${more} }`;
const tables = ['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition']
  .map((table) => `${table} (scalar) { values ("0.05"); }`)
  .join(' ');
const rom = (name: string, clockLimit: string, loadLimit: string) => `cell (${name}) { area : 50;
  ${input('CK', `clock : true; ${clockLimit}`)}
  bus (Q) { bus_type : nibble; direction : output; ${loadLimit}
    timing () { related_pin : CK; timing_type : rising_edge; ${tables} } } }`;

export const PAD_LIBRARY = `library (pads) { time_unit : "1ns"; capacitive_load_unit (1, ff);
  type (nibble) { base_type : array; bit_width : 4; bit_from : 3; bit_to : 0; }
  cell (TRI) { area : 2; ${input('A')} ${input('OFF')}
    pin (Z) { direction : output; function : "A"; three_state : "OFF"; timing () { related_pin : "A OFF"; ${tables} } } }
  cell (OUT) { area : 9; pad_cell : true; pg_pin (VDD) { pg_type : primary_power; } ${input('A')}
    pin (PAD) { direction : inout; function : "A"; } }
  cell (IN) { area : 9; pad_cell : true; ${input('PAD')} pin (Y) { direction : output; function : "PAD"; } }
  cell (BIDIR) { area : 9; ${input('A')} ${input('OE')} pin (Y) { direction : output; function : "PAD"; }
    pin (PAD) { direction : inout; function : "A"; three_state : "!OE"; } }
  cell (DIODE) { area : 1; ${input('A')} }
  ${rom('ROM', '', '')}
  ${rom('STRICT_ROM', 'max_transition : 1e-9;', 'max_capacitance : 1e-9;')}
}`;

export const PAD_MODELS = `
  module TRI(input A, OFF, output Z); assign Z = OFF ? 1'bz : A; endmodule
  module OUT(input A, VDD, inout PAD); assign PAD = A; endmodule
  module IN(input PAD, output Y); assign Y = PAD; endmodule
  module BIDIR(input A, OE, inout PAD, output Y); assign PAD = OE ? A : 1'bz, Y = PAD; endmodule
  module DIODE(input A); endmodule`;
