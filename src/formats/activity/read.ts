// Streams a VCD or SAIF file, plain or gzip. Of npm's parsers, vcd-stream compiles C when it is installed and
// vcd-parser takes the whole file as one string. Neither reads SAIF.
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { TextDecoder } from 'node:util';
import { createGunzip } from 'node:zlib';
import { InputError } from '../../support/errors.js';
import { displayName, encodingOf } from '../../support/files.js';
import { emptyPath, explainSystemError } from '../../support/system-errors.js';
import { type DumpReader, malformed, type WireSelector, type Traces } from './dump.js';
import { SaifReader } from './saif.js';
import { VcdReader } from './vcd.js';

const LONGEST_LINE = 2 ** 26;

/** The traces of each group that `select` picks, or none for a group that never changes. */
export async function readDump(path: string, select: WireSelector): Promise<(Traces | undefined)[]> {
  if (path === '') throw emptyPath('activity file');
  const file = displayName(path);
  let decoder: TextDecoder | undefined;
  let reader: DumpReader | undefined;
  let [line, rest] = [0, ''];
  const readLine = (text: string): void => {
    line++;
    if (reader || /\S/.test(text)) (reader ??= readerFor(text, select)).readLine(text);
  };
  try {
    for await (const chunk of unpacked(path === '-' ? process.stdin : createReadStream(path))) {
      decoder ??= new TextDecoder(encodingOf(chunk));
      const lines = decoder.decode(chunk, { stream: true }).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop()!;
      lines.forEach(readLine);
      if (rest.length > LONGEST_LINE) throw malformed('the next line has no end.');
    }
    if (rest !== '') readLine(rest);
    if (!reader) throw malformed('the activity file is empty.');
    return reader.finish();
  } catch (error) {
    const place = { file, line: Math.max(1, line) };
    if (error instanceof InputError) throw new InputError(error.code, error.problem, error.remedy, place);
    if ((error as NodeJS.ErrnoException).code?.startsWith('Z_')) {
      throw new InputError('damaged-gzip', 'the activity file is a damaged gzip file.', 'Pack it again.', place);
    }
    const [cause, remedy] = explainSystemError(error);
    throw new InputError('unreadable-file', `cannot read the activity file: ${cause}.`, remedy, { file });
  }
}

function readerFor(firstLine: string, select: WireSelector): DumpReader {
  if (/^\s*\$/.test(firstLine)) return new VcdReader(select);
  if (/^\s*[(/]/.test(firstLine)) return new SaifReader(select);
  const remedy = 'Give one of those, plain or gzip. fst2vcd converts an FST file.';
  throw new InputError('bad-activity', 'this is neither a VCD nor a SAIF file.', remedy);
}

async function* unpacked(stream: Readable): AsyncGenerator<Buffer> {
  const chunks: AsyncIterableIterator<Buffer> = stream[Symbol.asyncIterator]();
  const { done, value: first } = await chunks.next();
  if (done) return;
  async function* all(): AsyncGenerator<Buffer> {
    yield first;
    yield* chunks;
  }
  // An error of the pipeline destroys its last stream, and so reaches the reader.
  yield* first[0] === 0x1f && first[1] === 0x8b ? pipeline(Readable.from(all()), createGunzip(), () => {}) : all();
}
