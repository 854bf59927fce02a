/** Worth `factor` times 2^column. The factor is odd, and of either sign. */
export interface SignedDigit {
  readonly factor: number;
  readonly column: number;
}

export interface Recoding {
  readonly digits: readonly SignedDigit[];
  readonly cost: number;
}

interface Path {
  readonly cost: number;
  readonly digit?: SignedDigit;
  readonly before?: Path;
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
  const bits = BigInt.asUintN(width, value).toString(2);

  // A shortest path through the columns, whose state is the carry that the digits so far leave.
  let paths = new Map<number, Path>([[0, { cost: 0 }]]);
  for (let column = 0; column < width; column++) {
    const next = new Map<number, Path>();
    const improves = (carry: number, cost: number): boolean => cost < (next.get(carry)?.cost ?? Infinity);
    const steps = choices.map((factor) => ({ digit: { factor, column }, cost: costOf({ factor, column }) }));
    for (const [carry, path] of paths) {
      const rest = carry + Number(bits[bits.length - 1 - column] === '1');
      if (rest % 2 === 0) {
        if (improves(rest / 2, path.cost)) next.set(rest / 2, path);
        continue;
      }
      for (const { digit, cost } of steps) {
        const carryOut = (rest - digit.factor) / 2;
        if (improves(carryOut, path.cost + cost)) next.set(carryOut, { cost: path.cost + cost, digit, before: path });
      }
    }
    paths = next;
  }
  const best = [...paths.values()].reduce((a, b) => (b.cost < a.cost ? b : a));
  const digits: SignedDigit[] = [];
  for (let path = best; path.digit !== undefined; path = path.before!) digits.unshift(path.digit);
  return { digits, cost: best.cost };
}

/** Lowest digit first. No form in the digits 1 and -1 has fewer. */
export function nonAdjacentForm(value: bigint): { sign: bigint; place: number }[] {
  const digits = [];
  for (let [rest, place] = [value, 0]; rest !== 0n; rest >>= 1n, place++) {
    const sign = rest & 1n ? 2n - (rest & 3n) : 0n;
    if (sign !== 0n) digits.push({ sign, place });
    rest -= sign;
  }
  return digits;
}
