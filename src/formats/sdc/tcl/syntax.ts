// Tcl's syntax: commands of words, with variables and nested commands inside the words.

export type TclWordPart =
  | string
  | { readonly variable: string; readonly index?: readonly TclWordPart[] }
  | { readonly script: readonly Command[] };

export interface TclWord {
  readonly parts: readonly TclWordPart[];
  /** Written with `{*}`. */
  readonly expand: boolean;
  readonly line: number;
}

export type Command = readonly TclWord[];

/** A fault in a script. The reader adds the file, and the line where none is given. */
export class TclError extends Error {
  constructor(
    problem: string,
    readonly remedy: string,
    readonly line?: number,
  ) {
    super(problem);
  }
}

/** Of brackets, parentheses, bodies, procedures and sourced files. */
export const MAX_NESTING = 100;

export function nestedTooDeeply(): TclError {
  return new TclError(`This nests more than ${MAX_NESTING} deep.`, 'Look for a procedure or file that calls itself.');
}

const BLANKS = /(?:[ \t\r\f\v\u00a0]|\\\n)+/y;
const CONTINUATION = /\\\n[ \t]*/y;
const COMMENT = /#[^\n]*/y;
const NAME = /(?:\w|::)+/y;
const BRACED_NAME = /\{[^}]*\}/y;
const ESCAPES = new Map(Object.entries({ n: '\n', t: '\t', r: '\r' }));

export class TclParser {
  private position = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private line = 1,
  ) {}

  /** The next character, or '' at the end. */
  peek(): string {
    return this.text.charAt(this.position);
  }

  /** Consumes a match of a sticky pattern. */
  take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text)?.[0];
    for (let count = match?.length ?? 0; count > 0; count--) this.advance();
    return match;
  }

  /** The next command, if there is one before the end of the text, or of the brackets. */
  command(inBrackets = false): Command | undefined {
    const words: TclWord[] = [];
    for (;;) {
      this.take(BLANKS);
      const next = this.peek();
      if (next === '' || (inBrackets && next === ']')) return words.length > 0 ? words : undefined;
      if (next === '\n' || next === ';') {
        this.advance();
        if (words.length > 0) return words;
      } else if (next === '#' && words.length === 0) this.comment();
      else words.push(this.word(inBrackets));
    }
  }

  /** The text inside balanced braces. Continued lines stay as they are, so that a body keeps its line numbers. */
  braced(): string {
    const [start, line] = [this.position, this.line];
    let open = 0;
    do {
      const character = this.advance();
      if (character === '') throw unclosed('brace', line);
      if (character === '\\') this.advance();
      else if (character === '{') open++;
      else if (character === '}') open--;
    } while (open > 0);
    return this.text.slice(start + 1, this.position - 1);
  }

  quoted(): TclWordPart[] {
    return this.enclosed('"', 'quote', () => this.parts(() => this.peek() === '"'));
  }

  bracketed(): TclWordPart {
    return this.enclosed(']', 'bracket', () => {
      const script: Command[] = [];
      for (let command; (command = this.command(true));) script.push(command);
      return { script };
    });
  }

  variable(): TclWordPart {
    this.advance();
    const braced = this.take(BRACED_NAME);
    if (braced) return { variable: braced.slice(1, -1) };
    const variable = this.take(NAME);
    if (variable === undefined) return '$';
    if (this.peek() !== '(') return { variable };
    return { variable, index: this.enclosed(')', 'parenthesis', () => this.parts(() => this.peek() === ')')) };
  }

  private advance(): string {
    const character = this.peek();
    if (character === '\n') this.line++;
    if (character !== '') this.position++;
    return character;
  }

  private comment(): void {
    let line = this.take(COMMENT);
    while (line?.endsWith('\\')) line = this.take(/\n[^\n]*/y);
  }

  private word(inBrackets: boolean): TclWord {
    const line = this.line;
    const expand = this.take(/\{\*\}(?=\S)/y) !== undefined;
    const atEnd = (): boolean => {
      const next = this.peek();
      if (next === '\\') return this.text[this.position + 1] === '\n';
      return ' \t\n\r\f\v\u00a0;'.includes(next) || (inBrackets && next === ']');
    };
    const opening = this.peek();
    const parts = opening === '{' ? [this.braced()] : opening === '"' ? this.quoted() : this.parts(atEnd);
    if (!atEnd()) {
      const closing = opening === '{' ? 'brace' : 'quote';
      throw new TclError(`Text follows the closing ${closing}.`, 'Put a blank after it.', this.line);
    }
    return { parts, expand, line };
  }

  private parts(atEnd: () => boolean): TclWordPart[] {
    const parts: TclWordPart[] = [];
    while (this.peek() !== '' && !atEnd()) {
      const next = this.peek();
      if (next === '$') parts.push(this.variable());
      else if (next === '[') parts.push(this.bracketed());
      else if (next === '\\') parts.push(this.escape());
      else parts.push(this.take(/[^\s$[\]\\;")]+/y) ?? this.advance());
    }
    return parts;
  }

  private escape(): string {
    if (this.take(CONTINUATION)) return ' ';
    this.advance();
    const character = this.advance();
    return ESCAPES.get(character) ?? character;
  }

  private enclosed<T>(closing: string, what: string, inside: () => T): T {
    const line = this.line;
    if (++this.depth > MAX_NESTING) throw new TclError(nestedTooDeeply().message, 'Use variables.', line);
    this.advance();
    const result = inside();
    if (this.advance() !== closing) throw unclosed(what, line);
    this.depth--;
    return result;
  }
}

function unclosed(what: string, line: number): TclError {
  return new TclError(`A ${what} opens here and never closes.`, 'Close it. Was the file cut short?', line);
}

/** The elements of a Tcl list. */
export function splitList(text: string): string[] {
  if (!/[{"\\]/.test(text)) return text.match(/\S+/g) ?? [];
  const parser = new TclParser(text);
  const elements: string[] = [];
  try {
    for (;;) {
      parser.take(/(?:\s|\\\n)+/y);
      if (parser.peek() === '') return elements;
      if (parser.peek() === '{') elements.push(parser.braced());
      else {
        const word = parser.take(/"(?:[^"\\]|\\.)*"/sy)?.slice(1, -1) ?? parser.take(/(?:[^\s\\]|\\.)+|\\/y)!;
        elements.push(word.replace(/\\(.)/gs, (_, character: string) => ESCAPES.get(character) ?? character));
      }
    }
  } catch (error) {
    // The line would be one within the list.
    throw error instanceof TclError ? new TclError('A list has unbalanced braces.', 'Close them.') : error;
  }
}

export function joinList(elements: readonly string[]): string {
  return elements.map(quoteElement).join(' ');
}

function quoteElement(element: string): string {
  if (/^[^\s{}[\]$;"\\]+$/.test(element)) return element;
  let open = 0;
  for (const character of element) {
    if (character === '{') open++;
    if (character === '}' && --open < 0) break;
  }
  if (open === 0 && !element.includes('\\')) return `{${element}}`;
  return element.replace(/[\s{}[\]$;"\\]/g, (found) => `\\${{ '\n': 'n', '\r': 'r' }[found] ?? found}`);
}
