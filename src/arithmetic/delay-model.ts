import type { MacroKind } from './circuit.js';

/** What arithmetic may know of a library: typical figures for each macro, in ns and the library's area unit. */
export interface DelayModel {
  /** From an input to an output that has one sink. An adder's last input is its fastest. */
  delay(kind: MacroKind, input: number, output: number): number;
  /** What a signal loses by having this many sinks instead of one, buffers included. */
  fanoutDelay(sinks: number): number;
  area(kind: MacroKind): number;
}
