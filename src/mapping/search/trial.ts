// One unit of the search's work: build an architecture, or take up an earlier candidate, and refine it. A trial is a
// pure function of plain data, so it gives the same result on any thread.
import { fittedAdderFor, type FittedOptions } from '../../arithmetic/adders/fitted.js';
import { addColumns, addColumnsWith } from '../../arithmetic/adders/index.js';
import { CircuitBuilder } from '../../arithmetic/builder.js';
import { type Circuit, isConstant, type Literal, literalOf, signalOf } from '../../arithmetic/circuit.js';
import type { Columns } from '../../arithmetic/heap.js';
import { type Parts, reduceSum } from '../../arithmetic/reduce.js';
import type { Technology } from '../../formats/liberty/library.js';
import { Draft } from '../draft.js';
import { targetOf } from '../target.js';
import { MacroGraph } from '../macro-graph.js';
import { type Outcome, type Phase, refine } from '../refine.js';
import { type Snapshot, truncated } from '../snapshot.js';
import type { AdderName } from '../../arithmetic/sum/choices.js';
import { objectiveOf } from '../objective.js';
import { estimateReduction } from './estimate.js';
import type { Request } from './implementation.js';
import { delayModelOf } from './library-model.js';
import { type Statistics, Tally } from '../statistics.js';

export interface Blueprint extends Parts {
  readonly adder: AdderName;
}

export interface Step extends Phase {
  /** First builds the final adder again, for the arrivals that the tree really has. */
  readonly refit?: {
    readonly moves: number;
    readonly loading?: number;
    readonly areaWeight?: number;
    readonly margin?: number;
  };
}

/** Where the tree ends in a circuit. */
interface TreeEnd {
  readonly macros: number;
  readonly signals: number;
  readonly adders: number;
  readonly columns: Columns;
  /** Each output as a constant, or as the literal of signal c + 1 for the adder's column c. */
  readonly outputs: readonly Literal[];
}

export interface Candidate extends Outcome {
  readonly blueprint: Blueprint;
  readonly notes: readonly string[];
  readonly circuit: Circuit;
  readonly treeEnd: TreeEnd;
  /** Of the last trial alone. */
  readonly statistics: Statistics;
}

export interface Trial {
  readonly request: Request;
  readonly start: Candidate | { readonly blueprint: Blueprint };
  readonly areaWeight: number;
  readonly steps: readonly Step[];
  readonly seed: number;
}

export function runTrial({ request, start, areaWeight, steps, seed }: Trial, technology: Technology): Candidate {
  const tally = new Tally();
  const target = targetOf(technology);
  const setting = { boundary: request.boundary, read: request.sum.read, areaWeight };
  const { blueprint } = start;
  const { circuit, treeEnd, notes } = 'circuit' in start ? start : build(request, blueprint, areaWeight, technology);
  let draft = new Draft(target, circuit, setting, seed, 'snapshot' in start ? start.snapshot : undefined, tally);
  tally.lap('build');
  let outcome: Outcome | undefined = 'snapshot' in start ? { ...start, areaWeight } : undefined;
  for (const step of steps) {
    if (step.refit && outcome && treeEnd.columns.length > 0) {
      draft.timer.update(target.scale.delay);
      const refitted = refit(draft, treeEnd, outcome, blueprint.adder, step.refit, seed, request.choices.maxDelay);
      const kept = truncated(outcome.snapshot, treeEnd.macros, treeEnd.signals);
      draft = new Draft(target, refitted, setting, seed, suits(kept, refitted, setting.read) ? kept : undefined, tally);
      tally.lap('adder');
    }
    outcome = refine(draft, objectiveOf(request.choices), outcome?.areaWeight ?? areaWeight, step);
  }
  return { ...outcome!, blueprint, notes, treeEnd, circuit: draft.graph.circuit(), statistics: tally.statistics };
}

function build(
  { sum, boundary, choices }: Request,
  blueprint: Blueprint,
  areaWeight: number,
  technology: Technology,
): Pick<Candidate, 'circuit' | 'treeEnd' | 'notes'> {
  const model = delayModelOf(technology, areaWeight);
  const arrivals = boundary.inputs.map((input) => input.arrival);
  const reduction = reduceSum(sum, blueprint, arrivals, model);
  const { builder, columns, notes, outputsOf } = reduction;
  const tree = builder.finish([]);
  const outputs = outputsOf(columns.map((_, column) => literalOf(column + 1)));
  const treeEnd = {
    macros: tree.macros.length,
    signals: tree.signalCount,
    adders: tree.adders.length,
    columns,
    outputs,
  };
  const { span, area } = estimateReduction(reduction, arrivals);
  const tails = boundary.outputs.map((output) => output.tail);
  const deadline = deadlineOf(choices.maxDelay, areaWeight, 0);
  const fitted = fittedAdderFor({
    areaWorth: (areaWeight * span) / (area || 1),
    tails,
    deadline,
    moves: 20,
    loading: 0.6,
  });
  const sums =
    blueprint.adder === 'fitted'
      ? addColumnsWith(fitted, builder, columns)
      : addColumns(blueprint.adder, builder, columns);
  return { circuit: builder.finish(outputsOf(sums)), treeEnd, notes };
}

function refit(
  draft: Draft,
  end: TreeEnd,
  { areaWeight, span, area }: Outcome,
  adder: AdderName,
  options: NonNullable<Step['refit']>,
  seed: number,
  limit?: number,
): Circuit {
  const whole = draft.graph.circuit();
  const macros = whole.macros.slice(0, end.macros);
  const tree = { ...whole, macros, signalCount: end.signals, adders: whole.adders.slice(0, end.adders) };
  const arrivals = Array.from({ length: end.signals }, (_, signal) =>
    draft.rootOf(signal) < 0 ? draft.timer.delay - span : draft.timer.arrival(draft.rootOf(signal)),
  );
  const builder = CircuitBuilder.resume(tree, arrivals, delayModelOf(draft.target.library.technology, areaWeight));
  const areaWorth = ((options.areaWeight ?? 1) * areaWeight * span) / (area || 1);
  const tails = draft.setting.boundary.outputs.map((output) => output.tail);
  const deadline = deadlineOf(limit, areaWeight, (options.margin ?? 0) * span);
  const fitted = fittedAdderFor({ areaWorth, tails, deadline, moves: options.moves, loading: options.loading, seed });
  const sums =
    adder === 'fitted' ? addColumnsWith(fitted, builder, end.columns) : addColumns(adder, builder, end.columns);
  return builder.finish(end.outputs.map((bit) => (isConstant(bit) ? bit : sums[signalOf(bit) - 1] ^ (bit & 1))));
}

/** Where area is dear the adder would ripple, however late, and no sizing makes up for that. */
function deadlineOf(limit: number | undefined, areaWeight: number, margin: number): FittedOptions['deadline'] {
  return limit === undefined || areaWeight <= 1 ? undefined : { time: limit - margin, penalty: areaWeight - 1 };
}

/** A new adder may read an output of the tree for which the kept gates have no net. */
function suits({ gates, literals }: Snapshot, circuit: Circuit, read: readonly boolean[]): boolean {
  const { macros } = new MacroGraph(circuit, read);
  const carried = new Set(literals.map(signalOf));
  return gates.every(({ owner }) => macros[owner]?.outputs.every((signal) => carried.has(signal)) ?? true);
}
