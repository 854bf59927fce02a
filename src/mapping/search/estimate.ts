// Ranks architectures without mapping them, from the typical delay and area of each macro.
import { combinationsOf } from '../../arithmetic/combination.js';
import type { DelayModel } from '../../arithmetic/delay-model.js';
import { type Parts, type Reduction, reduceSum } from '../../arithmetic/reduce.js';
import type { Technology } from '../../formats/liberty/library.js';
import { MacroGraph } from '../macro-graph.js';
import type { Choices, PartialProductsName } from '../../arithmetic/sum/choices.js';
import { objectiveOf, stretchedAreaWeight } from '../objective.js';
import type { Request } from './implementation.js';
import { delayModelOf } from './library-model.js';

export interface Estimate {
  readonly parts: Parts;
  readonly area: number;
  /** From the latest input, with a fast final adder. */
  readonly span: number;
}

/** The other generators have not won a measurement, and are tried at high effort only. */
const USUAL_GENERATORS: readonly PartialProductsName[] = ['and', 'booth4', 'booth4-lean'];
const SPARE_GENERATORS: readonly PartialProductsName[] = ['booth4-yeh-jen', 'booth4-short', 'booth8'];

/** Mapping for area x delay ends about this much slower than the estimate. */
export const ESTIMATE_SHORTFALL = 1.08;

export function familiesOf(choices: Choices): Parts[] {
  const possible = combinationsOf(choices);
  const wanted = [...USUAL_GENERATORS, ...(choices.effort === 'high' ? SPARE_GENERATORS : [])];
  const tree = choices.tree ?? possible[0].tree;
  const withTree = possible.filter((parts) => parts.tree === tree);
  const searched = withTree.filter(({ partialProducts }) => wanted.includes(partialProducts));
  return (searched.length > 0 ? searched : withTree).map((parts) => ({ ...parts, approximate: choices.approximate }));
}

/** A first guess at the area weight that meets the request's limit. */
export function startingAreaWeight(request: Request, technology: Technology): number {
  const objective = objectiveOf(request.choices);
  if (objective.maxDelay === undefined) return objective.areaWeight;
  const { inputs, outputs } = request.boundary;
  const outside = latest(inputs.map((input) => input.arrival)) + latest(outputs.map((output) => output.tail));
  const { span } = estimate(request, familiesOf(request.choices)[0], delayModelOf(technology));
  return stretchedAreaWeight(1, (objective.maxDelay - outside) / (ESTIMATE_SHORTFALL * span), objective);
}

export function estimate(request: Request, parts: Parts, model: DelayModel): Estimate {
  const arrivals = request.boundary.inputs.map((input) => input.arrival);
  return { parts, ...estimateReduction(reduceSum(request.sum, parts, arrivals, model), arrivals) };
}

export function estimateReduction(
  { builder, columns }: Reduction,
  arrivals: readonly number[],
): Omit<Estimate, 'parts'> {
  const { model } = builder;
  const bits = columns.flat();
  const { order } = new MacroGraph(
    builder.finish(bits),
    bits.map(() => true),
  );
  const pairs = columns.filter((column) => column.length > 1).length;
  const adderArea = pairs * model.area('fullAdder') + (columns.length - pairs) * model.area('halfAdder');
  const times = columns.map((column) => latest([builder.arrival(0), ...column.map((bit) => builder.arrival(bit))]));
  // The join's delay is the time constant of a smooth maximum that is close to the best prefix graph's delay.
  const join = model.delay('andOr21', 0, 0) + model.fanoutDelay(2);
  const last = latest([...times, latest(arrivals)]);
  const depth = Math.log2(1 + times.reduce((total, time) => total + 2 ** ((time - last) / join), 0));
  return {
    area: order.reduce((total, macro) => total + model.area(macro.kind), 1.3 * adderArea),
    span: last - latest(arrivals) + (depth + 1) * join + model.delay('xor', 0, 0),
  };
}

function latest(times: readonly number[]): number {
  return times.length === 0 ? 0 : times.reduce((most, time) => Math.max(most, time));
}
