// Where a word adder's logic is cut out of the circuit, so that a BDD can compare it with a ripple-carry adder.

import { type Literal, type Macro, type Signal, signalOf, type WordAdder } from '../../arithmetic/circuit.js';
import { coneOf, type Drivers } from './cone.js';

export interface AdderPlan {
  readonly adder: WordAdder;
  /** The signals that count as free. */
  readonly leaves: ReadonlySet<Signal>;
  readonly logic: ReadonlySet<Macro>;
}

export function adderOutputsOf({ sums, carries, zero }: WordAdder): Literal[] {
  return [...sums, ...carries, zero].filter((literal) => literal !== undefined);
}

export function planAdder(adder: WordAdder, drivers: Drivers): AdderPlan {
  const leaves = new Set(adder.columns.flat().map(signalOf));
  return { adder, leaves, logic: coneOf(drivers, adderOutputsOf(adder), leaves) };
}
