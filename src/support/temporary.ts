import { randomBytes } from 'node:crypto';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { removeAtExit } from './cleanup.js';
import { InputError } from './errors.js';
import { explainSystemError, isOutOfRoom } from './system-errors.js';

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

/** Other programs may cut a file short without a word when the disk is full. This throws unless `bytes` more fit. */
export function checkRoom(folder: string, bytes: number): void {
  writeFileSync(join(folder, 'room'), randomBytes(bytes));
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
