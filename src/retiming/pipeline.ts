// From logic with registers around it to a pipeline: the cuts are chosen on frozen delays, and the netlist that they give
// is then optimised as a whole, its flip-flops and the buffers of its enable and reset included.

import type { Technology } from '../formats/liberty/library.js';
import { hasReset, withoutReset } from '../design/bit-cells.js';
import { finalMerit, type Objective } from '../mapping/objective.js';
import { optimizeNetlist } from '../mapping/optimize.js';
import type { Effort, Goal } from '../arithmetic/sum/choices.js';
import type { Sum } from '../arithmetic/sum/sum.js';
import type { Net } from '../netlist/netlist.js';
import type { Boundary } from '../timing/boundary.js';
import { greatest } from '../support/extremes.js';
import { estimateSum } from '../timing/estimates/word-delays.js';
import { areaOf, timeNetlist, type Timing } from '../timing/block.js';
import { typicalGateOf } from '../timing/typical-gate.js';
import { delayGraphOf } from './delay-graph.js';
import { fewestRegisters } from './fewest-registers.js';
import { type CutNetlist, insertRegisters, type Meaning } from './insert-registers.js';
import { type RegisterCost, registerCost } from './register-builder.js';
import { inputCycles, outputCycles, type RegisteredLogic, type RegisterLayout } from './registered-logic.js';
import { type CycleSchedule, periodOf, registersOf, shortestRetimedPeriod } from './schedule.js';

export interface Pipelined extends CutNetlist {
  /** By instance of the logic. */
  readonly cycles: readonly number[];
  /** Its delay is the shortest period. */
  readonly timing: Timing;
}

export interface PipelineRequest {
  readonly boundary: Boundary;
  /** Its `maxDelay` limits the period. */
  readonly objective: Objective;
  readonly effort: Effort;
  /** The whole design will be optimised afterwards, so less work will do here. */
  readonly isFinishedLater?: boolean;
}

export interface Cuts {
  /** By instance of the logic. */
  readonly cycles: readonly number[];
  /** Expected. */
  readonly period: number;
  /** Whether they serve the objective better than the registers do where they stand. */
  readonly gains: boolean;
}

/** A slightly longer period often saves many registers, and the optimiser wins most of it back. */
const PERIOD_FACTORS = [1, 1.015, 1.03, 1.05, 1.08];
/** The share of the frozen period that is expected of the optimised pipeline. */
const OPTIMISED = 0.98;
/** The share of a cycle that the logic can use, since a cut falls between two cells. */
const FILLED = 0.96;
/** Shares of a sum's estimated delay: that of the fastest, and that beyond which it gains less area than its cuts lose. */
const FASTEST = 0.68;
const LONGEST_USEFUL = 0.92;
/** Sweeps over the pipeline, and how many visits to gates they may take in a large one. */
const WORK: Readonly<Record<Effort, { sweeps: number; visits: number }>> = {
  low: { sweeps: 6, visits: 50_000 },
  normal: { sweeps: 40, visits: 200_000 },
  high: { sweeps: 100, visits: 1_000_000 },
};
const LEAST_SWEEPS = 4;

/** Of the layout's usual register. */
export function costOfLayer(
  { layers, layersBefore, controlCount }: RegisterLayout,
  technology: Technology,
): RegisterCost {
  return registerCost(technology, layersBefore > 0 ? layers[0] : withoutReset(layers[0]), controlCount);
}

/** With the gate that gives an output its reset value. */
function withResetGates(layout: RegisterLayout, boundary: Boundary, technology: Technology): Boundary {
  const delay = layout.layers.slice(layout.layersBefore).some(hasReset) ? typicalGateOf(technology).fo4 : 0;
  const outputs = boundary.outputs.map((output, bit) => ({
    ...output,
    tail: output.tail + (layout.after[bit] ? delay : 0),
  }));
  return { ...boundary, outputs };
}

/**
 * What to build a sum for: its cycles laid end to end, without the registers between them. `maxDelay` limits the period,
 * which else follows from an estimate. Times beyond one period only mean that a cycle is of no use.
 */
export function unrolled(
  layout: RegisterLayout,
  given: Boundary,
  { sum, goal, maxDelay: limit }: { sum: Sum; goal?: Goal; maxDelay?: number },
  technology: Technology,
): { boundary: Boundary; limit?: number } {
  const { firstCycle, lastCycle } = layout;
  const { launch, setup } = costOfLayer(layout, technology);
  const cycles = lastCycle - firstCycle + 1;
  const delay = typicalGateOf(technology).fo4 * estimateSum(sum).delay;
  const stage =
    limit === undefined
      ? ((goal === 'delay' ? FASTEST : 1) * delay) / cycles
      : Math.max(0, FILLED * (limit - launch - setup));
  const boundary = withResetGates(layout, given, technology);
  const inputs = inputCycles(layout).map((cycle, bit) => {
    const input = boundary.inputs[bit];
    const arrival =
      cycle < firstCycle ? launch : Math.min(input.arrival, launch + stage) + (cycle - firstCycle) * stage;
    return { ...input, arrival };
  });
  const outputs = outputCycles(layout).map((cycle, bit) => {
    const output = boundary.outputs[bit];
    const tail = cycle > lastCycle ? setup : Math.min(output.tail, setup + stage) + (lastCycle - cycle) * stage;
    return { ...output, tail };
  });
  if (limit === undefined || stage === 0) return { boundary: { inputs, outputs } };
  const total = launch + setup + cycles * stage;
  const earliest = total - greatest(outputs.map(({ tail }) => tail)) - Math.max(LONGEST_USEFUL * delay, stage);
  const held = inputs.map((input) => ({ ...input, arrival: Math.max(input.arrival, earliest) }));
  return { boundary: { inputs: held, outputs }, limit: total };
}

/** The best for the objective among those that should meet its limit, or else the fastest. */
export function chooseCuts(
  source: RegisteredLogic,
  { boundary, objective }: PipelineRequest,
  technology: Technology,
): Cuts {
  const register = costOfLayer(source, technology);
  const graph = delayGraphOf(source, withResetGates(source, boundary, technology), register, technology);
  const logicArea = areaOf(source.logic, technology);
  const rate = (schedule: CycleSchedule) => {
    const period = OPTIMISED * periodOf(graph, schedule);
    const area = logicArea + register.area * registersOf(graph, schedule);
    return { schedule, period, merit: finalMerit({ delay: period, span: period, area }, objective) };
  };
  const shortest = shortestRetimedPeriod(graph);
  const allowed = (objective.maxDelay ?? 0) / OPTIMISED;
  const periods = [
    ...PERIOD_FACTORS.map((factor) => factor * shortest),
    ...(allowed > shortest ? [allowed * (1 - 1e-6)] : []),
  ];
  const [best] = periods
    .map((period) => rate(fewestRegisters(graph, Math.max(period, shortest))))
    .sort((a, b) => a.merit - b.merit);
  let node = 0;
  const cycles = source.logic.instances.map(({ isPart }) => best.schedule[isPart ? node : node++]);
  return { cycles, period: best.period, gains: best.merit < rate(graph.nodes.map(() => source.layersBefore)).merit };
}

export function buildPipeline(
  source: RegisteredLogic,
  { cycles, period }: Cuts,
  { boundary, objective, effort, isFinishedLater }: PipelineRequest,
  technology: Technology,
): Pipelined {
  const cut = insertRegisters(source, cycles, technology);
  // A path that is too long outside the pipeline must not make the optimiser think that the others have time.
  const { launch, setup } = costOfLayer(source, technology);
  const { fo4 } = typicalGateOf(technology);
  const longest = Math.max(period, objective.maxDelay ?? 0) - 2 * fo4;
  const within = {
    inputs: boundary.inputs.map((input) => ({ ...input, arrival: Math.min(input.arrival, longest - setup) })),
    outputs: boundary.outputs.map((output) => ({ ...output, tail: Math.min(output.tail, longest - launch) })),
  };
  const work = WORK[effort];
  const wanted = Math.min(work.sweeps, work.visits / cut.netlist.instances.length);
  const sweeps = Math.max(LEAST_SWEEPS, Math.floor(isFinishedLater ? wanted / 3 : wanted));
  const { netlist, ties } = optimizeNetlist(cut.netlist, within, objective, technology, { sweeps });
  const meanings = ties.flatMap(([net, earlier, inverted]): [Net, Meaning][] => {
    const meaning = cut.meanings.get(earlier);
    return meaning ? [[net, { ...meaning, inverted: meaning.inverted !== inverted }]] : [];
  });
  return { netlist, meanings: new Map(meanings), cycles, timing: timeNetlist(netlist, technology, boundary) };
}
