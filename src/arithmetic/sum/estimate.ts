// What a sum or a datapath will cost, from its words alone: quick enough to compare the ways of fusing some cells.
// Delays are in FO4, and areas in two-input NANDs.

import { pairTerms } from './pairs.js';
import { shareTerms } from './sharing.js';
import { type Choice, isProduct, type Operand, type Sum, type SumBit, type Term } from './sum.js';

export const FULL_ADDER = 3.2;
export const PARTIAL_PRODUCT = 4;
const RECODER = 5.5;
const DELAYS = { wire: 0, and: 1, xor: 1.8, mux: 1.8 };
const AREAS = { wire: 0, and: 1.2, xor: 2, mux: 2.2, fullAdder: 5.6, boothBit: 3.6, sumColumn: 10, carryColumn: 4.5 };

/** What buffers cost a signal with this many sinks. */
export const fanoutDelay = (sinks: number): number => 0.6 * Math.log2(Math.max(1, sinks / 4));

/** A parallel-prefix adder, to the sum bit of its last column. */
export const adderDelay = (columns: number): number => 2 + 1.7 * Math.log2(Math.max(1, columns));

/** A tree of full adders, from this many rows to two. */
export const treeDelay = (rows: number): number => (FULL_ADDER * Math.log(Math.max(1, rows / 2))) / Math.log(1.5);

export interface Cost {
  /** By result bit. */
  readonly arrivals: readonly number[];
  readonly area: number;
}

/** Rows that enter a tree together. */
interface Rows {
  readonly count: number;
  readonly bits: number;
  readonly arrival: number;
  /** Of addends: their lowest column. */
  readonly shift?: number;
}

const latest = (times: readonly number[]): number => times.reduce((a, b) => Math.max(a, b), -Infinity);

/** `isRelaxed` says that there is time for adders that ripple. Only a sum without a product is priced by that. */
export function estimateCost(sum: Sum, inputArrivals: readonly number[], isRelaxed = false): Cost {
  const { width, terms, read } = sum;
  // Without an array, the adders are all there is, so they are counted column by column.
  const onlyAdds = !terms.some(isProduct);
  const sumColumn = onlyAdds && isRelaxed ? AREAS.fullAdder : AREAS.sumColumn;
  const { before, ends, after, outputs } = sum.datapath ?? {
    before: [],
    ends: [{ width, terms, inverted: '0' }],
    after: [],
    outputs: [],
  };
  const times = [...inputArrivals];
  const sinks = new Map<SumBit, number>();
  for (const bit of [...before, ...after].flat()) sinks.set(bit, (sinks.get(bit) ?? 0) + 1);
  const timeOf = (bit: SumBit): number =>
    typeof bit === 'number' ? times[bit] + fanoutDelay(sinks.get(bit) ?? 0) : -Infinity;
  const arrivalOf = (operands: readonly Operand[]): number => latest(operands.flatMap(({ bits }) => bits.map(timeOf)));
  let area = 0;

  const addGate = (choice: Choice, index: number, all: readonly Choice[]): void => {
    const constants = choice.filter((bit) => typeof bit === 'string').length;
    const kind = constants > 1 ? 'wire' : constants > 0 ? 'and' : 'mux';
    area += AREAS[kind];
    times.push(zeros.get(times.length) ?? latest(all[index].map(timeOf)) + DELAYS[kind]);
  };
  const rowsOfProduct = (a: number, b: number, columns: number, arrival: number): Rows => {
    const [rows, length] = [Math.min(a, b, columns), Math.min(Math.max(a, b), columns)];
    const bits = (rows * length - Math.max(0, rows + length - columns - 1) ** 2 / 2) / 2;
    area += bits * AREAS.boothBit;
    return { count: rows, bits: bits + rows / 2, arrival: arrival + PARTIAL_PRODUCT };
  };
  const rowsOfTerm = ({ factors, shift }: Term, columns: number): Rows => {
    const lengths = factors.map(({ bits }) => bits.filter((bit) => typeof bit === 'number').length);
    const arrival = arrivalOf(factors);
    if (factors.length === 2 && !lengths.includes(0))
      return rowsOfProduct(lengths[0], lengths[1], columns - shift, arrival);
    // A constant factor keeps about one digit in three.
    const count = factors.length === 1 ? 1 : Math.ceil(factors[lengths.indexOf(0)].bits.length / 3);
    return { count, bits: count * Math.min(Math.max(...lengths), columns - shift), arrival, shift };
  };
  /** When two rows are left. */
  const addTree = (own: readonly Term[], columns: number, others: readonly Rows[] = []): number => {
    const { pairs, singles } = sum.datapath ? pairTerms(own) : { pairs: [], singles: own };
    const paired = pairs.map(({ multiplicand, addends }) => {
      const [x, y] = addends.map(({ factors }) => factors[0]);
      const recodes = y.bits.length > 1;
      if (recodes) area += x.bits.length * AREAS.fullAdder;
      const arrival = Math.max(arrivalOf([multiplicand]), arrivalOf([x, y]) + (recodes ? RECODER : 0));
      return rowsOfProduct(
        x.bits.length + Number(recodes),
        multiplicand.bits.length,
        columns - addends[0].shift,
        arrival,
      );
    });
    const all = [...singles.map((term) => rowsOfTerm(term, columns)), ...paired, ...others];
    // A constant hides among a tree's own half adders, but beside a shared tree it takes a row of them.
    const rows = all.filter(({ bits }) => bits > 0 || others.length > 0);
    const bitCount = rows.reduce((total, { bits }) => total + bits, 0);
    area += AREAS.fullAdder * (onlyAdds ? fullAddersOf(rows, columns) : Math.max(0, bitCount - 2 * columns));
    const last = latest(rows.map(({ arrival }) => arrival));
    if (rows.reduce((total, { count }) => total + count, 0) <= 2) return last;
    // A row that comes a level early counts for two thirds of one, and the last passes at least the fast pin of an adder.
    const height = rows.reduce(
      (total, { count, arrival }) => total + count * 1.5 ** ((arrival - last) / FULL_ADDER),
      0,
    );
    return last + Math.max(treeDelay(height), 0.6 * FULL_ADDER);
  };

  const zeros = new Map<number, number>();
  before.forEach(addGate);
  const { shared, own } = sum.datapath ? shareTerms(ends) : { shared: [], own: [terms] };
  const sharedTimes = shared.map((tree) => addTree(tree.terms, tree.width) + 0.5 * Math.log2(tree.uses.length));
  const first = times.length;
  ends.forEach((end, index) => {
    const uses = shared.flatMap((tree, at) =>
      tree.uses
        .filter((use) => use.end === index)
        .map(({ shift }) => ({
          count: 2,
          bits: 2 * Math.min(end.width - shift, widthOf(tree.terms)),
          arrival: sharedTimes[at],
          shift,
        })),
    );
    const reduced = addTree(own[index], end.width, uses);
    const zero = 'zero' in end ? end.zero : undefined;
    if (zero !== undefined) zeros.set(zero, reduced + 2 * DELAYS.xor + DELAYS.and * Math.log2(end.width));
    const flip = end.inverted === '0' ? 'wire' : 'xor';
    // Below the second row, bits pass as they are.
    const [, passing = 0] =
      onlyAdds && !end.terms.some(({ negated }) => negated)
        ? end.terms.map(({ shift }) => shift).sort((a, b) => a - b)
        : [];
    for (let column = 0; column < end.width; column++) {
      const isRead = read[times.length - first] || (sinks.has(times.length) && zero === undefined);
      if (column >= passing) area += isRead ? sumColumn + AREAS[flip] : AREAS.carryColumn;
      times.push(Math.max(reduced + adderDelay(column + 1), timeOf(end.inverted)) + DELAYS[flip]);
    }
  });
  const columns = times.slice(first);
  after.forEach(addGate);
  return { arrivals: [...columns, ...outputs.map(timeOf)], area };
}

/** To leave two rows. */
function fullAddersOf(rows: readonly Rows[], columns: number): number {
  let [total, carries] = [0, 0];
  for (let column = 0; column < columns; column++) {
    const present = rows.filter(({ shift = 0, bits, count }) => shift <= column && column < shift + bits / count);
    carries = Math.max(0, present.reduce((height, { count }) => height + count, carries) - 2) / 2;
    total += carries;
  }
  return total;
}

const widthOf = (terms: readonly Term[]): number =>
  latest(terms.map(({ factors, shift }) => factors.reduce((top, { bits }) => top + bits.length, shift)));
