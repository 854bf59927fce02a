// All of a run's files are written aside, and take their names only when every one is whole.
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  chmodSync,
  constants,
  cpSync,
  createWriteStream,
  lstatSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { removeAtExit } from './cleanup.js';
import { InputError } from './errors.js';
import { emptyPath, explainSystemError } from './system-errors.js';

export interface Output {
  /** `-` is standard output. */
  readonly path: string;
  readonly content: string | Iterable<string | Uint8Array>;
}

/** A file to replace, with its links followed. Pipes and devices have none: they are written in place. */
interface Target {
  readonly file: string;
  readonly mode?: number;
}

/** An output that is whole, and waits beside its file. */
interface Staged extends Target {
  readonly path: string;
  readonly aside: string;
}

/** Such a name may lead to an ordinary file, but one that the shell holds open. */
const OPEN_STREAM = /^\/dev\/(stdout|stderr|fd\/\d+)$/;
const BATCH_CHARACTERS = 1 << 16;

/** Throws what `writeOutputs` would for these paths, so that a long run can fail before it starts. */
export function checkOutputPaths(paths: readonly string[]): void {
  findTargets(paths);
}

/** Writes all the files or none. A file that is replaced keeps its permissions, and a link to it stays a link. */
export async function writeOutputs(outputs: readonly Output[]): Promise<void> {
  const targets = findTargets(outputs.map(({ path }) => path));
  const staged: Staged[] = [];
  const removals: (() => void)[] = [];
  const nameBeside = (file: string): string => {
    const name = join(dirname(file), `.mulsmith-${randomBytes(6).toString('hex')}.tmp`);
    removals.push(removeAtExit(name));
    return name;
  };
  let current = '';
  try {
    for (const [index, { path, content }] of outputs.entries()) {
      const target = targets[index];
      if (!target) continue;
      const aside = nameBeside(target.file);
      staged.push({ ...target, path, aside });
      current = path;
      await pipeline(batches(content), createWriteStream(aside, { flags: 'wx', flush: true }));
      if (target.mode !== undefined) chmodSync(aside, target.mode);
    }
    for (const { path, content } of outputs.filter((_, index) => !targets[index])) {
      current = path;
      if (path !== '-') await pipeline(batches(content), createWriteStream(path, { flags: 'a' }));
      else await writeStandardOutput(content);
    }
    renameAll(staged, nameBeside);
  } catch (error) {
    throw cannotWrite(current, error);
  } finally {
    for (const remove of removals) remove();
  }
}

/**
 * A rename can fail, as on a file that is a mount point. So each file that is replaced is copied first, and put back
 * then. The first output, which is the large one, goes last and needs no copy. Nothing is awaited here, so no signal
 * handler can come between two renames.
 */
function renameAll(staged: readonly Staged[], nameBeside: (file: string) => string): void {
  const renamed: { file: string; earlier?: string }[] = [];
  for (const output of staged.toReversed()) {
    const { path, aside, file, mode } = output;
    try {
      const earlier = mode === undefined || output === staged[0] ? undefined : nameBeside(file);
      if (earlier) cpSync(file, earlier, { preserveTimestamps: true });
      renameSync(aside, file);
      renamed.push({ file, earlier });
    } catch (error) {
      for (const { file, earlier } of renamed) {
        if (earlier) renameSync(earlier, file);
        else rmSync(file);
      }
      throw cannotWrite(path, error);
    }
  }
}

async function writeStandardOutput(content: Output['content']): Promise<void> {
  // The failure arrives through the callback; without a listener the stream would also throw it.
  const ignore = (): void => {};
  process.stdout.once('error', ignore);
  for (const batch of batches(content)) {
    await new Promise<void>((done, fail) => process.stdout.write(batch, (error) => (error ? fail(error) : done())));
  }
  process.stdout.off('error', ignore);
}

function findTargets(paths: readonly string[]): (Target | undefined)[] {
  const targets = paths.map(findTarget);
  const claimed = paths.map((path, index) => (path === '-' ? path : targets[index]?.file));
  const twice = claimed.findIndex((file, index) => file !== undefined && claimed.indexOf(file) < index);
  if (twice < 0) return targets;
  throw new InputError('output-named-twice', 'two outputs would go to this one place.', 'Give each its own file.', {
    file: outputName(paths[twice]),
  });
}

function findTarget(path: string): Target | undefined {
  if (path === '') throw emptyPath('output');
  if (path === '-' || OPEN_STREAM.test(path)) return undefined;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || path.endsWith('/')) throw Object.assign(new Error(), { code: 'EISDIR' });
    if (existing) accessSync(path, constants.W_OK);
    if (existing && !existing.isFile()) return undefined;
    const file = followLinks(path);
    accessSync(dirname(file), constants.W_OK);
    return { file, mode: existing && existing.mode & 0o7777 };
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** Unlike `realpath`, this also follows a link to a file that does not exist yet. */
function followLinks(path: string): string {
  const file = join(realpathSync.native(dirname(path)), basename(path));
  const isLink = lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(dirname(file), readlinkSync(file))) : file;
}

/** Joins short strings, since each write has a fixed cost. */
function* batches(content: Output['content']): Generator<string | Uint8Array> {
  let batch = '';
  for (const piece of typeof content === 'string' ? [content] : content) {
    if (typeof piece === 'string') batch += piece;
    if (typeof piece === 'string' && batch.length < BATCH_CHARACTERS) continue;
    if (batch) yield batch;
    batch = '';
    if (typeof piece !== 'string') yield piece;
  }
  if (batch) yield batch;
}

function cannotWrite(path: string, error: unknown): InputError {
  const [cause, remedy] = explainSystemError(error);
  return new InputError('unwritable-file', `cannot write the output: ${cause}.`, remedy, { file: outputName(path) });
}

function outputName(path: string): string {
  return path === '-' ? 'standard output' : path;
}
