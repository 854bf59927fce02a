// Radix-4 recoders. A digit stands for two multiplier bits and a carry from the digit below.

import { separateRepeats } from '../adders/repeats.js';
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE, isConstant, not } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { bitOf, listOf, signedLength } from '../word.js';
import type { Word } from '../word.js';
import type { TermColumns } from './term-columns.js';

/** As a Booth digit it is worth -2 high + middle + low, and carries `high` out. */
export interface DigitBits {
  readonly high: Literal;
  readonly middle: Literal;
  readonly low: Literal;
}

/** A digit with at most three values besides zero, each with its own select line. */
export interface OneHotDigit {
  readonly selects: readonly (readonly [value: number, select: Literal])[];
}

export type Digit = DigitBits | OneHotDigit;

export function windowsOf(multiplier: Word): DigitBits[] {
  return listOf(Math.ceil(signedLength(multiplier) / 2), (index) => ({
    high: bitOf(multiplier, 2 * index + 1),
    middle: bitOf(multiplier, 2 * index),
    low: bitOf(multiplier, 2 * index - 1),
  }));
}

/** Whether a Booth digit is 1 or -1, and whether it is 2 or -2. */
export function magnitudesOf(builder: CircuitBuilder, { high, middle, low }: DigitBits): [one: Literal, two: Literal] {
  const one = builder.xor(middle, low);
  return [one, builder.and(builder.xor(high, middle), not(one))];
}

/** MacSorley's digits, -2 to 2. */
export function boothDigits(site: TermColumns, multiplier: Word): Digit[] {
  return windowsOf(multiplier).map((window, index) => boothDigit(site.at('recode', 2 * index), window));
}

/**
 * The digits -1 to 2. One select line fewer than Booth's makes each bit of a row a single AND-OR; the price is a
 * carry that runs through the recoder. A Booth digit stops it, and a signed multiplier must end in one.
 */
export function leanDigits(site: TermColumns, multiplier: Word): Digit[] {
  const windows = windowsOf(multiplier);
  const groupSize = site.variant.cutEvery || windows.length;
  if (groupSize < windows.length) site.notes.add(`a Booth digit every ${groupSize} rows`);
  if (site.variant.prefixCarries) site.notes.add('prefix carries in the recoder');
  const digits: Digit[] = [];
  while (digits.length < windows.length) {
    const group = windows.slice(digits.length, digits.length + groupSize);
    const chain = site.variant.prefixCarries ? prefixCarries : rippleCarries;
    const carries = chain(site.at('recode', 2 * digits.length), group[0].low, group.slice(0, -1));
    group.forEach((window, index) => {
      const digitOf = index === group.length - 1 ? boothDigit : leanDigit;
      digits.push(digitOf(site.at('recode', 2 * digits.length), { ...window, low: carries[index] }));
    });
  }
  return digits;
}

/** The digits 0 to 3: nothing is carried, and no row is negative but a signed multiplier's last. */
export function plainDigits(site: TermColumns, multiplier: Word): Digit[] {
  const windows = windowsOf(multiplier);
  return windows.map(({ high, middle }, index): Digit => {
    const builder = site.at('recode', 2 * index);
    if (index === windows.length - 1) return boothDigit(builder, { high, middle, low: FALSE });
    return oneHot(
      [1, 2, 3],
      [builder.and(not(high), middle), builder.and(high, not(middle)), builder.and(high, middle)],
    );
  });
}

/** The first and last windows cannot take all five values, and get the cheaper form. */
export function boothDigit(builder: CircuitBuilder, window: DigitBits): Digit {
  const { high, middle, low } = window;
  if (high !== middle && ![high, middle, low].some(isConstant)) return window;
  const one = (sign: Literal): Literal => builder.mux(low, builder.and(sign, not(middle)), builder.and(sign, middle));
  const [plusTwo, minusTwo] = [builder.and3(not(high), middle, low), builder.and3(high, not(middle), not(low))];
  return oneHot([1, 2, -1, -2], [one(not(high)), plusTwo, one(high), minusTwo]);
}

function leanDigit(builder: CircuitBuilder, { high, middle, low }: DigitBits): Digit {
  const both = builder.and(middle, low);
  const neither = builder.and(not(middle), not(low));
  const one = (sign: Literal): Literal => builder.and3(sign, not(both), not(neither));
  return oneHot([1, 2, -1], [one(not(high)), builder.mux(high, neither, both), one(high)]);
}

function oneHot(values: readonly number[], selects: readonly Literal[]): OneHotDigit {
  return { selects: values.map((value, index) => [value, selects[index]] as const).filter(([, bit]) => bit !== FALSE) };
}

/** The carry into each lean digit, and out of the last: `high & (middle | carry)`. */
function rippleCarries(builder: CircuitBuilder, carryIn: Literal, windows: readonly DigitBits[]): Literal[] {
  const carries = [carryIn];
  for (const { high, middle } of windows) {
    carries.push(not(builder.andOr21(not(middle), not(carries.at(-1)!), not(high))));
  }
  return carries;
}

/** The same carries, which are those of multiplier + 0101...01, by Sklansky's network on their complements. */
function prefixCarries(builder: CircuitBuilder, carryIn: Literal, digits: readonly DigitBits[]): Literal[] {
  const pairs = separateRepeats(
    builder,
    digits.map(({ high, middle }) => [high, middle]),
  );
  const windows = pairs.map(([high, middle]) => ({ high, middle }));
  const stops = [not(carryIn), ...windows.map(({ high }) => not(high))];
  const passes = [FALSE, ...windows.map(({ middle }) => not(middle))];
  for (let span = 1; span < stops.length; span *= 2) {
    for (let index = span; index < stops.length; index++) {
      if ((index & span) === 0) continue;
      const below = index - (index % span) - 1;
      stops[index] = builder.andOr21(passes[index], stops[below], stops[index]);
      passes[index] = builder.and(passes[index], passes[below]);
    }
  }
  const carries = stops.map(not);
  if (windows.length > 1) {
    const columns = windows.flatMap(({ high, middle }, index) => [
      [middle, TRUE, index === 0 ? carryIn : FALSE],
      [high],
    ]);
    builder.claimAdder({
      columns: columns.map((bits) => bits.filter((bit) => bit !== FALSE)),
      sums: columns.map(() => undefined),
      carries: carries.slice(1).flatMap((carry) => [undefined, carry]),
    });
  }
  return carries.map((carry) => builder.original(carry));
}
