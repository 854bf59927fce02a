// Runs a Yosys script, on the user's Yosys or on the embedded one.

import { accessSync, constants, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import { inStage, stageProgress } from '../support/stages.js';
import { checkRoom, withTemporaryFolder } from '../support/temporary.js';
import { CHOOSE_YOSYS, failureOf, fromSlangLog, warningsIn } from './diagnostics.js';
import type { EmbeddedTask } from './embedded.js';
import { runEmbeddedTask } from './embedded-process.js';
import { mirrorSources } from './mirror.js';
import { preparingFile } from './prepare.js';
import { runProgram, type ProgramOutcome } from './process.js';
import { SLANG_LOG, type SlangReading } from './sources/slang.js';
import { COMMAND_LINE, type Sources } from './sources/sources.js';
import { includeAlias, WILDCARD } from './sources/stage.js';
import { isFile } from './sources/texts.js';

export const EMBEDDED = 'embedded';

/** Where less room than this is left, a failure is put down to that. */
const ROOM_TO_FAIL_IN = 2 ** 18;
/** Yosys's scripts and the shell commands with which it starts ABC have no dependable quoting. */
const PLAIN_PATH = /^[\w/\\:.~+-]+$/;

const STEP = 'mulsmith-step';
const STEP_LINES = new RegExp(`^${STEP} .*\n?`, 'gm');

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
  return inStage('Yosys', () => runInFolder(yosys, script));
}

function runInFolder(yosys: string, script: Script): Promise<ScriptResult> {
  return withPlainFolder(async (folder) => {
    const files = { ...preparingFile(), ...script.sources?.files, ...script.files, ...script.slang?.files(folder) };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const run = yosys === EMBEDDED ? runEmbedded(script, folder, Object.keys(files)) : runNative(yosys, script, folder);
    const { outcome, readOutputs } = await run;
    const slangLog = isFile(join(folder, SLANG_LOG)) ? readFileSync(join(folder, SLANG_LOG), 'utf8') : '';
    const log = (fromSlangLog(slangLog) + outcome.output.replace(STEP_LINES, '')).replaceAll(`${folder}/`, '');
    const failure = outcome.exitCode === 0 ? undefined : failureOf(yosys, outcome, log, script.sources);
    checkRoom(folder, failure ? ROOM_TO_FAIL_IN : 1);
    if (failure) throw failure;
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
    if (PLAIN_PATH.test(path) && !WILDCARD.test(path)) return path;
    symlinkSync(resolve(path), includeAlias(folder, index));
    return includeAlias(folder, index);
  });
  // ABC's working files go where an interrupt removes them too.
  mkdirSync(join(folder, 'tmp'));
  const args = argumentsFor(script.slang ? undefined : script.sources, includes, folder);
  const options = { env: { TMPDIR: join(folder, 'tmp') }, cancelSignal: script.signal };
  const outcome = await runProgram(program, args, options, stepReporter());
  return { outcome, readOutputs: () => outputs.map((path) => readOutput(program, path)) };
}

function readOutput(program: string, path: string): Buffer {
  if (statSync(path, { throwIfNoEntry: false })) return readFileSync(path);
  throw new InputError('not-yosys', 'this program wrote no netlist.', CHOOSE_YOSYS, { file: program });
}

function textOf({ commands, writers }: Script, folder: string, write: (writer: string) => string): string {
  const steps = [...commands(folder), ...writers.map((writer) => ({ write: writer }))];
  const isShown = stageProgress() !== undefined;
  const lines = steps.flatMap((step, index) => {
    const [text, command] = typeof step === 'string' ? [step, step] : [step.write, write(step.write)];
    return isShown ? [`log -stderr ${STEP} ${index} ${steps.length} ${/\w*/.exec(text)![0]}`, command] : command;
  });
  return [...lines, ''].join('\n');
}

/** Follows the lines that `textOf` has Yosys write. */
function stepReporter(): ((line: string) => void) | undefined {
  const report = stageProgress();
  if (!report) return undefined;
  return (line) => {
    const [mark, done, total, command] = line.split(' ');
    if (mark === STEP) report(Number(done), Number(total), command);
  };
}

async function runEmbedded(script: Script, folder: string, names: readonly string[]): Promise<Run> {
  // A file in the embedded tree is copied whole on each write, so the netlists come by standard output.
  const separator = '\n== next output ==\n';
  const write = (writer: string): string =>
    `log -stdout ${separator.trim()}\n${writer} -\nlog -stdout ${separator.trim()}`;
  const inner = 'mulsmith-work';
  writeFileSync(join(folder, 'script.ys'), textOf(script, inner, write));
  const includes = script.sources?.includes.map((_, index) => includeAlias(inner, index)) ?? [];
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
  const outcome = await runEmbeddedTask(task, script.signal, stepReporter());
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
