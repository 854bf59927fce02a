import type { CircuitBuilder, SumAndCarry } from '../builder.js';
import { FALSE, TRUE, not } from '../circuit.js';
import type { Literal, WordAdder } from '../circuit.js';

/** Least significant first. At most two bits in each column, and three in the first. */
export type AdderColumns = WordAdder['columns'];

/** When each column's later bit arrives. */
export type Profile = readonly number[];

export interface AdderBits {
  readonly sums: Literal[];
  /** The carry out of each column, where the adder forms it. */
  readonly carries: (Literal | undefined)[];
}

/** `first` is the place of `columns[0]` in the whole word, and only labels the macros. */
export type Adder = (builder: CircuitBuilder, columns: AdderColumns, first: number) => AdderBits;

export function profileOf(builder: CircuitBuilder, columns: AdderColumns): Profile {
  return columns.map((bits) => Math.max(builder.arrival(FALSE), ...bits.map((bit) => builder.arrival(bit))));
}

/** Up to three bits as an adder's inputs: the latest goes last, to the fastest pin. */
function adderInputs(builder: CircuitBuilder, bits: readonly Literal[]): [Literal, Literal, Literal] {
  const [c = FALSE, b = FALSE, a = FALSE] = bits.toSorted((x, y) => builder.arrival(x) - builder.arrival(y)).reverse();
  return [a, b, c];
}

/** The sum and carry of up to three bits. */
export function addBits(builder: CircuitBuilder, bits: readonly Literal[]): SumAndCarry {
  if (bits.length === 3 && bits[2] === TRUE) {
    // The half adder is the one that a carry-in of 0 gets, so the two sides of a carry-select block share it.
    return { sum: not(builder.halfAdder(bits[0], bits[1]).sum), carry: builder.or(bits[0], bits[1]) };
  }
  return builder.fullAdder(...adderInputs(builder, bits));
}

/** The sum of up to three bits whose carry nobody reads. */
export function sumOfBits(builder: CircuitBuilder, bits: readonly Literal[]): Literal {
  return builder.xor3(...adderInputs(builder, bits));
}

/** A two-bit column passes a carry on if either bit is set. The OR is quicker than the XOR, and as good for carries. */
export function propagateOf(builder: CircuitBuilder, [a = FALSE, b = FALSE]: readonly Literal[]): Literal {
  return builder.or(a, b);
}
