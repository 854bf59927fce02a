// A net is one bit of an integer. A list of nets is read back as an integer, run by run.

import { powerOfTwo } from '../expression.js';
import { add, constant, type Integer, type Integers, valueIfConstant, within } from './integers.js';

/** A constant, or a bit of an integer in two's complement. */
export type WordBit = boolean | { readonly word: Integer; readonly index: number; readonly inverted: boolean };

export const not = (bit: WordBit): WordBit => (typeof bit === 'boolean' ? !bit : { ...bit, inverted: !bit.inverted });

export function bitsOfWord(word: Integer, width: number): WordBit[] {
  const value = valueIfConstant(word);
  return Array.from({ length: width }, (_, index) =>
    value === undefined ? { word, index, inverted: false } : ((value >> BigInt(index)) & 1n) === 1n,
  );
}

/** Whether `bit` lies so many places above `first`, in the same word and sense. */
export function follows(first: WordBit, bit: WordBit | undefined, places: number): boolean {
  if (typeof first !== 'object' || typeof bit !== 'object') return false;
  return bit.word === first.word && bit.inverted === first.inverted && bit.index === first.index + places;
}

/** The number that the bits spell. With a width, it is any number that has the same low bits. */
export function valueOfBits(
  integers: Integers,
  given: readonly WordBit[],
  isSigned: boolean,
  width = Infinity,
): Integer {
  const bits = given.slice(0, width);
  const repeats = (): boolean => bits.length > 1 && follows(bits.at(-2)!, bits.at(-1), 0);
  // Bits that fill the width may be read either way, so a repeated top bit is a sign extension.
  const signed = isSigned || (given.length >= width && (repeats() || (bits.at(-1) === true && bits.at(-2) === true)));
  while (signed && repeats()) bits.pop();

  let total = constant(0n);
  for (let start = 0, end = 1; start < bits.length; start = end++) {
    const first = bits[start];
    while (follows(first, bits[end], end - start)) end++;
    const hasSign = signed && end === bits.length;
    // The sign of an input is a word of its own, which has nothing above it.
    const isSignBit = hasSign && typeof first === 'object' && first.word.range.every((end) => end === 0n || end === 1n);
    const top = end === width && !isSignBit ? 'open' : hasSign ? 'signed' : 'unsigned';
    const run =
      typeof first === 'boolean'
        ? constant(BigInt(first) * (hasSign ? -1n : 1n))
        : valueOfRun(integers, first, end - start, top);
    total = add(total, run, powerOfTwo(start));
  }
  return total;
}

/** An open run keeps the word's higher bits, which weigh nothing where it is read. */
function valueOfRun(
  integers: Integers,
  { word, index, inverted }: Exclude<WordBit, boolean>,
  length: number,
  top: 'open' | 'signed' | 'unsigned',
): Integer {
  const from = (place: number): Integer => integers.divide(word, powerOfTwo(index + place));
  const size = powerOfTwo(length);
  let value = from(0);
  if (top === 'unsigned') value = within(add(value, from(length), -size), [0n, size - 1n]);
  if (top === 'signed') {
    const above = add(from(length - 1), from(length), -1n);
    value = within(add(value, above, -size), [-size / 2n, size / 2n - 1n]);
  }
  return inverted ? add(constant(top === 'unsigned' ? size - 1n : -1n), value, -1n) : value;
}
