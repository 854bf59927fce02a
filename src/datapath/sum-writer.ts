// Writes signals and their sums as a `Sum` with a datapath, and as the hints for its proof.

import { keyOfFactors } from '../arithmetic/sum/sharing.js';
import type { Choice, End, SumBit } from '../arithmetic/sum/sum.js';
import { trimTerms } from '../arithmetic/terms.js';
import type { Bit } from '../design/module.js';
import type { WordHints } from '../proof/certificate.js';
import { type BitLogic, HIGH, uncomplemented, type LogicBit } from './algebra/bit-logic.js';
import { type SignalTerm, storedTerm } from './algebra/signal-sum.js';
import type { PlacedSum } from './site.js';
import { replaceNets } from './terms.js';
import type { UnitSignals } from './unit-signals.js';

/** In the order of their numbers in the finished sum. Until then, a bit's number is its place in `bits`. */
const KINDS = ['input', 'before', 'column', 'after'] as const;

type SourceFacts = Pick<UnitSignals, 'context' | 'substitutes'>;

interface WrittenBit {
  readonly kind: (typeof KINDS)[number];
  readonly net?: number;
  readonly choice?: Choice;
}

export class SumWriter {
  private readonly bits: WrittenBit[] = [];
  private readonly written = new Map<LogicBit, SumBit>([
    [0, '0'],
    [1, '1'],
  ]);
  private readonly ends: End[] = [];
  private readonly words: (readonly LogicBit[])[] = [];

  constructor(private readonly logic: BitLogic) {}

  has(signal: LogicBit): boolean {
    return this.written.has(signal) || this.written.has(signal ^ 1);
  }

  /** Says that a late signal is a bit that is already there. */
  provide(signal: LogicBit, bit: SumBit): void {
    if (this.logic.isLate(signal) && !this.has(signal)) this.written.set(signal, bit);
  }

  /**
   * Adds an end whose bits are these signals, and gives them. The terms have constant signs. `zero` is a signal that
   * is set exactly if the bits from `from` up are clear.
   */
  addEnd(
    signals: readonly LogicBit[],
    terms: readonly SignalTerm[],
    invert: LogicBit,
    zero?: { signal: LogicBit; from: number },
  ): SumBit[] {
    const width = signals.length;
    const end = {
      width,
      terms: trimTerms(
        terms.map((term) => storedTerm(term, (signal) => this.bitOf(signal))),
        width,
      ),
      inverted: this.bitOf(invert),
    };
    const columns = signals.map(() => this.add({ kind: 'column' }));
    signals.forEach((signal, column) => this.provide(signal, columns[column]));
    const isClear = zero && this.allClear(columns.slice(zero.from));
    if (isClear !== undefined) this.provide(zero!.signal, isClear);
    this.ends.push(zero?.from === 0 ? { ...end, zero: isClear } : end);
    this.words.push(signals);
    return columns;
  }

  /** Any word's bits that the signal depends on must have been provided. */
  bitOf(signal: LogicBit): SumBit {
    if (!this.written.has(signal)) {
      const kind = this.logic.isLate(signal) ? 'after' : 'before';
      const mux = this.logic.muxOf(signal);
      let bit: WrittenBit = { kind: 'input', net: this.logic.netOf(signal) };
      if (this.has(signal) || signal & 1) bit = { kind, choice: [this.bitOf(signal ^ 1), '0', '1'] };
      else if (mux) bit = { kind, choice: [this.bitOf(mux[0]), this.bitOf(mux[1]), this.bitOf(mux[2])] };
      this.written.set(signal, this.add(bit));
    }
    return this.written.get(signal)!;
  }

  /** `results` are the nets that must be driven, each with its bit. */
  finish(results: readonly (readonly [net: number, bit: SumBit])[], source: SourceFacts): PlacedSum {
    const [inputs, before, columns, after] = KINDS.map((kind) => this.bits.filter((bit) => bit.kind === kind));
    const numbers = new Map([...inputs, ...before, ...columns, ...after].map((bit, number) => [bit, number]));
    const numberOf = (bit: number): number => numbers.get(this.bits[bit])!;
    const renumber = (bit: SumBit): SumBit => (typeof bit === 'number' ? numberOf(bit) : bit);
    const choiceOf = ({ choice }: WrittenBit): Choice => [
      renumber(choice![0]),
      renumber(choice![1]),
      renumber(choice![2]),
    ];
    const ends = this.ends.map(({ width, terms, inverted, zero }) => ({
      width,
      terms: replaceNets(terms, numberOf),
      inverted: renumber(inverted),
      ...(zero !== undefined && { zero: numberOf(zero) }),
    }));

    const nets: Bit[] = columns.map(() => 'x');
    const outputs: SumBit[] = [];
    for (const [net, bit] of results) {
      const column =
        typeof bit === 'number' && this.bits[bit].kind === 'column'
          ? numberOf(bit) - inputs.length - before.length
          : -1;
      if (nets[column] === 'x') nets[column] = net;
      else nets[columns.length + outputs.push(renumber(bit)) - 1] = net;
    }
    const distinct = new Map(ends.flatMap(({ terms }) => terms).map((term) => [keyOfFactors(term), term]));
    const sum = {
      inputCount: inputs.length,
      width: nets.length,
      terms: [...distinct.values()],
      read: nets.map((net) => net !== 'x'),
      datapath: { before: before.map(choiceOf), ends, after: after.map(choiceOf), outputs },
    };
    return {
      sum,
      inputs: inputs.map(({ net }) => net!),
      outputs: nets,
      words: this.hints(
        results.map(([net]) => net),
        source,
      ),
    };
  }

  private add(bit: WrittenBit): number {
    return this.bits.push(bit) - 1;
  }

  private allClear(bits: readonly number[]): number {
    const half = bits.length >> 1;
    if (half === 0) return this.add({ kind: 'after', choice: [bits[0], '0', '1'] });
    return this.add({
      kind: 'after',
      choice: [this.allClear(bits.slice(0, half)), this.allClear(bits.slice(half)), '0'],
    });
  }

  /** They name the results too, so that the checker reads the same bits even where a later sum ignores some. */
  private hints(results: readonly number[], { context, substitutes }: SourceFacts): WordHints {
    const reached = new Set([...this.words.flat(), ...substitutes.values()].map(uncomplemented));
    for (const signal of reached)
      for (const input of this.logic.muxOf(signal) ?? []) reached.add(uncomplemented(input));
    const signals = [...reached].filter((signal) => signal > HIGH).sort((a, b) => a - b);
    const [leaves, gates] = [false, true].map((isGate) =>
      signals.filter((signal) => (this.logic.muxOf(signal) !== undefined) === isGate),
    );
    const nodes = new Map([...leaves, ...gates].map((signal, index) => [signal, 1 + results.length + index])).set(0, 0);
    const literalOf = (signal: LogicBit): number => 2 * nodes.get(uncomplemented(signal))! + (signal & 1);
    return {
      nets: [...results, ...leaves.map((signal) => this.logic.netOf(signal)!)],
      gates: gates
        .map((signal) => this.logic.muxOf(signal)!)
        .map(([s, h, l]) => [literalOf(s), literalOf(h), literalOf(l)]),
      words: this.words.map((word) => word.map(literalOf)),
      ...(context.size > 0 && { context: [...context] }),
      ...(substitutes.size > 0 && {
        underReset: [...substitutes].map(([net, signal]) => [net, literalOf(signal)] as const),
      }),
    };
  }
}
