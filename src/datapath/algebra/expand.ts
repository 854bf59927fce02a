// Takes late bits back to the terms that they are the sum of, so that no carry-propagate adder lies between. There are
// three rules: a word is its terms, with its low bits dropped if only the others are read; bits that an early signal
// steers are a choice between two sums; and a factor that is a sum of two addends gives two products. What no rule
// reaches stays in the sum as a late term.

import { bitLength } from '../../arithmetic/terms.js';
import { HIGH, LOW, uncomplemented, trimmed, type LogicBit, type Vector, weightsOf } from './bit-logic.js';
import { selectSum } from './select.js';
import {
  addendOf,
  addSums,
  scaledSum,
  sumOfTerm,
  vectorOfConstant,
  isConstantVector,
  keyOfVector,
  negated,
  EMPTY_SUM,
  shifted,
  type SignalSum,
  type SignalTerm,
} from './signal-sum.js';
import type { Words, WordSlice } from './words.js';

/** The proof's polynomial may double with each select on one term. */
const MOST_SELECTS = 5;
/** A word that is read twice at each of many steps would give a sum without bound. */
const MOST_TERMS = 512;

export class Expander {
  private readonly known = new Map<string, SignalSum>();

  constructor(private readonly words: Words) {}

  /** Whether a sum can be built as it stands. */
  isEarly({ terms }: SignalSum): boolean {
    return !terms.some(({ factors }) => factors.some((factor) => this.isLate(factor)));
  }

  /** The total of some terms, modulo 2^width. */
  sumOf(terms: readonly SignalTerm[], width: number): SignalSum {
    let drops = false;
    const sums = terms
      .filter(({ shift }) => shift < width)
      .map((term) => {
        const sum =
          term.factors.length === 1 ? this.valueOf(term.factors[0], width - term.shift) : this.productOf(term, width);
        // Two numbers cannot both lose their low bits after one addition, and dropped bits cannot move up.
        if (sum.dropped.length > 0 && (drops || term.shift > 0)) return sumOfTerm(term);
        drops ||= sum.dropped.length > 0;
        return shifted(term.negate === HIGH ? negated(sum) : sum, term.shift);
      });
    return addSums(sums);
  }

  /** Modulo 2^width. */
  valueOf(whole: Vector, width: number): SignalSum {
    const vector = trimmed(whole, width);
    const key = `${width} ${keyOfVector(vector)}`;
    if (!this.known.has(key)) {
      const sum = this.isLate(vector)
        ? (this.throughSelect(vector, width) ?? this.throughWords(vector, width))
        : undefined;
      this.known.set(key, sum && sum.terms.length <= MOST_TERMS ? sum : sumOfTerm(addendOf(vector)));
    }
    return this.known.get(key)!;
  }

  private isLate({ bits }: Vector): boolean {
    return bits.some((bit) => this.words.logic.isLate(bit));
  }

  private throughWords(vector: Vector, width: number): SignalSum | undefined {
    const slices = this.words.slicesIn(vector, width);
    const sums = slices.map((slice) => this.sumOfSlice(slice, width));
    if (!sums.every((sum) => sum !== undefined) || sums.filter(({ dropped }) => dropped.length > 0).length > 1)
      return undefined;
    const taken = new Set(slices.flatMap(({ word }) => word.bits));
    const others = vector.bits.map((bit) => (taken.has(uncomplemented(bit)) ? bit & 1 : bit));
    return addSums([...sums, sumOfTerm(addendOf({ ...vector, bits: others }))]);
  }

  private sumOfSlice({ word, first, weight }: WordSlice, width: number): SignalSum | undefined {
    const size = weight < 0n ? -weight : weight;
    const shift = bitLength(size) - 1;
    if (size !== 1n << BigInt(shift)) return undefined;
    const whole = this.sumOf(word.terms, width - shift + first);
    const sum = { ...whole, dropped: [...whole.dropped, ...word.bits.slice(0, first)] };
    if (shift > 0 && sum.dropped.length > 0) return undefined;
    return shifted(weight < 0n ? negated(sum) : sum, shift);
  }

  private throughSelect(vector: Vector, width: number): SignalSum | undefined {
    const { logic } = this.words;
    const gates = [...new Set(vector.bits.map(uncomplemented))].filter((bit) => logic.isLate(bit) && logic.muxOf(bit));
    const select = gates.length > 0 ? this.selectOf(Math.max(...gates)) : undefined;
    if (select === undefined) return undefined;
    // A mask with a bit of its own for each column would be taken apart into all its values.
    const steered = logic.cofactors(gates, select).filter((bit, index) => bit !== gates[index]);
    if (3 * steered.length < gates.length) return undefined;
    const sideOf = (set: LogicBit): SignalSum =>
      this.valueOf({ ...vector, bits: logic.cofactors(vector.bits, set) }, width);
    const high = sideOf(select);
    const low = this.isEarly(high) ? sideOf(select ^ 1) : high;
    if (!this.isEarly(low)) return undefined;
    const sum = selectSum(logic, select, high, low, width);
    return sum.terms.every(({ selects }) => selects <= MOST_SELECTS) ? sum : undefined;
  }

  /** The early signal nearest to a late gate's output. */
  private selectOf(gate: LogicBit): LogicBit | undefined {
    const { logic } = this.words;
    const reached = new Set([gate]);
    for (const signal of reached) {
      if (!logic.isLate(signal)) return logic.codeBitOf(signal) ?? signal;
      for (const input of logic.muxOf(signal) ?? []) if (input > HIGH) reached.add(uncomplemented(input));
    }
    return undefined;
  }

  /**
   * Without the term's shift and sign. A factor of one bit is a mask, and a constant is a few shifted copies. Otherwise
   * the late factor may be two addends and no more, since Booth's recoder takes two rows.
   */
  private productOf(term: SignalTerm, width: number): SignalSum {
    const product = { ...addendOf(term.factors[0]), factors: term.factors };
    const late = term.factors.findIndex((factor) => this.isLate(factor));
    if (late < 0) return sumOfTerm(product);
    const other = term.factors[1 - late];
    const sum = this.valueOf(term.factors[late], width - term.shift);
    const { terms, constant, dropped } = sum;
    if (other.bits.length === 1 && !other.signed && !this.isLate(other)) {
      return selectSum(this.words.logic, other.bits[0], sum, EMPTY_SUM, width - term.shift);
    }
    if (isConstantVector(other) && dropped.length === 0 && terms.some(({ factors }) => factors.length > 1)) {
      return scaledSum(sum, weightsOf(other).get(LOW)!);
    }
    const addends = constant === 0n ? terms : [...terms, addendOf(vectorOfConstant(constant, width - term.shift))];
    if (dropped.length > 0 || addends.length > 2 || addends.some(({ factors }) => factors.length > 1))
      return sumOfTerm(product);
    return addSums(addends.map((addend) => sumOfTerm({ ...addend, factors: [addend.factors[0], other] })));
  }
}
