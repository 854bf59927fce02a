// Constant propagation, as in OpenSTA: tied pins and tie cells switch off the arcs that no signal can take.

import type { Library, OutputPin } from '../../formats/liberty/library.js';
import { allOnes, inputTruth, senseOf } from '../../formats/liberty/truth.js';
import type { TimingGraph, TimingNode } from './graph.js';

/** For each arc of a pin, how the output still follows the arc's start. Undefined for an arc that is off. */
export type LiveArcs = readonly ReturnType<typeof senseOf>[];

type Level = boolean | undefined;

/** For the outputs of the cells that have a constant input. */
export function propagateConstants({ nodes, order }: TimingGraph, library: Library): Map<TimingNode, LiveArcs> {
  const levels = new Map<TimingNode | undefined, Level>();
  const live = new Map<TimingNode, LiveArcs>();
  for (const node of order) {
    const { source } = nodes[node];
    if (source.kind === 'port' && source.given?.level !== undefined) levels.set(node, source.given.level);
    if (source.kind !== 'exact' || source.driver.pin.truth === undefined) continue;
    if (source.from.length > 0 && !source.tied && !source.from.some((from) => levels.has(from))) continue;
    const given = source.from.map((from, pin) => source.tied?.[pin] ?? levels.get(from));
    const inputCount = library.cells.get(source.driver.cell)!.inputs.length;
    const { level, arcs } = restrict(source.driver.pin, source.pins, inputCount, given);
    if (level !== undefined) levels.set(node, level);
    live.set(node, arcs);
  }
  return live;
}

/** `pins` are the cell's inputs, and then any outputs from which arcs start. */
function restrict(output: OutputPin, pins: readonly string[], inputCount: number, levels: readonly Level[]) {
  const ones = allOnes(inputCount);
  const cofactor = (truth: bigint): bigint =>
    levels.slice(0, inputCount).reduce((table, level, input) => {
      if (level === undefined) return table;
      const [high, run] = [inputTruth(input, inputCount), 1n << BigInt(input)];
      const kept = level ? (table & high) >> run : table & ~high;
      return kept | (kept << run);
    }, truth);
  const truth = cofactor(output.truth!);
  const level = truth === 0n ? false : truth === ones ? true : undefined;
  const holds = output.arcs.map(({ when }) => (when === undefined ? undefined : cofactor(when)));
  const arcs: LiveArcs = output.arcs.map(({ from }, arc) => {
    const pin = pins.indexOf(from);
    // An arc without a condition stands for the states that no other names.
    const isReplaced =
      holds[arc] === undefined && output.arcs.some((other, at) => other.from === from && holds[at] === ones);
    if (level !== undefined || levels[pin] !== undefined || holds[arc] === 0n || isReplaced) return undefined;
    return pin < inputCount ? senseOf(truth, pin, inputCount) : 'non-unate';
  });
  return { level, arcs };
}
