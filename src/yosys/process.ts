import { execa, type Options } from 'execa';
import { onExit } from 'signal-exit';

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
  const endGroup = (): void => {
    try {
      if (hasGroups && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
    } catch {
      // The group has ended already.
    }
  };
  // What the program left running would hold its output open.
  child.once('exit', endGroup);
  const forget = onExit(endGroup);
  const { exitCode, signal, code, all = '' } = await child;
  forget();
  options.cancelSignal?.throwIfAborted();
  return { exitCode, signal, startError: exitCode === undefined && !signal ? code : undefined, output: all };
}
