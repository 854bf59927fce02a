import { type Bdd, Bdds, ONE, ZERO } from './bdd.js';
import type { ReferenceLiteral } from './certificate.js';
import { type Gate, type ProofGraph, type Logic, nodeOf } from './graph.js';

/**
 * The functions of some gates of a graph, with the nodes around them taken as free variables. What holds for all
 * values of those holds in the graph, so any choice of window is sound, and a poor one only proves less.
 */
export class BddWindow {
  readonly bdds = new Bdds();
  /** The node that each variable stands for. */
  leaves: number[] = [];
  private contains: (node: number, gate: Gate) => boolean = () => false;
  private readonly functions: Int32Array;
  /** A node's function belongs to the open window if its stamp is the current one. */
  private readonly stamps: Int32Array;
  private stamp = 0;

  /** The graph must have all its nodes. */
  constructor(readonly graph: ProofGraph) {
    this.functions = new Int32Array(graph.gates.length);
    this.stamps = new Int32Array(graph.gates.length);
  }

  /** Starts afresh. Variables are ordered as they are met. */
  open(budget: number, contains: (node: number, gate: Gate) => boolean): void {
    this.bdds.reset(budget);
    this.leaves = [];
    this.contains = contains;
    this.stamps[0] = ++this.stamp;
  }

  hasMet(literal: ReferenceLiteral): boolean {
    return this.stamps[nodeOf(this.graph.resolve(literal))] === this.stamp;
  }

  functionOf(literal: ReferenceLiteral): Bdd {
    const resolved = this.graph.resolve(literal);
    const node = nodeOf(resolved);
    if (this.stamps[node] !== this.stamp) {
      const gate = this.graph.gates[node];
      this.functions[node] =
        gate !== undefined && this.contains(node, gate)
          ? this.apply(gate.logic, this.functionsOf(gate.inputs))
          : this.bdds.variable(this.leaves.push(node) - 1);
      this.stamps[node] = this.stamp;
    }
    return resolved & 1 ? this.bdds.not(this.functions[node]) : this.functions[node];
  }

  /** Where two literals differ. */
  difference(a: ReferenceLiteral, b: ReferenceLiteral): Bdd {
    const f = this.functionOf(a);
    const g = this.functionOf(b);
    return f === g ? ZERO : this.bdds.choose(f, this.bdds.not(g), g);
  }

  /** Values of some leaves that make `f` true. */
  witness(f: Bdd): Map<number, boolean> {
    return new Map([...this.bdds.witness(f)].map(([variable, value]) => [this.leaves[variable], value]));
  }

  private functionsOf(literals: readonly ReferenceLiteral[]): Bdd[] {
    const functions: Bdd[] = [];
    for (const literal of literals) functions.push(this.functionOf(literal));
    return functions;
  }

  private apply(logic: Logic, pins: readonly Bdd[]): Bdd {
    if (typeof logic === 'boolean') return logic ? ONE : ZERO;
    return this.bdds.choose(pins[logic.pin], this.apply(logic.high, pins), this.apply(logic.low, pins));
  }
}
