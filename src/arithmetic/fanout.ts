import type { CircuitBuilder } from './builder.js';
import { signalOf } from './circuit.js';
import type { Circuit, Literal, Macro } from './circuit.js';

/** By signal. A macro that no output depends on is nobody's sink. */
function sinkCounts({ macros, outputs, signalCount }: Circuit): Int32Array {
  const sinks = new Int32Array(signalCount);
  for (const output of outputs) sinks[signalOf(output)]++;
  for (const macro of macros.toReversed()) {
    if (macro.outputs.some((signal) => sinks[signal] > 0)) for (const input of macro.inputs) sinks[signalOf(input)]++;
  }
  return sinks;
}

/** The macros that some output depends on. */
export function liveMacros(circuit: Circuit): Macro[] {
  const sinks = sinkCounts(circuit);
  return circuit.macros.filter(({ outputs }) => outputs.some((signal) => sinks[signal] > 0));
}

/**
 * Estimates every arrival again, now that the readers of each signal are known: an operand bit or a select line
 * drives a whole row. `ends` are the bits that will be read next.
 */
export function timeWithFanout(builder: CircuitBuilder, ends: readonly Literal[]): void {
  const { model } = builder;
  const circuit = builder.finish(ends);
  const { macros, inputCount } = circuit;
  const sinks = sinkCounts(circuit);
  const settle = (signal: number, ns: number): void =>
    builder.setArrival(signal, ns + (sinks[signal] > 1 ? model.fanoutDelay(sinks[signal]) : 0));

  for (let index = 0; index < inputCount; index++) {
    settle(signalOf(builder.input(index)), builder.arrival(builder.input(index)));
  }
  for (const { kind, inputs, outputs } of macros) {
    outputs.forEach((signal, output) => {
      settle(signal, Math.max(...inputs.map((bit, pin) => builder.arrival(bit) + model.delay(kind, pin, output))));
    });
  }
}
