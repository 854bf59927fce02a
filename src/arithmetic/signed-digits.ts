import { bitLength } from './terms.js';

/** Worth `factor` times 2^column. The factor is odd, and of either sign. */
export interface SignedDigit {
  readonly factor: number;
  readonly column: number;
}

export interface Recoding {
  readonly digits: readonly SignedDigit[];
  readonly cost: number;
}

/**
 * The cheapest way to write a value, modulo 2^width, in digits whose magnitudes are among `factors`. By default it
 * has as few digits as the canonical signed-digit form, and among such forms the fewest negative ones.
 */
export function signedDigits(
  value: bigint,
  width: number,
  factors: readonly number[] = [1],
  costOf: (digit: SignedDigit) => number = ({ factor }) => (factor < 0 ? 1.001 : 1),
): Recoding {
  const choices = factors.flatMap((factor) => [factor, -factor]);
  const without = (rest: bigint, { factor, column }: SignedDigit): bigint =>
    BigInt.asUintN(width, rest - (BigInt(factor) << BigInt(column)));

  // A shortest path: each digit clears the lowest one of what is left, so the columns are settled in order.
  const best = new Map<bigint, Recoding>();
  const waiting = new Map<number, bigint[]>();
  const reach = (rest: bigint, recoding: Recoding): void => {
    const known = best.get(rest);
    if (recoding.cost >= Math.min(known?.cost ?? Infinity, best.get(0n)?.cost ?? Infinity)) return;
    best.set(rest, recoding);
    const column = bitLength(rest & -rest) - 1;
    if (known === undefined && rest !== 0n) waiting.set(column, [...(waiting.get(column) ?? []), rest]);
  };
  reach(BigInt.asUintN(width, value), { digits: [], cost: 0 });
  while (waiting.size > 0) {
    const column = Math.min(...waiting.keys());
    for (const rest of waiting.get(column)!) {
      const { digits, cost } = best.get(rest)!;
      const steps = choices.map((factor) => ({ factor, column }));
      for (const digit of steps)
        reach(without(rest, digit), { digits: [...digits, digit], cost: cost + costOf(digit) });
    }
    waiting.delete(column);
  }
  return best.get(0n)!;
}
