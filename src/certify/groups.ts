// Chooses the gates that the checker turns into a polynomial together. Taken one by one, the gates of a radix-16
// partial product would give hundreds of terms that cancel only once the one-hot selects are spelt out.

import { type Circuit, type Macro, type Signal, signalOf } from '../arithmetic/circuit.js';
import { coneOf, type Drivers } from './cone.js';

export const PRODUCT_GROUP = 0;

/** A radix-16 digit has five bits, and a bit of its row reads eight multiples besides. More means a carry chain. */
const MOST_LEAVES: Partial<Record<Macro['stage'], number>> = { recode: 5, product: 14 };

/** Groups from 0 up. A macro that has none stands alone. `added` are the results of word adders. */
export function groupMacros(circuit: Circuit, drivers: Drivers, added: ReadonlySet<Signal>): Map<Macro, number> {
  const groups = new Map<Macro, number>();
  circuit.counters.forEach(({ inputs, sum, carries }, index) => {
    for (const macro of coneOf(drivers, [sum, ...carries], new Set(inputs.map(signalOf)))) {
      if (!groups.has(macro)) groups.set(macro, PRODUCT_GROUP + 1 + index);
    }
  });
  const supports = new Map<Signal, readonly Signal[]>();
  for (const macro of circuit.macros) {
    const limit = MOST_LEAVES[macro.stage];
    if (limit === undefined || groups.has(macro) || macro.pool !== undefined) continue;
    const support = [...new Set(macro.inputs.map(signalOf).flatMap((signal) => supports.get(signal) ?? signal))];
    if (support.length > limit) continue;
    groups.set(macro, PRODUCT_GROUP);
    for (const signal of macro.outputs) if (!added.has(signal)) supports.set(signal, support);
  }
  return groups;
}
