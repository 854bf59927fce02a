/** V8 quotes this many characters before an unexpected token, and gives no position. */
const QUOTED_BEFORE = 10;

/** Why `JSON.parse` threw on a text, and on which line. */
export function explainJsonError(error: unknown, text: string): { cause: string; line: number } {
  const { message } = error as Error;
  const [, position] = /at position (\d+)/.exec(message) ?? [];
  const [, token, cut, quote] = /^Unexpected token '(.)', (\.\.\.)?"(.*)"(?:\.\.\.)? is not/s.exec(message) ?? [];
  let offset = position === undefined ? text.trimEnd().length : Number(position);
  if (quote !== undefined) offset = cut ? text.indexOf(quote) + QUOTED_BEFORE : quote.indexOf(token);
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  const cause = quote === undefined ? message.replace(/( in JSON)? at position.*/s, '') : `Unexpected "${token}"`;
  return { cause, line };
}

/** The same text whatever the order in which an object's fields were set. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}
