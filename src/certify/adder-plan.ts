// Where a word adder's logic is cut out of the circuit, so that a BDD can compare it with a ripple-carry adder.

import { type Literal, type Macro, type Signal, signalOf, type WordAdder } from '../arithmetic/circuit.js';
import { coneOf, type Drivers } from './cone.js';

export interface AdderPlan {
  readonly adder: WordAdder;
  /** The signals that count as free. */
  readonly leaves: ReadonlySet<Signal>;
  readonly logic: ReadonlySet<Macro>;
}

export function resultsOf({ sums, carries }: WordAdder): Literal[] {
  return [...sums, ...carries].filter((literal) => literal !== undefined);
}

export function planAdder(adder: WordAdder, drivers: Drivers): AdderPlan {
  const bits = new Set(adder.columns.flat().map(signalOf));
  const leaves = adder.standIns ? bits : independentSignals(bits, drivers);
  return { adder, leaves, logic: coneOf(drivers, resultsOf(adder), leaves) };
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
