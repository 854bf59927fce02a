// Some units as one datapath. From each result backwards, a cell's bits become an end if they can be taken back to
// early terms, and otherwise logic after the ends of the cells that they read.

import type { SumBit } from '../arithmetic/sum/sum.js';
import {
  type BitLogic,
  commonLength,
  extended,
  HIGH,
  LOW,
  uncomplemented,
  trimmed,
  type LogicBit,
} from './algebra/bit-logic.js';
import { Expander } from './algebra/expand.js';
import type { Comparison } from './cells/logic-cells.js';
import { withRowsAsProducts } from './algebra/rows.js';
import { addendOf, type SignalSum } from './algebra/signal-sum.js';
import { commonSign, fixedSigns } from './algebra/signs.js';
import type { PlacedSum } from './site.js';
import { SumWriter } from './sum-writer.js';
import { resultsOf, type Unit, type Units } from './units.js';
import { UnitSignals } from './unit-signals.js';

/** The choices that are left once the cells are known. */
export interface Style {
  /** A chosen sign complements the result, and not a factor. */
  readonly invertsResult: boolean;
  /** A comparison has an end of its own, and does not read the bits of another. */
  readonly subtracts: boolean;
}

export interface Plan extends PlacedSum {
  /** Logic that reads no sum. */
  readonly early: ReadonlySet<Unit>;
  /** Logic that reads the bits of ends. */
  readonly after: ReadonlySet<Unit>;
  /** The choices that came up. */
  readonly open: ReadonlySet<keyof Style>;
}

export const USUAL_STYLE: Style = { invertsResult: true, subtracts: true };

/** Each unit comes after those that it reads. Gives the reason if there is no such datapath. */
export function planDatapath(units: readonly Unit[], module: Units, style: Style = USUAL_STYLE): Plan | string {
  const signals = new UnitSignals(units, module);
  const { logic } = signals;
  const [expander, writer] = [new Expander(signals), new SumWriter(logic)];
  const makers = new Map<LogicBit, Unit>();
  for (const [unit, { bits }] of [...signals.results].reverse())
    for (const bit of bits) makers.set(uncomplemented(bit), unit);
  const [tried, after, open] = [new Set<Unit>(), new Set<Unit>(), new Set<keyof Style>()];
  let refusal: string | undefined;

  function addEnd(bits: readonly LogicBit[], sum: SignalSum, zero?: LogicBit): SumBit[] | undefined {
    if (!expander.isEarly(sum)) return undefined;
    const all = [...sum.dropped, ...bits];
    if (commonSign(sum) !== LOW) open.add('invertsResult');
    const invert = style.invertsResult ? commonSign(sum) : LOW;
    const test = zero === undefined ? undefined : { signal: zero, from: sum.dropped.length };
    const terms = withRowsAsProducts(logic, fixedSigns(logic, sum, invert, all.length), all.length);
    return writer.addEnd(all, terms, invert, test);
  }

  /** A difference is negative, or zero. */
  function addComparison({ test, left, right, holds }: Comparison): boolean {
    const width = commonLength(left, right) + Number(test === 'less');
    const difference = expander.sumOf([addendOf(left), addendOf(right, HIGH)], width);
    if (expander.isEarly(difference)) open.add('subtracts');
    if (!style.subtracts) return false;
    const bits = subtract(logic, extended(left, width), extended(right, width));
    const columns = addEnd(bits, difference, test === 'equal' ? holds : undefined);
    if (columns && test === 'less') writer.provide(holds, columns.at(-1)!);
    return columns !== undefined;
  }

  function addUnit(unit: Unit): void {
    const { bits: all, comparison } = signals.results.get(unit)!;
    const { bits } = trimmed({ bits: all, signed: false }, all.length);
    const sum = comparison ? undefined : expander.valueOf({ bits, signed: false }, bits.length);
    // One bit of logic would need the whole carry chain below it for itself.
    if (sum ? (!unit.cell || bits.length > 1) && addEnd(bits, sum) : addComparison(comparison!)) return;
    if (unit.cell) after.add(unit);
    else refusal ??= describeLateTerm(signals, sum!);
  }

  const visited = new Set<LogicBit>();
  function provide(signal: LogicBit): void {
    if (!logic.isLate(signal) || writer.has(signal) || visited.has(uncomplemented(signal))) return;
    visited.add(uncomplemented(signal));
    const unit = makers.get(uncomplemented(signal));
    if (unit && !tried.has(unit)) {
      tried.add(unit);
      addUnit(unit);
    }
    if (writer.has(signal)) return;
    if (!logic.muxOf(signal)) refusal ??= 'it needs the bits of a sum';
    for (const input of logic.muxOf(signal) ?? []) provide(input);
  }

  const nets = resultsOf(units)
    .reverse()
    .flatMap((result) => result.nets);
  const resultOf = (net: number): LogicBit => signals.substitutes.get(net) ?? signals.signalOf(net);
  for (const net of nets) provide(resultOf(net));
  if (refusal !== undefined) return refusal;
  const isEarly = (unit: Unit): boolean => !signals.results.get(unit)!.bits.some((bit) => logic.isLate(bit));
  const placed = writer.finish(
    nets.map((net) => [net, writer.bitOf(resultOf(net))]),
    signals,
  );
  return { ...placed, early: new Set(units.filter((unit) => unit.cell && isEarly(unit))), after, open };
}

/** The bits of x - y, which only the proof reads. */
function subtract(logic: BitLogic, x: readonly LogicBit[], y: readonly LogicBit[]): LogicBit[] {
  let borrow = LOW;
  return x.map((bit, column) => {
    const differs = logic.xor(bit, y[column]);
    const difference = logic.xor(differs, borrow);
    borrow = logic.choose(differs, y[column], borrow);
    return difference;
  });
}

function describeLateTerm(signals: UnitSignals, { terms }: SignalSum): string {
  const { logic } = signals;
  const late = terms.flatMap(({ factors }) =>
    factors.some(({ bits }) => bits.some((bit) => logic.isLate(bit))) ? [factors] : [],
  );
  const [factors] = late;
  if (factors.length > 1)
    return 'a factor stays in carry-save form only if it is a sum of two addends, and the other is no sum';
  if (factors[0].bits.some((bit) => logic.isLate(bit) && logic.muxOf(bit)))
    return 'logic before it needs the bits of a sum';
  if (signals.slicesIn(factors[0]).length > 0)
    return 'only one addend can be shifted right, and none can then be shifted left';
  return 'a sum that it reads is cut or extended in a way that changes its value';
}
