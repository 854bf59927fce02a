// What is said of a faithful sum, and of an exact one that would gain by being faithful.

import { addColumns } from '../arithmetic/adders/index.js';
import { type Parts, reduceSum } from '../arithmetic/reduce.js';
import { evaluateSum } from '../arithmetic/sum/evaluate.js';
import { asFaithful, unreadLowBits } from '../arithmetic/sum/faithful.js';
import type { Sum } from '../arithmetic/sum/sum.js';
import { mayRoundPastTop, trimSum } from '../arithmetic/terms.js';
import type { Library, Technology } from '../formats/liberty/library.js';
import { MacroGraph } from '../mapping/macro-graph.js';
import type { Implementation } from '../mapping/search/implementation.js';
import { delayModelOf } from '../mapping/search/library-model.js';
import { simulateNetlist } from '../netlist/simulate.js';
import { errorRange } from '../proof/faithful.js';
import { type Figures, rounded } from './report/report.js';
import { uniformVectors } from './vectors.js';

/** A smaller share of a sum's area is not worth a line of advice. */
const WORTH_MENTIONING = 0.1;
/** The mean error is then good to about 0.005 of a unit. */
const SAMPLED_VECTORS = 4096;

export function faithfulFigures(
  sum: Sum,
  implementation: Implementation,
  area: number,
  technology: Technology,
): Pick<Figures, 'faithful' | 'faithfulWouldSave'> {
  const { architecture, circuit } = implementation;
  if (!asFaithful(sum).faithful || architecture.approximate) return {};
  const share = savedShare(sum, architecture, technology);
  if (!sum.faithful) return share >= WORTH_MENTIONING ? { faithfulWouldSave: rounded(share * area) } : {};
  if (!circuit.truncation) return {};
  const lowestBit = unreadLowBits(sum);
  const [leastError, greatestError] = errorRange(circuit, lowestBit).map((end) => inUnits(end, lowestBit));
  return {
    faithful: {
      lowestBit,
      droppedBits: circuit.truncation.dropped.length,
      leastError,
      greatestError,
      meanError: rounded(meanError(sum, implementation, technology.library)),
      areaSaved: rounded((area * share) / (1 - share)),
    },
  };
}

export function faithfulWarnings(sum: Sum, { circuit, architecture }: Implementation): string[] {
  if (sum.faithful && architecture.tree === 'rb')
    return ['it stays exact: a redundant-binary array cannot be faithful.'];
  return circuit.truncation && mayRoundPastTop(sum)
    ? ['its largest values may round up past the top bit and wrap around; one more bit of result prevents that.']
    : [];
}

/** By the typical area of each macro, since building the sum both ways would double the time. */
function savedShare(sum: Sum, parts: Parts, technology: Technology): number {
  const model = delayModelOf(technology);
  const [exact, faithful] = [false, true].map((faithful) => {
    const arrivals = new Array<number>(sum.inputCount).fill(0);
    const { builder, columns, outputsOf } = reduceSum({ ...sum, faithful }, parts, arrivals, model);
    const circuit = builder.finish(outputsOf(addColumns('brent-kung', builder, columns)));
    return new MacroGraph(circuit, sum.read).order.reduce((total, { kind }) => total + model.area(kind), 0);
  });
  return faithful > 0 && faithful < exact ? 1 - faithful / exact : 0;
}

function meanError(sum: Sum, { netlist }: Implementation, library: Library): number {
  const lowestBit = unreadLowBits(sum);
  const { readWidth } = trimSum(sum);
  const read = sum.read.reduce((mask, isRead, bit) => mask | (BigInt(isRead) << BigInt(bit)), 0n);
  const vectors = uniformVectors(sum.inputCount, SAMPLED_VECTORS);
  const total = simulateNetlist(netlist, library, vectors).reduce((errors, result, index) => {
    const exact = BigInt.asUintN(readWidth, evaluateSum(sum, vectors[index]));
    const roundsUp = ((result ^ exact) & read) !== 0n;
    return errors + (BigInt(roundsUp) << BigInt(lowestBit)) - BigInt.asUintN(lowestBit, exact);
  }, 0n);
  return inUnits(total, lowestBit) / vectors.length;
}

/** Of bit `lowestBit`, to 2^-40 and towards zero: a wide sum's error has more bits than a number holds. */
const inUnits = (value: bigint, lowestBit: number): number =>
  Number((value << 40n) / (1n << BigInt(lowestBit))) / 2 ** 40;
