// R4ARBM1 to 4: an RBMPPG-2 multiplier whose low columns have an approximate encoder, adder and converter. The
// encoders and the converter are the published ones. The two adders are reconstructions: see docs/papers.md.

import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { Columns } from '../heap.js';
import { wordOfOperand } from '../products/index.js';
import type { DigitBits } from '../products/radix4-digits.js';
import { modifiedRows, onesEncoder, paddedLength, zeroEncoder } from '../products/redundant.js';
import type { Encoder } from '../products/redundant.js';
import type { TermColumns } from '../products/term-columns.js';
import type { RedundantDigit, RedundantRow } from '../redundant.js';
import type { Compressor } from '../trees/compressor.js';
import { converterColumns } from '../trees/redundant.js';
import type { InexactCells } from '../trees/redundant.js';
import { bitOf } from '../word.js';
import type { ApproximateShape } from './shape.js';

/** A row bit from one multiplicand bit instead of two: R4ANMBE6 if `newEncoder`, and otherwise R4AMBE6. */
export function approximateBit(builder: CircuitBuilder, bit: Literal, window: DigitBits, newEncoder: boolean): Literal {
  const { high, middle, low } = window;
  const withSign = builder.xor(bit, high);
  return newEncoder ? builder.andOr21(middle, low, withSign) : builder.and(builder.or(middle, low), withSign);
}

/** The site starts at the product's column 0. */
export function approximateRows(site: TermColumns, shape: ApproximateShape): RedundantRow[] {
  const encoder: Encoder = (row, multiplicand, window) => {
    const { bits, owed } = (shape.newEncoder ? onesEncoder : zeroEncoder)(row, multiplicand, window);
    const approximated = bits.map((exact, column) => {
      if (row.shift + column >= shape.inexact) return exact;
      return approximateBit(row.at('product', column), bitOf(multiplicand, column), window, shape.newEncoder);
    });
    return { bits: approximated, owed };
  };
  const multiplicand = wordOfOperand(site.builder, shape.multiplicand);
  const multiplier = wordOfOperand(site.builder, shape.multiplier);
  return modifiedRows(site, multiplicand, multiplier, encoder, shape.inexact <= paddedLength(multiplier) - 4);
}

/** Neither cell has a carry-in, so both are one XOR faster than the exact one. */
export function approximateCells({ inexact, roughCells }: ApproximateShape): InexactCells {
  const cell: Compressor = (builder, [xu, xv, yu, yv]) => {
    const eitherPositive = builder.andOr22(xu, xv, yu, yv);
    const eitherNegative = roughCells ? FALSE : builder.andOr22(not(xu), not(xv), not(yu), not(yv));
    const odd = builder.xor(builder.xor(xu, xv), builder.xor(yu, yv));
    return { sum: not(odd), carry: builder.and(eitherPositive, not(eitherNegative)), carryOut: TRUE };
  };
  return { columns: inexact, cell };
}

/** The inexact digits are converted by a NOR each. The rest always borrow, against the adders' upward error. */
export function approximateConverter(
  builder: CircuitBuilder,
  row: readonly RedundantDigit[],
  shape: ApproximateShape,
): Columns {
  if (shape.inexact === 0) return converterColumns(row, shape.width);
  return row.map(([u, v], column) => {
    const bits = column < shape.inexact ? [builder.at('tree', column).and(not(u), not(v))] : [u, v];
    return bits.filter((bit) => bit !== FALSE);
  });
}
