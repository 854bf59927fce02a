// The gates of a module as components of logic, joined by registers and by the buffer trees of widely shared signals.

import { leastBy } from '../../support/extremes.js';
import { addTo, groupBy } from '../../support/groups.js';
import type { Gate } from './block.js';
import { CLOSURE } from './parameters.js';

const { wideFanout, leastComponentsToCut } = CLOSURE.regions;

const isRepeater = ({ type: { kind, inputs, outputs } }: Gate): boolean =>
  kind === 'combinational' && inputs.length === 1 && outputs.length === 1;
const isRegister = ({ type }: Gate): boolean => type.kind !== 'combinational';
const isLogic = (gate: Gate): boolean => !isRegister(gate) && !isRepeater(gate);

/** A pin that is not connected has no net. */
type PinNet = number | undefined;

export class GateGraph {
  /** Of the logic gates alone, without buffers, inverters and registers. */
  readonly components: readonly Gate[][];
  private readonly drivers = new Map<PinNet, Gate>();
  private readonly readers = new Map<PinNet, Gate[]>();
  /** By net: the net at the root of its buffer tree. By root: the logic that the tree feeds. */
  private readonly roots = new Map<PinNet, number>();
  private readonly leaves = new Map<PinNet, Gate[]>();
  /** The roots of the trees at which components are cut apart. */
  private readonly sharedRoots = new Set<PinNet>();

  /** Each gate comes after those that it reads. */
  constructor(private readonly gates: readonly Gate[]) {
    for (const gate of gates) {
      for (const net of gate.outputs) if (net !== undefined) this.drivers.set(net, gate);
      for (const net of gate.inputs) addTo(this.readers, net, gate);
      if (isRepeater(gate)) this.roots.set(gate.outputs[0], this.rootOf(gate.inputs[0]));
      else if (isLogic(gate)) for (const net of gate.inputs) addTo(this.leaves, this.rootOf(net), gate);
    }
    this.components = this.findComponents();
  }

  /**
   * Each group of logic with the buffers that serve it alone, and the registers that feed it most. A tree that several
   * groups share goes with its driver.
   */
  regionsAround(groups: readonly (readonly Gate[])[]): Gate[][] {
    const owners = new Map<Gate | undefined, unknown>(
      groups.flatMap((group) => group.map((gate) => [gate, group] as const)),
    );
    const ownersOf = (gates: readonly (Gate | undefined)[]): unknown[] =>
      gates.filter((gate) => owners.has(gate)).map((gate) => owners.get(gate));
    const repeaters = this.gates.filter(isRepeater);
    const shared = new Set<Gate>();
    for (const gate of repeaters.toReversed()) {
      const readers = this.readers.get(gate.outputs[0]) ?? [];
      const [owner, ...others] = new Set(ownersOf(readers));
      if (others.length > 0 || readers.some((reader) => shared.has(reader))) shared.add(gate);
      else if (owner) owners.set(gate, owner);
    }
    const ownerOfRegister = (gate: Gate): unknown => {
      const fed = ownersOf(gate.outputs.flatMap((net) => this.leaves.get(net) ?? []));
      const most = leastBy(
        groupBy(fed, (owner) => owner),
        ({ length }) => -length,
      );
      if (most) return 2 * most.length >= fed.length ? most[0] : gate;
      return ownersOf(gate.inputs.map((net) => this.drivers.get(this.rootOf(net))))[0] ?? 'registers alone';
    };
    const registers = this.gates.filter(isRegister);
    registers.map(ownerOfRegister).forEach((owner, at) => owners.set(registers[at], owner));
    for (const gate of repeaters.filter((each) => !owners.has(each))) {
      const root = this.rootOf(gate.inputs[0]);
      owners.set(gate, owners.get(this.drivers.get(root)) ?? root);
    }
    return groupBy(this.gates, (gate) => owners.get(gate));
  }

  readsSharedSignal(gates: readonly Gate[]): boolean {
    return gates.some(({ inputs }) => inputs.some((net) => this.sharedRoots.has(this.rootOf(net))));
  }

  isTree(gates: readonly Gate[]): boolean {
    return !gates.some(isLogic);
  }

  /** Whether a gate among these drives logic outside them. Beside logic, a register's own output does not count. */
  feedsOthers(gates: readonly Gate[]): boolean {
    const inside = new Set(gates);
    const nets = (this.isTree(gates) ? gates : gates.filter(isLogic)).flatMap(({ outputs }) => outputs);
    const roots = new Set(nets.flatMap((net) => (net === undefined ? [] : this.rootOf(net))));
    return [...roots].some((root) => this.leaves.get(root)?.some((leaf) => !inside.has(leaf)));
  }

  private findComponents(): Gate[][] {
    const parents = new Map<Gate, Gate>();
    const find = (gate: Gate): Gate => {
      let top = gate;
      while (parents.has(top)) top = parents.get(top)!;
      if (top !== gate) parents.set(gate, top);
      return top;
    };
    // The narrow signals come first: they show how many components a wide one would join.
    const isWide = ([, leaves]: [PinNet, Gate[]]): boolean => leaves.length > wideFanout;
    const trees = [...this.leaves];
    for (const tree of [...trees.filter((each) => !isWide(each)), ...trees.filter(isWide)]) {
      const [root, leaves] = tree;
      const [driver, tops] = [this.drivers.get(root), new Set(leaves.map(find))];
      if (isWide(tree) && tops.size > leastComponentsToCut) this.sharedRoots.add(root);
      else if (driver && isLogic(driver))
        for (const top of tops) if (top !== find(driver)) parents.set(top, find(driver));
    }
    return groupBy(this.gates.filter(isLogic), find);
  }

  private rootOf(net: number): number {
    return this.roots.get(net) ?? net;
  }
}
