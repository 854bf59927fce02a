#!/usr/bin/env node
import { constants } from 'node:os';
import { CommanderError } from 'commander';
import { CheckError, MulsmithError } from '../support/errors.js';
import { rememberPipes } from '../support/files.js';
import { printable } from '../support/printable.js';
import { createProgram } from './program.js';

/** Says what went wrong, and gives the exit code. */
function explain(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof MulsmithError) {
    process.stderr.write(`error: ${printable(error.message)}\n`);
    return error.exitCode;
  }
  const problem = error instanceof Error ? (process.env.MULSMITH_DEBUG ? error.stack : error.message) : error;
  process.stderr.write(
    `error: mulsmith failed unexpectedly: ${printable(String(problem))}\n` +
      '  No output was written. Please report this, with the trace that MULSMITH_DEBUG=1 prints.\n',
  );
  return 1;
}

let isDone = false;
process.on('uncaughtException', (error) => process.exit(explain(error)));
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  // Exiting runs the hooks that remove temporary files and end child processes.
  process.on(signal, () => {
    // Once the outputs have their names, the exit code must say so.
    if (isDone) process.exit(0);
    process.stderr.write(`\nmulsmith was stopped by ${signal}. No file is half written.\n`);
    process.exit(128 + constants.signals[signal]);
  });
}
// A reader of the summary that goes away, such as `head`, must not cost the result.
process.stderr.on('error', () => {});
// Nor is help that nobody reads a failure. A result on standard output is checked as it is written.
process.stdout.on('error', () => {});

// Node runs out of things to wait for when a thread that owes an answer is gone.
const onStall = (): void => {
  process.exit(explain(new CheckError('worker-died', 'a worker thread died as it started.', 'Try --jobs 1.')));
};
process.once('beforeExit', onStall);

rememberPipes();
try {
  await createProgram().parseAsync();
  isDone = true;
} catch (error) {
  process.exitCode = explain(error);
}
process.off('beforeExit', onStall);
