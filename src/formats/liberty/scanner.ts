// The words of a Liberty file, read straight from its bytes. Most of a library is tables that nobody asks for, so
// passing over a group makes no strings at all.
import { InputError, type Place } from '../../support/errors.js';

const [LINE_FEED, RETURN, BLANK, QUOTE, STAR, SLASH, BACKSLASH, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('\n\r "*/\\{}');
const MAX_WORD_BYTES = 16 * 2 ** 20;
const CONTINUATION = /\\[ \t]*(?:\r\n?|\n)/g;

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters)) set[byte] = 1;
  return set;
}

/** The bytes at which each kind of unquoted text ends. */
export const ENDS = {
  name: byteSet(' \t\r\n\f\\:;,(){}"'),
  argument: byteSet(',(){}";'),
  value: byteSet(';\r\n{}'),
};
const MATTERS_WHEN_SKIPPING = byteSet('{}"/');

export class LibertyScanner {
  at = 0;
  private counted = { at: 0, line: 1 };

  constructor(
    private readonly bytes: Buffer,
    readonly file: string,
  ) {}

  /** The next character that is not a blank, a comment or a continuation; empty at the end of the file. */
  peek(): string {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const byte = bytes[this.at];
      if (byte <= BLANK || byte === BACKSLASH) this.at++;
      else if (byte !== SLASH || !this.skipComment()) return String.fromCharCode(byte);
    }
    return '';
  }

  accept(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  /** The text of the string that starts here. */
  quoted(): string {
    const start = this.at + 1;
    this.skipString();
    return this.text(start, this.at - 1);
  }

  /** The text from here to a comment or one of `ends`, across continuations. */
  unquoted(ends: Uint8Array): string {
    const { bytes } = this;
    const start = this.at;
    let at = start;
    for (; at < bytes.length && !ends[bytes[at]]; at++) {
      if (bytes[at] === SLASH && (bytes[at + 1] === STAR || bytes[at + 1] === SLASH)) break;
      if (bytes[at] === BACKSLASH) at = this.continuationEnd(at);
    }
    this.at = at;
    return this.text(start, at);
  }

  /** Moves past the brace that closes the current group. False if the file ends first. */
  skipGroup(): boolean {
    const { bytes } = this;
    for (let depth = 1; depth > 0;) {
      let { at } = this;
      while (at < bytes.length && !MATTERS_WHEN_SKIPPING[bytes[at]]) at++;
      this.at = at;
      if (at === bytes.length) return false;
      const byte = bytes[at];
      if (byte === QUOTE) this.skipString();
      else if (byte !== SLASH || !this.skipComment()) this.at++;
      if (byte === OPEN_BRACE) depth++;
      if (byte === CLOSE_BRACE) depth--;
    }
    return true;
  }

  /** Lines are counted only on demand, and on from the last place asked for. */
  placeOf(offset: number): Place {
    const { bytes } = this;
    let { at, line } = offset < this.counted.at ? { at: 0, line: 1 } : this.counted;
    for (; at < offset; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) line++;
    }
    this.counted = { at, line };
    return { file: this.file, line };
  }

  error(problem: string, remedy: string, offset: number = this.at): InputError {
    return new InputError('liberty-syntax', problem, remedy, this.placeOf(offset));
  }

  cutShort(what: string, offset: number): InputError {
    return this.error(
      `the file ends inside ${what} that starts here.`,
      'Close it, or copy the file again if it was cut short.',
      offset,
    );
  }

  private text(start: number, end: number): string {
    if (end - start > MAX_WORD_BYTES) {
      throw this.error('a name or value is longer than the limit of 16 MiB.', 'Look for a missing quote.', start);
    }
    const text = this.bytes.toString('utf8', start, end);
    return text.includes('\\') ? text.replace(CONTINUATION, '') : text;
  }

  /** The last byte of the continuation whose backslash is at `start`, or `start` if it is none. */
  private continuationEnd(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    while (bytes[at] <= BLANK && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    if (bytes[at] === RETURN && bytes[at + 1] === LINE_FEED) at++;
    return bytes[at] === LINE_FEED || bytes[at] === RETURN ? at : start;
  }

  private skipString(): void {
    const { bytes } = this;
    let at = this.at + 1;
    while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
    if (at >= bytes.length) throw this.cutShort('a string', this.at);
    this.at = at + 1;
  }

  private skipComment(): boolean {
    const { bytes } = this;
    if (bytes[this.at + 1] === STAR) {
      const end = bytes.indexOf('*/', this.at + 2);
      if (end < 0) throw this.cutShort('a comment', this.at);
      this.at = end + 2;
    } else if (bytes[this.at + 1] === SLASH) {
      while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++;
    } else return false;
    return true;
  }
}
