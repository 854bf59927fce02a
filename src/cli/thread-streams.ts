// Node passes a thread's output through the main thread, which loses write errors and holds lines back while the
// thread computes. So the command's thread uses the process's descriptors itself.

import { createReadStream, writeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { isatty } from 'node:tty';
import { workerData } from 'node:worker_threads';
import { whenReady } from '../support/files.js';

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

function writerOf(descriptor: number): Writable {
  const stream = new Writable({
    write(chunk: Buffer, _, done): void {
      try {
        for (let at = 0; at < chunk.length;) at += whenReady(() => writeSync(descriptor, chunk, at));
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });
  return Object.assign(stream, {
    fd: descriptor,
    isTTY: isatty(descriptor),
    columns: (workerData as ThreadData).columns,
  });
}
