// Booth digits of x + y, with no carry that runs further than the next digit (Zimmermann and Tran, "Optimized Synthesis
// of Sum-of-Products"). A digit is worth -2 high + middle + low whatever its three bits are, so two small adders for
// each pair of columns are enough to bring the sum into that form.

import { FALSE, TRUE, not } from '../circuit.js';
import { wordOfOperand } from '../products/index.js';
import { multiplesOf } from '../products/multiples.js';
import { boothDigit, type Digit } from '../products/radix4-digits.js';
import { addRow, negationOf, radix4Row } from '../products/radix4-rows.js';
import type { TermColumns } from '../products/term-columns.js';
import type { ProductPair } from '../sum/pairs.js';
import { bitOf, shiftLeft, signedLength, type Word } from '../word.js';

export function addProductPair(whole: TermColumns, { multiplicand, addends }: ProductPair): void {
  const shift = Math.min(...addends.map((addend) => addend.shift));
  const site = whole.shifted(shift, addends[0].negated);
  const [x, y] = addends.map((addend) =>
    shiftLeft(wordOfOperand(site.builder, addend.factors[0]), addend.shift - shift),
  );
  const word = wordOfOperand(site.builder, multiplicand);
  const multiple = multiplesOf(site, word);
  const negation = negationOf(site.at('recode'), word, site.variant.mergedBits ?? 0);
  site.notes.add('a factor recoded from carry-save form');
  digitsOfSum(site, x, y, addends[0].negated !== addends[1].negated).forEach((digit, index) => {
    const row = site.shifted(2 * index);
    addRow(row, radix4Row(row, digit, multiple, negation));
  });
}

function digitsOfSum(site: TermColumns, x: Word, y: Word, subtracts: boolean): Digit[] {
  // The lowest digit has room for one more bit: all of y, or the one that completes its negation.
  const isCarry = !subtracts && !y.signed && y.bits.length === 1;
  const bitOfY = (column: number) => (isCarry ? FALSE : bitOf(y, column) ^ Number(subtracts));
  const length = isCarry ? signedLength(x) : Math.max(signedLength(x), signedLength(y));
  let [low, carry] = [isCarry ? y.bits[0] : subtracts ? TRUE : FALSE, FALSE];
  const digits: Digit[] = [];
  for (let column = 0; column < length; column += 2) {
    const builder = site.builder.at('recode', site.shift + column, true);
    const even = builder.fullAdder(bitOf(x, column), bitOfY(column), carry);
    const odd = builder.halfAdder(bitOf(x, column + 1), bitOfY(column + 1));
    const window = { high: builder.xor(odd.sum, even.carry), middle: even.sum, low };
    [low, carry] = [builder.or(odd.sum, even.carry), odd.carry];
    digits.push(boothDigit(site.at('recode', column), window));
  }
  if (isCarry || length % 2 === 1) return digits;
  // What the last digit carries out, less the two signs, is -1, 0 or 1.
  const builder = site.at('recode', length);
  const isNegative = builder.or(bitOf(x, length), bitOfY(length));
  const selects = [[1, builder.and(low, not(isNegative))] as const, [-1, builder.and(not(low), isNegative)] as const];
  return [...digits, { selects: selects.filter(([, select]) => select !== FALSE) }];
}
