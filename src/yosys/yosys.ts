// Runs a Yosys script, on the user's Yosys or on the embedded one.

import { accessSync, constants, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { packagePath } from '../support/package-root.js';
import { didYouMean } from '../support/suggest.js';
import { withTemporaryFolder } from '../support/temporary.js';
import type { EmbeddedTask } from './embedded.js';
import { mirrorSources } from './mirror.js';
import { preparingFile } from './prepare.js';
import { runProgram, type ProgramOutcome } from './process.js';
import { SLANG_LOG, type SlangReading } from './sources/slang.js';
import { COMMAND_LINE, type Sources } from './sources/sources.js';

export const EMBEDDED = 'embedded';

const SHOWN_LINES = 8;
/** Three-state nets are made, drivers counted and loops found outside Yosys, which sees loops between whole words. */
const SETTLED_WARNING =
  /limited support for tri-state|multiple conflicting drivers|found logic loop|\$scatter\S+ (\S+ )?is used but has no/;
/** Yosys's scripts and the shell commands with which it starts ABC have no dependable quoting. */
const PLAIN_PATH = /^[\w/\\:.~+-]+$/;

/** A command, or a back-end command without a file name, whose output is collected. */
export type ScriptStep = string | { readonly write: string };

export interface Script {
  /** `read_verilog` reads their Verilog before the commands, unless `slang` is given. */
  readonly sources?: Sources;
  readonly slang?: SlangReading;
  /** Written into the folder that `commands` is told of. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly commands: (folder: string) => readonly ScriptStep[];
  /** The last steps, such as `write_json`. */
  readonly writers: readonly string[];
  /** Files that the commands leave in the folder. */
  readonly results?: readonly string[];
  readonly signal?: AbortSignal;
}

export interface ScriptResult {
  /** What each writer wrote, and then the `results`. */
  readonly outputs: Buffer[];
  readonly warnings: string[];
}

/** `chosen` is a program or `embedded`. Without it: `yosys` on PATH, else the embedded one. */
export function findYosys(chosen?: string): string {
  if (chosen !== undefined) return /[/\\]/.test(chosen) ? resolve(chosen) : chosen;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const name = process.platform === 'win32' ? 'yosys.exe' : 'yosys';
  return folders.map((folder) => resolve(folder, name)).find(isProgram) ?? EMBEDDED;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function runScript(yosys: string, script: Script): Promise<ScriptResult> {
  return withPlainFolder(async (folder) => {
    const files = { ...preparingFile(), ...script.sources?.files, ...script.files, ...script.slang?.files(folder) };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const run = yosys === EMBEDDED ? runEmbedded(script, folder, Object.keys(files)) : runNative(yosys, script, folder);
    const { outcome, readOutputs } = await run;
    const log = (slangDiagnostics(join(folder, SLANG_LOG)) + outcome.output).replaceAll(`${folder}/`, '');
    if (outcome.exitCode !== 0) throw failure(yosys, outcome, log, script.sources);
    const results = script.results?.map((name) => readOutput(yosys, join(folder, name))) ?? [];
    return { outputs: [...readOutputs(), ...results], warnings: warningsIn(log) };
  });
}

/** A temporary folder whose path needs no quoting. */
export function withPlainFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  return withTemporaryFolder((folder) => (PLAIN_PATH.test(folder) ? work(folder) : withTemporaryFolder(work, '/tmp')));
}

interface Run {
  readonly outcome: ProgramOutcome;
  readonly readOutputs: () => Buffer[];
}

async function runNative(program: string, script: Script, folder: string): Promise<Run> {
  const outputs: string[] = [];
  const write = (writer: string): string => {
    outputs.push(join(folder, `output${outputs.length}`));
    return `${writer} ${outputs.at(-1)}`;
  };
  writeFileSync(join(folder, 'script.ys'), textOf(script, folder, write));
  const includes = script.sources?.includes.map((path, index) => {
    if (PLAIN_PATH.test(path)) return path;
    symlinkSync(resolve(path), join(folder, `include${index}`));
    return join(folder, `include${index}`);
  });
  // ABC's working files go where an interrupt removes them too.
  mkdirSync(join(folder, 'tmp'));
  const args = argumentsFor(script.slang ? undefined : script.sources, includes, folder);
  const outcome = await runProgram(program, args, {
    env: { TMPDIR: join(folder, 'tmp') },
    cancelSignal: script.signal,
  });
  return { outcome, readOutputs: () => outputs.map((path) => readOutput(program, path)) };
}

function readOutput(program: string, path: string): Buffer {
  if (statSync(path, { throwIfNoEntry: false })) return readFileSync(path);
  throw new InputError('not-yosys', 'this program wrote no netlist.', CHOOSE_YOSYS, { file: program });
}

function textOf({ commands, writers }: Script, folder: string, write: (writer: string) => string): string {
  const lines = commands(folder).map((step) => (typeof step === 'string' ? step : write(step.write)));
  return [...lines, ...writers.map(write), ''].join('\n');
}

async function runEmbedded(script: Script, folder: string, names: readonly string[]): Promise<Run> {
  // A file in the embedded tree is copied whole on each write, so the netlists come by standard output.
  const separator = '\n== next output ==\n';
  const write = (writer: string): string =>
    `log -stdout ${separator.trim()}\n${writer} -\nlog -stdout ${separator.trim()}`;
  const inner = 'mulsmith-work';
  writeFileSync(join(folder, 'script.ys'), textOf(script, inner, write));
  const includes = script.sources?.includes.map((_, index) => `${inner}/include${index}`) ?? [];
  const task: EmbeddedTask = {
    args: argumentsFor(script.sources, includes, inner),
    inputs: [
      ...(script.sources ? mirrorSources(script.sources, includes) : []),
      ...[...names, 'script.ys'].map((name) => [`${inner}/${name}`, join(folder, name)] as const),
      ['tmp/.keep', join(folder, 'script.ys')],
    ],
    output: join(folder, 'output'),
    results: script.results?.map((name) => [`${inner}/${name}`, join(folder, name)]) ?? [],
  };
  writeFileSync(join(folder, 'task.json'), JSON.stringify(task));
  const program = packagePath('dist', 'yosys', 'embedded.js');
  const outcome = await runProgram(process.execPath, [program, join(folder, 'task.json')], {
    cancelSignal: script.signal,
  });
  // ABC talks between them.
  const readOutputs = () =>
    splitAt(readFileSync(task.output), separator.slice(1)).filter((_, index) => index % 2 === 1);
  return { outcome, readOutputs };
}

/** Sources go on the command line, the one place where Yosys takes any file name as it is. */
function argumentsFor(sources: Sources | undefined, includes: readonly string[] = [], folder: string): string[] {
  const searched = [...includes, folder].map((path) => ` -I${path}`).join('');
  const reader = `verilog -sv${sources?.deferred ? ' -defer' : ''}${searched}`;
  const reading = sources ? [{ path: '', staged: COMMAND_LINE }, ...sources.reading] : [];
  const files = reading.map(({ path, staged }) => (staged ? `${folder}/${staged}` : path));
  return ['-q', '-s', `${folder}/script.ys`, ...(sources ? ['-f', reader, ...files] : [])];
}

function splitAt(bytes: Buffer, separator: string): Buffer[] {
  const at = bytes.indexOf(separator);
  return at < 0 ? [bytes] : [bytes.subarray(0, at), ...splitAt(bytes.subarray(at + separator.length), separator)];
}

/** slang's first error, in Yosys's own form. */
function slangDiagnostics(log: string): string {
  const text = statSync(log, { throwIfNoEntry: false }) ? readFileSync(log, 'utf8') : '';
  const [, place, problem] = /^(?:(.+:\d+):\d+: )?error: (.*)$/im.exec(text) ?? [];
  return problem === undefined ? '' : `${place ? `${place}: ` : ''}ERROR: ${problem}\n`;
}

function warningsIn(log: string): string[] {
  const warnings = log.split('\n').filter((line) => /\bWarning: /.test(line) && !SETTLED_WARNING.test(line));
  const shown = [...new Set(warnings)].slice(0, SHOWN_LINES).map((line) => `Yosys: ${line.replace('Warning: ', '')}`);
  const more = new Set(warnings).size - shown.length;
  return more > 0 ? [...shown, `Yosys gave ${more} more warnings.`] : shown;
}

const CHOOSE_YOSYS = `Give the path of Yosys 0.23 or later with --yosys, or use --yosys ${EMBEDDED}.`;

function failure(
  yosys: string,
  { startError, signal, exitCode }: ProgramOutcome,
  log: string,
  sources?: Sources,
): InputError {
  if (startError) {
    const cause = startError === 'ENOENT' ? 'there is no such program' : `it cannot be started (${startError})`;
    return new InputError('no-yosys', `cannot run Yosys: ${cause}.`, CHOOSE_YOSYS, { file: yosys });
  }
  const [, file, line, problem] = /^(?:(.+?):(\d+)[\d.-]*: )?ERROR: (.*)$/m.exec(log) ?? [];
  const before = log
    .split(/^.*ERROR: /m)[0]
    .split('\n')
    .filter(Boolean)
    .slice(-SHOWN_LINES);
  const context = before.map((text) => `\n    ${text}`).join('');
  if (problem === undefined) {
    const end = signal ? `was ended by ${signal}` : `failed with exit code ${exitCode}`;
    return new InputError('yosys-failed', `Yosys ${end}.${context}`, CHOOSE_YOSYS, { file: yosys });
  }
  const [, unknown] = /(?:^Module |defparam |module |^)[`']\\?([^'`]+)['`]/.exec(problem) ?? [];
  const names = [...(sources?.moduleNames ?? []), ...(sources?.parameterNames ?? [])];
  const hint = unknown && !names.includes(unknown) ? didYouMean(unknown, names) : '';
  const remedy = sources
    ? `${hint}Check that all the files are given, and --top, -I, -D and --param.`
    : 'Another Yosys may get through: name it with --yosys.';
  return new InputError('yosys-error', `Yosys: ${problem}${context}`, remedy, {
    file,
    line: Number(line) || undefined,
  });
}
