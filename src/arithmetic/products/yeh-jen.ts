// Yeh and Jen, "High-Speed Booth Encoded Parallel Multiplier Design". Every select line is one XOR from the
// multiplier, and each row's lowest bit is added to its negation bit in advance.

import { not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { bitOf, signedLength } from '../word.js';
import type { Word } from '../word.js';
import { windowsOf } from './radix4-digits.js';
import type { TermColumns } from './term-columns.js';

export function yehJenArray(site: TermColumns, multiplicand: Word, multiplier: Word): void {
  const lowest = multiplicand.bits[0];
  windowsOf(multiplier).forEach(({ high, middle, low }, index) => {
    const row = site.shifted(2 * index);
    const builder = row.at('recode');
    const one = builder.xor(middle, low);
    const nonzeroIfEven = builder.xor(high, middle);
    row.addBit(builder.and(high, not(builder.majority(middle, low, lowest))), 1);

    const withSign = (column: number): Literal => builder.xor(bitOf(multiplicand, column), high);
    row.addWord(
      row.row(signedLength(multiplicand) + 1, true, (column) => {
        if (column === 0) return builder.and(lowest, one);
        return builder.andOr21(withSign(column), one, builder.and3(withSign(column - 1), not(one), nonzeroIfEven));
      }),
    );
  });
}
