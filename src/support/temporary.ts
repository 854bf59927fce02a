import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onExit } from 'signal-exit';
import { InputError } from './errors.js';
import { explainSystemError, isOutOfRoom } from './system-errors.js';

function ignore(): void {}

/** Removes a file or folder when the process ends, by a signal too. The returned function removes it now. */
export function removeAtExit(path: string): () => void {
  const remove = (): void => rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  // The exit hooks make a file-size limit fatal. With a listener it stays what Node has it as: a write that fails.
  if (!process.listeners('SIGXFSZ').includes(ignore)) process.on('SIGXFSZ', ignore);
  const forget = onExit(remove);
  return () => {
    remove();
    forget();
  };
}

/** Runs `work` with a new private folder, which is gone afterwards however the work or the process ends. */
export async function withTemporaryFolder<T>(
  work: (folder: string) => T | Promise<T>,
  parent: string = tmpdir(),
): Promise<T> {
  const folder = createFolder(parent);
  const remove = removeAtExit(folder);
  try {
    return await work(folder);
  } catch (error) {
    throw isOutOfRoom(error) ? cannotUse(parent, error) : error;
  } finally {
    remove();
  }
}

function createFolder(parent: string): string {
  try {
    return mkdtempSync(join(parent, 'mulsmith-'));
  } catch (error) {
    throw cannotUse(parent, error);
  }
}

function cannotUse(parent: string, error: unknown): InputError {
  return new InputError(
    'no-temporary-folder',
    `cannot write temporary files here: ${explainSystemError(error)[0]}.`,
    'Set TMPDIR to a folder that can be written, and has room.',
    { file: parent },
  );
}
