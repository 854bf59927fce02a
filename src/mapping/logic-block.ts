// The gates of any netlist as the optimiser edits them: cut at the flip-flops and tie cells, whose outputs become inputs
// and whose inputs become outputs.
import { type Circuit, type Literal, literalOf, type Signal, signalOf } from '../arithmetic/circuit.js';
import type { Library } from '../formats/liberty/library.js';
import { type GateNetlist, type Instance, type Net, type NetTie, OPEN } from '../netlist/netlist.js';
import { cellNamed, connectOpenOutputs } from '../timing/block.js';
import type { GateLibrary, GateType } from './gates/gate-types.js';
import { BUFFER, NO_LITERAL } from './network/network.js';
import type { Snapshot, SnapshotGate } from './snapshot.js';

/** A netlist that was made from another. */
export interface DerivedNetlist<Labelled extends Instance> {
  readonly netlist: GateNetlist<Labelled>;
  /** For `proveEquivalent`. */
  readonly ties: readonly NetTie[];
  /** For each instance, the index of the one that it descends from, and whose labels it has. */
  readonly origins: readonly number[];
}

export const isCutCell = (cell: string, library: Library): boolean => {
  const { kind, inputs } = cellNamed(cell, { library });
  return kind === 'flip-flop' || inputs.length === 0;
};

export class LogicBlock<Labelled extends Instance> {
  /** The instances at which the netlist is cut. */
  readonly cuts: readonly number[];
  /** The netlist's net for each input, and for each output of the block. */
  readonly inputs: readonly Net[];
  readonly outputs: readonly Net[];
  /** Only its ports and signals: it has no macros. A gate's owner is the instance that it descends from. */
  readonly circuit: Circuit;
  readonly barriers: ReadonlySet<Signal>;
  readonly snapshot: Snapshot;
  /** By signal: the netlist's net that carries it uninverted. */
  private readonly roots: Net[] = [OPEN];

  /** No logic is merged across the `barriers`. */
  constructor(
    private readonly netlist: GateNetlist<Labelled>,
    private readonly library: GateLibrary,
    barriers: Iterable<Net>,
  ) {
    const { instances } = connectOpenOutputs(netlist);
    const isCut = instances.map(({ cell }) => isCutCell(cell, library.technology.library));
    this.cuts = [...instances.keys()].filter((index) => isCut[index]);
    const cut = this.cuts.map((index) => netlist.instances[index]);
    const driven = cut.flatMap(({ outputs }) => outputs).filter((net) => net !== OPEN);
    this.inputs = [...Array(netlist.inputCount).keys(), ...driven];
    this.outputs = [
      ...netlist.outputs.filter((net) => typeof net === 'number'),
      ...cut.flatMap(({ inputs }) => inputs),
    ];

    const local = new Map<Net, Net>();
    const literals: Literal[] = [];
    const add = (net: Net, literal: Literal = literalOf(this.roots.push(net) - 1)): Net => {
      local.set(net, literals.push(literal) - 1);
      return literals.length - 1;
    };
    for (const net of this.inputs) add(net);
    const typeOf = typeFinder(library);
    const gates = instances.flatMap((instance, index): SnapshotGate[] => {
      if (isCut[index]) return [];
      const type = typeOf(instance);
      const inputs = Array.from({ length: type.inputCount }, (_, slot) => {
        return local.get(instance.inputs[type.slots.indexOf(slot)])!;
      });
      const repeats = type.inputCount === 1 && type.outputCount === 1;
      const literal = repeats ? literals[inputs[0]] ^ Number(type.truths[0] === 1n) : undefined;
      const outputs = instance.outputs.map((net) => add(net, literal));
      return [{ type: type.id, owner: repeats ? BUFFER : index, inputs, outputs }];
    });

    const literalAt = (net: Net): Literal => literals[local.get(net)!];
    this.snapshot = { gates, literals, outputs: this.outputs.map((net) => local.get(net)!), complete: true };
    this.circuit = {
      inputCount: this.inputs.length,
      signalCount: this.roots.length,
      outputs: this.outputs.map(literalAt),
      macros: [],
      adders: [],
      counters: [],
    };
    this.barriers = new Set([...barriers].filter((net) => local.has(net)).map((net) => signalOf(literalAt(net))));
  }

  /** The netlist with these gates, and with these cells at the cuts. The cuts come first. */
  restore({ gates, literals, outputs }: Snapshot, cutCells: readonly string[]): DerivedNetlist<Labelled> {
    const { instances, inputCount } = this.netlist;
    const used = new Set([...outputs, ...gates.flatMap((gate) => gate.inputs)]);
    let [nextOutput, nextInput] = [0, inputCount];
    const ports = this.netlist.outputs.map((net) => (typeof net === 'number' ? outputs[nextOutput++] : net));
    const cut = this.cuts.map((index, at) => ({
      ...instances[index],
      cell: cutCells[at],
      inputs: instances[index].inputs.map(() => outputs[nextOutput++]),
      outputs: instances[index].outputs.map((net) => (net === OPEN ? OPEN : nextInput++)),
    }));
    const origins = [...this.cuts, ...this.originsOf(gates)];
    const logic = gates.map((gate, at) => {
      const { cell, slots } = this.library.types[gate.type];
      return {
        ...instances[origins[cut.length + at]],
        cell: cell.name,
        inputs: slots.map((slot) => gate.inputs[slot]),
        outputs: gate.outputs.map((net) => (used.has(net) ? net : OPEN)),
        place: gate.place,
      };
    });
    const ties = literals.flatMap((literal, net): NetTie[] => {
      const root = literal === NO_LITERAL ? OPEN : this.roots[signalOf(literal)];
      return used.has(net) && root !== OPEN && root < this.netlist.netCount ? [[net, root, (literal & 1) === 1]] : [];
    });
    const netlist = { inputCount, netCount: literals.length, instances: [...cut, ...logic], outputs: ports };
    return { netlist, ties, origins };
  }

  /** A buffer descends from the gate that it serves, or on an input from one that it feeds. */
  private originsOf(gates: readonly SnapshotGate[]): number[] {
    const behind = new Map<Net, number>();
    const origins = gates.map(({ owner, inputs, outputs }) => {
      const origin = owner === BUFFER ? behind.get(inputs[0]) : owner;
      if (origin !== undefined) for (const net of outputs) behind.set(net, origin);
      return origin;
    });
    const anyGate = this.netlist.instances.findIndex((_, index) => !this.cuts.includes(index));
    const ahead = new Map<Net, number>();
    for (let at = gates.length - 1; at >= 0; at--) {
      const origin = (origins[at] ??= ahead.get(gates[at].outputs[0]) ?? Math.max(0, anyGate));
      for (const net of gates[at].inputs) ahead.set(net, origin);
    }
    return origins as number[];
  }
}

/** These flip-flops, which come before all gates, are read at their idle output, each through a new inverter. */
export function atOtherOutputs<Labelled extends Instance>(
  { netlist, ties, origins }: DerivedNetlist<Labelled>,
  registers: readonly number[],
  inverter: string,
): DerivedNetlist<Labelled> {
  const instances = [...netlist.instances];
  const others = new Map<Net, Net>();
  const inverters = registers.map((index, at): Labelled => {
    const register = instances[index];
    const [read, other] = [register.outputs.find((net) => net !== OPEN)!, netlist.netCount + at];
    others.set(read, other);
    instances[index] = { ...register, outputs: register.outputs.map((net) => (net === OPEN ? other : OPEN)) };
    return { ...register, cell: inverter, inputs: [other], outputs: [read] };
  });
  const after = (registers.at(-1) ?? -1) + 1;
  const inverse = ties.flatMap(([net, earlier, inverted]): NetTie[] =>
    others.has(net) ? [[others.get(net)!, earlier, !inverted]] : [],
  );
  const inserted = <T>(all: readonly T[], added: readonly T[]): T[] => [
    ...all.slice(0, after),
    ...added,
    ...all.slice(after),
  ];
  return {
    netlist: { ...netlist, netCount: netlist.netCount + registers.length, instances: inserted(instances, inverters) },
    ties: [...ties, ...inverse],
    origins: inserted(
      origins,
      registers.map((index) => origins[index]),
    ),
  };
}

/** An instance's type is the one with the fewest slots among those whose tied pins share a net. */
function typeFinder(library: GateLibrary): (instance: Instance) => GateType {
  const byCell = new Map<string, GateType[]>();
  for (const type of library.gates.toSorted((one, other) => one.inputCount - other.inputCount)) {
    byCell.set(type.cell.name, [...(byCell.get(type.cell.name) ?? []), type]);
  }
  return ({ cell, inputs }) => {
    const fits = ({ slots }: GateType): boolean =>
      slots.every((slot, pin) => inputs[pin] === inputs[slots.indexOf(slot)]);
    const type = byCell.get(cell)?.find(fits);
    if (type === undefined) throw new Error(`The optimiser has no gate for the cell ${cell}.`);
    return type;
  };
}
