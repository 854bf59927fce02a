import type { Stage } from '../../netlist/netlist.js';
import type { AdderName } from '../sum/choices.js';
import { addColumns } from '../adders/index.js';
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { BitHeap } from '../heap.js';
import type { Variant } from '../variant.js';
import { listOf } from '../word.js';
import type { Word } from '../word.js';

const DEFAULT_INNER_ADDER: AdderName = 'sklansky';

/** Where a generator puts its bits: the sum's heap, seen through one term's shift and sign. */
export class TermColumns {
  /** The columns from here up are not built. */
  readonly width: number;

  constructor(
    readonly builder: CircuitBuilder,
    readonly variant: Variant,
    private readonly heap: BitHeap,
    /** For the report. */
    readonly notes = new Set<string>(),
    readonly shift = 0,
    readonly negated = false,
  ) {
    this.width = heap.width - shift;
  }

  shifted(places: number, negated = false): TermColumns {
    return new TermColumns(
      this.builder,
      this.variant,
      this.heap,
      this.notes,
      this.shift + places,
      this.negated !== negated,
    );
  }

  /** The builder, labelling its macros with a column of this site. */
  at(stage: Stage, column = 0): CircuitBuilder {
    return this.builder.at(stage, this.shift + column);
  }

  addBit(bit: Literal, column: number, negative = false): void {
    this.heap.add(bit, (negative === this.negated ? 1n : -1n) << BigInt(this.shift + column));
  }

  addConstant(value: bigint): void {
    this.heap.add(TRUE, (this.negated ? -value : value) << BigInt(this.shift));
  }

  addWord({ bits, signed }: Word): void {
    bits.forEach((bit, column) => this.addBit(bit, column, signed && column === bits.length - 1));
  }

  /** Builds the bits of a row that starts in column 0, but only those that the result needs. */
  row(length: number, signed: boolean, bitAt: (column: number) => Literal): Word {
    const bits = listOf(Math.min(length, this.width), (column) => {
      this.at('product', column);
      return bitAt(column);
    });
    return { bits, signed: signed && bits.length === length };
  }

  /** A carry-propagate addition inside an array. It gives one bit for each column, and then the carry. */
  addInside(columns: readonly (readonly Literal[])[]): Literal[] {
    const name = this.variant.innerAdder ?? DEFAULT_INNER_ADDER;
    const addends = [...columns.map((bits) => bits.filter((bit) => bit !== FALSE)), []];
    return this.builder.within('recode', () => addColumns(name, this.builder, addends));
  }
}
