// The least process kit that LibreLane accepts, around the bundled library. Synthesis reads few of its settings.
import { readFileSync } from 'node:fs';
import { GENERIC } from './tools.js';

const FOLDER = 'generic/libs.tech/librelane';
const fileIn = (name: string) => `[file normalize ${FOLDER}/${name}]`;

const SETTINGS = {
  STD_CELL_LIBRARY: 'cells',
  LIB: `[list * ${fileIn('cells.lib')}]`,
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
const UNUSED_VALUES = `VDD_PIN GND_PIN PRIMARY_GDSII_STREAMOUT_TOOL DEFAULT_CORNER STA_CORNERS RT_MIN_LAYER RT_MAX_LAYER
  SCL_GROUND_PINS SCL_POWER_PINS FILL_CELLS DECAP_CELLS MAX_FANOUT_CONSTRAINT CLOCK_UNCERTAINTY_CONSTRAINT
  CLOCK_TRANSITION_CONSTRAINT TIME_DERATING_CONSTRAINT IO_DELAY_CONSTRAINT PLACE_SITE CELL_PAD_EXCLUDE
  CTS_ROOT_BUFFER CTS_CLK_BUFFERS IO_PIN_H_LAYER IO_PIN_V_LAYER GRT_LAYER_ADJUSTMENTS DPL_CELL_PADDING GPL_CELL_PADDING
  TIMING_VIOLATION_CORNERS PDN_HORIZONTAL_LAYER PDN_VERTICAL_LAYER PDN_RAIL_LAYER PDN_RAIL_OFFSET PDN_RAIL_WIDTH
  PDN_HOFFSET PDN_HPITCH PDN_HSPACING PDN_HWIDTH PDN_VOFFSET PDN_VPITCH PDN_VSPACING PDN_VWIDTH PDN_CORE_RING_HOFFSET
  PDN_CORE_RING_HSPACING PDN_CORE_RING_HWIDTH PDN_CORE_RING_VOFFSET PDN_CORE_RING_VSPACING PDN_CORE_RING_VWIDTH`;

/** Files by name, for `--pdk-root . --pdk generic`. */
export const PDK = {
  [`${FOLDER}/config.tcl`]: [
    ...Object.entries(SETTINGS).map(([name, value]) => `set ::env(${name}) ${value}`),
    `foreach name {${UNUSED_FILES}} { set ::env($name) ${fileIn('empty')} }`,
    `foreach name {${UNUSED_VALUES}} { set ::env($name) 1 }`,
  ].join('\n'),
  [`${FOLDER}/cells/config.tcl`]: '',
  [`${FOLDER}/empty`]: '',
  [`${FOLDER}/cells.lib`]: readFileSync(GENERIC, 'utf8'),
  [`${FOLDER}/excluded`]: 'FA_*\n',
  [`${FOLDER}/tech.lef`]: 'LAYER m1\n  TYPE ROUTING ;\n  PITCH 0.2 ;\n  WIDTH 0.1 ;\nEND m1\n',
};
