import { setImmediate } from 'node:timers/promises';
import type { Piscina } from 'piscina';
import type { Technology } from '../../formats/liberty/library.js';
import { CheckError } from '../../support/errors.js';
import { packagePath } from '../../support/package-root.js';
import { isOutOfMemory, outOfMemory } from '../../support/system-errors.js';
import { keyOfTechnology } from '../technology-key.js';
import { runTask, type Task, type TaskInput, type TaskName, type TaskResult } from './tasks.js';

/** Idle threads do not keep the process alive, and end after this many ms. */
const IDLE_TIMEOUT = 120_000;

/** A thread takes seconds to compile the optimiser, so the search and closure use the same ones. */
let lastThreads: { readonly key: string; readonly threads: Promise<Piscina> } | undefined;

/** Runs tasks, oldest first, on `jobs` worker threads; for one job, on the calling thread. */
export class WorkerPool {
  private readonly waiting: { task: Task; resolve(result: never): void; reject(error: unknown): void }[] = [];
  private threads?: Promise<Piscina>;
  private busy = 0;
  private readonly closing = new AbortController();

  constructor(
    private readonly technology: Technology,
    private readonly jobs: number,
    private readonly signal?: AbortSignal,
  ) {}

  run<Name extends TaskName>(name: Name, input: TaskInput<Name>): Promise<TaskResult<Name>> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task: { name, input }, resolve, reject });
      if (this.busy < this.jobs) void this.work();
    });
  }

  /** Ends the tasks that still run, as after an error. */
  close(): void {
    this.waiting.length = 0;
    this.closing.abort();
  }

  private async work(): Promise<void> {
    this.busy++;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      const result = this.jobs > 1 ? this.onWorker(next.task) : this.here(next.task);
      await (result as Promise<never>).then(next.resolve, next.reject);
    }
    this.busy--;
  }

  private async here(task: Task): Promise<unknown> {
    // Lets signals and progress through between tasks.
    await setImmediate();
    this.signal?.throwIfAborted();
    return runTask(task, this.technology);
  }

  private async onWorker(task: Task): Promise<unknown> {
    const threads = await (this.threads ??= threadsFor(this.technology, this.jobs));
    try {
      return await threads.run(task, {
        signal: AbortSignal.any([this.closing.signal, ...(this.signal ? [this.signal] : [])]),
      });
    } catch (error) {
      if (isOutOfMemory(error)) throw outOfMemory(error);
      const { message } = error as Error;
      if (!message.startsWith('worker exited')) throw error;
      throw new CheckError('worker-died', `A worker thread died: ${message}.`, 'Try fewer --jobs or --effort low.');
    }
  }
}

function threadsFor(technology: Technology, jobs: number): Promise<Piscina> {
  const key = `${jobs} ${keyOfTechnology(technology)}`;
  const filename = packagePath('dist', 'mapping', 'workers', 'worker.js');
  const options = {
    filename,
    workerData: { ...technology, corners: undefined },
    minThreads: 0,
    maxThreads: jobs,
    idleTimeout: IDLE_TIMEOUT,
  };
  if (lastThreads?.key !== key)
    lastThreads = { key, threads: import('piscina').then(({ Piscina }) => new Piscina(options)) };
  return lastThreads.threads;
}
