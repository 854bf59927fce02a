// The one place that reads users' files: it unpacks them, and turns every encoding into UTF-8.
import { constants, isUtf8 } from 'node:buffer';
import { spawnSync } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { isatty } from 'node:tty';
import { gunzipSync } from 'node:zlib';
import { InputError } from './errors.js';
import { packagePath } from './package-root.js';
import { emptyPath, explainSystemError } from './system-errors.js';

const MIB = 2 ** 20;
/** The most that any file may hold, packed or unpacked. A reader may ask for less. */
export const MAX_FILE_BYTES: number = 2047 * MIB;

/** A packed file that holds more is measured first, so that one past its limit never fills the memory. */
const UNMEASURED_BYTES = 256 * MIB;

const OTHER_ARCHIVES = [
  ['zip', '504b0304'],
  ['xz', 'fd377a585a00'],
  ['bzip2', '425a68'],
  ['zstd', '28b52ffd'],
];

/** What each pipe or device gave, by its path. */
let pipes: Map<string, Buffer> | undefined;

/** A pipe gives its bytes once, and a command may read an input several times. For a process that runs one command. */
export function rememberPipes(): void {
  pipes = new Map();
}

export function canReadAgain(path: string): boolean {
  return pipes?.has(path) || (path !== '-' && !!statSync(path, { throwIfNoEntry: false })?.isFile());
}

/** How messages name a path. */
export function displayName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** A text file as UTF-8 bytes. `-` is standard input; `what` is a noun for messages, such as `Liberty file`. */
export function readBytes(path: string, what: string, limit: number = MAX_FILE_BYTES): Buffer {
  return decodeStored(readStored(path, what, limit), path, what, limit);
}

export function readText(path: string, what: string, limit: number = constants.MAX_STRING_LENGTH): string {
  return readBytes(path, what, limit).toString();
}

/** A file's bytes as they are stored. */
export function readStored(path: string, what: string, limit: number): Buffer {
  if (path === '') throw emptyPath(what);
  const remembered = pipes?.get(path);
  if (remembered) return remembered;
  // A blocking read of a terminal would look like a hang, and would not let an interrupt through.
  if (path === '-' && isatty(0)) {
    throw new InputError(
      'unreadable-file',
      `the ${what} is to come from standard input, which is a terminal.`,
      'Name a file, or pipe one in.',
    );
  }
  let descriptor = 0;
  try {
    if (path.includes('\0')) throw Object.assign(new Error(), { code: 'ENOENT' });
    if (path !== '-') descriptor = openSync(path, 'r');
    const bytes = readToEnd(descriptor, limit);
    if (!bytes) throw tooLarge(path, what, limit);
    if (path === '-' || !fstatSync(descriptor).isFile()) pipes?.set(path, bytes);
    return bytes;
  } catch (error) {
    const [cause, remedy] = explainSystemError(error);
    throw new InputError('unreadable-file', `cannot read the ${what}: ${cause}.`, remedy, { file: displayName(path) });
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/** Stored bytes as UTF-8, whatever they were packed or encoded in. */
export function decodeStored(stored: Buffer, path: string, what: string, limit: number): Buffer {
  const bytes = toUtf8(stored[0] === 0x1f && stored[1] === 0x8b ? unpack(stored, path, what, limit) : stored);
  const magic = stored.toString('hex', 0, 6);
  const archive = OTHER_ARCHIVES.find(([, start]) => magic.startsWith(start))?.[0];
  if (!archive && !bytes.subarray(0, 4096).includes(0)) return bytes;
  throw new InputError(
    'binary-file',
    archive ? `the ${what} is packed with ${archive}.` : `the ${what} is binary, not text.`,
    archive
      ? 'Unpack it, or pack it with gzip.'
      : 'Give its text form: a compiled file, such as a .db, cannot be read.',
    { file: displayName(path) },
  );
}

/** Undefined past the limit. Pipes and devices do not tell their size, so they are read in pieces. */
function readToEnd(descriptor: number, limit: number): Buffer | undefined {
  const { size } = fstatSync(descriptor);
  if (size > limit) return undefined;
  const pieces: Buffer[] = [];
  let total = 0;
  for (let room = size + 1; total <= limit; room = MIB) {
    const piece = Buffer.allocUnsafe(room);
    const filled = fill(descriptor, piece);
    pieces.push(piece.subarray(0, filled));
    total += filled;
    if (filled < room && total <= limit) return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }
  return undefined;
}

function fill(descriptor: number, piece: Buffer): number {
  let filled = 0;
  while (filled < piece.length) {
    const count = whenReady(() => readSync(descriptor, piece, filled, piece.length - filled, null));
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** Repeats a read or a write while it would block: a standard stream may be a non-blocking pipe with a slow other end. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function unpack(packed: Buffer, path: string, what: string, limit: number): Buffer {
  const isOver = (): boolean => {
    const words = [packagePath('dist', 'support', 'measure-gzip.js'), String(limit)];
    return String(spawnSync(process.execPath, words, { input: packed }).stdout) === 'over';
  };
  const bytes =
    unpackAtMost(packed, path, what, Math.min(limit, UNMEASURED_BYTES)) ??
    (limit <= UNMEASURED_BYTES || isOver() ? undefined : unpackAtMost(packed, path, what, limit));
  if (!bytes) throw tooLarge(path, `unpacked ${what}`, limit);
  return bytes;
}

function unpackAtMost(packed: Buffer, path: string, what: string, most: number): Buffer | undefined {
  try {
    return gunzipSync(packed, { maxOutputLength: most, chunkSize: MIB });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw new InputError(
      'damaged-gzip',
      `the ${what} is a damaged gzip file (${(error as Error).message}).`,
      'Copy or pack it again.',
      { file: displayName(path) },
    );
  }
}

/** Of a text that starts with these bytes. */
export function encodingOf(head: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' {
  const mark = head.toString('hex', 0, 2);
  // Without a byte-order mark, UTF-16 shows in the zero halves of its first two characters.
  const zeros = [0, 1, 2, 3].map((index) => (head[index] === 0 ? '0' : 'x')).join('');
  if (mark === 'fffe' || zeros === 'x0x0') return 'utf-16le';
  return mark === 'feff' || zeros === '0x0x' ? 'utf-16be' : 'utf-8';
}

function toUtf8(bytes: Buffer): Buffer {
  const encoding = encodingOf(bytes);
  if (encoding !== 'utf-8') return Buffer.from(new TextDecoder(encoding).decode(bytes));
  const body = bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
  return isUtf8(body) ? body : Buffer.concat(recodeLatin1Lines(body));
}

/** One Latin-1 comment must not spoil the UTF-8 names on other lines. Halving finds such lines in few steps. */
function recodeLatin1Lines(bytes: Buffer): Buffer[] {
  if (isUtf8(bytes)) return [bytes];
  const middle = bytes.length >> 1;
  const cuts = [bytes.indexOf('\n', middle) + 1, bytes.lastIndexOf('\n', Math.max(0, middle - 1)) + 1];
  const cut = cuts.find((at) => at > 0 && at < bytes.length);
  if (cut) return [...recodeLatin1Lines(bytes.subarray(0, cut)), ...recodeLatin1Lines(bytes.subarray(cut))];
  const starts = Array.from({ length: Math.ceil(bytes.length / MIB) }, (_, index) => index * MIB);
  return starts.map((at) => Buffer.from(bytes.toString('latin1', at, at + MIB)));
}

function tooLarge(path: string, what: string, limit: number): InputError {
  return new InputError(
    'file-too-large',
    `the ${what} is larger than the limit of ${Math.round(limit / MIB)} MiB.`,
    'Check that it is the right file, or split it.',
    { file: displayName(path) },
  );
}
