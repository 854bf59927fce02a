// Expands macros, includes and conditions, to find out which modules the sources define and use. Yosys still reads the
// files themselves, so a mistake is passed over here and left for Yosys to report.

import { COMMENT, ESCAPED_NAME, listAt, STRING } from './lexical.js';
import type { SourceTexts } from './texts.js';

const PIECE = `${COMMENT}|${STRING}|${ESCAPED_NAME}|\`[A-Za-z_][\\w$]*`;
const MACRO_NAME = /\s*([\w$]+)/y;
/** With its continuations. */
const REST_OF_LINE = new RegExp(String.raw`(?:\\\r?\n|${STRING}|//.*?(?=\\?$)|/\*[^]*?\*/|.)*`, 'my');
const INCLUDED = /\s*(?:"[^"\n]*"|`[\w$]+(?:\(.*\))?)/y;
const TRANSLATE = /^\/[/*]\s*(?:synopsys|synthesis)\s+translate_(on|off)\b/;
/** As `read_verilog` has them. */
const PREDEFINED = '`define SYNTHESIS 1\n`define YOSYS 1\n';

interface Macro {
  readonly body: string;
  /** With their defaults. */
  readonly parameters?: readonly (readonly [name: string, fallback: string])[];
}

/** The state of an `ifdef: its present branch is taken, none has been so far, or no later one can be. */
type Branch = 'taken' | 'waiting' | 'done';

class Cursor {
  position = 0;

  constructor(readonly text: string) {}

  /** `pattern` is sticky. Gives its group if it has one. */
  take(pattern: RegExp): string {
    pattern.lastIndex = this.position;
    const [whole = '', group = whole] = pattern.exec(this.text) ?? [];
    this.position += whole.length;
    return group;
  }

  /** The list in parentheses, if `opening` matches here. */
  takeList(opening: RegExp): string[] | undefined {
    if (!this.take(opening)) return undefined;
    const { items, end } = listAt(this.text, this.position, ')');
    this.position = end;
    return items;
  }
}

/** Macros carry over from one file to the next. */
export class Preprocessor {
  private readonly macros = new Map<string, Macro>();
  private readonly branches: Branch[] = [];
  /** The macros and files that are being expanded, which must not be entered again. */
  private readonly open = new Set<Macro | string>();
  private isTranslated = true;

  constructor(
    private readonly texts: SourceTexts,
    definitions: string,
  ) {
    this.expand(PREDEFINED + definitions, '');
  }

  /** The code of a file, without comments. */
  codeOf(path: string): string {
    return this.enter(path, () => this.expand(this.texts.read(path).text, path));
  }

  private get isActive(): boolean {
    return (this.branches.at(-1) ?? 'taken') === 'taken';
  }

  private expand(text: string, path: string): string {
    const [cursor, pieces] = [new Cursor(text), new RegExp(PIECE, 'g')];
    const code: string[] = [];
    const emit = (part: string): unknown => this.isActive && this.isTranslated && code.push(part);
    for (let match; (match = pieces.exec(text)); pieces.lastIndex = cursor.position) {
      const [piece] = match;
      emit(text.slice(cursor.position, match.index));
      cursor.position = pieces.lastIndex;
      if (piece[0] === '`') code.push(this.directive(piece.slice(1), cursor, path));
      else emit(piece[0] === '/' ? ' ' : piece);
      const [, translation] = TRANSLATE.exec(piece) ?? [];
      if (translation && this.isActive) this.isTranslated = translation === 'on';
    }
    emit(text.slice(cursor.position));
    return code.join('');
  }

  private directive(name: string, cursor: Cursor, path: string): string {
    const { branches, macros, isActive } = this;
    const isDefined = (): boolean => macros.has(cursor.take(MACRO_NAME));
    if (name === 'ifdef' || name === 'ifndef') {
      const holds = isDefined() === (name === 'ifdef');
      branches.push(!isActive ? 'done' : holds ? 'taken' : 'waiting');
    } else if (name === 'elsif' || name === 'else') {
      const holds = name === 'else' || isDefined();
      branches.push(branches.pop() !== 'waiting' ? 'done' : holds ? 'taken' : 'waiting');
    } else if (name === 'endif') branches.pop();
    else if (name === 'define') this.define(cursor);
    else if (!isActive) return '';
    else if (name === 'undef') macros.delete(cursor.take(MACRO_NAME));
    else if (name === 'undefineall') macros.clear();
    else if (name === 'include') return this.include(cursor, path);
    else if (macros.has(name)) return this.call(macros.get(name)!, cursor, path);
    return '';
  }

  private define(cursor: Cursor): void {
    const name = cursor.take(MACRO_NAME);
    const parameters = cursor.takeList(/\(/y)?.map((item) => {
      const [, parameter, fallback] = /([\w$]*)\s*=?([^]*)/.exec(item.replace(/^[\s\\]+/, ''))!;
      return [parameter, fallback] as const;
    });
    const body = cursor.take(REST_OF_LINE).replace(/\\(?=\r?\n)/g, '');
    if (this.isActive) this.macros.set(name, { body: body.trim(), parameters });
  }

  private include(cursor: Cursor, parent: string): string {
    const [, name] = /"(.*)"/.exec(this.expand(cursor.take(INCLUDED), parent)) ?? [];
    const [path] = name ? this.texts.findIncluded(name, parent) : [];
    return path === undefined ? '' : `\n${this.codeOf(path)}\n`;
  }

  private call(macro: Macro, cursor: Cursor, path: string): string {
    const given = (macro.parameters && cursor.takeList(/\s*\(/y)) ?? [];
    const values = new Map(
      macro.parameters?.map(([name, fallback], at) => [name, this.expand(given[at]?.trim() || fallback.trim(), path)]),
    );
    const body = macro.body.replace(/[\w$]+/g, (word) => values.get(word) ?? word).replace(/``|`(?=["\\])/g, '');
    return this.enter(macro, () => this.expand(body, path));
  }

  private enter(what: Macro | string, expand: () => string): string {
    if (this.open.has(what)) return '';
    this.open.add(what);
    const code = expand();
    this.open.delete(what);
    return code;
  }
}
