// A product by a constant: one row for each signed digit. A digit may also be a small odd multiple, which one adder
// computes for all the rows that use it.

import { leastBy } from '../../support/extremes.js';
import { not } from '../circuit.js';
import { signedDigits } from '../signed-digits.js';
import type { Recoding } from '../signed-digits.js';
import { bitLength } from '../terms.js';
import { bitOf, listOf, shiftLeft } from '../word.js';
import type { Word } from '../word.js';
import type { TermColumns } from './term-columns.js';

/** `factor` is `high` times 2^places, plus or minus `low`; both are 1 or earlier subterms. */
interface Subterm {
  readonly factor: number;
  readonly high: number;
  readonly places: number;
  readonly low: number;
}

interface ConstantPlan extends Recoding {
  readonly subterms: readonly Subterm[];
}

/** An unsigned word and a constant. In this form a sum needs no sign extension, and no carry is ever dropped. */
interface Biased {
  readonly word: Word;
  readonly bias: bigint;
}

/** A larger subterm makes its rows so much wider that it seldom pays. */
const SUBTERM_BITS = 7;

/** A search asks for each plan dozens of times. */
const knownPlans = new Map<string, ConstantPlan>();
const MOST_KNOWN_PLANS = 4096;

export function constantProduct(site: TermColumns, operand: Word, constant: bigint): void {
  const { subterms, digits } = planConstant(constant, operand.bits.length, site.width, site.variant.subterms ?? 0);
  const multiples = new Map([[1, biased(operand)]]);
  for (const { factor, high, places, low } of subterms) {
    const addend = multiples.get(Math.abs(low))!;
    multiples.set(factor, addShifted(site, multiples.get(high)!, places, low < 0 ? negated(addend) : addend));
  }
  for (const { factor, column } of digits) {
    const { word, bias } = multiples.get(Math.abs(factor))!;
    const row = site.shifted(column, factor < 0);
    row.addWord(word);
    row.addConstant(bias);
  }
  const shared = subterms.map(({ factor }) => `${factor}x`).join(' and ');
  site.notes.add(
    `a constant in ${digits.length} signed digit${digits.length === 1 ? '' : 's'}${shared && `, sharing ${shared}`}`,
  );
}

export function planConstant(constant: bigint, operandBits: number, width: number, limit: number): ConstantPlan {
  const key = `${constant} ${operandBits} ${width} ${limit}`;
  if (knownPlans.size > MOST_KNOWN_PLANS) knownPlans.clear();
  if (!knownPlans.has(key)) knownPlans.set(key, greedyPlan(constant, operandBits, width, limit));
  return knownPlans.get(key)!;
}

/** Adds up to `limit` subterms, each only if it lowers the number of bits to add. */
function greedyPlan(constant: bigint, operandBits: number, width: number, limit: number): ConstantPlan {
  const bitsOf = (factor: number): number =>
    operandBits + (Math.abs(factor) > 1 ? bitLength(BigInt(Math.abs(factor))) : 0);
  const plan = (subterms: readonly Subterm[]): ConstantPlan => {
    const factors = [1, ...subterms.map(({ factor }) => factor)];
    const { digits, cost } = signedDigits(constant, width, factors, ({ factor, column }) => {
      return Math.min(bitsOf(factor), width - column) + (factor < 0 ? 0.5 : 0);
    });
    // Where only one addend has bits, a half adder is enough.
    const adders = subterms.map(({ high, places }) => bitsOf(high) - places / 2);
    return { subterms, digits, cost: adders.reduce((a, b) => a + b, cost) };
  };
  if (limit === 0) return plan([]);
  const fewer = planConstant(constant, operandBits, width, limit - 1);
  if (fewer.subterms.length < limit - 1) return fewer;
  const trials = nextSubterms(fewer.subterms).map((next) => plan([...fewer.subterms, next]));
  return leastBy([fewer, ...trials], ({ cost }) => cost)!;
}

function nextSubterms(subterms: readonly Subterm[]): Subterm[] {
  const known = [1, ...subterms.map(({ factor }) => factor)];
  const found = new Map<number, Subterm>();
  for (const low of [...known, ...known.map((factor) => -factor)]) {
    for (const high of known) {
      for (let places = 1; places <= SUBTERM_BITS; places++) {
        const factor = (high << places) + low;
        const isNew = !known.includes(factor) && !found.has(factor);
        if (isNew && factor > 1 && factor < 2 ** SUBTERM_BITS) found.set(factor, { factor, high, places, low });
      }
    }
  }
  return [...found.values()];
}

function biased({ bits, signed }: Word): Biased {
  if (!signed) return { word: { bits, signed }, bias: 0n };
  return { word: { bits: bits.with(-1, not(bits.at(-1)!)), signed: false }, bias: -1n << BigInt(bits.length - 1) };
}

function negated({ word: { bits }, bias }: Biased): Biased {
  return { word: { bits: bits.map(not), signed: false }, bias: 1n - (1n << BigInt(bits.length)) - bias };
}

function addShifted(site: TermColumns, high: Biased, places: number, low: Biased): Biased {
  const shifted = shiftLeft(high.word, places);
  const length = Math.max(shifted.bits.length, low.word.bits.length);
  const bits = site.addInside(listOf(length, (column) => [bitOf(shifted, column), bitOf(low.word, column)]));
  return { word: { bits, signed: false }, bias: (high.bias << BigInt(places)) + low.bias };
}
