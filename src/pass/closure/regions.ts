// Cuts the gates of a large module into regions that can be optimised side by side, and finds the regions that are
// copies of one another, whether they were instances of a module or lanes of a loop.
//
// Gates that feed one another stay together, so that a path lies in one region from register to register. Only a signal
// that goes to many such components is cut: its buffer tree is a region of its own, which is optimised before them.

import { leastBy } from '../../support/extremes.js';
import { addTo, groupBy } from '../../support/groups.js';
import { blockOf, type Gate, inOrder, type ModuleBlock } from './block.js';
import type { Module } from '../../design/module.js';
import { CLOSURE } from './parameters.js';

/** Blocks whose netlists are the same, gate for gate and net for net. */
export type Copies = readonly ModuleBlock[];

const { leastGatesToCut, wideFanout, leastComponentsToCut, leastGatesOfCopy, packedGates } = CLOSURE.regions;

const isLogic = ({ type }: Gate): boolean => type.kind === 'combinational' && !isRepeater(type);
const isRepeater = ({ kind, inputs, outputs }: Gate['type']): boolean =>
  kind === 'combinational' && inputs.length === 1 && outputs.length === 1;

/** In batches, those that feed others first. `gates` are in the order of `inOrder`. */
export function regionsOf(module: Module, gates: readonly Gate[]): Copies[][] {
  const whole = (): Copies[][] => (gates.length > 0 ? [[[blockOf(module, gates)]]] : []);
  if (gates.length < leastGatesToCut) return whole();
  const graph = new GateGraph(gates);
  const components = graph.components();
  if (components.some(({ length }) => length > gates.length / 2)) return whole();

  const large = graph.regionsAround(components).filter(({ length }) => length >= leastGatesOfCopy);
  const blocks = large.map((own) => ({ own, block: blockOf(module, inOrder(inCanonicalOrder(own))) }));
  const repeated = groupBy(blocks, ({ block }) => keyOf(block)).filter(({ length }) => length > 1);
  const inCopies = new Set(repeated.flat().flatMap(({ own }) => own));

  // The rest is packed, so that neighbours can share their inverters. Sums go apart from the logic that edits change.
  const single = components.filter(([first]) => !inCopies.has(first));
  const kinds = groupBy(single, (logic) => `${graph.feedsOthers(logic)} ${logic.length >= leastGatesOfCopy}`);
  const kept = components.filter(([first]) => inCopies.has(first));
  const packed = graph
    .regionsAround([...kinds.flatMap(pack), ...kept])
    .map((own) => own.filter((gate) => !inCopies.has(gate)));
  const regions = [
    ...repeated.map((copies) => ({ gates: copies[0].own, copies: copies.map(({ block }) => block) })),
    ...packed.filter(({ length }) => length > 0).map((own) => ({ gates: own, copies: [blockOf(module, own)] })),
  ];
  const [first, second] = [true, false].map((feeds) =>
    regions.filter((each) => graph.feedsOthers(each.gates) === feeds),
  );
  return [first, second].filter(({ length }) => length > 0).map((batch) => batch.map(({ copies }) => copies));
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

class GateGraph {
  private readonly drivers = new Map<number | undefined, Gate>();
  private readonly readers = new Map<number | undefined, Gate[]>();
  /** By net: the net at the root of its buffer tree. By root: the logic that the tree feeds. */
  private readonly roots = new Map<number | undefined, number>();
  private readonly leaves = new Map<number | undefined, Gate[]>();

  constructor(private readonly gates: readonly Gate[]) {
    for (const gate of gates) {
      for (const net of gate.outputs) if (net !== undefined) this.drivers.set(net, gate);
      for (const net of gate.inputs) addTo(this.readers, net, gate);
      if (isRepeater(gate.type)) this.roots.set(gate.outputs[0], this.rootOf(gate.inputs[0]));
      else if (isLogic(gate)) for (const net of gate.inputs) addTo(this.leaves, this.rootOf(net), gate);
    }
  }

  /** Of the logic gates alone, without buffers, inverters and registers. */
  components(): Gate[][] {
    const parents = new Map<Gate, Gate>();
    const find = (gate: Gate): Gate => {
      let top = gate;
      while (parents.has(top)) top = parents.get(top)!;
      if (top !== gate) parents.set(gate, top);
      return top;
    };
    const trees = [...this.leaves].flatMap(([root, leaves]) => {
      const driver = this.drivers.get(root);
      return driver && isLogic(driver) ? [[driver, ...leaves]] : [];
    });
    const [narrow, wide] = [
      trees.filter(({ length }) => length <= wideFanout),
      trees.filter(({ length }) => length > wideFanout),
    ];
    for (const tree of [...narrow, ...wide]) {
      const tops = [...new Set(tree.map(find))];
      if (tree.length <= wideFanout || tops.length <= leastComponentsToCut)
        for (const top of tops.slice(1)) parents.set(top, tops[0]);
    }
    return groupBy(this.gates.filter(isLogic), find);
  }

  /**
   * Each group of logic with the buffers that serve it alone, and the registers that feed it most. Each tree that several
   * groups share makes a region more, with its register.
   */
  regionsAround(groups: readonly (readonly Gate[])[]): Gate[][] {
    const owners = new Map<Gate | undefined, unknown>(
      groups.flatMap((group) => group.map((gate) => [gate, group] as const)),
    );
    const ownersOf = (gates: readonly Gate[]): unknown[] =>
      gates.flatMap((gate) => (owners.has(gate) ? [owners.get(gate)] : []));
    const [repeaters, cuts] = [
      this.gates.filter(({ type }) => isRepeater(type)),
      this.gates.filter((gate) => !isLogic(gate) && !isRepeater(gate.type)),
    ];
    const shared = new Set<Gate>();
    for (const gate of repeaters.toReversed()) {
      const readers = this.readers.get(gate.outputs[0]) ?? [];
      const [owner, ...others] = new Set(ownersOf(readers));
      if (others.length > 0 || readers.some((reader) => shared.has(reader))) shared.add(gate);
      else if (owner) owners.set(gate, owner);
    }
    const cutOwners = cuts.map((gate) => {
      const fed = ownersOf(gate.outputs.flatMap((net) => (net === undefined ? [] : (this.leaves.get(net) ?? []))));
      const most = leastBy(
        groupBy(fed, (owner) => owner),
        ({ length }) => -length,
      );
      if (most) return 2 * most.length >= fed.length ? most[0] : gate;
      return ownersOf(gate.inputs.flatMap((net) => this.drivers.get(this.rootOf(net)) ?? []))[0] ?? 'registers alone';
    });
    cuts.forEach((gate, at) => owners.set(gate, cutOwners[at]));
    for (const gate of repeaters.filter((each) => !owners.has(each))) {
      const root = this.rootOf(gate.inputs[0]);
      owners.set(gate, owners.get(this.drivers.get(root)) ?? root);
    }
    return groupBy(this.gates, (gate) => owners.get(gate));
  }

  /** Whether a buffer tree or a gate among these drives logic outside them. A register's own output does not count. */
  feedsOthers(gates: readonly Gate[]): boolean {
    const inside = new Set(gates);
    const hasLogic = gates.some(isLogic);
    const drivers = gates.filter((gate) => !hasLogic || isLogic(gate));
    return drivers.some(({ outputs }) =>
      outputs.some((net) => this.leaves.get(net)?.some((leaf) => !inside.has(leaf))),
    );
  }

  private rootOf(net: number): number {
    return this.roots.get(net) ?? net;
  }
}
