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

/** Runs a program so that neither it nor what it starts, such as Yosys's ABC, outlives the call or this process. */
export async function runProgram(
  program: string,
  args: readonly string[],
  options: Pick<Options, 'cwd' | 'env' | 'cancelSignal'> = {},
): Promise<ProgramOutcome> {
  const hasGroups = process.platform !== 'win32';
  const child = execa(program, args, { ...options, stdin: 'ignore', all: true, reject: false, detached: hasGroups });
  // What the program left running would hold its output open.
  if (hasGroups && child.pid !== undefined) child.once('exit', endGroupAtExit(child.pid));
  const { exitCode, signal, code, all = '' } = await child;
  options.cancelSignal?.throwIfAborted();
  return { exitCode, signal, startError: exitCode === undefined && !signal ? code : undefined, output: all };
}
