// A bit may stand in two columns far apart, as in x + (x << 20). A BDD of that adder doubles in width for each bit
// that it must remember, so the proof needs to know which of the two places each gate means.

import type { CircuitBuilder } from '../builder.js';
import { isConstant, signalOf } from '../circuit.js';
import type { Literal, Signal } from '../circuit.js';
import type { AdderColumns } from './columns.js';

const MOST_REMEMBERED = 5;

/** The columns as they are, or if too many bits repeat, with a stand-in for each bit in each place. */
export function separateRepeats(builder: CircuitBuilder, columns: AdderColumns): AdderColumns {
  if (mostRemembered(columns) <= MOST_REMEMBERED) return columns;
  let standIns = new Map<Signal, Literal>();
  return columns.map((bits) => {
    // A run of columns keeps its stand-in, so that the gates of a sign extension still fold.
    const below = standIns;
    standIns = new Map();
    return bits.map((bit) => {
      if (isConstant(bit)) return bit;
      const signal = signalOf(bit);
      standIns.set(signal, standIns.get(signal) ?? below.get(signal) ?? builder.standIn(signal));
      return standIns.get(signal)! ^ (bit & 1);
    });
  });
}

function mostRemembered(columns: AdderColumns): number {
  const signals = columns.map((bits) => bits.filter((bit) => !isConstant(bit)).map(signalOf));
  const lastColumns = new Map(signals.flatMap((inColumn, column) => inColumn.map((signal) => [signal, column])));
  const remembered = new Set<Signal>();
  return signals.reduce((most, inColumn, column) => {
    for (const signal of inColumn) {
      if (lastColumns.get(signal)! > column) remembered.add(signal);
      else remembered.delete(signal);
    }
    return Math.max(most, remembered.size);
  }, 0);
}
