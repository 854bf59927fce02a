// The results of sums, as words of late bits that hold their exact values. This is where the terms of a cell, over nets,
// become terms over signals. All fusing is done on those.

import type { Term } from '../../arithmetic/sum/sum.js';
import { addRanges, bitLength, type Range } from '../../arithmetic/terms.js';
import { type Bit, isNet } from '../../design/module.js';
import { BitLogic, HIGH, LOW, uncomplemented, trimmed, type LogicBit, type Vector, weightsOf } from './bit-logic.js';
import { keyOfVector, type SignalTerm } from './signal-sum.js';

/** Its bits may go on above the cell's result, where they have no net. */
export interface Word extends Vector {
  readonly terms: readonly SignalTerm[];
  readonly range: Range;
}

/** A word's bits from `first` up, which are its value shifted right, times `weight`. */
export interface WordSlice {
  readonly word: Word;
  readonly first: number;
  readonly weight: bigint;
}

export class Words {
  readonly logic = new BitLogic();
  protected readonly signals = new Map<number, LogicBit>();
  private readonly words = new Map<LogicBit, Word>();

  readonly signalOf = (bit: Bit): LogicBit => {
    if (!isNet(bit)) return bit === '1' ? HIGH : LOW;
    if (!this.signals.has(bit)) this.signals.set(bit, this.readInput(bit));
    return this.signals.get(bit)!;
  };

  /** The same value modulo 2^width. */
  termOf({ factors, negated, shift }: Term, width: number): SignalTerm {
    return {
      factors: factors.map(({ bits, signed }) => trimmed({ bits: bits.map(this.signalOf), signed }, width - shift)),
      negate: negated ? HIGH : LOW,
      shift,
      selects: 0,
    };
  }

  /** Says that `result` holds the low bits of the terms' total, and gives the signals of those bits. */
  addWord(netTerms: readonly Term[], result: readonly Bit[]): LogicBit[] {
    const terms = netTerms.map((term) => this.termOf(term, result.length));
    const range = addRanges(terms.map((term) => this.rangeOfTerm(term)));
    const signed = range[0] < 0n;
    const length = Math.max(1, bitLength(~range[0]), bitLength(range[1])) + Number(signed);
    const bits = Array.from({ length }, (_, index) => this.logic.leaf(result[index] as number | undefined, 'late'));
    const word = { bits, signed, terms, range };
    for (const bit of bits) this.words.set(bit, word);
    const extended = result.map((_, index) => bits[index] ?? (signed ? bits[length - 1] : LOW));
    this.drive(result, extended);
    return extended;
  }

  /** The words that a vector holds up to their tops. With a `width`, weights count modulo 2^width. */
  slicesIn(vector: Vector, width?: number): WordSlice[] {
    const weights = weightsOf(vector);
    const reduced = (weight = 0n): bigint => (width === undefined ? weight : BigInt.asIntN(width, weight));
    return this.wordsIn(vector).flatMap((word) => {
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

  protected wordsIn({ bits }: Vector): Word[] {
    return [...new Set(bits.flatMap((bit) => this.words.get(uncomplemented(bit)) ?? []))];
  }

  protected drive(nets: readonly Bit[], signals: readonly LogicBit[]): void {
    nets.forEach((net, index) => isNet(net) && this.signals.set(net, signals[index]));
  }

  /** The signal of a net that nothing here drives. */
  protected readInput(net: number): LogicBit {
    return this.logic.leaf(net, 'early');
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
    const parts = this.slicesIn(vector).map(({ word, first, weight }) => {
      for (const bit of word.bits) weights.delete(bit);
      return word.range.map((end) => weight * (end >> BigInt(first)));
    });
    for (const [bit, weight] of weights) parts.push([bit === LOW ? weight : 0n, weight]);
    return parts.reduce<Range>((total, [x, y]) => [total[0] + (x < y ? x : y), total[1] + (x < y ? y : x)], [0n, 0n]);
  }
}
