// Runs a Yosys script, on the user's Yosys or on the embedded one.

import { accessSync, constants, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { packagePath } from '../../support/package-root.js';
import { didYouMean } from '../../support/suggest.js';
import { withTemporaryFolder } from '../../support/temporary.js';
import type { EmbeddedTask } from './embedded.js';
import { mirrorSources } from './mirror.js';
import { runProgram, type ProgramOutcome } from './process.js';
import type { Sources } from './sources.js';

export const EMBEDDED = 'embedded';

const SHOWN_LINES = 8;
/** Yosys's scripts and the shell commands with which it starts ABC have no dependable quoting. */
const PLAIN_PATH = /^[\w/\\:.~+-]+$/;

export interface Script {
  /** Verilog that is read before the commands. */
  readonly sources?: Sources;
  /** Written into the folder that `commands` is told of. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly commands: (folder: string) => readonly string[];
  /** Back-end commands without a file name, such as `write_json`. */
  readonly writers: readonly string[];
  readonly signal?: AbortSignal;
}

export interface ScriptResult {
  /** What each writer wrote. */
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
    const files = { ...script.sources?.files, ...script.files };
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const run = yosys === EMBEDDED ? runEmbedded(script, folder, Object.keys(files)) : runNative(yosys, script, folder);
    const { outcome, readOutputs } = await run;
    const log = outcome.output.replaceAll(`${folder}/`, '');
    if (outcome.exitCode !== 0) throw failure(yosys, outcome, log, script.sources);
    return { outputs: readOutputs(), warnings: warningsIn(log) };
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
  const outputs = script.writers.map((_, index) => join(folder, `output${index}`));
  const writes = script.writers.map((writer, index) => `${writer} ${outputs[index]}`);
  writeFileSync(join(folder, 'script.ys'), [...script.commands(folder), ...writes, ''].join('\n'));
  const includes = script.sources?.includes.map((path, index) => {
    if (PLAIN_PATH.test(path)) return path;
    symlinkSync(resolve(path), join(folder, `include${index}`));
    return join(folder, `include${index}`);
  });
  // ABC's working files go where an interrupt removes them too.
  mkdirSync(join(folder, 'tmp'));
  const args = argumentsFor(script.sources, includes, folder);
  const outcome = await runProgram(program, args, {
    env: { TMPDIR: join(folder, 'tmp') },
    cancelSignal: script.signal,
  });
  const readOutput = (path: string): Buffer => {
    if (statSync(path, { throwIfNoEntry: false })) return readFileSync(path);
    throw new InputError('not-yosys', 'this program wrote no netlist.', CHOOSE_YOSYS, { file: program });
  };
  return { outcome, readOutputs: () => outputs.map(readOutput) };
}

async function runEmbedded(script: Script, folder: string, names: readonly string[]): Promise<Run> {
  // A file in the embedded tree is copied whole on each write, so the netlists come by standard output.
  const separator = '\n== next output ==\n';
  const writes = script.writers.flatMap((writer) => [`log -stdout ${separator.trim()}`, `${writer} -`]);
  const inner = 'mulsmith-work';
  writeFileSync(join(folder, 'script.ys'), [...script.commands(inner), ...writes, ''].join('\n'));
  const includes = script.sources?.includes.map((_, index) => `${inner}/include${index}`) ?? [];
  const task: EmbeddedTask = {
    args: argumentsFor(script.sources, includes, inner),
    inputs: [
      ...(script.sources ? mirrorSources(script.sources, includes) : []),
      ...[...names, 'script.ys'].map((name) => [`${inner}/${name}`, join(folder, name)] as const),
      ['tmp/.keep', join(folder, 'script.ys')],
    ],
    output: join(folder, 'output'),
  };
  writeFileSync(join(folder, 'task.json'), JSON.stringify(task));
  const program = packagePath('dist', 'commands', 'synth', 'embedded.js');
  const outcome = await runProgram(process.execPath, [program, join(folder, 'task.json')], {
    cancelSignal: script.signal,
  });
  return { outcome, readOutputs: () => splitAt(readFileSync(task.output), separator.slice(1)).slice(1) };
}

/** Sources go on the command line, the one place where Yosys takes any file name as it is. */
function argumentsFor(sources: Sources | undefined, includes: readonly string[] = [], folder: string): string[] {
  const searched = [...includes, folder].map((path) => ` -I${path}`).join('');
  const reader = `verilog -sv${sources?.deferred ? ' -defer' : ''}${searched}`;
  const files = sources?.reading.map(({ path, staged }) => (staged ? `${folder}/${staged}` : path)) ?? [];
  return ['-q', '-s', `${folder}/script.ys`, ...(sources ? ['-f', reader, ...files] : [])];
}

function splitAt(bytes: Buffer, separator: string): Buffer[] {
  const at = bytes.indexOf(separator);
  return at < 0 ? [bytes] : [bytes.subarray(0, at), ...splitAt(bytes.subarray(at + separator.length), separator)];
}

function warningsIn(log: string): string[] {
  const warnings = log.split('\n').filter((line) => /\bWarning: /.test(line));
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
  const [, unknown] = /(?:^Module|defparam) `\\?([^'`]+)['`]/.exec(problem) ?? [];
  const names = [...(sources?.moduleNames ?? []), ...(sources?.parameterNames ?? [])];
  const hint = unknown && !names.includes(unknown) ? didYouMean(unknown, names) : '';
  const remedy = `${hint}Mend the design, or its --top, -I, -D and --param flags, so that Yosys accepts it.`;
  return new InputError('yosys-error', `Yosys: ${problem}${context}`, remedy, {
    file,
    line: Number(line) || undefined,
  });
}
