// Where a word adder's logic is cut out of the circuit, so that a BDD can compare it with a ripple-carry adder.

import { type Literal, type Macro, type Signal, signalOf, type WordAdder } from '../arithmetic/circuit.js';
import { coneOf, type Drivers } from './cone.js';

export interface AdderPlan {
  readonly adder: WordAdder;
  /** The signals that count as free, least significant first. */
  readonly leaves: ReadonlySet<Signal>;
  readonly logic: ReadonlySet<Macro>;
  /** For leaves that stand in columns far apart: the columns from which each counts as a new variable. */
  readonly splits: ReadonlyMap<Signal, readonly number[]>;
}

/** A BDD doubles in width for each signal that it must remember for a later column. */
const MOST_REMEMBERED = 5;
const NEAR_COLUMNS = 2;

export function resultsOf({ sums, carries }: WordAdder): Literal[] {
  return [...sums, ...carries].filter((literal) => literal !== undefined);
}

export function planAdder(adder: WordAdder, drivers: Drivers): AdderPlan {
  const places = new Map<Signal, number[]>();
  adder.columns.forEach((bits, column) => {
    for (const signal of bits.map(signalOf))
      if (signal > 0) places.set(signal, [...(places.get(signal) ?? []), column]);
  });
  const leaves = independentSignals(new Set(places.keys()), drivers);
  const splits = new Map<Signal, number[]>();
  if (mostRemembered(places, adder.columns.length) > MOST_REMEMBERED) {
    for (const [signal, columns] of places) {
      const starts = columns.filter((column, index) => index === 0 || column - columns[index - 1] > NEAR_COLUMNS);
      if (starts.length > 1 && leaves.has(signal)) splits.set(signal, starts);
    }
  }
  return { adder, leaves, logic: coneOf(drivers, resultsOf(adder), leaves), splits };
}

/** Equal gates are shared, so a bit that is a function of other bits may double as part of the adder's logic. */
function independentSignals(signals: ReadonlySet<Signal>, drivers: Drivers): Set<Signal> {
  const known = new Map<Signal, boolean>();
  const isDependent = (signal: Signal): boolean => {
    if (!known.has(signal)) {
      const inputs = drivers[signal]?.inputs.map(signalOf);
      known.set(signal, inputs?.every((input) => signals.has(input) || isDependent(input)) ?? false);
    }
    return known.get(signal)!;
  };
  return new Set([...signals].filter((signal) => !isDependent(signal)));
}

function mostRemembered(places: ReadonlyMap<Signal, readonly number[]>, width: number): number {
  const counts = new Array<number>(width).fill(0);
  for (const columns of places.values()) {
    for (let column = columns[0]; column < columns.at(-1)!; column++) counts[column]++;
  }
  return Math.max(0, ...counts);
}
