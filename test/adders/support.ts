import { CircuitBuilder } from '../../src/arithmetic/builder.js';
import { UNIT_DELAYS } from '../../src/arithmetic/unit-delays.js';

/** Uneven pins and a price on fan-out, as a real library has. */
export const LOADED_DELAYS = {
  ...UNIT_DELAYS,
  delay: (kind, input, output) => 0.04 * UNIT_DELAYS.delay(kind, input, output) - 0.002 * input,
  fanoutDelay: (sinks) => 0.008 * Math.log2(sinks),
};

/** Two fresh inputs in each column, arriving as the profile says. */
export function twoRows(profile, model = UNIT_DELAYS) {
  const builder = new CircuitBuilder(
    profile.flatMap((time) => [time, time]),
    model,
  );
  return { builder, columns: profile.map((_, column) => [builder.input(2 * column), builder.input(2 * column + 1)]) };
}

export const latest = (builder, bits) => Math.max(...bits.map((bit) => builder.arrival(bit)));

/** The shape of a 32x32 tree's arrivals, in XOR delays. */
export const HILL = Array.from(
  { length: 62 },
  (_, column) => Math.round(7 * Math.log(Math.min(column + 1, 62 - column))) / 2,
);

export function countKinds({ macros }) {
  const counts = {};
  for (const { kind } of macros) counts[kind] = (counts[kind] ?? 0) + 1;
  return counts;
}
