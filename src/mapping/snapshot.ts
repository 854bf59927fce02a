import { type Circuit, type Literal, signalOf, TRUE } from '../arithmetic/circuit.js';
import { type GateNetlist, type Instance, type Net, OPEN, type ArrayPlace } from '../netlist/netlist.js';
import type { GateLibrary } from './gates/gate-types.js';
import { range } from './gates/truth-table.js';
import { BUFFER, type Network, NO_LITERAL } from './network/network.js';

export interface SnapshotGate {
  readonly type: number;
  readonly owner: number;
  readonly inputs: readonly Net[];
  readonly outputs: readonly Net[];
  readonly place?: ArrayPlace;
}

/** A draft's gates as plain data, in topological order. The first nets are the inputs. */
export interface Snapshot {
  readonly gates: readonly SnapshotGate[];
  readonly literals: readonly Literal[];
  /** By output bit; OPEN where there is no port. */
  readonly outputs: readonly Net[];
  /** False once some macros' gates have been left out. */
  readonly complete: boolean;
}

export function snapshotOf(
  network: Network,
  inputNets: readonly number[],
  ports: readonly (number | undefined)[],
): Snapshot {
  const numbers = new Int32Array(network.drivers.length);
  const literals: Literal[] = [];
  const number = (net: number): Net => (numbers[net] = literals.push(network.literals[net]) - 1);
  inputNets.forEach(number);
  const gates = network
    .topologicalOrder()
    .filter((gate) => network.owners[gate] >= BUFFER)
    .map((gate) => ({
      type: network.types[gate].id,
      owner: network.owners[gate],
      inputs: range(network.types[gate].inputCount).map((slot) => numbers[network.input(gate, slot)]),
      outputs: network.types[gate].truths.map((_, index) => number(network.output(gate, index))),
      place: network.wires?.places[gate],
    }));
  const outputs = ports.map((port) => (port === undefined ? OPEN : numbers[network.input(port, 0)]));
  return { gates, literals, outputs, complete: true };
}

/** Keeps the gates of the first macros, and the buffers of the first signals. */
export function truncated(snapshot: Snapshot, macroCount: number, signalCount: number): Snapshot {
  const kept = snapshot.gates.filter(({ owner, outputs }) =>
    owner === BUFFER ? signalOf(snapshot.literals[outputs[0]]) < signalCount : owner < macroCount,
  );
  const literals = snapshot.literals.map((literal) => (signalOf(literal) < signalCount ? literal : NO_LITERAL));
  return { gates: kept, literals, outputs: [], complete: false };
}

export function netlistOf(snapshot: Snapshot, circuit: Circuit, library: GateLibrary): GateNetlist {
  const used = new Set([...snapshot.outputs, ...snapshot.gates.flatMap((gate) => gate.inputs)]);
  // A buffer is labelled like the macro that it serves, and an operand's with the recoding.
  const labels: Pick<Instance, 'stage' | 'column'>[] = range(circuit.inputCount).map(() => ({
    stage: 'recode',
    column: 0,
  }));
  const instances = snapshot.gates.map(({ type, owner, inputs, outputs, place }) => {
    const { cell, slots } = library.types[type];
    const { stage, column } = owner === BUFFER ? labels[inputs[0]] : circuit.macros[owner];
    for (const net of outputs) labels[net] = { stage, column };
    const connected = outputs.map((net) => (used.has(net) ? net : OPEN));
    const pins = slots.map((slot) => inputs[slot]);
    return { cell: cell.name, inputs: pins, outputs: connected, stage, column, ...(place && { place }) };
  });
  const outputs = snapshot.outputs.map((net, bit) => (net !== OPEN ? net : circuit.outputs[bit] === TRUE ? '1' : '0'));
  return { inputCount: circuit.inputCount, netCount: snapshot.literals.length, instances, outputs };
}
