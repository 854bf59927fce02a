import { createInterface } from 'node:readline';
import { execa, type Options } from 'execa';
import { endGroupAtExit } from '../support/cleanup.js';

export interface ProgramOutcome {
  /** Undefined if the program could not start, or was ended by a signal. */
  readonly exitCode?: number;
  readonly signal?: string;
  /** A system error's code, such as ENOENT, if the program could not start. */
  readonly startError?: string;
  /** Standard output and standard error together. */
  readonly output: string;
}

export const HAS_GROUPS = process.platform !== 'win32';

/** Runs a program so that neither it nor what it starts, such as Yosys's ABC, outlives the call or this process. */
export async function runProgram(
  program: string,
  args: readonly string[],
  options: Pick<Options, 'cwd' | 'env' | 'cancelSignal'> = {},
  onErrorLine?: (line: string) => void,
): Promise<ProgramOutcome> {
  const child = execa(program, args, { ...options, stdin: 'ignore', all: true, reject: false, detached: HAS_GROUPS });
  if (onErrorLine && child.stderr) createInterface(child.stderr).on('line', onErrorLine);
  // What the program left running would hold its output open.
  if (HAS_GROUPS && child.pid !== undefined) child.once('exit', endGroupAtExit(child.pid));
  const { exitCode, signal, code, all = '' } = await child;
  options.cancelSignal?.throwIfAborted();
  return { exitCode, signal, startError: exitCode === undefined && !signal ? code : undefined, output: all };
}
