// Proves that a netlist of cells behaves like the one that it was made from: flip-flops pair up in order, and are cut
// points. Ties say which nets to merge on the way (Kuehlmann and Krohm, "Equivalence Checking Using Cuts and Heaps").
import { isDeepStrictEqual } from 'node:util';
import { type Cell, type Library, hasComplementaryOutputs } from '../formats/liberty/library.js';
import type { GateNetlist, Instance, Net, NetTie } from '../netlist/netlist.js';
import type { ReferenceLiteral } from './certificate.js';
import { proveTie } from './equate.js';
import { type Gate, ProofGraph } from './graph.js';
import { HashedGates } from './hashed-gates.js';
import { demand, Unproved } from './unproved.js';
import { BddWindow } from './window.js';

type Literals = Map<Net | '0' | '1', ReferenceLiteral>;

/** Undefined if the two are equivalent, cycle for cycle. Otherwise what could not be shown. */
export function proveEquivalent(
  before: GateNetlist,
  after: GateNetlist,
  ties: readonly NetTie[],
  library: Library,
): string | undefined {
  try {
    compare(before, after, ties, library);
    return undefined;
  } catch (error) {
    if (error instanceof Unproved) return error.message;
    throw error;
  }
}

function compare(before: GateNetlist, after: GateNetlist, ties: readonly NetTie[], library: Library): void {
  demand(before.inputCount === after.inputCount && before.outputs.length === after.outputs.length, 'the ports differ');
  const cellOf = ({ cell, inputs, outputs }: Instance): Cell => {
    const found = library.cells.get(cell);
    const fits = found?.inputs.length === inputs.length && found.outputs.length === outputs.length;
    demand(fits, `a cell ${cell} does not fit the library`);
    return found;
  };
  const isRegister = (instance: Instance): boolean => cellOf(instance).kind === 'flip-flop';
  const [oldRegisters, newRegisters] = [before, after].map(({ instances }) => instances.filter(isRegister));
  demand(oldRegisters.length === newRegisters.length, 'the number of flip-flops differs');
  oldRegisters.forEach((register, at) => {
    demand(storesAlike(cellOf(register), cellOf(newRegisters[at])), `flip-flop ${at} is of another kind`);
  });

  const graph = new ProofGraph();
  const inputs = Array.from({ length: before.inputCount }, () => graph.add());
  const states = oldRegisters.map((register) => {
    const free = register.outputs.map(() => graph.add());
    return hasComplementaryOutputs(cellOf(register)) ? [free[0], free[0] ^ 1] : free;
  });
  const hashed = new HashedGates(graph);
  const add = (netlist: GateNetlist, registers: readonly Instance[], role: Gate['role']): Literals => {
    const literals: Literals = new Map([...inputs.entries(), ['0', 0], ['1', 1]] as [Net | '0' | '1', number][]);
    const drive = (net: Net, literal: ReferenceLiteral): void => {
      demand(!literals.has(net), `net ${net} has two drivers`);
      if (net >= 0) literals.set(net, literal);
    };
    registers.forEach(({ outputs }, at) => outputs.forEach((net, pin) => drive(net, states[at][pin])));
    for (const instance of netlist.instances.filter((each) => !isRegister(each))) {
      const pins = instance.inputs.map((net) => literalAt(literals, net));
      cellOf(instance).outputs.forEach(({ truth }, pin) => {
        demand(truth !== undefined, `${instance.cell} has no combinational function`);
        drive(instance.outputs[pin], hashed.add(truth, pins, role));
      });
    }
    return literals;
  };
  const [old, fresh] = [add(before, oldRegisters, 'variable'), add(after, newRegisters, 'cell')];

  const window = new BddWindow(graph);
  const known = ties.filter(([net, oldNet]) => fresh.has(net) && old.has(oldNet));
  for (const [net, oldNet, inverted] of known.sort(([a], [b]) => fresh.get(a)! - fresh.get(b)!)) {
    // A tie that fails is only left out.
    proves(window, fresh.get(net)!, old.get(oldNet)! ^ Number(inverted));
  }
  const same = (net: Net | '0' | '1', oldNet: Net | '0' | '1', what: string): void =>
    demand(proves(window, literalAt(fresh, net), literalAt(old, oldNet)), `${what} does not match`);
  after.outputs.forEach((net, bit) => same(net, before.outputs[bit], `output ${bit}`));
  newRegisters.forEach(({ inputs: nets }, at) =>
    nets.forEach((net, pin) => same(net, oldRegisters[at].inputs[pin], `input ${pin} of flip-flop ${at}`)),
  );
}

function proves(window: BddWindow, net: ReferenceLiteral, literal: ReferenceLiteral): boolean {
  try {
    proveTie(window, net, literal);
    return true;
  } catch (error) {
    if (error instanceof Unproved) return false;
    throw error;
  }
}

function literalAt(literals: Literals, net: Net | '0' | '1'): ReferenceLiteral {
  demand(literals.has(net), `net ${net} is read before anything drives it`);
  return literals.get(net)!;
}

function storesAlike(one: Cell, other: Cell): boolean {
  const behaviour = ({ flipFlop, inputs }: Cell): unknown => [flipFlop, inputs.map(({ name }) => name)];
  return one === other || (one.flipFlop !== undefined && isDeepStrictEqual(behaviour(one), behaviour(other)));
}
