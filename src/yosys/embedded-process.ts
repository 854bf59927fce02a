// Starts the embedded Yosys, and keeps its process for the next script: compiling it takes longer than most scripts do.

import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { endGroupAtExit } from '../support/cleanup.js';
import { packagePath } from '../support/package-root.js';
import type { EmbeddedReply, EmbeddedTask } from './embedded.js';
import { HAS_GROUPS, type ProgramOutcome } from './process.js';

const IDLE_MS = 60_000;

const idle = new Set<EmbeddedProcess>();

/** An abort ends the process. */
export async function runEmbeddedTask(
  task: EmbeddedTask,
  signal?: AbortSignal,
  onLine?: (line: string) => void,
): Promise<ProgramOutcome> {
  signal?.throwIfAborted();
  const [waiting = new EmbeddedProcess()] = idle;
  const end = (): void => waiting.end();
  signal?.addEventListener('abort', end);
  const outcome = await waiting.run(task, onLine);
  signal?.removeEventListener('abort', end);
  signal?.throwIfAborted();
  return outcome;
}

class EmbeddedProcess {
  private readonly child = spawn(process.execPath, [packagePath('dist', 'yosys', 'embedded.js')], {
    detached: HAS_GROUPS,
  });
  private onLine?: (line: string) => void;
  private onEnd?: (ending: Omit<ProgramOutcome, 'output'>) => void;
  private expiry?: NodeJS.Timeout;

  constructor() {
    const { child } = this;
    if (HAS_GROUPS && child.pid !== undefined) child.once('exit', endGroupAtExit(child.pid));
    child.on('error', ({ code }: NodeJS.ErrnoException) => this.onEnd?.({ startError: code }));
    child.on('close', (exitCode, signal) => {
      idle.delete(this);
      this.onEnd?.({ exitCode: exitCode ?? undefined, signal: signal ?? undefined });
    });
    // A process that has died says so by closing.
    child.stdin.on('error', () => {});
    createInterface(child.stderr).on('line', (line) => this.onLine?.(line));
    createInterface(child.stdout).on('line', (line) => this.receive(line));
  }

  run(task: EmbeddedTask, onLine?: (line: string) => void): Promise<ProgramOutcome> {
    const lines: string[] = [];
    this.setIdle(false);
    this.onLine = (line) => {
      lines.push(line);
      onLine?.(line);
    };
    this.child.stdin.write(`${JSON.stringify(task)}\n`);
    return new Promise((resolve) => (this.onEnd = (ending) => resolve({ ...ending, output: lines.join('\n') })));
  }

  end(): void {
    idle.delete(this);
    this.child.kill('SIGKILL');
  }

  private receive(line: string): void {
    if (line[0] !== '\0') return this.onLine?.(line);
    const { exitCode, isWorthKeeping } = JSON.parse(line.slice(1)) as EmbeddedReply;
    if (isWorthKeeping && !this.child.killed) this.setIdle(true);
    else this.end();
    this.onEnd?.({ exitCode });
  }

  /** An idle process does not keep this one from exiting. */
  private setIdle(isIdle: boolean): void {
    const { child } = this;
    idle[isIdle ? 'add' : 'delete'](this);
    for (const handle of [child, child.stdin as Socket, child.stdout as Socket, child.stderr as Socket])
      handle[isIdle ? 'unref' : 'ref']();
    clearTimeout(this.expiry);
    if (isIdle) this.expiry = setTimeout(() => this.end(), IDLE_MS).unref();
  }
}
