// Structural hashing: gates with one function of the same nodes become one node, whatever their cells and polarities.
import type { ReferenceLiteral } from './certificate.js';
import { type Gate, logicOfTable, nodeOf, type ProofGraph } from './graph.js';

interface NormalForm {
  /** Over the gate's nodes in ascending order. It is false where they all are. */
  readonly table: string;
  readonly logic: Gate['logic'];
  readonly inverted: number;
}

export class HashedGates {
  private readonly forms = new Map<string, NormalForm>();
  private readonly literals = new Map<string, ReferenceLiteral>();

  constructor(private readonly graph: ProofGraph) {}

  /** `truth` is a library's table over `pins`. */
  add(truth: bigint, pins: readonly ReferenceLiteral[], role: Gate['role']): ReferenceLiteral {
    const nodes = [...new Set(pins.map(nodeOf))].sort((a, b) => a - b);
    const local = pins.map((pin) => 2 * nodes.indexOf(nodeOf(pin)) + (pin & 1));
    const wiring = `${truth} ${local.join()}`;
    if (!this.forms.has(wiring)) this.forms.set(wiring, normalForm(truth, local, nodes.length));
    const { table, logic, inverted } = this.forms.get(wiring)!;
    const key = `${table} ${nodes.join()}`;
    if (!this.literals.has(key)) {
      this.literals.set(key, this.graph.addGate({ logic, inputs: nodes.map((node) => 2 * node), role }));
    }
    return this.literals.get(key)! ^ inverted;
  }
}

function normalForm(truth: bigint, pins: readonly number[], variables: number): NormalForm {
  const values = Array.from({ length: 2 ** variables }, (_, minterm) => {
    const row = pins.reduce((bits, pin, at) => bits | ((((minterm >> nodeOf(pin)) ^ pin) & 1) << at), 0);
    return Number((truth >> BigInt(row)) & 1n);
  });
  const table = values.map((value) => value ^ values[0]).join('');
  return { table, logic: logicOfTable(table), inverted: values[0] };
}
