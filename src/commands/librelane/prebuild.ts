// For a LibreLane that can load no plugin, such as the one in the stock container. The step runs in a LibreLane outside,
// on the same configuration, and its netlist becomes the source of the flow inside.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { commentLines } from '../../formats/yosys/verilog.js';
import type { DesignReport } from '../../pass/report/design-figures.js';
import { CheckError, InputError, type MulsmithError } from '../../support/errors.js';
import { packagePath } from '../../support/package-root.js';
import { withTemporaryFolder } from '../../support/temporary.js';
import { runProgram } from '../../yosys/process.js';

export interface PrebuildRequest {
  /** `librelane`, `openlane`, or a path. */
  readonly program: string;
  readonly configs: readonly string[];
  /** In place of the configuration's VERILOG_FILES, if there are any. */
  readonly sources: readonly string[];
  readonly designFolder?: string;
  /** The flow's own flags, such as `--pdk`. */
  readonly flowWords: readonly string[];
  /** Flags of the pass, with one dash. */
  readonly passWords: readonly string[];
  /** Whether the page is wanted. */
  readonly html: boolean;
}

export interface Prebuilt {
  readonly verilog: string;
  readonly report: DesignReport;
  readonly html?: string;
  /** The Verilog files that were read. */
  readonly sources: readonly string[];
  /** What to set in the flow, besides VERILOG_FILES. */
  readonly changes: readonly string[];
}

/** Of the step's configuration, as the flow has resolved it. */
interface StepConfig {
  readonly PDK: string;
  readonly CLOCK_PERIOD: number;
  readonly VERILOG_FILES: readonly string[];
  readonly SYNTH_PARAMETERS?: readonly string[];
  readonly MACROS?: object;
}

const STEP = 'Mulsmith.Synthesis';
const HEADING = 'Written by "mulsmith librelane"';
const SHOWN_LINES = 15;

export function prebuild(request: PrebuildRequest): Promise<Prebuilt> {
  return withTemporaryFolder(async (folder) => {
    const page = join(folder, 'page.html');
    const passWords = [...request.passWords, ...(request.html ? ['-html', page] : [])];
    const step = await runStep({ ...request, passWords }, folder);
    const read = (...path: string[]): string => readFileSync(resolve(step, ...path), 'utf8');
    const config = JSON.parse(read('config.json')) as StepConfig;
    refuseOwnOutput(config.VERILOG_FILES);
    if (!existsSync(join(step, 'reports', 'mulsmith.json'))) {
      throw new InputError(
        'nothing-built',
        'the flow maps no cells.',
        'Turn SYNTH_ELABORATE_ONLY off for this command.',
      );
    }
    const heading = [
      `${HEADING} for ${config.PDK} and a clock of ${config.CLOCK_PERIOD} ns.`,
      'Write it again when the design or the configuration changes.',
    ];
    return {
      verilog: commentLines(heading) + withKeptCells(read(JSON.parse(read('state_out.json')).nl)),
      report: JSON.parse(read('reports', 'mulsmith.json')) as DesignReport,
      html: request.html ? read(page) : undefined,
      sources: config.VERILOG_FILES,
      changes: changesFor(config),
    };
  });
}

/** Gives the step's folder. */
async function runStep(request: PrebuildRequest, folder: string): Promise<string> {
  const { program, configs, sources, designFolder, flowWords, passWords } = request;
  const [run, overlay] = [join(folder, 'run'), join(folder, 'step.json')];
  mkdirSync(run);
  const settings = {
    meta: { version: 2, flow: 'Classic', substituting_steps: { 'Yosys.Synthesis': STEP } },
    VERILOG_FILES: sources.length > 0 ? sources.map((source) => resolve(source)) : undefined,
    MULSMITH_ARGS: passWords.length > 0 ? passWords : undefined,
  };
  writeFileSync(overlay, JSON.stringify(settings));
  const words = [
    ...flowWords,
    ...['--design-dir', designFolder ?? dirname(configs.at(-1)!), '--force-run-dir', run, '--only', STEP],
    ...['--hide-progress-bar', '--log-level', 'WARNING', '--', ...configs, overlay],
  ];
  const env = {
    PYTHONPATH: [packagePath('flows', 'librelane'), process.env.PYTHONPATH ?? []].flat().join(delimiter),
    MULSMITH_NODE: process.execPath,
    // The flow would wrap its messages at 80 columns.
    COLUMNS: '500',
  };
  const { exitCode, startError, output } = await runProgram(program, words, { env });
  if (startError) {
    const remedy = 'Install it beside its container ("pip install librelane pyosys"), or name it with --program.';
    throw new InputError('no-librelane', `cannot start ${program} (${startError}).`, remedy);
  }
  const step = readdirSync(run).find((name) => name.endsWith('mulsmith-synthesis'));
  if (exitCode === 0 && step) return join(run, step);
  const log = step === undefined ? '' : join(run, step, 'mulsmith-synthesis.log');
  throw failureOf(program, output, existsSync(log) ? readFileSync(log, 'utf8') : '');
}

/** The pass's own error, else the end of the step's log, else of what the flow has printed. */
function failureOf(program: string, output: string, log: string): MulsmithError {
  const [, problem, remedy] = /^error: (.*(?:\n {2}.*)*)\n {2}(.*)/m.exec(log) ?? [];
  if (problem !== undefined) {
    const Failure = /subprocess \(1,/.test(output) ? CheckError : InputError;
    return new Failure('pass-failed', problem, remedy);
  }
  const lines = (log || output).split('\n').map((line) => line.replace(/^\[[\d:]+\]| {2,}\w+\.py:\d+ *$/g, '').trim());
  const tail = lines.filter((line) => /\w/.test(line)).slice(-SHOWN_LINES);
  const lacksYosys = /option.*\by\b|No such file or directory: 'yosys'/.test(log + output);
  return new InputError(
    'librelane-failed',
    `${program} failed:\n    ${tail.join('\n    ')}`,
    lacksYosys ? 'It has no Yosys that runs Python scripts: install pyosys beside it.' : 'Correct what it names.',
  );
}

/** After the first run, the flow's configuration may name the netlist in place of the RTL. */
function refuseOwnOutput(sources: readonly string[]): void {
  const file = sources.find((source) => readFileSync(source, 'latin1').startsWith(`// ${HEADING}`));
  if (file === undefined) return;
  const remedy = 'Name the RTL files after the configuration, and they take the place of its VERILOG_FILES.';
  throw new InputError('source-is-netlist', 'this source is the netlist of an earlier run.', remedy, { file });
}

/** Yosys may merge equal cells that have the same inputs, and so undo buffer trees and clones. */
function withKeptCells(netlist: string): string {
  return netlist.replace(
    /^ {2}(?!(?:wire|reg|input|output|inout|assign) )(?=\S+ +(?:#\(|\S+ +\()$)/gm,
    '  (* keep *) ',
  );
}

function changesFor({ SYNTH_PARAMETERS, MACROS }: StepConfig): string[] {
  return [
    SYNTH_PARAMETERS?.length ? 'Leave SYNTH_PARAMETERS out there: the netlist has their values built in.' : [],
    Object.keys(MACROS ?? {}).length > 0
      ? "Connect macros' supplies with PDN_MACRO_CONNECTIONS: the netlist has none."
      : [],
  ].flat();
}
