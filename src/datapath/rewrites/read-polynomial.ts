// Reads the results of some units as polynomials, perhaps with some nets taken for constants.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { type Bit, isNet } from '../../design/module.js';
import { HIGH, LOW, type LogicBit, trimmed, uncomplemented, type Vector, weightsOf } from '../algebra/bit-logic.js';
import { type Word, Words } from '../algebra/words.js';
import { readLogic } from '../cells/logic-cells.js';
import type { Unit } from '../units.js';
import { ceilingOf, lowZerosOf, powerOfTwo } from './integers.js';
import { boundsOf, monomial, normalised, type Polynomial, product, scaled, variableOf } from './polynomial.js';

/** A product of sums that would have more monomials stays a product of two words. */
const MOST_MONOMIALS = 64;

export interface Reading {
  readonly polynomial: Polynomial;
  /** The sums that it looks into. */
  readonly expanded: ReadonlySet<Unit>;
  /** The sums whose bits are in its variables. */
  readonly stoppedAt: ReadonlySet<Unit>;
}

/** Whether to look into a sum, which is read as a factor or as an addend. */
export type Expands = (unit: Unit, isFactor: boolean) => boolean;

const ALWAYS: Expands = () => true;

const readingOf = (polynomial: Polynomial, parts: readonly Reading[]): Reading => ({
  polynomial: normalised(polynomial),
  expanded: new Set(parts.flatMap(({ expanded }) => [...expanded])),
  stoppedAt: new Set(parts.flatMap(({ stoppedAt }) => [...stoppedAt])),
});

const totalOf = (parts: readonly Reading[]): Reading =>
  readingOf(
    parts.flatMap(({ polynomial }) => polynomial),
    parts,
  );

export class PolynomialReader extends Words {
  private readonly makers = new Map<LogicBit, Unit>();
  private readonly nets = new Map<LogicBit, number>();
  private readonly known = new Map<Expands, Map<string, Reading>>();

  /** Each member comes after those that it reads. */
  constructor(
    members: readonly Unit[],
    private readonly assumed: ReadonlyMap<number, boolean> = new Map(),
  ) {
    super();
    for (const unit of members) {
      const { result } = unit.root;
      const bits = unit.cell ? readLogic(unit.cell, this.logic, this.signalOf).bits : this.addWord(unit.terms, result);
      this.drive(
        result,
        result.map((_, at) => bits[at] ?? LOW),
      );
      bits.slice(0, result.length).forEach((bit, at) => {
        if (!unit.cell && bit > HIGH) this.makers.set(bit, unit);
        if (!this.nets.has(bit) && isNet(result[at])) this.nets.set(bit, result[at]);
      });
    }
  }

  /** The sum that a signal is a bit of. */
  makerOf(signal: LogicBit): Unit | undefined {
    return this.makers.get(uncomplemented(signal));
  }

  /** Modulo 2^width. */
  read(bits: readonly Bit[], signed: boolean, width: number, expands = ALWAYS): Reading {
    const reading = this.readVector({ bits: bits.map(this.signalOf), signed }, width, expands, false);
    return { ...reading, polynomial: reading.polynomial.filter(({ coefficient }) => lowZerosOf(coefficient) < width) };
  }

  protected override readInput(net: number): LogicBit {
    return this.assumed.has(net) ? Number(this.assumed.get(net)) : super.readInput(net);
  }

  private readVector(whole: Vector, width: number, expands: Expands, isFactor: boolean): Reading {
    const vector = trimmed(whole, width);
    const [slices, weights] = [this.slicesIn(vector, width), weightsOf(vector)];
    const [parts, taken]: [Reading[], Set<LogicBit>] = [[], new Set()];
    for (const word of this.wordsIn(vector).filter(({ bits }) => expands(this.makerOf(bits[0])!, isFactor))) {
      const weight = slices.find((slice) => slice.word === word && slice.first === 0)?.weight;
      const value = weight && this.readWord(word, width - lowZerosOf(weight), expands);
      const part = value
        ? { ...value, polynomial: scaled(value.polynomial, weight) }
        : this.readLowBits(word, weights, width, expands);
      if (!part) continue;
      parts.push(part);
      for (const bit of word.bits) taken.add(bit);
    }
    const others = vector.bits.map((bit) => (taken.has(uncomplemented(bit)) ? bit & 1 : bit));
    return totalOf([...parts, this.readAsVariables({ ...vector, bits: others })]);
  }

  /** A word's low bits hold its polynomial too, if that wraps the same number of times for all inputs, as 255 - x does. */
  private readLowBits(word: Word, weights: ReadonlyMap<LogicBit, bigint>, width: number, expands: Expands) {
    const [weight = 0n, length] = [weights.get(word.bits[0]), word.bits.findLastIndex((bit) => weights.get(bit)) + 1];
    const weighs = (place: number, sign: bigint): boolean =>
      BigInt.asUintN(width, (weights.get(word.bits[place]) ?? 0n) - sign * (weight << BigInt(place))) === 0n;
    const sign = [1n, -1n].find((each) => weighs(length - 1, each));
    if (weight === 0n || !sign || !word.bits.slice(0, length - 1).every((_, place) => weighs(place, 1n)))
      return undefined;
    const value = this.readWord(word, length, expands);
    const [[least, greatest], size] = [boundsOf(value.polynomial), powerOfTwo(length)];
    const lowest = sign < 0n ? -size / 2n : 0n;
    const offset = ceilingOf(lowest - least, size) * size;
    if (greatest + offset >= lowest + size) return undefined;
    return { ...value, polynomial: scaled([...value.polynomial, monomial(offset)], weight) };
  }

  private readWord(word: Word, width: number, expands: Expands): Reading {
    const known = this.known.get(expands) ?? this.known.set(expands, new Map()).get(expands)!;
    const key = `${word.bits[0]} ${width}`;
    if (known.has(key)) return known.get(key)!;
    const terms = word.terms
      .filter(({ shift }) => shift < width)
      .map(({ factors, negate, shift }) => {
        const isProduct = factors.filter(({ bits }) => bits.some((bit) => bit > HIGH)).length > 1;
        let parts = factors.map((factor) => this.readVector(factor, width - shift, expands, isProduct));
        if (isProduct && parts[0].polynomial.length * parts[1].polynomial.length > MOST_MONOMIALS) {
          parts = factors.map((factor) => this.readAsVariables(factor));
        }
        const scale = monomial((negate === HIGH ? -1n : 1n) << BigInt(shift));
        return readingOf(parts.map(({ polynomial }) => polynomial).reduce(product, [scale]), parts);
      });
    const own = { polynomial: [], expanded: new Set([this.makerOf(word.bits[0])!]), stoppedAt: new Set<Unit>() };
    return known.set(key, totalOf([own, ...terms])).get(key)!;
  }

  /** A complement is one less the bit, so the complemented bits are a word that is subtracted. */
  private readAsVariables(vector: Vector): Reading {
    const netOf = (bit: LogicBit): number | undefined =>
      (bit & 1 ? undefined : this.logic.netOf(bit)) ?? this.nets.get(bit);
    const isComplement = (bit: LogicBit): boolean =>
      bit & 1 ? netOf(bit ^ 1) !== undefined : netOf(bit) === undefined;
    const flipped = vector.bits.map((bit) => (bit > HIGH ? Number(isComplement(bit)) : bit));
    const words = [0, 1].flatMap((flip) => {
      const own = vector.bits.map((bit, at) => (bit > HIGH && flipped[at] === flip ? bit ^ flip : LOW));
      const zeros = own.findIndex((bit) => bit !== LOW);
      if (zeros < 0) return [];
      const { bits, signed } = trimmed({ ...vector, bits: own.slice(zeros) });
      const operand: Operand = { bits: bits.map((bit) => (bit === LOW ? '0' : netOf(bit)!)), signed };
      return monomial(powerOfTwo(zeros) * (flip ? -1n : 1n), variableOf(operand));
    });
    return {
      polynomial: normalised([...words, monomial(weightsOf({ ...vector, bits: flipped }).get(LOW)!)]),
      expanded: new Set(),
      stoppedAt: new Set(vector.bits.flatMap((bit) => this.makerOf(bit) ?? [])),
    };
  }
}
