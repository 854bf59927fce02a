// Cuts the gates of a large module into regions that can be optimised side by side, and finds the regions that are
// copies of one another, whether they were instances of a module or lanes of a loop.
//
// Gates that feed one another stay together, so that a path lies in one region from register to register. Only a signal
// that goes to many copies is cut: its buffer tree is a region of its own, which is optimised before them.

import type { Module } from '../../design/module.js';
import { groupBy } from '../../support/groups.js';
import { blockOf, type Gate, inOrder, type ModuleBlock } from './block.js';
import { GateGraph } from './gate-graph.js';
import { CLOSURE } from './parameters.js';

/** Blocks whose netlists are the same, gate for gate and net for net. */
export type Copies = readonly ModuleBlock[];

const { leastGatesToCut, leastGatesOfCopy, packedGates } = CLOSURE.regions;

export interface Region {
  readonly copies: Copies;
  /** Whether it drives logic in other regions, whose slack it must then leave alone. */
  readonly feedsOthers: boolean;
  /** It has only buffers and registers. */
  readonly isTree?: boolean;
}

/** `gates` are in the order of `inOrder`. */
export function regionsOf(module: Module, gates: readonly Gate[]): Region[] {
  const whole = (): Region[] => (gates.length > 0 ? [{ copies: [blockOf(module, gates)], feedsOthers: false }] : []);
  if (gates.length < leastGatesToCut) return whole();
  const graph = new GateGraph(gates);
  const isMost = ({ length }: readonly Gate[]): boolean => length > gates.length / 2;
  if (graph.components.some(isMost)) return whole();

  const large = graph.regionsAround(graph.components).filter(({ length }) => length >= leastGatesOfCopy);
  const blocks = large.map((own) => ({ own, block: blockOf(module, inOrder(inCanonicalOrder(own))) }));
  const repeated = groupBy(blocks, ({ block }) => keyOf(block)).filter(
    ([{ own }, second]) => second && !graph.isTree(own),
  );
  const inCopies = new Set(repeated.flat().flatMap(({ own }) => own));

  const [kept, single] = [true, false].map((isCopy) =>
    graph.components.filter(([gate]) => inCopies.has(gate) === isCopy),
  );
  // Apart, the readers of a shared signal would need a faster tree, and could share no gates: 4% more area in a filter.
  const [sharing, alone] = [true, false].map((reads) =>
    single.filter((logic) => graph.readsSharedSignal(logic) === reads),
  );
  if (isMost(sharing.flat())) return whole();
  // Sums go apart from the small logic, which edits change more often.
  const kinds = groupBy(alone, (logic) => `${graph.feedsOthers(logic)} ${logic.length >= leastGatesOfCopy}`);
  const packed = graph
    .regionsAround([sharing.flat(), ...kinds.flatMap(pack), ...kept])
    .map((own) => own.filter((gate) => !inCopies.has(gate)))
    .filter(({ length }) => length > 0);
  return [
    ...repeated.map((alike) => ({
      copies: alike.map(({ block }) => block),
      feedsOthers: graph.feedsOthers(alike[0].own),
    })),
    ...packed.map((own) => ({
      copies: [blockOf(module, own)],
      feedsOthers: graph.feedsOthers(own),
      isTree: graph.isTree(own),
    })),
  ];
}

function pack(components: readonly Gate[][]): Gate[][] {
  const total = components.reduce((count, { length }) => count + length, 0);
  const size = total / Math.ceil(total / packedGates);
  let before = 0;
  return groupBy(components, ({ length }) => Math.floor(((before += length) - length / 2) / size)).map((some) =>
    some.flat(),
  );
}

function keyOf({ netlist: { inputCount, instances, outputs } }: ModuleBlock): string {
  return JSON.stringify([
    inputCount,
    outputs,
    instances.map(({ cell, inputs, outputs, place }) => [cell, inputs, outputs, place]),
  ]);
}

/**
 * By a hash of each gate's neighbourhood, so that copies come in one order whatever their names and ids (Weisfeiler and
 * Leman's refinement). A wrong order can only hide a copy.
 */
function inCanonicalOrder(gates: readonly Gate[]): Gate[] {
  const mix = (hash: number, value: number): number => Math.imul((hash ^ value) + (hash >>> 15), 0x9e3779b1);
  let colours = gates.map(({ type }) => [...type.name].reduce((hash, letter) => mix(hash, letter.charCodeAt(0)), 1));
  const pins = gates.map(({ inputs, outputs }) => [...inputs, ...outputs]);
  for (let classes = 0; new Set(colours).size > classes;) {
    classes = new Set(colours).size;
    const nets = new Map<number | undefined, number>();
    pins.forEach((own, gate) =>
      own.forEach((net, pin) => nets.set(net, ((nets.get(net) ?? 0) + mix(colours[gate], pin)) | 0)),
    );
    nets.delete(undefined);
    colours = colours.map((colour, gate) =>
      pins[gate].reduce<number>((hash, net) => mix(hash, nets.get(net) ?? 0), colour),
    );
  }
  return [...gates.keys()].sort((a, b) => colours[a] - colours[b] || a - b).map((at) => gates[at]);
}
