// The stages of a run, for a terminal's progress line and for `--verbose`. They nest as the calls do, across awaits, so
// nothing is passed down. Where nobody watches, as in a worker thread, a stage is a plain call.

import { AsyncLocalStorage } from 'node:async_hooks';
import { type LogOptions, logOf } from './log.js';

export interface Watcher extends LogOptions {
  /** Gets the stages that are running, with their progress, whenever that changes. */
  readonly show?: (line: string) => void;
  /** When the run began, by `performance.now()`. By default now. */
  readonly began?: number;
}

/** Counts the time during which at least one of several overlapping runs is under way. */
class Stopwatch {
  milliseconds = 0;
  private running = 0;
  private since = 0;

  get isRunning(): boolean {
    return this.running > 0;
  }

  start(now = performance.now()): void {
    if (this.running++ === 0) this.since = now;
  }

  stop(): void {
    if (--this.running === 0) this.milliseconds += performance.now() - this.since;
  }
}

/** All the runs of one name within one parent. */
class Stage {
  readonly children = new Map<string, Stage>();
  readonly own = new Stopwatch();
  readonly inChildren = new Stopwatch();
  runs = 0;
  progress = '';

  constructor(
    readonly name: string,
    readonly onChange?: () => void,
  ) {}

  describe(): string[] {
    const child = [...this.children.values()].findLast(({ own }) => own.isRunning);
    return [`${this.name}${this.progress}`, ...(child?.describe() ?? [])];
  }

  /** The lines below a stage add up to its own, unless some ran side by side. */
  account(indent = ''): string[] {
    const line = (milliseconds: number, text: string): string =>
      `time: ${(milliseconds / 1000).toFixed(2).padStart(7)} s  ${text}`;
    const rest = line(this.own.milliseconds - this.inChildren.milliseconds, `${indent}  the rest`);
    return [
      line(this.own.milliseconds, `${indent}${this.name}${this.runs > 1 ? `, ${this.runs} times` : ''}`),
      ...[...this.children.values()].flatMap((child) => child.account(`${indent}  `)),
      ...(this.children.size > 0 ? [rest] : []),
    ];
  }
}

const current = new AsyncLocalStorage<Stage>();

/** Runs `work` as the outermost stage, unless there is one. With `verbose`, it ends by saying where the time went. */
export async function watchStages<T>(name: string, watcher: Watcher, work: () => Promise<T>): Promise<T> {
  const [{ show, began }, log] = [watcher, logOf(watcher)];
  if (current.getStore() || !(show ?? log)) return work();
  const root: Stage = new Stage(name, show && (() => show(root.describe().join(' > '))));
  root.own.start(began);
  try {
    return await current.run(root, work);
  } finally {
    root.own.stop();
    if (log) for (const line of root.account()) log(line);
  }
}

/** A stage that gives a promise lasts until that settles. */
export function inStage<T>(name: string, work: () => T): T {
  const parent = current.getStore();
  if (!parent) return work();
  const stage = parent.children.get(name) ?? new Stage(name, parent.onChange);
  parent.children.set(name, stage);
  const stopwatches = [stage.own, parent.inChildren];
  const end = (): void => {
    for (const stopwatch of stopwatches) stopwatch.stop();
    stage.progress = '';
    stage.onChange?.();
  };
  for (const stopwatch of stopwatches) stopwatch.start();
  stage.runs++;
  stage.onChange?.();
  let result: T | undefined;
  try {
    result = current.run(stage, work);
    return result instanceof Promise ? (result.finally(end) as T) : result;
  } finally {
    if (!(result instanceof Promise)) end();
  }
}

export type ProgressReport = (done: number, total: number, detail?: string) => void;

/** Tells how far the present stage has come, also from within later ones. Undefined if no terminal would show it. */
export function stageProgress(): ProgressReport | undefined {
  const stage = current.getStore();
  if (!stage?.onChange) return undefined;
  return (done, total, detail) => {
    stage.progress = ` ${done}/${total}${detail ? ` (${detail})` : ''}`;
    stage.onChange!();
  };
}
