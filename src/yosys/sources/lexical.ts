// The pieces of Verilog text that hide what stands inside them.

export const COMMENT = /\/\/.*|\/\*[^]*?\*\//.source;
export const STRING = /"(?:[^"\\\n]|\\[^])*"/.source;
export const ESCAPED_NAME = /\\\S+/.source;
export const NAME = `(?:${ESCAPED_NAME}|[A-Za-z_][\\w$]*)`;
/** Not the `(*)` of an event control. */
export const ATTRIBUTE = /\(\*(?!\s*\))(?:[^*]|\*(?!\)))*\*\)/.source;

const PUNCTUATION = new RegExp(`${COMMENT}|${STRING}|${ESCAPED_NAME}|[,;()[\\]{}]`, 'g');

/** An escaped name is the same as the plain one. */
export const unescaped = (name: string): string => name.replace(/^\\/, '');

/** The items between the commas from `start` to `closer`, and where the text goes on. Brackets nest. */
export function listAt(text: string, start: number, closer: ')' | ';'): { items: string[]; end: number } {
  const items: string[] = [];
  let [from, depth] = [start, 0];
  PUNCTUATION.lastIndex = start;
  for (let match; (match = PUNCTUATION.exec(text));) {
    const [piece] = match;
    if (depth === 0 && (piece === ',' || piece === closer)) {
      items.push(text.slice(from, match.index));
      from = match.index + 1;
      if (piece === closer) return { items, end: from };
    } else if ('([{'.includes(piece)) depth++;
    else if (')]}'.includes(piece)) depth--;
  }
  return { items, end: text.length };
}
