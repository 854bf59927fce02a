import { expect, test } from 'vitest';
import { quoted, withPlainStrings } from '../../src/formats/yosys/rtlil-strings.js';

const plain = (text: string) => withPlainStrings(Buffer.from(text)).toString();

test.each([
  [String.raw`attribute \note "gr\303\266\303\237e"`, String.raw`attribute \note "größe"`],
  [String.raw`    parameter \T "a \001\" b"`, '    parameter \\T "a \x01\\" b"'],
  [String.raw`attribute \"\303 "\042\134\012"`, String.raw`attribute \"\303 "\"\\\n"`],
])('octal escapes become bytes in %s', (line, expected) => {
  expect(plain(`autoidx 1\n${line}\n${line}`)).toBe(`autoidx 1\n${expected}\n${expected}`);
});

test.each([String.raw`attribute \src "c:\\303\000"`, String.raw`  connect \303 \"\101"`])(
  'names, escaped backslashes and zero bytes stay in %s',
  (line) => expect(plain(`${line}\n`)).toBe(`${line}\n`),
);

test('new text is quoted without octal escapes', () => {
  expect(quoted('a"b\\c\ndö')).toBe(String.raw`"a\"b\\c\ndö"`);
});
