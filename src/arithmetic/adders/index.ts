import type { AdderName } from '../sum/choices.js';
import type { CircuitBuilder } from '../builder.js';
import { FALSE } from '../circuit.js';
import type { Circuit, Literal } from '../circuit.js';
import { BRENT_KUNG, HAN_CARLSON, KOGGE_STONE, RIPPLE, SKLANSKY, prefixAdder } from './classics.js';
import type { Adder, AdderColumns } from './columns.js';
import { conditionalSumAdder } from './conditional-sum.js';
import { fittedAdder } from './fitted.js';
import { mlcsmaAdder } from './mlcsma.js';
import { partitionedSelectAdder } from './partitioned-select.js';
import { prefixSelectAdder } from './prefix-select.js';
import { separateRepeats } from './repeats.js';
import { skipSelectAdder } from './skip-select.js';
import { sqrtSelectAdder } from './sqrt-select.js';
import { threePartAdder } from './three-part.js';

export const ADDER_BY_NAME: Record<AdderName, Adder> = {
  fitted: fittedAdder,
  ripple: prefixAdder(RIPPLE),
  'brent-kung': prefixAdder(BRENT_KUNG),
  sklansky: prefixAdder(SKLANSKY),
  'kogge-stone': prefixAdder(KOGGE_STONE),
  'han-carlson': prefixAdder(HAN_CARLSON),
  'three-part': threePartAdder,
  'skip-select': skipSelectAdder,
  'conditional-sum': conditionalSumAdder,
  mlcsma: mlcsmaAdder,
  'partitioned-select': partitionedSelectAdder,
  'sqrt-select': sqrtSelectAdder,
  'prefix-select': prefixSelectAdder,
};

/** For the report: says so where an adder that is known for selecting had nothing to gain by it. */
export function adderNotes(name: AdderName, { macros }: Circuit): string[] {
  const shouldSelect = name.endsWith('-select') || ['three-part', 'conditional-sum', 'mlcsma'].includes(name);
  const selects = macros.some(({ kind, stage }) => kind === 'mux' && stage === 'adder');
  return shouldSelect && !selects
    ? [`${name} has no selected block at this size, and falls back on its plain form`]
    : [];
}

/**
 * Adds the columns, modulo 2^width, and claims the result for the proof. Gives one bit for each column. The first
 * column that has more than one bit may have three.
 */
export function addColumns(name: AdderName, builder: CircuitBuilder, columns: AdderColumns): Literal[] {
  return addColumnsWith(ADDER_BY_NAME[name], builder, columns);
}

/** The adder gets at least one column, the first of which can carry, and no constant 0. */
export function addColumnsWith(adder: Adder, builder: CircuitBuilder, columns: AdderColumns): Literal[] {
  const bits = columns.map((column) => column.filter((bit) => bit !== FALSE));
  const first = bits.findIndex((column) => column.length > 1);
  const below = (first < 0 ? bits : bits.slice(0, first)).map(([bit = FALSE]) => bit);
  // The proof takes an adder's bits for free variables, so none may double as a gate of the adder.
  builder.unshare(columns.slice(below.length).flat());
  const addends = separateRepeats(builder, columns.slice(below.length));
  const withoutZeros = addends.map((column) => column.filter((bit) => bit !== FALSE));
  const { sums, carries } = first < 0 ? { sums: [], carries: [] } : adder(builder, withoutZeros, first);
  builder.claimAdder({ columns: addends, sums, carries });
  return [...below, ...sums.map((sum) => builder.original(sum))];
}
