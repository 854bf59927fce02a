// The signals of some units. Logic becomes multiplexers, and each sum a word of late bits that holds its exact value.

import { bitLength } from '../arithmetic/terms.js';
import { type Bit, isNet } from '../design/module.js';
import { BitLogic, HIGH, LOW, plain, shortest, type LogicBit, type Vector, weightsOf } from './bit-logic.js';
import { type Codes, codesOf } from './decoders.js';
import { resetOf } from './resets.js';
import { type CellLogic, readLogic } from './logic-cells.js';
import { keyOfVector, type SignalTerm } from './signal-sum.js';
import type { Unit, Units } from './units.js';

type Range = readonly [least: bigint, greatest: bigint];

/** Its bits may go on above the cell's result, where they have no net. */
export interface UnitWord extends Vector {
  readonly terms: readonly SignalTerm[];
  readonly range: Range;
}

/** A word's bits from `first` up, which are its value shifted right, times `weight`. */
export interface Run {
  readonly word: UnitWord;
  readonly first: number;
  readonly weight: bigint;
}

/** A bit above a multiplexer's own, which Yosys has left to a register's reset. `net` is that register's data. */
export interface ResetBit {
  readonly net: number;
  readonly signal: LogicBit;
}

export class UnitSignals {
  readonly logic = new BitLogic();
  /** A multiplexer's bits go on with its `ResetBit`s. */
  readonly results = new Map<Unit, CellLogic>();
  /** What each register's data may be in place of its own signal. */
  readonly substitutes = new Map<number, LogicBit>();
  /** The nets whose cells stay in the design, but were read. */
  readonly context = new Set<number>();
  private readonly signals = new Map<number, LogicBit>();
  private readonly words = new Map<LogicBit, UnitWord>();
  private readonly resetBits = new Map<Unit, readonly ResetBit[]>();
  private readonly codes: Codes;

  /** Each member comes after those that it reads. */
  constructor(
    members: readonly Unit[],
    private readonly units: Units,
  ) {
    this.codes = codesOf(members, units);
    for (const unit of members) {
      const read = unit.cell ? readLogic(unit.cell, this.logic, this.signalOf) : { bits: this.addWord(unit) };
      const bits = unit.root.result.map((_, index) => read.bits[index] ?? LOW);
      const above = unit.cell?.type === '$mux' ? this.resetBitsOf(unit) : [];
      this.resetBits.set(unit, above);
      for (const { net, signal } of above) this.substitutes.set(net, signal);
      this.results.set(unit, { ...read, bits: [...bits, ...above.map(({ signal }) => signal)] });
      unit.root.result.forEach((net, index) => isNet(net) && this.signals.set(net, bits[index]));
    }
  }

  readonly signalOf = (bit: Bit): LogicBit => {
    if (!isNet(bit)) return bit === '1' ? HIGH : LOW;
    if (!this.signals.has(bit)) {
      const decoder = this.codes.decoders.get(bit)?.cell;
      if (decoder) this.context.add(bit);
      const signal = decoder
        ? (readLogic(decoder, this.logic, this.signalOf).bits[0] ?? LOW)
        : this.logic.leaf(bit, this.codes.nets.has(bit) ? 'code' : 'early');
      this.signals.set(bit, signal);
    }
    return this.signals.get(bit)!;
  };

  /** The words that a vector holds up to their tops. With a `width`, weights count modulo 2^width. */
  runsIn(vector: Vector, width?: number): Run[] {
    const weights = weightsOf(vector);
    const reduced = (weight = 0n): bigint => (width === undefined ? weight : BigInt.asIntN(width, weight));
    const words = new Set(vector.bits.flatMap((bit) => this.words.get(plain(bit)) ?? []));
    return [...words].flatMap((word) => {
      const first = word.bits.findIndex((bit) => reduced(weights.get(bit)) !== 0n);
      if (first < 0) return [];
      const own = weightsOf({ bits: word.bits.slice(first), signed: word.signed });
      const weight = reduced(weights.get(word.bits[first])! * own.get(word.bits[first])!);
      const isWhole = word.bits
        .slice(first)
        .every((bit) => reduced(weights.get(bit)) === reduced(weight * own.get(bit)!));
      return isWhole ? [{ word, first, weight }] : [];
    });
  }

  /** One side of the multiplexer goes on, in the member that gives it, to a register that the other side resets. */
  private resetBitsOf({ cell, root }: Unit): ResetBit[] {
    const [select] = cell!.connections.get('S')!;
    for (const [port, resetsAt] of [
      ['A', true],
      ['B', false],
    ] as const) {
      const top = cell!.connections.get(port)![root.result.length - 1];
      const source = isNet(top) ? this.units.driving(top) : undefined;
      if (!source || !this.resetBits.has(source)) continue;
      const nets = source.root.result.slice(source.root.result.indexOf(top) + 1).filter(isNet);
      const above: ResetBit[] = [];
      const resets = this.signalOf(select) ^ Number(!resetsAt);
      for (const { net, signal } of [
        ...nets.map((net) => ({ net, signal: this.signalOf(net) })),
        ...this.resetBits.get(source)!,
      ]) {
        const reset = resetOf(net, select, resetsAt, this.units);
        if (!reset) break;
        for (const each of reset.through) this.context.add(each);
        above.push({ net, signal: this.logic.choose(resets, Number(reset.value), signal) });
      }
      if (above.length > 0) return above;
    }
    return [];
  }

  private addWord({ terms: netTerms, root: { result } }: Unit): LogicBit[] {
    const terms = netTerms.map(({ factors, negated, shift }) => ({
      factors: factors.map(({ bits, signed }) =>
        shortest({ bits: bits.map(this.signalOf), signed }, result.length - shift),
      ),
      negate: negated ? HIGH : LOW,
      shift,
      selects: 0,
    }));
    const range = terms
      .map((term) => this.rangeOfTerm(term))
      .reduce<Range>((a, b) => [a[0] + b[0], a[1] + b[1]], [0n, 0n]);
    const signed = range[0] < 0n;
    const length = Math.max(1, bitLength(~range[0]), bitLength(range[1])) + Number(signed);
    const bits = Array.from({ length }, (_, index) => this.logic.leaf(result[index] as number | undefined, 'late'));
    const word = { bits, signed, terms, range };
    for (const bit of bits) this.words.set(bit, word);
    return result.map((_, index) => bits[index] ?? (signed ? bits[length - 1] : LOW));
  }

  private rangeOfTerm({ factors, negate, shift }: SignalTerm): Range {
    const [a, b = [1n, 1n]] = factors.map((factor) => this.rangeOf(factor));
    const corners = a.flatMap((x) => b.map((y) => x * y)).sort((x, y) => (x < y ? -1 : 1));
    const isSquare = factors.length === 2 && keyOfVector(factors[0]) === keyOfVector(factors[1]);
    const [least, greatest] = [isSquare && corners[0] < 0n ? 0n : corners[0], corners[3]].map(
      (end) => end << BigInt(shift),
    );
    return negate === HIGH ? [-greatest, -least] : [least, greatest];
  }

  private rangeOf(vector: Vector): Range {
    const weights = weightsOf(vector);
    const parts = this.runsIn(vector).map(({ word, first, weight }) => {
      for (const bit of word.bits) weights.delete(bit);
      return word.range.map((end) => weight * (end >> BigInt(first)));
    });
    for (const [bit, weight] of weights) parts.push([bit === LOW ? weight : 0n, weight]);
    return parts.reduce<Range>((total, [x, y]) => [total[0] + (x < y ? x : y), total[1] + (x < y ? y : x)], [0n, 0n]);
  }
}
