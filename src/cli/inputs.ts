import { statSync } from 'node:fs';
import { InputError } from '../support/errors.js';

/** Refuses an output that would overwrite one of the inputs, under any name. */
export function protectInputs(inputs: readonly (string | undefined)[], outputs: readonly (string | undefined)[]): void {
  const sources = inputs.map(identityOf);
  const clash = outputs.find((path) => identityOf(path) !== undefined && sources.includes(identityOf(path)));
  if (clash === undefined) return;
  throw new InputError('output-is-input', 'this output would overwrite an input.', 'Give it a file of its own.', {
    file: clash,
  });
}

function identityOf(path: string | undefined): string | undefined {
  if (path === undefined || path === '-') return undefined;
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // What is wrong with the path is for its reader or writer to say.
    return undefined;
  }
}
