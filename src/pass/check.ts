// Nothing leaves the pass unchecked. Every result is simulated, and every exact or faithful one is proved by src/proof.

import { approximateModel } from '../arithmetic/approximate/model.js';
import { simulateCircuit } from '../arithmetic/simulate.js';
import { certify } from './certify/certify.js';
import { simulateNetlist, simulateWords } from '../netlist/simulate.js';
import type { Library } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import type { ModuleEdit } from '../design/module.js';
import type { Certificate, Claim } from '../proof/certificate.js';
import { proveEdit } from '../proof/edit.js';
import { proveNetlist } from '../proof/netlist.js';
import { Unproved } from '../proof/unproved.js';
import type { Implementation } from '../mapping/search/implementation.js';
import { evaluateSum } from '../arithmetic/sum/evaluate.js';
import type { Sum } from '../arithmetic/sum/sum.js';
import { CheckError, type Place } from '../support/errors.js';
import { testVectors } from './vectors.js';

export type Check = 'proved' | 'bounded' | 'simulated' | 'approximate';

export interface CheckOptions {
  /** Whether exact results are proved as well as simulated. By default they are. */
  readonly prove?: boolean;
}

const OUR_FAULT = 'This is a fault in mulsmith: please report it. Another --partial-products or --adder may avoid it.';

/** Checks the cells against the sum, and says how. A failure is a `CheckError` at `place`. */
export function checkImplementation(
  sum: Sum,
  implementation: Implementation,
  library: Library,
  place: Place = {},
  { prove = true }: CheckOptions = {},
): Check {
  simulate(sum, implementation, library, place);
  if (implementation.architecture.approximate !== undefined) return 'approximate';
  if (!prove) return 'simulated';
  const { reference, ties } = certify(sum, implementation);
  const failure = proveNetlist(sum, implementation.netlist, library, reference, ties);
  if (failure !== undefined) throw notProved(failure.problem, place);
  return provedCheckOf(implementation);
}

/** What a proof establishes of it: that it is exact, or the bound on its error. */
export const provedCheckOf = ({ circuit }: Implementation): Check => (circuit.truncations ? 'bounded' : 'proved');

/** What holds for them all. */
export function weakestCheck(checks: readonly Check[]): Check {
  return (['approximate', 'simulated', 'bounded'] as const).find((weak) => checks.includes(weak)) ?? 'proved';
}

/** The same as a verdict: undefined if the cells pass. */
export function problemOf(
  sum: Sum,
  implementation: Implementation,
  library: Library,
  options: CheckOptions,
): string | undefined {
  try {
    checkImplementation(sum, implementation, library, {}, options);
    return undefined;
  } catch (error) {
    if (error instanceof CheckError) return error.problem;
    throw error;
  }
}

/** For a warning, if the search's best candidate did not pass. */
export function describeRefusal({ refusal }: Implementation): string[] {
  if (!refusal) return [];
  const outcome = refusal.isReplaced
    ? 'the next best was taken'
    : 'so did all others, which leaves the multiplier to the flow';
  return [`the best candidate failed its check, and ${outcome}. Please report this: ${refusal.problem}`];
}

/**
 * Proves the edited design against the cells that it loses. Says for each claim whether it is proved, which only an
 * approximate one is not: a failure is a `CheckError` at the claim's place.
 */
export function proveSplice(
  design: Design,
  edits: ReadonlyMap<string, ModuleEdit>,
  { claims }: Certificate,
  library: Library,
  places: readonly Place[],
): boolean[] {
  const proved = new Set<Claim>();
  for (const [name, edit] of edits) {
    const own = claims.filter(({ module }) => module === name);
    try {
      for (const { claim, problem } of proveEdit(design.modules.get(name)!, edit, own, library)) {
        if (problem !== undefined) throw notProved(problem, places[claims.indexOf(claim)]);
        proved.add(claim);
      }
    } catch (error) {
      throw error instanceof Unproved
        ? notProved(error.message, { file: design.file, within: `module ${name}` })
        : error;
    }
  }
  return claims.map((claim) => proved.has(claim));
}

function notProved(problem: string, place: Place): CheckError {
  return new CheckError('not-proved', `the generated cells could not be proved: ${problem}.`, OUR_FAULT, place);
}

/** Against BigInt arithmetic, or the bit-level model of an approximate multiplier. A faithful sum may round either way. */
function simulate(
  sum: Sum,
  { architecture: { approximate }, circuit, netlist }: Implementation,
  library: Library,
  place: Place,
): void {
  const vectors = testVectors(sum);
  // The netlist may lack the bits that show which way a faithful sum has rounded.
  const rounded = sum.faithful
    ? simulateWords((words) => simulateCircuit(circuit, words), sum.inputCount, vectors)
    : [];
  const expected = approximate
    ? simulateWords(approximateModel(sum, approximate), sum.inputCount, vectors)
    : vectors.map((vector, index) => evaluateSum(sum, vector, rounded[index]));
  const actual = simulateNetlist(netlist, library, vectors);
  const read = sum.read.reduce((mask, isRead, bit) => (isRead ? mask | (1n << BigInt(bit)) : mask), 0n);
  const wrong = vectors.findIndex((_, index) => ((actual[index] ^ expected[index]) & read) !== 0n);
  if (wrong < 0) return;
  const [inputs, got, wanted] = [vectors[wrong], actual[wrong] & read, expected[wrong] & read].map(hexadecimal);
  const problem = `the generated cells give ${got} for the inputs ${inputs}, and should give ${wanted}.`;
  throw new CheckError('simulation-failed', problem, OUR_FAULT, place);
}

const hexadecimal = (value: bigint): string => `0x${value.toString(16)}`;
