#!/usr/bin/env node
// The command runs in a thread, so that this one stays free: it answers a signal during any computation, and outlives a
// heap that has run out. It also draws the progress line.

import { constants } from 'node:os';
import { isatty } from 'node:tty';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { CheckError } from '../support/errors.js';
import { explain } from './explain.js';
import { Terminal, type TerminalMessage } from './terminal.js';
import type { ThreadData } from './thread-streams.js';

/** How long the command gets to end by itself, and then to be ended. */
const PATIENCE_MS = 1000;

const workerData: ThreadData = { columns: isatty(1) ? process.stdout.columns : undefined };
const command = new Worker(new URL('command-thread.js', import.meta.url), {
  argv: process.argv.slice(2),
  env: SHARE_ENV,
  workerData,
  // Most objects die young, and with V8's usual room for them many are copied first.
  resourceLimits: { maxYoungGenerationSizeMb: 192 },
  stdout: true,
  stderr: true,
});
const terminal = new Terminal();
let stoppedBy: NodeJS.Signals | undefined;
let failure: unknown;

function reportStop(signal: NodeJS.Signals): number {
  process.stderr.write(`\nmulsmith was stopped by ${signal}. No file is half written.\n`);
  return 128 + constants.signals[signal];
}

function stop(signal: NodeJS.Signals): void {
  if (stoppedBy) return;
  stoppedBy = signal;
  command.postMessage('stop');
  setTimeout(() => void command.terminate(), PATIENCE_MS);
  // A thread that waits in a system call, as for a pipe, cannot be ended, and would hold up the exit.
  setTimeout(() => {
    reportStop(signal);
    process.removeAllListeners(signal).kill(process.pid, signal);
  }, 3 * PATIENCE_MS);
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, stop);
command.on('message', (message: TerminalMessage) => terminal.receive(message));
command.on('error', (error) => (failure = error));
command.on('exit', (code) => {
  // A reader of the message that has gone must not change the exit code.
  process.stderr.on('error', () => {});
  terminal.erase();
  if (code > 2) failure ??= new CheckError('worker-died', `a worker thread died, with code ${code}.`, 'Try again.');
  // Once the outputs have their names, the exit code must say so.
  process.exit(stoppedBy && code !== 0 ? reportStop(stoppedBy) : failure ? explain(failure) : code);
});
