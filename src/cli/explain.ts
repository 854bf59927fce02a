import { MulsmithError } from '../support/errors.js';
import { printable } from '../support/printable.js';
import { isOutOfMemory, outOfMemory } from '../support/system-errors.js';

/** Says what went wrong, and gives the exit code. */
export function explain(thrown: unknown): number {
  const error = isOutOfMemory(thrown) ? outOfMemory(thrown) : thrown;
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
