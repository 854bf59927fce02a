// What the pictures of one multiplier show, read from its circuit and its final cells.
import { FALSE, isConstant, signalOf, type Circuit, type Literal, type Signal } from '../../arithmetic/circuit.js';
import type { PipelineInstance } from '../../retiming/register-builder.js';
import type { Placed } from '../explore/targets.js';
import type { Instance, Stage } from '../../netlist/netlist.js';
import { areaOf, timeNetlist, type PathStep } from '../../timing/block.js';
import type { Technology } from '../../formats/liberty/library.js';
import { adderGraphOf, type AdderGraph } from './adder-graph.js';

/** `inputs` is all that comes before the block's first cell. */
export type AnatomyPart = Stage | 'inputs' | 'register';

/** A bit of some weight. It has no arrival if mapping left it no net of its own. */
export interface Dot {
  readonly column: number;
  readonly arrival?: number;
}

export interface Hop
  extends Pick<PathStep, 'edge' | 'arrival'>, Partial<Pick<PathStep, 'from' | 'to' | 'slew' | 'load'>> {
  readonly part: AnatomyPart;
  readonly cell?: string;
  readonly column?: number;
  readonly start: number;
}

/** What takes the place of the figures of the sum as it was built. */
export type FinishedSum = Pick<Anatomy, 'path' | 'areaByPart'>;

export interface Anatomy {
  readonly width: number;
  /** The bits that enter the tree, the final adder, and the result. Constants are left out. */
  readonly dots: readonly Dot[];
  readonly addends: readonly Dot[];
  readonly results: readonly Dot[];
  readonly adder: AdderGraph;
  /** The dots' arrivals are then in percent of the latest, since closure has moved them all. */
  readonly isFinished: boolean;
  /** To the latest bit of the result. Of a pipeline, the path that sets its period. */
  readonly path: readonly Hop[];
  readonly delayByPart: ReadonlyMap<AnatomyPart, number>;
  readonly areaByPart: ReadonlyMap<AnatomyPart, number>;
}

export function anatomyOf(
  { request, implementation, pipelined, boundary = request.boundary }: Placed,
  technology: Technology,
  finished?: FinishedSum,
): Anatomy {
  const { circuit, netlist, ties } = implementation;
  // Without the delays behind the outputs, the critical path is the one to the latest.
  const outputs = boundary.outputs.map((output) => ({ ...output, tail: 0 }));
  const timing = timeNetlist(netlist, technology, { ...boundary, outputs });
  const scale = finished && timing.delay > 0 ? 100 / timing.delay : 1;
  const arrivals = new Map<Signal, number>();
  for (const [net, literal] of ties) {
    const arrival = scale * Math.max(timing.arrival.rise[net], timing.arrival.fall[net]);
    arrivals.set(signalOf(literal), Math.min(arrival, arrivals.get(signalOf(literal)) ?? Infinity));
  }
  const dotsOf = (columns: readonly (readonly Literal[])[]): Dot[] =>
    columns.flatMap((bits, column) => {
      const signals = new Set(bits.filter((bit) => !isConstant(bit)).map(signalOf));
      return [...signals].map((signal) => ({ column, arrival: arrivals.get(signal) }));
    });

  const addends = addendsOf(circuit);
  const { instances } = pipelined?.netlist ?? netlist;
  const { criticalPath } = pipelined?.timing ?? timing;
  const asBuilt = criticalPath.map((step, index): Hop => {
    const start = criticalPath[index - 1]?.arrival ?? Math.min(0, step.arrival);
    if (step.instance === undefined) return { ...step, start, part: 'inputs' };
    const instance = instances[step.instance];
    return { ...step, start, part: partOf(instance), cell: instance.cell, column: instance.column };
  });
  const path = finished?.path ?? asBuilt;
  const areas = instances.map((instance) => [partOf(instance), areaOf({ instances: [instance] }, technology)] as const);
  return {
    width: Math.max(1, request.sum.read.lastIndexOf(true) + 1),
    dots: dotsOf(treeInputs(circuit, addends)),
    addends: dotsOf(addends),
    results: timing.outputArrivals.flatMap((arrival, column) =>
      arrival === -Infinity ? [] : { column, arrival: scale * arrival },
    ),
    isFinished: finished !== undefined,
    adder: adderGraphOf(circuit),
    path,
    delayByPart: totals(path.map(({ part, start, arrival }) => [part, arrival - start])),
    areaByPart: finished?.areaByPart ?? totals(areas),
  };
}

const partOf = (instance: Instance): AnatomyPart => ((instance as PipelineInstance).role ? 'register' : instance.stage);

function totals(amounts: readonly (readonly [AnatomyPart, number])[]): Map<AnatomyPart, number> {
  const sums = new Map<AnatomyPart, number>();
  for (const [part, amount] of amounts) sums.set(part, (sums.get(part) ?? 0) + amount);
  return sums;
}

/** By column, the bits that leave the tree. Below the final adder's first column, they are the result's. */
function addendsOf({ adders, macros, outputs }: Circuit): (readonly Literal[])[] {
  const { columns = [], sums = [] } = adders.at(-1) ?? {};
  const places = new Map(sums.map((sum, index) => [signalOf(sum ?? FALSE), index]));
  const summing = macros.find((macro) => macro.stage === 'adder' && places.has(macro.outputs[0]));
  const first = summing ? summing.column - places.get(summing.outputs[0])! : outputs.length;
  return [...outputs.slice(0, first).map((bit) => [bit]), ...(summing ? columns : [])];
}

/** By column, what the tree or the final adder reads that the tree did not make. */
function treeInputs({ macros, outputs }: Circuit, addends: readonly (readonly Literal[])[]): Literal[][] {
  const tree = macros.filter(({ stage }) => stage === 'tree');
  const made = new Set(tree.flatMap((macro) => macro.outputs));
  const columns = outputs.map((_, column) => [...(addends[column] ?? [])]);
  for (const { column, inputs } of tree) columns[column]?.push(...inputs);
  return columns.map((bits) => bits.filter((bit) => !made.has(signalOf(bit))));
}
