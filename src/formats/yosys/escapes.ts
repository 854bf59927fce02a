// Yosys writes each byte of a non-ASCII character as an escape, `\uFFFFFFC3` or `\u00C3` by the sign of C's `char`,
// and its own reader takes neither, nor any other escape above 007F. It does take raw UTF-8.

import { isUtf8 } from 'node:buffer';

const BACKSLASH = 0x5c;
const BYTE_ESCAPE = /^\\uFFFFFF([89A-F][0-9A-F])/;
const UNIT_ESCAPE = /^\\u([0-9A-Fa-f]{4})/;

/** Turns the escapes of non-ASCII characters into UTF-8, in place, which never lengthens the text. */
export function unescapeNonAscii(bytes: Buffer): Buffer {
  let copied = 0;
  let length = 0;
  for (let at = bytes.indexOf('\\u'); at >= 0; at = bytes.indexOf('\\u', Math.max(at + 2, copied))) {
    if (isEscaped(bytes, at, copied)) continue;
    const { units, end } = readEscapes(bytes, at);
    if (units.length === 0) continue;
    length += bytes.copy(bytes, length, copied, at);
    length += encode(units).copy(bytes, length);
    copied = end;
  }
  if (copied === 0) return bytes;
  length += bytes.copy(bytes, length, copied);
  return bytes.subarray(0, length);
}

function isEscaped(bytes: Buffer, at: number, floor: number): boolean {
  let first = at;
  while (first > floor && bytes[first - 1] === BACKSLASH) first--;
  return (at - first) % 2 === 1;
}

function readEscapes(bytes: Buffer, start: number): { units: number[]; end: number } {
  const units: number[] = [];
  for (let end = start; ;) {
    const text = bytes.toString('latin1', end, end + 10);
    const match = BYTE_ESCAPE.exec(text) ?? UNIT_ESCAPE.exec(text);
    const unit = match ? parseInt(match[1], 16) : 0;
    if (!match || unit < 0x80) return { units, end };
    units.push(unit);
    end += match[0].length;
  }
}

/** Escapes that spell valid UTF-8 are Yosys's bytes. Any others are characters, as JSON means them. */
function encode(units: readonly number[]): Buffer {
  const asBytes = Buffer.from(units);
  if (units.every((unit) => unit <= 0xff) && isUtf8(asBytes)) return asBytes;
  return Buffer.from(units.map((unit) => String.fromCharCode(unit)).join(''));
}
