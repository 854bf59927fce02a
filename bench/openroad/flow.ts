// Takes a design through OpenROAD-flow-scripts' own Makefile to global routing, or on through detailed routing and
// extraction. Only paths between registers are timed.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { InputError } from '#mulsmith/support/errors.js';
import { MULSMITH } from '../flags.js';
import type { RoutedDesign } from './designs.js';

/** What each way of synthesis adds to config.mk. */
export const RECIPES = {
  mulsmith: ['include $(shell mulsmith path orfs-make)'],
  default: [],
  booth: ['export ADDER_MAP_FILE =', 'export SYNTH_ARGS = -booth'],
  swap: ['export SWAP_ARITH_OPERATORS = 1', 'export OPENROAD_HIERARCHICAL = 1'],
  syn: ['export SYNTH_USE_SYN = 1'],
  'syn+mulsmith': ['export SYNTH_USE_SYN = 1', 'include $(shell mulsmith path orfs-make)'],
} as const;

export type Recipe = keyof typeof RECIPES;

export interface FlowSettings {
  /** The folder with the flow's Makefile. */
  readonly flow: string;
  readonly platform: string;
  /** More variables, each as NAME=VALUE. */
  readonly set?: readonly string[];
  /** Go on through antenna repair, detailed routing, fillers and extraction. */
  readonly detailed?: boolean;
}

export interface RoutedNet {
  readonly capacitanceFf: number;
  /** Names of instances. */
  readonly driver: string;
  readonly sinks: readonly string[];
}

export interface Routed {
  /** Like the clock, in the library's unit of time. */
  readonly period: number;
  /** What the hook's report promised, in the same unit. */
  readonly reportedPeriod?: number;
  /** Of all cells but taps and fillers, in µm². */
  readonly area: number;
  readonly wireLength: number;
  /** After detailed routing: the design-rule and antenna violations that are left. */
  readonly violations?: number;
  /** Those between cells, without the clock's. */
  readonly nets: readonly RoutedNet[];
  /** The netlist that Yosys wrote. */
  readonly synthesised: string;
}

const USUAL_VARIABLES = ['CORE_UTILIZATION=55', 'PLACE_DENSITY_LB_ADDON=0.2', 'LEC_CHECK=0', 'SKIP_REPORT_METRICS=1'];

/** The two places where a run may end. */
const STAGES = {
  global: {
    variables: ['SKIP_ANTENNA_REPAIR=1'],
    target: ['results', '5_1_grt.odb'],
    design: '5_1_grt',
    parasitics: 'estimate_parasitics -global_routing',
    routerLog: '5_1_grt.log',
  },
  detailed: {
    // Without supply voltages the flow skips its analysis of IR drop.
    variables: ['PWR_NETS_VOLTAGES=', 'GND_NETS_VOLTAGES='],
    target: ['logs', '6_report.log'],
    design: '6_final',
    parasitics: `foreach corner [env_var_or_empty CORNERS] { read_spef -corner $corner $::env(RESULTS_DIR)/6_final.spef }
if {[env_var_or_empty CORNERS] eq ""} { read_spef $::env(RESULTS_DIR)/6_final.spef }`,
    routerLog: '5_2_route.log',
  },
} as const;

type Stage = (typeof STAGES)[keyof typeof STAGES];

const measureScript = ({ design, parasitics }: Stage): string => `source $::env(SCRIPTS_DIR)/load.tcl
load_design ${design}.odb ${design}.sdc
set_propagated_clock [all_clocks]
${parasitics}
set block [ord::get_db_block]
set micron [$block getDbUnitsPerMicron]
set out [open $::env(RESULTS_DIR)/measured.txt w]
puts $out "slack [sta::worst_slack -max] [sta::time_sta_ui 1e-9]"
foreach cell [$block getInsts] {
  set master [$cell getMaster]
  if {[regexp -nocase {tap|fill|decap} [$master getName]]} continue
  puts $out "cell [expr {double([$master getWidth]) * [$master getHeight] / $micron / $micron}]"
}
foreach net [$block getNets] {
  if {[$net getSigType] ne "SIGNAL" || [$net getFirstOutput] eq "NULL" || [llength [$net getBTerms]]} continue
  set cells [list [[[$net getFirstOutput] getInst] getName]]
  foreach pin [$net getITerms] { if {[$pin isInputSignal]} { lappend cells [[$pin getInst] getName] } }
  set timed [sta::find_net [$net getName]]
  if {$timed eq "NULL" || [llength $cells] < 2} continue
  puts $out "net [expr {1e15 * [$timed wire_capacitance [sta::cmd_scene] max]}] [join $cells]"
}
close $out
`;

interface WorkFolder {
  /** Gives the path. A file that has these lines already stays as old as it is. */
  write(name: string, lines: readonly string[], mode?: number): string;
  /** Runs the flow's Makefile on the folder's `config.mk`. */
  make(...goal: string[]): Promise<void>;
}

/** A folder for the flow's results, with this mulsmith on its PATH. */
export function workFolder(flow: string, folder: string): WorkFolder {
  if (!existsSync(join(flow, 'Makefile')))
    throw new InputError('no-flow', `${flow} has no Makefile.`, "Give OpenROAD-flow-scripts' folder flow with --flow.");
  mkdirSync(folder, { recursive: true });
  const write: WorkFolder['write'] = (name, lines, mode) => {
    const [path, text] = [join(folder, name), `${lines.join('\n')}\n`];
    if (!existsSync(path) || readFileSync(path, 'utf8') !== text) writeFileSync(path, text, { mode });
    return path;
  };
  write('mulsmith', ['#!/bin/sh', 'exec "$MULSMITH_NODE" "$MULSMITH_PROGRAM" "$@"'], 0o755);
  const env = {
    PATH: folder + delimiter + process.env.PATH,
    MULSMITH_NODE: process.execPath,
    MULSMITH_PROGRAM: MULSMITH,
  };
  const make: WorkFolder['make'] = async (...goal) => {
    const words = ['-C', flow, `DESIGN_CONFIG=${join(folder, 'config.mk')}`, `WORK_HOME=${folder}`, ...goal];
    const { failed, all } = await execa('make', words, { env, all: true, reject: false });
    if (failed) throw new FlowFailure(/.*error.*/i.exec(all)?.[0] ?? all.slice(-200));
  };
  return { write, make };
}

/** What is up to date in `folder` is not made again. */
export async function route(
  design: RoutedDesign,
  recipe: Recipe,
  settings: FlowSettings,
  folder: string,
): Promise<Routed> {
  const { flow, platform, set = [], detailed } = settings;
  const stage = detailed ? STAGES.detailed : STAGES.global;
  const { write, make } = workFolder(flow, folder);
  const sdc = write('clock.sdc', [
    `create_clock -name clk -period ${design.clock} [get_ports ${design.clockPort}]`,
    'set_false_path -from [all_inputs -no_clocks]',
    'set_false_path -to [all_outputs]',
  ]);
  const variables = [
    `DESIGN_NAME=${design.top}`,
    `PLATFORM=${platform}`,
    `VERILOG_FILES=${design.text === undefined ? design.files.join(' ') : write('top.v', [design.text])}`,
    `SDC_FILE=${sdc}`,
    ...USUAL_VARIABLES,
    ...stage.variables,
    ...set,
  ];
  write('config.mk', [...variables.map((variable) => `export ${variable}`), ...RECIPES[recipe]]);
  const pathOf = (kind: string, name: string): string => join(folder, kind, platform, design.top, 'base', name);
  await make(pathOf(stage.target[0], stage.target[1]));
  await make('run', `RUN_SCRIPT=${write('measure.tcl', [measureScript(stage)])}`);
  return measuresOf(design.clock, stage, (kind, name) =>
    existsSync(pathOf(kind, name)) ? readFileSync(pathOf(kind, name), 'utf8') : '',
  );
}

/** The design did not get through the flow. */
export class FlowFailure extends Error {}

function measuresOf(clock: number, stage: Stage, read: (kind: string, name: string) => string): Routed {
  const lines = read('results', 'measured.txt')
    .replaceAll('\\', '')
    .split('\n')
    .map((line) => line.split(' '));
  const linesOf = (kind: string): string[][] =>
    lines.filter(([first]) => first === kind).map((words) => words.slice(1));
  const [slack, unitsInNs] = linesOf('slack')[0].map(Number);
  const { design, multipliers = [] } = JSON.parse(read('reports', 'synth_mulsmith.json') || '{}');
  const slacks: number[] = (design ? [design] : multipliers).flatMap(
    ({ slackNs }: { slackNs?: number }) => slackNs ?? [],
  );
  const routerLog = read('logs', stage.routerLog);
  const last = (pattern: RegExp): number => Number([...routerLog.matchAll(pattern)].at(-1)?.[1]);
  return {
    period: clock - slack,
    reportedPeriod: slacks.length > 0 ? clock - unitsInNs * Math.min(...slacks) : undefined,
    area: linesOf('cell').reduce((total, [area]) => total + Number(area), 0),
    wireLength: last(/Total wire ?length(?::| =) (\d+)/g),
    violations:
      stage === STAGES.detailed
        ? last(/Number of violations = (\d+)/g) + last(/Found (\d+) net violations/g)
        : undefined,
    nets: linesOf('net').map(([capacitance, driver, ...sinks]) => ({
      capacitanceFf: Number(capacitance),
      driver,
      sinks,
    })),
    synthesised: read('results', '1_2_yosys.v'),
  };
}
