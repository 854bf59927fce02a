// Compares final adders without mapping them, and makes each heed a delay limit.
import { CircuitBuilder } from '../builder.js';
import { FALSE, isConstant, type Literal, signalOf } from '../circuit.js';
import { addBits, type Adder, type AdderColumns } from './columns.js';
import type { Deadline } from './fitted-model.js';

/** What a final adder is built for. */
export interface AdderAim {
  /** The delay that one unit of area is worth. */
  readonly areaWorth: number;
  /** For each column of the word, the delay that follows its sum. */
  readonly tails: readonly number[];
  /** Scales the delay model's cost of fan-out. */
  readonly loading: number;
  readonly deadline?: Deadline;
}

/** The adder with as many of its low columns rippling as the deadline allows. */
export function withinDeadline(adder: Adder, aim: AdderAim): Adder {
  const { deadline } = aim;
  if (deadline === undefined) return adder;
  return (builder, columns, first) => {
    let [most, tooMany] = [0, columns.length];
    while (tooMany - most > 1) {
      const count = (most + tooMany) >> 1;
      if (estimateAdder(ripplingBelow(adder, count), builder, columns, first, aim).delay <= deadline.time) most = count;
      else tooMany = count;
    }
    return ripplingBelow(adder, most)(builder, columns, first);
  };
}

/** Delay, plus the worth of the area and the penalty for missing the deadline. */
export function costOfAdder(adder: Adder, builder: CircuitBuilder, columns: AdderColumns, aim: AdderAim): number {
  const first = columns.findIndex((bits) => bits.filter((bit) => bit !== FALSE).length > 1);
  if (first < 0) return 0;
  const { delay, area } = estimateAdder(adder, builder, columns.slice(first), first, aim);
  const { deadline, areaWorth } = aim;
  return delay + areaWorth * area + (deadline ? deadline.penalty * Math.max(0, delay - deadline.time) : 0);
}

function ripplingBelow(adder: Adder, count: number): Adder {
  return (builder, columns, first) => {
    const sums: Literal[] = [];
    const carries: Literal[] = [];
    let bits = columns[0];
    // An adder's first column must be able to carry.
    while (sums.length < columns.length && (sums.length < count || bits.length < 2)) {
      const { sum, carry } = addBits(builder.at('adder', first + sums.length), bits);
      sums.push(sum);
      carries.push(carry);
      bits = [...(columns[sums.length] ?? []), carry].filter((bit) => bit !== FALSE);
    }
    if (sums.length === columns.length) return { sums, carries };
    const upper = adder(builder, [bits, ...columns.slice(sums.length + 1)], first + sums.length);
    return { sums: [...sums, ...upper.sums], carries: [...carries, ...upper.carries] };
  };
}

/** Builds the adder aside, and times it by the typical delay of each macro and of its fan-out. */
function estimateAdder(
  adder: Adder,
  site: CircuitBuilder,
  columns: AdderColumns,
  first: number,
  { tails, loading }: AdderAim,
): { delay: number; area: number } {
  const { model } = site;
  const arrivals = columns.flatMap((bits) => bits.filter((bit) => !isConstant(bit)).map((bit) => site.arrival(bit)));
  const builder = new CircuitBuilder(arrivals, model);
  let next = 0;
  const inputs = columns.map((bits) =>
    bits.filter((bit) => bit !== FALSE).map((bit) => (isConstant(bit) ? bit : builder.input(next++))),
  );
  const { sums } = adder(builder, inputs, first);
  const { macros, signalCount } = builder.finish(sums);
  // By signal: its readers, and the longest delay from it to the end of a path.
  const sinks = new Int32Array(signalCount);
  const onward = new Float64Array(signalCount).fill(-Infinity);
  const read = (literal: Literal, delay: number): void => {
    sinks[signalOf(literal)]++;
    onward[signalOf(literal)] = Math.max(onward[signalOf(literal)], delay);
  };
  const after = (signal: number): number => onward[signal] + loading * model.fanoutDelay(sinks[signal]);
  sums.forEach((sum, column) => read(sum, tails[first + column] ?? 0));
  let area = 0;
  for (const { kind, inputs, outputs } of macros.toReversed()) {
    if (outputs.every((signal) => sinks[signal] === 0)) continue;
    area += model.area(kind);
    inputs.forEach((literal, pin) =>
      read(literal, Math.max(...outputs.map((signal, output) => model.delay(kind, pin, output) + after(signal)))),
    );
  }
  return { delay: Math.max(...arrivals.map((arrival, input) => arrival + after(input + 1))), area };
}
