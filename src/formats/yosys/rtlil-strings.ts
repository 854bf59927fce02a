// Yosys writes the unusual bytes of an RTLIL string as octal escapes, which 0.69 reads back wrongly. Every version
// reads the bytes themselves.

const NEWLINE = 0x0a;
const QUOTE = 0x22;

/** The same RTLIL, with the bytes of its strings in place of their octal escapes. */
export function withPlainStrings(rtlil: Buffer): Buffer {
  const pieces: Buffer[] = [];
  let copied = 0;
  for (let quote = rtlil.indexOf(QUOTE); quote >= 0;) {
    const start = rtlil.lastIndexOf(NEWLINE, quote) + 1;
    const newline = rtlil.indexOf(NEWLINE, quote);
    const end = newline < 0 ? rtlil.length : newline;
    const line = rtlil.toString('latin1', start, end);
    // A name may hold quotes and backslashes too, but no space.
    const plain = line.replace(/(?<= )".*"$/s, unescapeOctals);
    if (plain !== line) {
      pieces.push(rtlil.subarray(copied, start), Buffer.from(plain, 'latin1'));
      copied = end;
    }
    quote = rtlil.indexOf(QUOTE, end);
  }
  return pieces.length === 0 ? rtlil : Buffer.concat([...pieces, rtlil.subarray(copied)]);
}

/** Text as an RTLIL string. */
export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\0', '\\000')}"`;
}

function unescapeOctals(text: string): string {
  return text.replace(/\\(?:([0-3][0-7]{2})|.)/gs, (escape, octal?: string) =>
    octal ? quoted(String.fromCharCode(parseInt(octal, 8))).slice(1, -1) : escape,
  );
}
