// A disk cache that can only save time. An entry is named by its inputs and by the code that made it, carries a
// checksum, and appears by a rename; whatever goes wrong with one, the value is computed again.
import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize, serialize } from 'node:v8';

const CODE_ROOT = fileURLToPath(new URL('..', import.meta.url));
const ENTRY_NAME = /-[0-9a-f]{64}\.entry(\.[0-9a-f]+)?$/;
const CHECKSUM_LENGTH = 64;
const MAX_CACHE_BYTES = 512 * 2 ** 20;

const codeDigests = new Map<string, string>();

export function digestOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest('hex');
}

/**
 * The value of `compute`, which is plain data and depends only on `key`. `codeFolders` names the source folders whose
 * code it runs; by default a change anywhere in the package makes the entry stale.
 */
export function cached<T>(kind: string, key: string, compute: () => T, codeFolders: readonly string[] = ['.']): T {
  const folder = attempt(cacheFolder);
  if (folder === undefined) return compute();
  const name = `${kind}-${digestOf(key, process.versions.v8, ...codeFolders.map(codeDigest))}.entry`;
  const found = attempt(() => readEntry<T>(folder, name));
  if (found) return found.value;
  const value = compute();
  attempt(() => writeEntry(folder, name, value));
  attempt(() => evictOldest(folder));
  return value;
}

/** Undefined if the cache is turned off. */
export function cacheFolder(): string | undefined {
  const { MULSMITH_CACHE: chosen, XDG_CACHE_HOME: caches } = process.env;
  return chosen === 'off' ? undefined : chosen || join(caches || join(homedir(), '.cache'), 'mulsmith');
}

function codeDigest(folder: string): string {
  if (!codeDigests.has(folder)) {
    const root = join(CODE_ROOT, folder);
    const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) =>
      /(?<!\.d)\.[jt]s$/.test(file),
    );
    codeDigests.set(folder, digestOf(...files.sort().map((file) => readFileSync(join(root, file)))));
  }
  return codeDigests.get(folder)!;
}

function readEntry<T>(folder: string, name: string): { value: T } | undefined {
  const path = join(folder, name);
  const entry = readFileSync(path);
  const body = entry.subarray(CHECKSUM_LENGTH);
  if (entry.toString('latin1', 0, CHECKSUM_LENGTH) !== digestOf(name, body)) return undefined;
  attempt(() => utimesSync(path, new Date(), new Date()));
  return { value: deserialize(body) as T };
}

function writeEntry(folder: string, name: string, value: unknown): void {
  const body = serialize(value);
  const aside = join(folder, `${name}.${randomBytes(6).toString('hex')}`);
  mkdirSync(folder, { recursive: true });
  try {
    writeFileSync(aside, Buffer.concat([Buffer.from(digestOf(name, body)), body]), { flag: 'wx' });
    renameSync(aside, join(folder, name));
  } finally {
    rmSync(aside, { force: true });
  }
}

/** Keeps the most recently used entries. Files that are not entries are never touched. */
function evictOldest(folder: string): void {
  const entries = readdirSync(folder)
    .filter((name) => ENTRY_NAME.test(name))
    .map((name) => ({ name, stats: statSync(join(folder, name)) }))
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  let total = 0;
  for (const { name, stats } of entries) {
    total += stats.size;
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
