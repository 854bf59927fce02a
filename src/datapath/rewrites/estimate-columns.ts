// What a plain sum will cost, column by column. In a graph of sums that matters: the low bits of one sum come early, and
// the next starts on them while the high bits still wait for their carries.

import { nonAdjacentForm } from '../../arithmetic/signed-digits.js';
import type { Cost } from '../../arithmetic/sum/estimate.js';
import type { Operand, Sum, SumBit, Term } from '../../arithmetic/sum/sum.js';
import { isConstantOperand, isSquare, rangeOf, trimSum } from '../../arithmetic/terms.js';

/** In FO4 and in two-input NANDs, for sums that are built for speed at a modest price in area. */
const DELAYS = { xor: 1.35, carry: 1.25, and: 1.8, booth: 3.8, prefixLevel: 1, fanout: 0.5 };
const AREAS = {
  fullAdder: 5.8,
  and: 1.1,
  booth: 3.4,
  inverter: 0.4,
  sumColumn: 10,
  carryColumn: 4,
  incrementColumn: 4,
};
/** With a narrower operand, an array of ANDs is the better one. */
const LEAST_BOOTH_BITS = 7;

export function estimateColumns(sum: Sum, inputArrivals: readonly number[]): Cost {
  const { terms, width } = trimSum(sum);
  // By column: when each of its bits comes.
  const columns = Array.from({ length: width }, (): number[] => []);
  let area = 0;
  const timeOf = (bit: SumBit | undefined): number => (typeof bit === 'number' ? inputArrivals[bit] : -Infinity);
  const addBit = (column: number, time: number, cost: number): void => {
    if (column >= width || time === -Infinity) return;
    columns[column].push(time);
    area += cost;
  };
  const addRow = ({ bits }: Operand, shift: number, delay: number, isNegated: boolean): void =>
    bits.forEach((bit, at) => addBit(shift + at, timeOf(bit) + delay, isNegated ? AREAS.inverter : 0));

  const addTerm = (term: Term): void => {
    const { factors, shift, negated } = term;
    const [a, b] = factors.toSorted(
      (x, y) => Number(isConstantOperand(x)) - Number(isConstantOperand(y)) || y.bits.length - x.bits.length,
    );
    if (!b) return addRow(a, shift, 0, negated);
    if (isConstantOperand(b)) {
      const digits = nonAdjacentForm(rangeOf(b)[0]);
      const delay = DELAYS.fanout * Math.log2(digits.length || 1);
      return digits.forEach(({ sign, place }) => addRow(a, shift + place, delay, sign < 0n !== negated));
    }
    const isBooth = !isSquare(term) && b.bits.length >= LEAST_BOOTH_BITS;
    const [delay, cost] = isBooth ? [DELAYS.booth, AREAS.booth] : [DELAYS.and, AREAS.and];
    const rowCount = b.bits.length + Number(isBooth && !b.signed);
    for (let row = 0; row < rowCount; row += isBooth ? 2 : 1) {
      const select = Math.max(timeOf(b.bits[row]), isBooth ? timeOf(b.bits[row + 1] ?? b.bits.at(-1)) : -Infinity);
      // A square has each pair of bits once.
      for (let at = isSquare(term) ? row : 0; at < a.bits.length + Number(isBooth); at++) {
        const time = Math.max(select, timeOf(a.bits[at] ?? a.bits.at(-1)));
        addBit(shift + row + at, time + delay, row < b.bits.length ? cost : AREAS.and);
      }
      if (isBooth) addBit(shift + row, select + DELAYS.and, cost);
    }
  };
  terms.forEach(addTerm);

  // The three earliest bits of a column meet in a full adder, the last of them on its fast pin.
  const rows = columns.map((times, column) => {
    while (times.length > 2) {
      const [, second, third] = times.sort((x, y) => x - y).splice(0, 3);
      const ready = Math.max(second + DELAYS.xor, third);
      times.push(ready + DELAYS.xor);
      columns[column + 1]?.push(ready + DELAYS.carry);
      area += AREAS.fullAdder;
    }
    return { time: Math.max(0, ...times), count: times.length };
  });
  const hasConstant = terms.some(({ factors, negated }) => negated || factors.every(isConstantOperand));
  const first = hasConstant ? 0 : rows.findIndex(({ count }) => count > 1);
  const arrivals = rows.map(({ time, count }, column) => {
    if (first < 0 || column < first) return time;
    area += count < 2 ? AREAS.incrementColumn : sum.read[column] ? AREAS.sumColumn : AREAS.carryColumn;
    const carries = rows
      .slice(first, column)
      .map((below, at) => below.time + DELAYS.prefixLevel * Math.log2(2 * (column - first - at)));
    return Math.max(time, ...carries) + 2 * DELAYS.xor;
  });
  return { arrivals, area };
}
