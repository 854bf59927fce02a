// Runs the command line. main.ts starts this as a thread; a profiler can also start it as a program.

import { parentPort } from 'node:worker_threads';
import { CommanderError } from 'commander';
import { CheckError } from '../support/errors.js';
import { rememberPipes } from '../support/files.js';
import { watchStages } from '../support/stages.js';
import { explain } from './explain.js';
import { createProgram } from './program.js';
import { stageDisplay, useOwnStreams } from './thread-streams.js';

let isDone = false;
if (parentPort) {
  useOwnStreams();
  // Exiting runs the hooks that remove temporary files and end child processes.
  parentPort.on('message', () => process.exit(isDone ? 0 : 1)).unref();
}
process.on('uncaughtException', (error) => process.exit(explain(error)));
// A reader of the summary that goes away, such as `head`, must not cost the result.
process.stderr.on('error', () => {});
// Nor is help that nobody reads a failure. A result on standard output is checked as it is written.
process.stdout.on('error', () => {});

// Node runs out of things to wait for when a thread that owes an answer is gone.
const onStall = (): void => {
  const problem = 'a worker thread died as it started, probably for lack of memory.';
  process.exit(explain(new CheckError('worker-died', problem, 'Try --jobs 1.')));
};
process.once('beforeExit', onStall);

rememberPipes();
try {
  const watcher = {
    show: stageDisplay(),
    verbose: process.argv.includes('--verbose'),
    began: performance.now() - 1000 * process.uptime(),
  };
  await watchStages(process.argv[2], watcher, () => createProgram().parseAsync());
  isDone = true;
} catch (error) {
  // Commander has printed its own message, or the help that was asked for.
  process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : explain(error);
}
process.off('beforeExit', onStall);
