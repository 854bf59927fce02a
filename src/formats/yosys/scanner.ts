import { InputError } from '../../support/errors.js';

/** Yosys nests seven deep. */
const MAX_DEPTH = 64;
/** For one cell, wire, port or name; well below V8's limit on a string. */
const MAX_VALUE_BYTES = 256 * 2 ** 20;

const [QUOTE, BACKSLASH, COMMA, COLON, SLASH, STAR, SPACE, NEWLINE] = Buffer.from('"\\,:/* \n');
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY, ZERO, NINE] = Buffer.from('{}[]09');
const SCALAR = /^(-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?|true|false|null)/;
const ESCAPE = /^\\(["\\/bfnrt]|u[0-9A-Fa-f]{4})/;

/**
 * Walks JSON in a buffer and checks its syntax without building it. Unlike `JSON.parse` it has no limit on length,
 * keeps the order of integer-like keys, and knows where it is.
 */
export class JsonScanner {
  constructor(
    readonly bytes: Buffer,
    readonly file: string,
    public position = 0,
  ) {}

  /** Calls `visit` at the value of each member of an object; it must consume that value. */
  members(visit: (key: string, keyStart: number) => void): void {
    this.sequence(OPEN_OBJECT, CLOSE_OBJECT, () => {
      this.peek();
      const start = this.position;
      visit(this.key(), start);
    });
  }

  /** Reads a member's key and stops at its value. */
  key(): string {
    const quoted = this.textOf(() => this.skipString());
    const key = quoted.includes('\\') ? (JSON.parse(quoted) as string) : quoted.slice(1, -1);
    this.expect(COLON);
    this.peek();
    return key;
  }

  value(): unknown {
    return JSON.parse(this.textOf(() => this.skipValue()));
  }

  skipValue(depth = 0): void {
    if (depth > MAX_DEPTH) {
      this.fail(`the JSON is nested more than ${MAX_DEPTH} deep.`, 'Write the netlist with write_json in Yosys.');
    }
    const first = this.peek();
    if (first === QUOTE) this.skipString();
    else if (first === OPEN_ARRAY) this.sequence(OPEN_ARRAY, CLOSE_ARRAY, () => this.skipValue(depth + 1));
    else if (first !== OPEN_OBJECT) this.skipScalar();
    else {
      this.sequence(OPEN_OBJECT, CLOSE_OBJECT, () => {
        this.skipString();
        this.expect(COLON);
        this.skipValue(depth + 1);
      });
    }
  }

  /** The next byte that is not blank; undefined at the end. */
  peek(): number | undefined {
    const { bytes } = this;
    for (let at = this.position; ; at++) {
      const byte = bytes[at];
      if (byte === SPACE || byte === NEWLINE || byte === 0x0d || byte === 0x09) continue;
      this.position = at;
      if (byte !== SLASH || bytes[at + 1] !== STAR) return byte;
      this.blankComment();
    }
  }

  fail(problem: string, remedy: string, at = this.position, within?: string): never {
    let line = 1;
    for (let index = 0; index < at; index++) if (this.bytes[index] === NEWLINE) line++;
    throw new InputError('bad-netlist', problem, remedy, { file: this.file, line, within });
  }

  unexpected(wanted: string): never {
    if (this.position >= this.bytes.length) {
      this.fail(`the file ends where ${wanted} should follow.`, 'It was cut short: write it again with write_json.');
    }
    const found = this.bytes.toString('utf8', this.position, this.position + 20).split(/[\r\n]/)[0];
    this.fail(
      `expected ${wanted}, but found ${found === '' ? 'the end of the line' : JSON.stringify(found)}.`,
      'Mend the JSON there, or write it again with write_json in Yosys.',
    );
  }

  private textOf(skip: () => void): string {
    this.peek();
    const start = this.position;
    skip();
    if (this.position - start > MAX_VALUE_BYTES) {
      this.fail(`one entry is longer than ${MAX_VALUE_BYTES / 2 ** 20} MiB.`, 'Split it, or leave it out.', start);
    }
    return this.bytes.toString('utf8', start, this.position);
  }

  private sequence(open: number, close: number, item: () => void): void {
    this.expect(open);
    if (this.peek() !== close) {
      for (item(); this.peek() === COMMA; item()) this.position++;
      if (this.peek() !== close) this.unexpected(`"," or "${String.fromCharCode(close)}"`);
    }
    this.position++;
  }

  private expect(byte: number): void {
    if (this.peek() !== byte) this.unexpected(`"${String.fromCharCode(byte)}"`);
    this.position++;
  }

  private skipString(): void {
    if (this.peek() !== QUOTE) this.unexpected('a quoted name');
    const { bytes } = this;
    let at = this.position + 1;
    for (let byte = bytes[at]; byte !== QUOTE; byte = bytes[++at]) {
      if (byte >= SPACE && byte !== BACKSLASH) continue;
      this.position = at;
      if (byte !== BACKSLASH) this.unexpected('a closing quote');
      if (!ESCAPE.test(bytes.toString('latin1', at, at + 6))) this.unexpected('a valid escape');
      at++;
    }
    this.position = at + 1;
  }

  private skipScalar(): void {
    const { bytes, position } = this;
    // Nearly all are net numbers, which need no regular expression.
    let end = position;
    while (bytes[end] >= ZERO && bytes[end] <= NINE) end++;
    const next = bytes[end];
    if (bytes[position] > ZERO && end > position && (next === COMMA || next === SPACE || next === CLOSE_ARRAY)) {
      this.position = end;
      return;
    }
    const match = SCALAR.exec(bytes.toString('latin1', position, position + 40)) ?? this.unexpected('a value');
    this.position += match[0].length;
  }

  /** `write_json -aig` writes comments, which `read_json` refuses, so they must not reach the output. */
  private blankComment(): void {
    const end = this.bytes.indexOf('*/', this.position + 2);
    if (end < 0) this.fail('a comment is never closed.', 'Write the netlist again with write_json in Yosys.');
    for (let at = this.position; at < end + 2; at++) if (this.bytes[at] !== NEWLINE) this.bytes[at] = SPACE;
  }
}
