// Truth tables as BigInt: bit m is the value when input i has bit i of m.

/** More inputs than any standard cell has. */
export const MAX_TRUTH_INPUTS = 12;

export function allOnes(inputCount: number): bigint {
  return (1n << (1n << BigInt(inputCount))) - 1n;
}

export function inputTruth(input: number, inputCount: number): bigint {
  const run = 1n << BigInt(input);
  return (allOnes(inputCount) / ((1n << run) + 1n)) << run;
}

/** How a function follows one input. Undefined if it does not depend on it. */
export function senseOf(
  truth: bigint,
  input: number,
  inputCount: number,
): 'positive' | 'negative' | 'non-unate' | undefined {
  const high = inputTruth(input, inputCount);
  const whenLow = truth & ~high;
  const whenHigh = (truth & high) >> (1n << BigInt(input));
  const [follows, opposes] = [whenHigh & ~whenLow, whenLow & ~whenHigh];
  if (follows && opposes) return 'non-unate';
  return follows ? 'positive' : opposes ? 'negative' : undefined;
}
