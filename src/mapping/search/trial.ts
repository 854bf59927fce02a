// One unit of the search's work: build an architecture, or take up an earlier candidate, and refine it. A trial is a
// pure function of plain data, so it gives the same result on any thread.
import { type AdderAim, costOfAdder, withinDeadline } from '../../arithmetic/adders/competition.js';
import type { Adder } from '../../arithmetic/adders/columns.js';
import { fittedAdderFor } from '../../arithmetic/adders/fitted.js';
import { ADDER_BY_NAME, addColumnsWith } from '../../arithmetic/adders/index.js';
import { CircuitBuilder } from '../../arithmetic/builder.js';
import { type Circuit, isConstant, type Literal, literalOf, signalOf } from '../../arithmetic/circuit.js';
import { addEnds } from '../../arithmetic/datapath/ends.js';
import type { Sum } from '../../arithmetic/sum/sum.js';
import type { Columns } from '../../arithmetic/heap.js';
import { type Parts, reduceSum } from '../../arithmetic/reduce.js';
import type { Technology } from '../../formats/liberty/library.js';
import { Draft } from '../draft.js';
import { targetOf } from '../target.js';
import { MacroGraph } from '../macro-graph.js';
import { type Outcome, type Phase, refine } from '../refine.js';
import { type Snapshot, truncated } from '../snapshot.js';
import { type AdderName, ADDERS } from '../../arithmetic/sum/choices.js';
import { objectiveOf } from '../objective.js';
import { estimateReduction } from './estimate.js';
import type { Request } from './implementation.js';
import { delayModelOf } from './library-model.js';
import { type Statistics, Tally } from '../statistics.js';

export interface Blueprint extends Parts {
  readonly adder: AdderName;
  /** It is mapped without full-adder and three-input XOR cells. */
  readonly smallCells?: boolean;
}

export interface Step extends Phase {
  /** First builds the final adder again, for the arrivals that the tree really has. */
  readonly refit?: Refit;
}

export interface Refit extends Pick<AdderAim, 'loading'> {
  /** Annealing moves for each column of a fitted adder. */
  readonly moves: number;
  /** Scales the trial's area weight. */
  readonly areaWeight?: number;
  /** The share of the delay by which the adder's model must beat a limit. */
  readonly margin?: number;
  /** Takes another adder than `fitted`: the one that has this place among them by estimate, from 0. */
  readonly rival?: number;
  /** The adders that it is chosen among. By default all. */
  readonly rivals?: readonly AdderName[];
}

const FIRST_FIT: Refit = { moves: 10, loading: 0.4 };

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
  /** That of the adder's `Refit`. */
  readonly margin: number;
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
  const target = start.blueprint.smallCells ? targetOf(technology).withoutLargeAdders : targetOf(technology);
  const setting = { boundary: request.boundary, read: request.sum.read, areaWeight };
  let { blueprint } = start;
  let margin = 'margin' in start ? start.margin : 0;
  const { circuit, treeEnd, notes } = 'circuit' in start ? start : build(request, blueprint, areaWeight, technology);
  let draft = new Draft(target, circuit, setting, seed, 'snapshot' in start ? start.snapshot : undefined, tally);
  tally.lap('build');
  let outcome: Outcome | undefined = 'snapshot' in start ? { ...start, areaWeight } : undefined;
  for (const step of steps) {
    if (step.refit && outcome && treeEnd.columns.length > 0) {
      draft.timer.update(target.scale.delay);
      const { circuit: refitted, adder } = refit(draft, treeEnd, outcome, request, step.refit, seed);
      [blueprint, margin] = [{ ...blueprint, adder }, step.refit.margin ?? 0];
      const kept = truncated(outcome.snapshot, treeEnd.macros, treeEnd.signals);
      draft = new Draft(target, refitted, setting, seed, suits(kept, refitted, setting.read) ? kept : undefined, tally);
      tally.lap('adder');
    }
    outcome = refine(draft, objectiveOf(request.choices), outcome?.areaWeight ?? areaWeight, step);
  }
  return {
    ...outcome!,
    blueprint,
    notes,
    treeEnd,
    margin,
    circuit: draft.graph.circuit(),
    statistics: tally.statistics,
  };
}

function build(
  request: Request,
  blueprint: Blueprint,
  areaWeight: number,
  technology: Technology,
): Pick<Candidate, 'circuit' | 'treeEnd' | 'notes'> {
  const { sum, boundary } = request;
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
  const aim = adderAimOf(request, { ...estimateReduction(reduction, arrivals), areaWeight }, FIRST_FIT);
  const circuit = withAdders(builder, sum, treeEnd, aim, (own) => adderFor(blueprint.adder, own, FIRST_FIT.moves, 0));
  return { circuit, treeEnd, notes: blueprint.smallCells ? [...notes, 'no large adder cells'] : notes };
}

/** A datapath has a final adder for each of its ends. */
function withAdders(
  builder: CircuitBuilder,
  sum: Sum,
  end: TreeEnd,
  aim: AdderAim,
  adderOf: (aim: AdderAim) => Adder,
): Circuit {
  const add = (columns: Columns, tails = aim.tails): Literal[] =>
    addColumnsWith(adderOf({ ...aim, tails }), builder, columns);
  if (sum.datapath) return builder.finish(addEnds(builder, sum, end.columns, aim.tails, add));
  const sums = add(end.columns);
  return builder.finish(end.outputs.map((bit) => (isConstant(bit) ? bit : sums[signalOf(bit) - 1] ^ (bit & 1))));
}

function refit(
  draft: Draft,
  end: TreeEnd,
  outcome: Outcome,
  request: Request,
  options: Refit,
  seed: number,
): { circuit: Circuit; adder: AdderName } {
  const { areaWeight, span } = outcome;
  const whole = draft.graph.circuit();
  const macros = whole.macros.slice(0, end.macros);
  const tree = { ...whole, macros, signalCount: end.signals, adders: whole.adders.slice(0, end.adders) };
  const arrivals = Array.from({ length: end.signals }, (_, signal) =>
    draft.rootOf(signal) < 0 ? draft.timer.delay - span : draft.timer.arrival(draft.rootOf(signal)),
  );
  const builder = CircuitBuilder.resume(tree, arrivals, delayModelOf(draft.target.library.technology, areaWeight));
  const aim = adderAimOf(request, outcome, options);
  const firstEnd = end.columns.slice(0, request.sum.datapath?.ends[0]?.width);
  const rivals = (options.rival === undefined ? [] : (options.rivals ?? ADDERS.filter((name) => name !== 'fitted')))
    .map((name) => ({ name, cost: costOfAdder(adderFor(name, aim, 0, 0), builder, firstEnd, aim) }))
    .sort((one, other) => one.cost - other.cost);
  const adder = request.choices.adder ?? rivals[options.rival ?? 0]?.name ?? 'fitted';
  return {
    circuit: withAdders(builder, request.sum, end, aim, (own) => adderFor(adder, own, options.moves, seed)),
    adder,
  };
}

function adderFor(name: AdderName, aim: AdderAim, moves: number, seed: number): Adder {
  return name === 'fitted' ? fittedAdderFor({ ...aim, moves, seed }) : withinDeadline(ADDER_BY_NAME[name], aim);
}

function adderAimOf(
  { boundary, choices: { maxDelay } }: Request,
  { areaWeight, span, area }: Pick<Outcome, 'areaWeight' | 'span' | 'area'>,
  { loading, margin = 0, areaWeight: scale = 1 }: Refit,
): AdderAim {
  // Where area is dear the adder would ripple, however late, and no sizing makes up for that.
  const isDear = maxDelay !== undefined && areaWeight > 1;
  return {
    areaWorth: (scale * areaWeight * span) / (area || 1),
    tails: boundary.outputs.map((output) => output.tail),
    loading,
    deadline: isDear ? { time: maxDelay - margin * span, penalty: areaWeight - 1 } : undefined,
  };
}

/** A new adder may read an output of the tree for which the kept gates have no net. */
function suits({ gates, literals }: Snapshot, circuit: Circuit, read: readonly boolean[]): boolean {
  const { macros } = new MacroGraph(circuit, read);
  const carried = new Set(literals.map(signalOf));
  return gates.every(({ owner }) => macros[owner]?.outputs.every((signal) => carried.has(signal)) ?? true);
}
