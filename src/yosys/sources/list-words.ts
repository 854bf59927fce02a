// The words of a file list. Icarus takes a line for one name, and Verilator splits it as a shell would. Where the two
// differ, the reading counts that names something which is there.

/** A comment, or a word with its quotes and escapes. */
const PIECE = /\/\*[^]*?\*\/|(?:\/\/|#).*|((?:"(?:\\.|[^"\\\r\n])*"|\\.|\/(?!\*)|[^\s/])+)/y;
const REST_OF_LINE = /(?:[^/\r\n]|\/(?![/*]))*/y;

export class ListWords {
  private position = 0;
  /** Of the last word. */
  private start = 0;

  constructor(private readonly text: string) {}

  /** The line of the last word. */
  get line(): number {
    return this.text.slice(0, this.start).split('\n').length;
  }

  /** The next word as it is written. */
  next(): string | undefined {
    while (this.position < this.text.length) {
      PIECE.lastIndex = this.start = this.position;
      const [piece, word] = PIECE.exec(this.text) ?? [' '];
      this.position += piece.length;
      if (word !== undefined) return word;
    }
    return undefined;
  }

  /** The next word, if it is on this line. */
  peekInLine(): string | undefined {
    const { position, start } = this;
    const word = this.next();
    const isInLine = !this.text.slice(position, this.start).includes('\n');
    [this.position, this.start] = [position, start];
    return isInLine ? word : undefined;
  }

  /** What `find` gives for `word`, which ends the last word, or else for the name that Icarus would read there. */
  findPath(word: string, find: (path: string) => string | undefined): string | undefined {
    const found = find(unquoted(word));
    REST_OF_LINE.lastIndex = this.position - word.length;
    const [name] = REST_OF_LINE.exec(this.text)!;
    const asLine = name.trim() === word || (word.includes('//') && found) ? undefined : find(name.trim());
    if (asLine === undefined) return found;
    this.position += name.length - word.length;
    return asLine;
  }
}

/** As Verilator reads a word. Other backslashes stay, for the paths of Windows. */
export function unquoted(word: string): string {
  return word.replace(/\\(["' \\])|"/g, '$1');
}

/** A macro's value keeps its quotes, as in Icarus. Verilator's ways to keep them, `\"a\"` and `'"a"'`, do the same. */
export function withQuotes(word: string): string {
  if (/^".*"$/.test(word)) return unquoted(word);
  return word.replace(/'(".*")'|("(?:\\.|[^"\\])*")|\\(["' \\])/g, '$1$2$3');
}
