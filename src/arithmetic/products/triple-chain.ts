// Three times a word without an adder. In a + 2a each bit is added in two columns, so all that a column passes on is a
// number from 0 to 2: its own bit and its carry. Two chains of one gate each say whether that is at least 1, and
// whether it is 2. This is smaller than a ripple-carry adder, and like that it has no lookahead.

import type { CircuitBuilder } from '../builder.js';
import { FALSE, isConstant, not, signalOf } from '../circuit.js';
import type { Literal } from '../circuit.js';
import type { TermColumns } from './term-columns.js';

/** What a column passes on. */
interface Passed {
  readonly some: Literal;
  readonly two: Literal;
}

const SKIPPED_COLUMNS = 4;

/** The proof's lemma takes each bit for a variable of its own, in just two columns. */
export function suitsChain(bits: readonly Literal[]): boolean {
  return !bits.some(isConstant) && new Set(bits.map(signalOf)).size === bits.length;
}

/** Adds each bit but the last to the one above it. Gives one bit for each of those columns, and then the carry. */
export function tripleChain(site: TermColumns, bits: readonly Literal[], skips: boolean): Literal[] {
  site.notes.add(skips ? 'the triple from a chain with skips' : 'the triple from a chain');
  site.builder.unshare(bits);
  const added = bits.slice(1);
  const passed: Passed[] = [{ some: bits[0], two: FALSE }];
  const sums = added.map((bit, column) => {
    const builder = site.builder.at('recode', column);
    const { some, two } = passed[column];
    const first = column + 1 - SKIPPED_COLUMNS;
    passed.push(
      skips && first >= 0 && first % SKIPPED_COLUMNS === 0
        ? skipped(builder, passed[first], added.slice(first, column + 1))
        : { some: builder.or(bit, two), two: builder.and(bit, some) },
    );
    return builder.xor(bit, builder.and(some, not(two)));
  });
  sums.push(site.builder.or(passed.at(-1)!.two, passed.at(-2)?.two ?? FALSE));
  const columns = [...added.map((bit, column) => [bit, bits[column]].filter((each) => each !== FALSE)), []];
  site.builder.claimAdder({ columns, sums, carries: sums.map(() => undefined) });
  return sums;
}

/** What four columns pass on, one gate after what they were given. */
function skipped(builder: CircuitBuilder, { some, two }: Passed, [a, b, c, d]: readonly Literal[]): Passed {
  const chain = (start: Literal, [w, x, y, z]: readonly Literal[]): Literal =>
    builder.andOr21(builder.and(w, y), start, builder.andOr21(x, y, z));
  return { some: chain(some, [a, b, c, d]), two: not(chain(not(two), [a, b, c, d].map(not))) };
}
