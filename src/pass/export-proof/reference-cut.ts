// Cuts the circuit of one addition out of a sum's reference. The reference does not say which of its gates are the
// addition's operands, so they are found by simulation. A wrong guess gives a circuit that the algebra then refuses.

import type { Reference, ReferenceLiteral as Literal } from '../../proof/certificate.js';
import { type Logic, logicOfTable, nodeOf, ProofGraph } from '../../proof/graph.js';
import { demand } from '../../proof/unproved.js';
import { Random } from '../../support/random.js';
import { type Addition, operandNodes, type StagedSum } from './stages.js';

/** Node i + 1 of the graph is the addition's operand i. */
export interface AdditionCircuit {
  readonly graph: ProofGraph;
  readonly total: readonly Literal[];
}

/** One bit for each of the simulated vectors. */
type Signature = bigint;

/** Words of 32 vectors. In some, nearly all inputs are 0 or 1, which tells wide ANDs from constants. */
const BIASES = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 5];
const ALL_SET: Signature = (1n << BigInt(64 * BIASES.length)) - 1n;
const XOR = logicOfTable('0110');

export class ReferenceCutter {
  /** With each fast adder merged into its ripple-carry twin. */
  private readonly graph = new ProofGraph();
  private signatures?: { readonly reference: Signature[]; readonly staged: Signature[] };

  constructor(
    private readonly inputCount: number,
    private readonly reference: Reference,
    private readonly staged: StagedSum,
  ) {
    const logics = reference.tables.map(logicOfTable);
    for (let input = 0; input < inputCount; input++) this.graph.add();
    for (const [table, isInner, ...inputs] of reference.gates) {
      this.graph.add({ logic: logics[table], inputs, role: isInner ? 'inner' : 'variable' });
    }
    for (const { equal } of reference.lemmas) for (const [a, b] of equal) this.graph.merge(a, b);
  }

  /** Throws `Unproved` if the addition's gates read more than its operands. */
  cut(addition: Addition): AdditionCircuit {
    const { graph: whole } = this;
    const graph = new ProofGraph();
    const operands = new Map(operandNodes(addition).map((node) => [node, graph.add()]));
    const copies = this.operandsInReference(operands).set(0, 0);
    const { firstOutput, total, inverted } = addition;
    const outputs = this.reference.outputs.slice(firstOutput, firstOutput + total.length);

    const cone = new Set(outputs.map((literal) => nodeOf(whole.resolve(literal))));
    for (const node of cone) {
      if (copies.has(node)) continue;
      demand(whole.gates[node], 'its circuit reads more than its operands');
      for (const input of whole.gates[node].inputs) cone.add(nodeOf(whole.resolve(input)));
    }
    const copyOf = (literal: Literal): Literal =>
      copies.get(nodeOf(whole.resolve(literal)))! ^ (whole.resolve(literal) & 1);
    for (const node of [...cone].filter((node) => !copies.has(node)).sort((a, b) => a - b)) {
      const gate = whole.gates[node]!;
      copies.set(node, graph.add({ ...gate, inputs: gate.inputs.map(copyOf) }));
    }
    const flip = (operands.get(nodeOf(inverted)) ?? 0) ^ (inverted & 1);
    const upright = (bit: Literal): Literal =>
      flip < 2 ? bit ^ flip : graph.add({ logic: XOR, inputs: [bit, flip], role: 'variable' });
    return { graph, total: outputs.map(copyOf).map(upright) };
  }

  /** By node of the reference: the literal of the operand that it equals. */
  private operandsInReference(operands: ReadonlyMap<number, Literal>): Map<number, Literal> {
    const found = new Map([...operands].filter(([node]) => node <= this.inputCount));
    if (found.size === operands.size) return found;
    const { reference, staged } = (this.signatures ??= this.simulate());
    const bySignature = new Map<Signature, Literal>();
    for (const [node, literal] of operands) {
      if (!found.has(node)) bySignature.set(staged[node], literal).set(staged[node] ^ ALL_SET, literal ^ 1);
    }
    reference.forEach((signature, node) => {
      if (node > 0 && !found.has(node) && bySignature.has(signature)) found.set(node, bySignature.get(signature)!);
    });
    return found;
  }

  private simulate(): { reference: Signature[]; staged: Signature[] } {
    const random = new Random(1);
    const inputs = Array.from({ length: this.inputCount }, () => randomSignature(random));
    const reference = simulate(this.graph, (node) => inputs[node - 1]);
    const totals = new Map(
      this.staged.additions.flatMap(({ total, firstOutput, inverted }) =>
        total.map((bit, index) => [nodeOf(bit), [this.reference.outputs[firstOutput + index], inverted]] as const),
      ),
    );
    const staged = simulate(this.staged.graph, (node, earlier) => {
      if (!totals.has(node)) return inputs[node - 1];
      const [output, inverted] = totals.get(node)!;
      return signatureOf(reference, output) ^ signatureOf(earlier, inverted);
    });
    return { reference, staged };
  }
}

function randomSignature(random: Random): Signature {
  const mostlyZero = (bias: number): number => (bias === 0 ? random.word() : random.word() & mostlyZero(bias - 1));
  const words = BIASES.flatMap((bias) => [mostlyZero(bias), ~mostlyZero(bias)]);
  return words.reduce((signature, word) => (signature << 32n) | BigInt(word >>> 0), 0n);
}

const signatureOf = (signatures: readonly Signature[], literal: Literal): Signature =>
  literal & 1 ? signatures[nodeOf(literal)] ^ ALL_SET : signatures[nodeOf(literal)];

function simulate({ gates }: ProofGraph, valueOfFree: (node: number, earlier: Signature[]) => Signature): Signature[] {
  const signatures = [0n];
  const evaluate = (logic: Logic, inputs: readonly Literal[]): Signature => {
    if (typeof logic === 'boolean') return logic ? ALL_SET : 0n;
    const select = signatureOf(signatures, inputs[logic.pin]);
    return (select & evaluate(logic.high, inputs)) | (~select & evaluate(logic.low, inputs));
  };
  for (const gate of gates.slice(1)) {
    signatures.push(gate ? evaluate(gate.logic, gate.inputs) : valueOfFree(signatures.length, signatures));
  }
  return signatures;
}
