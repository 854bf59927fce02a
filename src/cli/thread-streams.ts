// Node passes a thread's output through the main thread, which loses write errors and holds lines back while the
// thread computes. So the command's thread uses the process's descriptors itself, but for a terminal, where the
// main thread must first erase its progress line.

import { createReadStream, writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { isatty } from 'node:tty';
import { parentPort, workerData } from 'node:worker_threads';
import { whenReady } from '../support/files.js';
import type { TerminalMessage } from './terminal.js';

export interface ThreadData {
  /** Of the terminal. */
  readonly columns?: number;
}

export function useOwnStreams(): void {
  const streams = {
    stdin: createReadStream('', { fd: 0, autoClose: false }),
    stdout: writerOf(1),
    stderr: writerOf(2),
  };
  for (const [name, value] of Object.entries(streams)) Object.defineProperty(process, name, { value });
}

/** Undefined if there is no terminal to show them on. */
export function stageDisplay(): ((stages: string) => void) | undefined {
  return parentPort && isatty(2) && process.env.TERM !== 'dumb' ? (stages) => post({ stages }) : undefined;
}

const post = (message: TerminalMessage): void => parentPort!.postMessage(message);

function writerOf(descriptor: number): Writable {
  const isTTY = isatty(descriptor);
  const stream = new Writable({
    write(chunk: Buffer, _, done): void {
      try {
        if (isTTY) post({ descriptor, bytes: chunk });
        else for (let at = 0; at < chunk.length;) at += whenReady(() => writeSync(descriptor, chunk, at));
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });
  return Object.assign(stream, {
    fd: descriptor,
    isTTY,
    columns: (workerData as ThreadData).columns,
  });
}
