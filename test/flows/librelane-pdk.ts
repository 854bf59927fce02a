// The least process kit that LibreLane and OpenLane 2 accept, around the bundled library.
import { readFileSync } from 'node:fs';
import { SLOW_LIBRARY } from './hook-inputs.js';
import { GENERIC } from './tools.js';

const FOLDER = 'generic/libs.tech/openlane';
const fileIn = (name: string) => `[file normalize ${FOLDER}/${name}]`;

export const LIBRARIES = { typical: `${FOLDER}/cells.lib`, slow: `${FOLDER}/slow.lib` };

const SETTINGS = {
  STD_CELL_LIBRARY: 'cells',
  LIB: `[list *typical ${fileIn('cells.lib')} *slow ${fileIn('slow.lib')}]`,
  DEFAULT_CORNER: 'nom_typical',
  STA_CORNERS: 'nom_typical',
  TIMING_VIOLATION_CORNERS: '*',
  MAX_FANOUT_CONSTRAINT: '10',
  CLOCK_UNCERTAINTY_CONSTRAINT: '0.25',
  CLOCK_TRANSITION_CONSTRAINT: '0.05',
  TIME_DERATING_CONSTRAINT: '5',
  IO_DELAY_CONSTRAINT: '20',
  TECH_LEFS: `[list * ${fileIn('tech.lef')}]`,
  SYNTH_EXCLUDED_CELL_FILE: fileIn('excluded'),
  SYNTH_DRIVING_CELL: 'INV_X2/Y',
  SYNTH_TIEHI_CELL: 'TIEHI/Y',
  SYNTH_TIELO_CELL: 'TIELO/Y',
  SYNTH_BUFFER_CELL: 'BUF_X1/A/Y',
  OUTPUT_CAP_LOAD: '9',
};
const UNUSED_FILES = `PNR_EXCLUDED_CELL_FILE CELL_LEFS CELL_GDS FP_TRACKS_INFO KLAYOUT_DEF_LAYER_MAP KLAYOUT_PROPERTIES
  KLAYOUT_TECH MAGICRC MAGIC_PDK_SETUP MAGIC_TECH NETGEN_SETUP RCX_RULES`;
const UNUSED_VALUES = `
  VDD_PIN GND_PIN PRIMARY_GDSII_STREAMOUT_TOOL RT_MIN_LAYER RT_MAX_LAYER SCL_GROUND_PINS
  SCL_POWER_PINS FILL_CELL DECAP_CELL
  PLACE_SITE CELL_PAD_EXCLUDE CTS_ROOT_BUFFER CTS_CLK_BUFFERS
  FP_IO_HLAYER FP_IO_VLAYER GRT_LAYER_ADJUSTMENTS DPL_CELL_PADDING GPL_CELL_PADDING
  FP_PDN_HORIZONTAL_LAYER FP_PDN_VERTICAL_LAYER FP_PDN_RAIL_LAYER FP_PDN_RAIL_OFFSET FP_PDN_RAIL_WIDTH FP_PDN_HOFFSET
  FP_PDN_HPITCH FP_PDN_HSPACING FP_PDN_HWIDTH FP_PDN_VOFFSET FP_PDN_VPITCH FP_PDN_VSPACING FP_PDN_VWIDTH
  FP_PDN_CORE_RING_HOFFSET FP_PDN_CORE_RING_HSPACING FP_PDN_CORE_RING_HWIDTH FP_PDN_CORE_RING_VOFFSET
  FP_PDN_CORE_RING_VSPACING FP_PDN_CORE_RING_VWIDTH FP_TAPCELL_DIST HEURISTIC_ANTENNA_THRESHOLD VDD_PIN_VOLTAGE
  ENDCAP_CELL WELLTAP_CELL`;

/** Files by name, for `--pdk-root . --pdk generic`. */
export const PDK = {
  [`${FOLDER}/config.tcl`]: [
    ...Object.entries(SETTINGS).map(([name, value]) => `set ::env(${name}) ${value}`),
    `foreach name {${UNUSED_FILES}} { set ::env($name) ${fileIn('empty')} }`,
    `foreach name {${UNUSED_VALUES}} { set ::env($name) 1 }`,
  ].join('\n'),
  [`${FOLDER}/cells/config.tcl`]: '',
  [`${FOLDER}/empty`]: '',
  [LIBRARIES.typical]: readFileSync(GENERIC, 'utf8'),
  [LIBRARIES.slow]: SLOW_LIBRARY,
  [`${FOLDER}/excluded`]: 'FA_*\n',
  [`${FOLDER}/tech.lef`]: 'LAYER m1\n  TYPE ROUTING ;\n  PITCH 0.2 ;\n  WIDTH 0.1 ;\nEND m1\n',
};
