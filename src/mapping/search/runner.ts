import { setImmediate } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import type { Technology } from '../../formats/liberty/library.js';
import { CheckError } from '../../support/errors.js';
import { packagePath } from '../../support/package-root.js';
import { isOutOfMemory, outOfMemory } from '../../support/system-errors.js';
import { type Candidate, runTrial, type Trial } from './trial.js';

/** Runs trials, oldest first, on `jobs` worker threads; for one job, on the calling thread. */
export class TrialRunner {
  private readonly waiting: { trial: Trial; resolve(result: Candidate): void; reject(error: unknown): void }[] = [];
  private pool?: Promise<Piscina>;
  private busy = 0;
  private closed = false;

  constructor(
    private readonly technology: Technology,
    private readonly jobs: number,
    private readonly signal?: AbortSignal,
  ) {}

  run(trial: Trial): Promise<Candidate> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ trial, resolve, reject });
      if (this.busy < this.jobs) void this.work();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await (await this.pool)?.destroy();
  }

  private async work(): Promise<void> {
    this.busy++;
    for (let next = this.waiting.shift(); next && !this.closed; next = this.waiting.shift()) {
      await (this.jobs > 1 ? this.onWorker(next.trial) : this.here(next.trial)).then(next.resolve, next.reject);
    }
    this.busy--;
  }

  private async here(trial: Trial): Promise<Candidate> {
    // Lets signals and progress through between trials.
    await setImmediate();
    this.signal?.throwIfAborted();
    return runTrial(trial, this.technology);
  }

  private async onWorker(trial: Trial): Promise<Candidate> {
    const pool = await (this.pool ??= this.startPool());
    try {
      return (await pool.run(trial, { signal: this.signal })) as Candidate;
    } catch (error) {
      if (isOutOfMemory(error)) throw outOfMemory(error);
      const { message } = error as Error;
      if (!message.startsWith('worker exited')) throw error;
      throw new CheckError('worker-died', `A worker thread died: ${message}.`, 'Try fewer --jobs or --effort low.');
    }
  }

  private async startPool(): Promise<Piscina> {
    const { Piscina } = await import('piscina');
    const workerData = this.technology;
    const filename = packagePath('dist', 'mapping', 'search', 'worker.js');
    return new Piscina({ filename, workerData, minThreads: 0, maxThreads: this.jobs, idleTimeout: 600_000 });
  }
}
