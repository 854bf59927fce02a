// Makes one boundary that suits several places. Only differences of times matter, so surroundings are first aligned:
// the latest input at 0, and the tails counted from the limit.

import type { Boundary, InputCondition, Surroundings } from '../boundary.js';
import { portBoundary } from '../block.js';
import type { Sum } from '../../arithmetic/sum/sum.js';
import { greatest, least } from '../../support/extremes.js';
import { estimateSum } from '../estimates/word-delays.js';
import type { Technology } from '../../formats/liberty/library.js';
import { driverNamed, loadDelay, type TypicalGate } from '../typical-gate.js';

export interface TimingContext {
  readonly technology: Technology;
  readonly typicalGate: TypicalGate;
}

/** No implementation is this many times slower than the estimate, so a bit with more time to spare is free. */
const FREE = 4;
/** Surroundings are alike within this share of the sum's delay. */
const TOLERANCE = 0.03;
/** The load under which drivers are compared, in pins. */
const TYPICAL_PINS = 4;

/** Drops the noise of floating-point sums, and the sign of zero. */
const tidy = (value: number): number => Number(value.toFixed(9)) + 0;

/** The worst of some surroundings of one sum. Its times are finite, and the earliest are 0. */
export function mergeSurroundings(all: readonly Surroundings[], sum: Sum, setting: TimingContext): Surroundings {
  const limited = all.some(({ limit }) => limit !== undefined);
  const boundaries = all.map(align);
  // A place where no path has a limit still loads the sum.
  const timed = boundaries.filter((_, index) => !limited || all[index].limit !== undefined);
  const window = FREE * estimateSum(sum).delay * setting.typicalGate.fo4;
  const clamped = (times: number[]): number[] => {
    const latest = greatest(times);
    return times.map((time) => (latest === -Infinity ? 0 : Math.max(time, latest - window)));
  };
  const ports = portBoundary(setting.technology, sum.inputCount, sum.width);
  const arrivals = clamped(ports.inputs.map((_, bit) => greatest(timed.map(({ inputs }) => inputs[bit].arrival))));
  const tails = clamped(ports.outputs.map((_, bit) => greatest(timed.map(({ outputs }) => outputs[bit].tail))));
  const firstArrival = Math.min(0, least(arrivals));
  const shortestTail = least(tails.filter((_, bit) => sum.read[bit]));

  const inputs = arrivals.map((arrival, bit) => {
    const conditions = boundaries.map((boundary) => boundary.inputs[bit]);
    const weakness = conditions.map(({ driver }) => driveDelay({ driver, load: 0 }, setting));
    const { driver } = conditions[weakness.indexOf(greatest(weakness))];
    return { arrival: tidy(arrival - firstArrival), driver, load: tidy(greatest(conditions.map(({ load }) => load))) };
  });
  const outputs = tails.map((tail, bit) =>
    sum.read[bit]
      ? { tail: tidy(tail - shortestTail), load: greatest(boundaries.map((boundary) => boundary.outputs[bit].load)) }
      : ports.outputs[bit],
  );
  return { boundary: { inputs, outputs }, limit: limited ? tidy(-shortestTail - firstArrival) : undefined };
}

/**
 * Sorts the surroundings of equal sums into groups of like ones, and gives each member's group. All or none have a
 * limit. The tolerance widens until there are few groups, since each costs a search.
 */
export function groupAlike(all: readonly Surroundings[], sum: Sum, setting: TimingContext): number[] {
  const { driver, fo4 } = setting.typicalGate;
  const profiles = all
    .map(align)
    .map(({ inputs, outputs }) => [
      ...inputs.map((input) => input.arrival + driveDelay(input, setting)),
      ...outputs.flatMap(({ tail, load }, bit) => (sum.read[bit] ? tail + loadDelay(driver.pin, load) : [])),
    ]);
  const mostGroups = Math.max(4, Math.sqrt(all.length));
  for (let tolerance = TOLERANCE * estimateSum(sum).delay * fo4; ; tolerance *= 1.5) {
    const leaders: number[][] = [];
    const groups: number[] = [];
    for (const profile of profiles) {
      const near = leaders.findIndex((leader) => !leader.some((time, at) => Math.abs(time - profile[at]) > tolerance));
      groups.push(near >= 0 ? near : leaders.push(profile) - 1);
      if (leaders.length > mostGroups) break;
    }
    if (leaders.length <= mostGroups) return groups;
  }
}

function align({ boundary: { inputs, outputs }, limit }: Surroundings): Boundary {
  const finite = (time: number): number => (time === -Infinity ? 0 : time);
  const latest = finite(greatest(inputs.map(({ arrival }) => arrival)));
  const end = limit === undefined ? finite(greatest(outputs.map(({ tail }) => tail))) : limit - latest;
  return {
    inputs: inputs.map((input) => ({ ...input, arrival: input.arrival - latest })),
    outputs: outputs.map((output) => ({ ...output, tail: output.tail - end })),
  };
}

function driveDelay(
  { driver, load }: Omit<InputCondition, 'arrival'>,
  { technology, typicalGate }: TimingContext,
): number {
  return loadDelay(driverNamed(driver, technology).pin, load + TYPICAL_PINS * typicalGate.pinLoad);
}
