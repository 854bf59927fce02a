// The structure of a LEF file: statements that end in a semicolon, within blocks that end in END.
import { InputError } from '../../support/errors.js';
import { excerpt } from '../../support/printable.js';

export interface LefStatement {
  /** In capitals, since keywords may be written in either case. */
  readonly keyword: string;
  readonly words: readonly string[];
  readonly line: number;
}

/** A block at the top of a file, with its own statements. Those of the blocks inside it are not kept. */
export interface LefBlock {
  readonly keyword: string;
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly statements: readonly LefStatement[];
}

/** What follows a block's END: the name that followed its keyword, the keyword again, or nothing. */
type Closing = 'name' | 'keyword' | 'bare';

/** The blocks that each block can hold. Elsewhere the same keywords start plain statements, as LAYER does in a via. */
const INNER_BLOCKS: Readonly<Record<string, Readonly<Record<string, Closing>>>> = {
  LIBRARY: {
    ...{ LAYER: 'name', VIA: 'name', VIARULE: 'name', SITE: 'name', MACRO: 'name', NONDEFAULTRULE: 'name' },
    ...{ ARRAY: 'name', UNITS: 'keyword', PROPERTYDEFINITIONS: 'keyword', SPACING: 'keyword', IRDROP: 'keyword' },
    ...{ NOISETABLE: 'keyword', CORRECTIONTABLE: 'keyword' },
  },
  MACRO: { PIN: 'name', OBS: 'bare', DENSITY: 'bare', TIMING: 'keyword' },
  PIN: { PORT: 'bare' },
  NONDEFAULTRULE: { LAYER: 'name', VIA: 'name', SPACING: 'keyword' },
  ARRAY: { FLOORPLAN: 'name', DEFAULTCAP: 'keyword' },
};
/** They follow a via's name, with no semicolon. */
const VIA_MARKS = new Set(['DEFAULT', 'GENERATE', 'GENERATED', 'TOPOFSTACKONLY']);
/** A line's end, a comment, a string, a semicolon or a word. */
const TOKEN = /\r\n?|\n|#[^\r\n]*|"(?:\\.|[^"\\])*"|;|[^\s;]+/gs;

export function parseLef(text: string, file: string): LefBlock[] {
  return new LefParser(text, file).readLibrary();
}

export function badLef(problem: string, file: string, line?: number): InputError {
  return new InputError('bad-lef', problem, 'Correct it, or leave this file out of --lef.', { file, line });
}

class LefParser {
  private readonly tokens: Iterator<RegExpMatchArray>;
  /** The next token, and its line. Undefined at the end of the file. */
  private token?: string;
  private line = 1;

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.tokens = text.matchAll(TOKEN);
    this.take();
  }

  readLibrary(): LefBlock[] {
    const blocks: LefBlock[] = [];
    while (this.token !== undefined) {
      // Cell LEFs are often joined end to end, so END LIBRARY ends nothing.
      if (this.keyword === 'END') this.readEnd('LIBRARY');
      else if (Object.hasOwn(INNER_BLOCKS.LIBRARY, this.keyword)) blocks.push(this.readBlock('LIBRARY'));
      else this.readStatement();
    }
    return blocks;
  }

  private get keyword(): string {
    return this.token?.toUpperCase() ?? '';
  }

  private readBlock(parent: string): LefBlock {
    const { keyword, line, file } = this;
    const closing = INNER_BLOCKS[parent][keyword];
    this.take();
    const name = closing === 'name' ? (this.take() ?? '') : keyword;
    while (VIA_MARKS.has(this.keyword)) this.take();
    const statements: LefStatement[] = [];
    while (this.keyword !== 'END') {
      if (this.token === undefined) {
        const block = closing === 'name' ? `${keyword} ${excerpt(name)}` : keyword;
        throw badLef(`the file ends inside ${block}: it may be cut short.`, file, line);
      }
      if (Object.hasOwn(INNER_BLOCKS[keyword] ?? {}, this.keyword)) this.readBlock(keyword);
      else statements.push(this.readStatement());
    }
    this.readEnd(closing === 'bare' ? undefined : name);
    return { keyword, name, file, line, statements };
  }

  private readEnd(name?: string): void {
    const { line } = this;
    this.take();
    if (name === undefined) return;
    if (this.keyword !== name.toUpperCase()) {
      throw badLef(`"END ${excerpt(this.token ?? '')}" stands where "END ${excerpt(name)}" should.`, this.file, line);
    }
    this.take();
  }

  private readStatement(): LefStatement {
    const { keyword, line } = this;
    if (!/^[A-Z][A-Z0-9_]*$|^[;&]/.test(keyword) || keyword === 'LIBRARY') {
      const problem = `no statement starts with "${excerpt(this.token!)}": the file is damaged, or not a LEF file.`;
      throw badLef(problem, this.file, line);
    }
    const end = keyword === 'BEGINEXT' ? 'ENDEXT' : ';';
    const words: string[] = [];
    while (this.keyword !== end) {
      if (this.token === undefined) throw badLef(`${excerpt(keyword)} is not ended by "${end}".`, this.file, line);
      words.push(this.take()!);
    }
    this.take();
    return { keyword, words: words.slice(1), line };
  }

  /** Gives the next token, and moves on. */
  private take(): string | undefined {
    const taken = this.token;
    if (taken?.startsWith('"')) this.line += taken.split('\n').length - 1;
    for (;;) {
      this.token = this.tokens.next().value?.[0];
      if (this.token === undefined || !'\r\n#'.includes(this.token[0])) return taken;
      if (this.token[0] !== '#') this.line++;
    }
  }
}
