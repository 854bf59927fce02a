// Logic and arithmetic in the proof's graph. Logic is made of multiplexers. An arithmetic result is a word of free
// nodes, wide enough to hold its exact value, of which the algebra knows one fact: that it is that value.

import type { ReferenceLiteral as Literal } from './certificate.js';
import { type Expression, formOf, type LinearForm, powerOfTwo, substituted } from './expression.js';
import { logicOfTable, nodeOf, type ProofGraph } from './graph.js';
import { type Range, rangeOfExpression, rangeOfForm, readingsOf } from './range.js';

const MULTIPLEXER = logicOfTable('00011011');
const BUFFER = logicOfTable('01');

export interface ProofWord {
  /** The top one weighs negatively if the range has negative values. */
  readonly bits: readonly Literal[];
  readonly value: Expression;
  readonly range: Range;
}

/** Expressions here have literals for variables. */
export class WordLogic {
  /** By the node of each word's bit 0, which is its latest. */
  readonly words = new Map<number, ProofWord>();
  /** By the place of a faithful word: the free bits of the addend that lets it round either way. */
  readonly roundings = new Map<number, readonly Literal[]>();
  private readonly wordOfBit = new Map<Literal, ProofWord>();
  private readonly choices = new Map<string, Literal>();

  constructor(readonly graph: ProofGraph) {}

  /** Distinct nodes for some inputs, so that what is built does not depend on which are constant or equal. */
  distinct(inputs: readonly Literal[]): Literal[] {
    const seen = new Set([0, 1]);
    return inputs.map((input) => {
      const literal = seen.has(input) ? this.graph.add({ logic: BUFFER, inputs: [input], role: 'variable' }) : input;
      seen.add(input);
      return literal;
    });
  }

  choose(select: Literal, high: Literal, low: Literal): Literal {
    if (select & 1) return this.choose(select ^ 1, low, high);
    if (select === 0 || high === low) return low;
    if (nodeOf(high) === nodeOf(select)) return this.choose(select, (high & 1) ^ 1, low);
    if (nodeOf(low) === nodeOf(select)) return this.choose(select, high, low & 1);
    if (low & 1) return this.choose(select, high ^ 1, low ^ 1) ^ 1;
    if (high === 1 && low === 0) return select;
    const key = `${select} ${high} ${low}`;
    if (!this.choices.has(key)) {
      this.choices.set(key, this.graph.add({ logic: MULTIPLEXER, inputs: [select, high, low], role: 'variable' }));
    }
    return this.choices.get(key)!;
  }

  xor(a: Literal, b: Literal): Literal {
    return this.choose(b, a ^ 1, a);
  }

  /** The low bits of an expression's value. */
  bitsOf(expression: Expression, width: number): Literal[] {
    // Any reading has the same low bits. The narrowest leaves the fewest above them.
    const readings = readingsOf(substituted(expression, positiveForm), width).map((value) => {
      const range = rangeOfExpression(value, (form) => this.rangeOfForm(form));
      return { value, range, length: lengthOf(range) };
    });
    const { value, range, length } = readings.reduce((a, b) => (b.length < a.length ? b : a));
    const bits = Array.from({ length }, () => this.graph.add()).reverse();
    const word = { bits, value, range };
    this.words.set(nodeOf(bits[0]), word);
    for (const bit of bits) this.wordOfBit.set(bit, word);
    return Array.from({ length: width }, (_, index) => bits[index] ?? (range[0] < 0n ? bits[length - 1] : 0));
  }

  /** If this node is a word's bit 0: the word's value, less its other bits. */
  definitionOf(node: number): Expression | undefined {
    const word = this.words.get(node);
    return word && [...word.value, { scale: -2n, factors: [formOf(word.bits.slice(1), word.range[0] < 0n)] }];
  }

  /** A word's bits from some place to its top have the word's own range, which may be less than they could hold. */
  private rangeOfForm({ constant, weights }: LinearForm): Range {
    const others = new Map(weights);
    let [least, greatest] = [0n, 0n];
    for (const { bits, range } of new Set([...weights.keys()].flatMap((bit) => this.wordOfBit.get(bit) ?? []))) {
      const first = bits.findIndex((bit) => weights.get(bit));
      const unit = weights.get(bits[first]) ?? 0n;
      const run = formOf(bits.slice(first), range[0] < 0n).weights;
      if ([...run].some(([bit, weight]) => weights.get(bit) !== unit * weight)) continue;
      for (const bit of run.keys()) others.delete(bit);
      const ends = range.map((end) => unit * (end >> BigInt(first)));
      least += ends[unit < 0n ? 1 : 0];
      greatest += ends[unit < 0n ? 0 : 1];
    }
    const rest = rangeOfForm({ constant, weights: others });
    return [least + rest[0], greatest + rest[1]];
  }
}

/** A complement is one less the literal. */
function positiveForm(literal: Literal): LinearForm {
  const weights = new Map(literal > 1 ? [[literal & ~1, literal & 1 ? -1n : 1n]] : []);
  return { constant: BigInt(literal & 1), weights };
}

/** Bit 0 is never the sign. */
function lengthOf([least, greatest]: Range): number {
  const sign = Number(least < 0n);
  let length = 1;
  while (greatest >= powerOfTwo(length) || least < -powerOfTwo(length)) length++;
  return length + sign;
}
