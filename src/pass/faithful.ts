// What is said of a faithful sum, and of an exact one that would gain by being faithful.

import { addColumns } from '../arithmetic/adders/index.js';
import type { Literal } from '../arithmetic/circuit.js';
import { addEnds } from '../arithmetic/datapath/ends.js';
import type { Columns } from '../arithmetic/heap.js';
import { type Parts, reduceSum } from '../arithmetic/reduce.js';
import { simulateCircuit } from '../arithmetic/simulate.js';
import { evaluateSum } from '../arithmetic/sum/evaluate.js';
import { asExact, type FaithfulTotal, faithfulTotalsOf } from '../arithmetic/sum/faithful.js';
import type { Settings } from '../arithmetic/sum/settings.js';
import type { Sum } from '../arithmetic/sum/sum.js';
import { mayRoundPastTop } from '../arithmetic/terms.js';
import type { Site } from '../datapath/site.js';
import type { Technology } from '../formats/liberty/library.js';
import { MacroGraph } from '../mapping/macro-graph.js';
import type { Implementation } from '../mapping/search/implementation.js';
import { delayModelOf } from '../mapping/search/library-model.js';
import { simulateWords } from '../netlist/simulate.js';
import { errorRange } from '../proof/truncation.js';
import { areaOf } from '../timing/block.js';
import { describeOrigin } from './report/places.js';
import { type Figures, rounded } from './report/report.js';
import { uniformVectors } from './vectors.js';

/** A smaller share of a sum's area is not worth a line of advice. */
const WORTH_MENTIONING = 0.1;
/** The mean error is then good to about 0.005 of a unit. */
const SAMPLED_VECTORS = 4096;

/** Of several faithful ends, the figures are those of them all, each in its own unit. */
export function faithfulFigures(
  sum: Sum,
  implementation: Implementation,
  technology: Technology,
): Pick<Figures, 'faithful'> {
  const { circuit, netlist } = implementation;
  if (!circuit.truncations) return {};
  const totals = faithfulTotalsOf(sum);
  const bounds = totals.flatMap(({ first, lowestRead, isNegation }) => {
    const truncation = circuit.truncations!.find((each) => each.first === first)!;
    return errorRange(circuit.outputs, truncation, lowestRead).map((end) =>
      inUnits(isNegation ? -end : end, lowestRead),
    );
  });
  const share = savedShare(sum, implementation, technology);
  return {
    faithful: {
      lowestBit: Math.min(...totals.map(({ lowestRead }) => lowestRead)),
      droppedBits: circuit.truncations.reduce((count, { dropped }) => count + dropped.length, 0),
      leastError: Math.min(...bounds),
      greatestError: Math.max(...bounds),
      meanError: rounded(meanError(sum, totals, implementation)),
      areaSaved: rounded((areaOf(netlist, technology) * share) / (1 - share)),
    },
  };
}

/** For an exact implementation. `faithful` is what its sum could be. */
export function faithfulAdvice(
  faithful: Sum | undefined,
  implementation: Implementation,
  technology: Technology,
): Pick<Figures, 'faithfulWouldSave'> {
  if (!faithful?.faithful || implementation.architecture.approximate) return {};
  const share = savedShare(faithful, implementation, technology);
  return share < WORTH_MENTIONING
    ? {}
    : { faithfulWouldSave: rounded(share * areaOf(implementation.netlist, technology)) };
}

export function faithfulWarnings(sum: Sum, { circuit, architecture }: Implementation): string[] {
  if (sum.faithful && architecture.tree === 'rb')
    return ['it stays exact: a redundant-binary array cannot be faithful.'];
  return circuit.truncations && faithfulTotalsOf(sum).some(mayRoundPastTop)
    ? ['its largest values may round up past the top bit and wrap around; one more bit of result prevents that.']
    : [];
}

/** Warnings for the sums that were asked to be faithful, and are not. The flag asks only those that have unread bits. */
export function describeIdleFaithful(sites: readonly Site[], { faithful: isFlagged }: Settings): string[] {
  const exact = sites.filter(({ settings, sum }) => settings.faithful && !sum.faithful);
  const warnings = exact.flatMap(({ origin, exactBecause = isFlagged ? undefined : 'its low bits are read' }) =>
    exactBecause === undefined ? [] : `${describeOrigin(origin)}: it stays exact: ${exactBecause}.`,
  );
  const changesNothing =
    isFlagged && exact.length > 0 && warnings.length === 0 && !sites.some(({ sum }) => sum.faithful);
  return changesNothing ? ['--faithful changes nothing: the low bits of every sum are read.'] : warnings;
}

/** A design may repeat one sum hundreds of times. */
const shares = new WeakMap<Implementation, Map<string, number>>();

/** By the typical area of each macro, since building the sum both ways would double the time. */
function savedShare(faithful: Sum, implementation: Implementation, technology: Technology): number {
  const known = shares.get(implementation) ?? shares.set(implementation, new Map()).get(implementation)!;
  const key = JSON.stringify(faithful);
  if (!known.has(key)) {
    const [whole, kept] = [asExact(faithful), faithful].map((sum) =>
      macroArea(sum, implementation.architecture, technology),
    );
    known.set(key, kept > 0 && kept < whole ? 1 - kept / whole : 0);
  }
  return known.get(key)!;
}

function macroArea(sum: Sum, parts: Parts, technology: Technology): number {
  const model = delayModelOf(technology);
  const { builder, columns, outputsOf } = reduceSum(sum, parts, new Array<number>(sum.inputCount).fill(0), model);
  const add = (own: Columns): Literal[] => addColumns('brent-kung', builder, own);
  const circuit = builder.finish(sum.datapath ? addEnds(builder, sum, columns, [], add) : outputsOf(add(columns)));
  return new MacroGraph(circuit, sum.read).order.reduce((total, { kind }) => total + model.area(kind), 0);
}

function meanError(sum: Sum, totals: readonly FaithfulTotal[], { circuit }: Implementation): number {
  const vectors = uniformVectors(sum.inputCount, SAMPLED_VECTORS);
  const results = simulateWords((words) => simulateCircuit(circuit, words), sum.inputCount, vectors);
  const errors = vectors.flatMap((vector, index) => {
    const exact = evaluateSum(sum, vector);
    return totals.map(({ first, lowestRead, isNegation }) => {
      const roundsUp = Number(((results[index] ^ exact) >> BigInt(first + lowestRead)) & 1n);
      const error = roundsUp - inUnits(BigInt.asUintN(lowestRead, exact >> BigInt(first)), lowestRead);
      return isNegation ? -error : error;
    });
  });
  return errors.reduce((a, b) => a + b) / errors.length;
}

/** Of bit `lowestBit`, to 2^-40 and towards zero: a wide sum's error has more bits than a number holds. */
const inUnits = (value: bigint, lowestBit: number): number =>
  Number((value << 40n) / (1n << BigInt(lowestBit))) / 2 ** 40;
