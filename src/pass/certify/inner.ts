// Chooses the signals that never become variables of the polynomial. Taken one by one, the gates of a radix-16
// partial product would give hundreds of terms that cancel only once the one-hot selects are spelt out.

import { type Circuit, type Literal, type Macro, type Signal, signalOf } from '../../arithmetic/circuit.js';
import { adderOutputsOf } from './adder-plan.js';
import { coneOf, type Drivers } from './cone.js';

/** A radix-16 digit has five bits, and a bit of its row reads eight multiples besides. More means a carry chain. */
const MOST_LEAVES: Partial<Record<Macro['stage'], number>> = { recode: 5, product: 14 };

/** The signals inside a compressor, and those inside a partial product. */
export function innerSignals(circuit: Circuit, drivers: Drivers): Set<Signal> {
  const inner = new Set<Signal>();
  const keep = (literals: readonly Literal[]): void => literals.forEach((literal) => inner.delete(signalOf(literal)));
  const added = new Set(circuit.adders.flatMap(adderOutputsOf).map(signalOf));
  const supports = new Map<Signal, readonly Signal[]>();
  for (const { stage, pool, formsOperand, inputs, outputs } of circuit.macros) {
    const limit = MOST_LEAVES[stage];
    const support = limit && new Set(inputs.map(signalOf).flatMap((signal) => supports.get(signal) ?? signal));
    if (!support || support.size > limit || pool !== undefined || formsOperand) {
      keep(inputs);
      continue;
    }
    for (const signal of outputs.filter((signal) => !added.has(signal))) {
      supports.set(signal, [...support]);
      inner.add(signal);
    }
  }
  for (const { columns } of circuit.adders) keep(columns.flat());
  for (const { inputs, sum, carries } of circuit.counters) {
    const cone = coneOf(drivers, [sum, ...carries], new Set(inputs.map(signalOf)));
    for (const { outputs } of cone) for (const signal of outputs) inner.add(signal);
  }
  for (const { sum, carries } of circuit.counters) keep([sum, ...carries]);
  return inner;
}
