import { getHeapStatistics } from 'node:v8';
import { InputError } from './errors.js';

const EXPLANATIONS: Record<string, readonly [cause: string, remedy: string]> = {
  ENOENT: ['no such file or folder', 'Check the path.'],
  ENOTDIR: ['part of the path is not a folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Name a file.'],
  EACCES: ['permission denied', 'Check the permissions of the file and its folder.'],
  EPERM: ['permission denied', 'Check the permissions of the file and its folder.'],
  EROFS: ['the file system is read-only', 'Choose another folder.'],
  ENOSPC: ['the disk is full', 'Free some space, or choose another folder.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or choose another folder.'],
  EFBIG: ['it would pass the limit on file size', 'Raise the limit (ulimit -f), or choose another folder.'],
  EPIPE: ['the program that was reading it has stopped', 'Check the next command of the pipe.'],
  EBUSY: ['it is in use, or is a mount point', 'Name another file, or mount its folder instead.'],
  ELOOP: ['its symbolic links form a loop', 'Check the path.'],
  ENAMETOOLONG: ['the name is too long', 'Check the path.'],
};

export function isOutOfRoom(error: unknown): boolean {
  return ['ENOSPC', 'EDQUOT', 'EFBIG'].includes((error as NodeJS.ErrnoException | undefined)?.code ?? '');
}

/** Of a thread whose heap is full, or of an allocation that the system refused. */
export function isOutOfMemory(error: unknown): error is NodeJS.ErrnoException {
  const { code = '', message = '' } = (error ?? {}) as Partial<NodeJS.ErrnoException>;
  return (
    /^(ERR_WORKER_OUT_OF_MEMORY|ERR_MEMORY_ALLOCATION_FAILED|ENOMEM)$/.test(code) ||
    /^Array buffer allocation failed/.test(message)
  );
}

export function outOfMemory({ code }: NodeJS.ErrnoException): InputError {
  if (code !== 'ERR_WORKER_OUT_OF_MEMORY')
    return new InputError('out-of-memory', 'Node ran out of memory.', 'Give it more, or try fewer --jobs.');
  const limit = Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);
  const remedy = `Allow more, as with NODE_OPTIONS=--max-old-space-size=${Math.max(2 * limit, 4096)}.`;
  return new InputError('out-of-memory', `Node ran out of memory, at its heap's limit of ${limit} MiB.`, remedy);
}

export function emptyPath(what: string): InputError {
  return new InputError('empty-path', `the ${what} has an empty name.`, 'Check for a variable that is not set.');
}

/** A failed file operation in the user's words. Any other error is a fault of ours, and is thrown again. */
export function explainSystemError(error: unknown): readonly [cause: string, remedy: string] {
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  if (code !== undefined && code in EXPLANATIONS) return EXPLANATIONS[code];
  if (syscall === undefined) throw error;
  return [message, 'Check the path and the device.'];
}
