// A disk cache that can only save time. An entry is named by its inputs and by the code that made it, carries a
// checksum, and appears by a rename; whatever goes wrong with one, the value is computed again.
import { createHash, randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';

const CODE_ROOT = fileURLToPath(new URL('..', import.meta.url));
const IMPORT = /^(?:import|export) [^;'=]*from '(\.[^']*)';/gm;
const ENTRY_NAME = /-[0-9a-f]{64}\.entry(\.[0-9a-f]+)?$/;
const CHECKSUM_LENGTH = 64;
const MAX_CACHE_BYTES = 512 * 2 ** 20;
/** Eviction looks at every entry, so it comes after a run's first write, and then only after this many more bytes. */
const EVICTION_STEP_BYTES = MAX_CACHE_BYTES / 16;

const codeDigests = new Map<string, string>();
const writtenSinceEviction = new Map<string, number>();

export function digestOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

export interface CacheEntry<T> {
  /** Undefined if the entry is missing or damaged. */
  read(): { value: T } | undefined;
  write(value: T): void;
}

/**
 * The place of a value that is plain data and depends only on `key`. `code` names the folders and modules under `src`
 * that make the value. A change in them, or in what they import, makes the entry stale.
 */
export function cacheEntry<T>(kind: string, key: string, code: readonly string[] = ['.']): CacheEntry<T> {
  const folder = attempt(cacheFolder);
  if (folder === undefined) return { read: () => undefined, write: () => undefined };
  const name = `${kind}-${digestOf(key, process.versions.v8, ...code.map(codeDigest))}.entry`;
  return {
    read: () => attempt(() => readEntry<T>(folder, name)),
    write(value) {
      const written =
        (writtenSinceEviction.get(folder) ?? Infinity) + (attempt(() => writeEntry(folder, name, value)) ?? 0);
      writtenSinceEviction.set(folder, written < EVICTION_STEP_BYTES ? written : 0);
      if (written >= EVICTION_STEP_BYTES) attempt(() => evictOldest(folder));
    },
  };
}

/** The value of `compute`, from its `cacheEntry` if that is there. */
export function cached<T>(kind: string, key: string, compute: () => T, code?: readonly string[]): T {
  const entry = cacheEntry<T>(kind, key, code);
  const found = entry.read();
  if (found) return found.value;
  const value = compute();
  entry.write(value);
  return value;
}

/** Undefined if the cache is turned off. */
export function cacheFolder(): string | undefined {
  const { MULSMITH_CACHE: chosen, XDG_CACHE_HOME: caches } = process.env;
  return chosen === 'off' ? undefined : chosen || join(caches || join(homedir(), '.cache'), 'mulsmith');
}

function codeDigest(name: string): string {
  if (!codeDigests.has(name)) {
    const path = join(CODE_ROOT, name);
    const files = new Set(existsSync(`${path}.js`) ? [`${path}.js`] : modulesIn(path));
    const texts: string[] = [];
    for (const file of files) {
      texts.push(readFileSync(file, 'latin1'));
      for (const [, imported] of texts.at(-1)!.matchAll(IMPORT)) files.add(join(dirname(file), imported));
    }
    codeDigests.set(name, digestOf(...texts));
  }
  return codeDigests.get(name)!;
}

function modulesIn(folder: string): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.js'))
    .sort()
    .map((file) => join(folder, file));
}

function readEntry<T>(folder: string, name: string): { value: T } | undefined {
  const path = join(folder, name);
  const entry = readFileSync(path);
  const body = entry.subarray(CHECKSUM_LENGTH);
  if (entry.toString('latin1', 0, CHECKSUM_LENGTH) !== digestOf(name, body)) return undefined;
  attempt(() => utimesSync(path, new Date(), new Date()));
  return { value: deserialize(body) as T };
}

/** Gives its size. */
function writeEntry(folder: string, name: string, value: unknown): number {
  const body = serialize(value);
  const aside = join(folder, `${name}.${randomBytes(6).toString('hex')}`);
  mkdirSync(folder, { recursive: true });
  try {
    writeFileSync(aside, Buffer.concat([Buffer.from(digestOf(name, body)), body]), { flag: 'wx' });
    renameSync(aside, join(folder, name));
    return body.length;
  } finally {
    rmSync(aside, { force: true });
  }
}

/** Keeps the most recently used entries. Files that are not entries are never touched. */
function evictOldest(folder: string): void {
  const entries = readdirSync(folder)
    .filter((name) => ENTRY_NAME.test(name))
    .map((name) => {
      // Another run may have removed it.
      const { size = 0, mtimeMs = 0 } = statSync(`${folder}/${name}`, { throwIfNoEntry: false }) ?? {};
      return { name, size, mtimeMs };
    })
    .sort((a, b) => b.mtimeMs - a.mtimeMs);
  let total = 0;
  for (const { name, size } of entries) {
    total += size;
    if (total > MAX_CACHE_BYTES) rmSync(join(folder, name), { force: true });
  }
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
