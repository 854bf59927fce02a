// Truth tables as big integers: bit m is the value when variable i has bit i of m.

export const fullTable = (variables: number): bigint => (1n << (1n << BigInt(variables))) - 1n;

export const truthAt = (truth: bigint, minterm: number): number => Number((truth >> BigInt(minterm)) & 1n);

export function tabulate(variables: number, value: (minterm: number) => number): bigint {
  let digits = '';
  for (let minterm = (1 << variables) - 1; minterm >= 0; minterm--) digits += value(minterm) & 1;
  return BigInt(`0b${digits}`);
}

export const variable = (index: number, variables: number): bigint => tabulate(variables, (m) => m >> index);

/** The function that results when its input i is fed by variable `feeds[i]`. */
export function refeed(truth: bigint, feeds: readonly number[], variables: number): bigint {
  const digits = truth.toString(2);
  return tabulate(variables, (minterm) => {
    let index = 0;
    for (let input = 0; input < feeds.length; input++) index |= ((minterm >> feeds[input]) & 1) << input;
    return digits[digits.length - 1 - index] === '1' ? 1 : 0;
  });
}

export function dependsOn(truth: bigint, index: number, variables: number): boolean {
  const low = fullTable(variables) ^ variable(index, variables);
  return (truth & low) !== ((truth >> BigInt(1 << index)) & low);
}

export const range = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** The identity comes first. */
export function permutations(count: number): number[][] {
  if (count === 0) return [[]];
  return permutations(count - 1).flatMap((shorter) =>
    range(count).map((place) => shorter.toSpliced(count - 1 - place, 0, count - 1)),
  );
}

export function countBits(word: number): number {
  let count = 0;
  for (let rest = word; rest !== 0; rest &= rest - 1) count++;
  return count;
}
