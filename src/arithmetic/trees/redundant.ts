// The tree of redundant-binary adders: each stage adds neighbouring rows, and no carry travels more than two columns.

import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Columns } from '../heap.js';
import { ZERO_DIGIT, isZeroDigit } from '../redundant.js';
import type { RedundantDigit } from '../redundant.js';
import { listOf } from '../word.js';
import { redundantAdder } from './compressor.js';
import type { Compressor } from './compressor.js';

type Row = readonly RedundantDigit[];

/** A cheaper cell for the columns below `columns`. */
export interface InexactCells {
  readonly columns: number;
  readonly cell: Compressor;
}

export function redundantTree(
  builder: CircuitBuilder,
  allRows: readonly Row[],
  inexact?: InexactCells,
): { row: Row; stages: number } {
  let rows = allRows;
  let stages = 0;
  for (; rows.length > 1; stages++) {
    const pairs = listOf(Math.ceil(rows.length / 2), (pair) => rows.slice(2 * pair, 2 * pair + 2));
    rows = pairs.map(([x, y]) => (y === undefined ? x : addRows(builder, x, y, inexact)));
  }
  return { row: rows[0] ?? [], stages };
}

/** The converter's input: a row is worth its two words plus one, which any adder can add. */
export function converterColumns(row: Row, width: number): Columns {
  const first = row.findIndex((digit) => !isZeroDigit(digit));
  return listOf(width, (column) => {
    if (first < 0 || column < first) return [];
    return [...row[column], column === first ? TRUE : FALSE].filter((bit) => bit !== FALSE);
  });
}

function addRows(builder: CircuitBuilder, x: Row, y: Row, inexact?: InexactCells): Row {
  // Below the first column in which both rows have a digit, there is nothing to add.
  const first = inexact?.columns ? 0 : x.findIndex((digit, column) => !isZeroDigit(digit) && !isZeroDigit(y[column]));
  let [carry, carryOut] = ZERO_DIGIT;
  return x.map((digit, column) => {
    if (first < 0 || column < first) return isZeroDigit(digit) ? y[column] : digit;
    const cell = inexact !== undefined && column < inexact.columns ? inexact.cell : redundantAdder;
    const added = cell(builder.at('tree', column), [...digit, ...y[column]], carryOut);
    const result = [carry, added.sum] as const;
    ({ carry, carryOut } = added);
    return result;
  });
}
