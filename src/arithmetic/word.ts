import { FALSE } from './circuit.js';
import type { Literal } from './circuit.js';

/** A number in the circuit, least significant bit first. */
export interface Word<Bit = Literal> {
  readonly bits: readonly Bit[];
  readonly signed: boolean;
}

/** Any bit of a word: zero below it, and its extension above. */
export function bitOf({ bits, signed }: Word, index: number): Literal {
  if (index < 0) return FALSE;
  return bits[index] ?? (signed ? (bits.at(-1) ?? FALSE) : FALSE);
}

export function shiftLeft({ bits, signed }: Word, places: number): Word {
  return { bits: [...Array<Literal>(places).fill(FALSE), ...bits], signed };
}

export function shiftRight({ bits, signed }: Word, places: number): Word {
  return { bits: bits.slice(signed ? Math.min(places, bits.length - 1) : places), signed };
}

/** How many bits the word takes in two's complement. */
export function signedLength({ bits, signed }: Word<unknown>): number {
  return bits.length + (signed ? 0 : 1);
}

export function listOf<T>(length: number, itemAt: (index: number) => T): T[] {
  return Array.from({ length: Math.max(length, 0) }, (_, index) => itemAt(index));
}
