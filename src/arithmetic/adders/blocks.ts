// What the adders that cut the word into blocks have in common.
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { RIPPLE, prefixAdder } from './classics.js';
import type { Adder, AdderBits, AdderColumns } from './columns.js';

export interface AdderBlock {
  readonly columns: AdderColumns;
  /** The place of `columns[0]` in the whole word. */
  readonly first: number;
  /** Whether anything reads the block's carry-out. */
  readonly carriesOut: boolean;
}

export type BlockAdder = (builder: CircuitBuilder, block: AdderBlock, carryIn: Literal) => AdderBits;

/** A block's width, and how it adds. */
export type AdderPart = readonly [size: number, add: BlockAdder];

const carryOutOf = (bits: AdderBits): Literal => bits.carries.at(-1) ?? FALSE;

/** The carry-in joins the first column, and the carry-out is the sum of an empty column on top. */
export function asBlock(adder: Adder): BlockAdder {
  return (builder, { columns, first, carriesOut }, carryIn) => {
    const extended = columns.with(0, carryIn === FALSE ? columns[0] : [...columns[0], carryIn]);
    const { sums, carries } = adder(builder, carriesOut ? [...extended, []] : extended, first);
    return { sums: sums.slice(0, columns.length), carries: carries.slice(0, columns.length) };
  };
}

export const rippleBlock: BlockAdder = asBlock(prefixAdder(RIPPLE));

/** Lets the carry-in choose between a block's results for 0 and for 1. */
export function selectBetween(
  builder: CircuitBuilder,
  block: AdderBlock,
  carryIn: Literal,
  ifZero: AdderBits,
  ifOne: AdderBits,
): AdderBits {
  const sums = ifZero.sums.map((sum, column) =>
    builder.at('adder', block.first + column).mux(carryIn, ifOne.sums[column], sum),
  );
  // A block that carries out for 0 does so for 1 too, so an AND-OR does the multiplexer's job.
  const carryOut = block.carriesOut ? builder.andOr21(carryOutOf(ifOne), carryIn, carryOutOf(ifZero)) : undefined;
  return { sums, carries: sums.map((_, column) => (column === sums.length - 1 ? carryOut : undefined)) };
}

/** Adds twice, before the carry-in is known. */
export function carrySelect(add: BlockAdder): BlockAdder {
  return (builder, block, carryIn) =>
    carryIn === FALSE
      ? add(builder, block, FALSE)
      : selectBetween(builder, block, carryIn, add(builder, block, FALSE), add(builder, block, TRUE));
}

/** Blocks side by side, each taking the carry of the one below. Their sizes must add up to the whole. */
export function chain(parts: readonly AdderPart[]): BlockAdder {
  return (builder, whole, carryIn) => {
    const result: AdderBits = { sums: [], carries: [] };
    for (const [size, add] of parts) {
      if (size === 0) continue;
      const start = result.sums.length;
      const block = {
        columns: whole.columns.slice(start, start + size),
        first: whole.first + start,
        carriesOut: whole.carriesOut || start + size < whole.columns.length,
      };
      const { sums, carries } = add(builder, block, start === 0 ? carryIn : carryOutOf(result));
      result.sums.push(...sums);
      result.carries.push(...carries);
    }
    return result;
  };
}

export function addInBlocks(
  builder: CircuitBuilder,
  columns: AdderColumns,
  first: number,
  parts: AdderPart[],
): AdderBits {
  return chain(parts)(builder, { columns, first, carriesOut: false }, FALSE);
}
